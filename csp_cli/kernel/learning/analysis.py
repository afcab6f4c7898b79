"""From a failure to a nogood: first-UIP resolution on the implication graph (Zhang et al., 2001),
and then recursive minimisation (Sörensson and Biere, 2009).

Nodes are positions in the graph. Each has a *need*, the weakest atom that stands for all that was
asked of it, so a nogood says `x >= 3` where that was enough, even if the entry was `x >= 9`.
"""

import cython
from cython.cimports.csp_cli.kernel.learning.reasons import Reasons
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, is_same
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    DECIDED,
    EQUAL,
    OUTSIDE,
    SHORTCUT,
    UNEQUAL,
    Atom,
    Cause,
)
from cython.cimports.libcpp.vector import vector

NEEDED = cython.declare(cython.char, 1)
RESOLVED = cython.declare(cython.char, 2)
FOLLOWS = cython.declare(cython.char, 3)  # from the nogood's other atoms
DOES_NOT_FOLLOW = cython.declare(cython.char, 4)

# Minimisation explains only propagators with so few variables, and recurses only so deep.
SHORT_SCOPE = cython.declare(Int, 4)
DEEPEST = cython.declare(cython.int, 30)


class Analysis:
    """With `selectors`, an explanation also needs the one for its constraint's origin."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.graph = engine.store.graph
        self.reasons = Reasons(engine)
        self.selectors = vector[Atom]()
        self.needs = vector[Atom]()  # by position
        self.states = vector[cython.char]()  # likewise
        self.marked = vector[cython.int]()  # the positions that have a state
        self.involved = vector[cython.int]()  # those that had a need
        self.nogood = vector[cython.int]()
        self.levels_in_use = vector[cython.char]()
        self.level = self.back_level = self.glue = 0
        self.open_count = 0

    def begin(self) -> cython.bint:
        """Take the failure's causes, and find their highest `level`. False if that is the root."""
        graph = self.graph
        for position in self.marked:
            self.states[position] = 0
        self.marked.clear()
        self.involved.clear()
        self.nogood.clear()
        if length(self.states) < length(graph.entries):
            self.states.resize(length(graph.entries))
            self.needs.resize(length(graph.entries))
        graph.causes.clear()
        self.reasons.of_failure()
        self._cite_selector(
            self.engine.culprit if graph.refused.atom.var == cython.NULL else graph.refused.reason
        )
        self.level = -1
        self._take_causes()
        self.level = 0
        for position in self.nogood:
            self.level = max(self.level, graph.entries[position].level)
        return self.level > 0

    def learn(self) -> cython.int:
        """Leave the `nogood`, with the UIP first and one of the `back_level` next."""
        graph = self.graph
        self.open_count = kept = 0
        position: Int = 0
        for at in range(length(self.nogood)):
            if graph.entries[self.nogood[at]].level == self.level:
                self.open_count += 1
                position = max(position, self.nogood[at])
            else:
                self.nogood[kept] = self.nogood[at]
                kept += 1
        self.nogood.resize(kept)
        while self.open_count > 1:
            self.states[position] = RESOLVED
            self.open_count -= 1
            self._explain(position, self.needs[position])
            self.engine.clauses.mark_used(graph.entries[position].reason)
            self._take_causes()
            while self.states[position] != NEEDED:
                position -= 1
        self._minimise()
        self.nogood.push_back(position)
        self.nogood[0], self.nogood[length(self.nogood) - 1] = position, self.nogood[0]
        self._measure_glue()
        return 0

    def trace_to_assumptions(self) -> cython.int:
        """Resolve all the way. The `nogood` is then of decisions alone."""
        self.level = -1
        decisions = vector[cython.int]()
        for position in range(length(self.graph.entries) - 1, -1, -1):
            if self.states[position] == NEEDED:
                if self.graph.entries[position].reason == DECIDED:
                    decisions.push_back(position)
                else:
                    self._explain(position, self.needs[position])
                    self._take_causes()
        self.nogood = decisions
        return 0

    def _explain(self, position: Int, need: Atom) -> cython.int:
        self.reasons.of_entry(position, need)
        return self._cite_selector(self.graph.entries[position].reason)

    def _cite_selector(self, reason: Int) -> cython.int:
        if not self.selectors.empty():
            origin = self.engine.origin_of(reason)
            if origin >= 0:
                self.graph.cite(self.selectors[origin])
        return 0

    def _take_causes(self) -> cython.int:
        causes = cython.address(self.graph.causes)
        while not causes.empty():
            cause = causes.back()
            causes.pop_back()
            if self.graph.entries[cause.position].atom.kind != OUTSIDE:
                self._need(cause)
            elif not self.states[cause.position]:
                # No literal can name a run of values, so it is replaced by its causes at once.
                self.states[cause.position] = RESOLVED
                self.marked.push_back(cause.position)
                self._explain(cause.position, self.graph.entries[cause.position].atom)
        return 0

    def _need(self, cause: Cause) -> cython.int:
        position, atom = cause.position, cause.atom
        entry = cython.address(self.graph.entries[position])
        if not self.states[position]:
            self.states[position] = NEEDED
            self.needs[position] = atom
            self.marked.push_back(position)
            self.involved.push_back(position)
            if entry.level == self.level:
                self.open_count += 1
            else:
                self.nogood.push_back(position)
        elif (
            entry.atom.kind <= AT_MOST
            and not has_two_values(atom.var)
            and not is_same(self.needs[position], atom)
        ):
            one, other = (
                _as_bound(self.needs[position], entry.atom.kind),
                _as_bound(atom, entry.atom.kind),
            )
            self.needs[position] = one if _implies(one, other) else other
        return 0

    def _minimise(self) -> cython.int:
        self.levels_in_use.assign(self.level + 1, False)
        for position in self.nogood:
            self.levels_in_use[self.graph.entries[position].level] = True
        kept: Int = 0
        for at in range(length(self.nogood)):
            position = self.nogood[at]
            if not self._follows(position, self.needs[position], 0):
                self.nogood[at], self.nogood[kept] = self.nogood[kept], position
                kept += 1
        for at in range(kept, length(self.nogood)):
            self.states[self.nogood[at]] = RESOLVED
        self.nogood.resize(kept)
        kept = 0
        for at in range(length(self.nogood)):
            if not self._is_subsumed(self.nogood[at]):
                self.nogood[kept] = self.nogood[at]
                kept += 1
        self.nogood.resize(kept)
        return 0

    def _follows(self, position: Int, need: Atom, depth: cython.int) -> cython.bint:
        """Whether the earlier atoms of the nogood imply this one."""
        graph, reason = self.graph, self.graph.entries[position].reason
        if reason == DECIDED or reason == SHORTCUT or depth > DEEPEST:
            return False
        if reason >= 0:
            propagator = self.engine.queue.slots[reason].propagator
            if length(cython.cast(Propagator, propagator).scope) > SHORT_SCOPE:
                return False
        first = length(graph.causes)
        self._explain(position, need)
        follows: cython.bint = True
        for at in range(first, length(graph.causes)):
            cause = graph.causes[at]
            state, entry = (
                self.states[cause.position],
                cython.address(graph.entries[cause.position]),
            )
            if state == NEEDED:
                follows = has_two_values(cause.atom.var) or _implies(
                    self.needs[cause.position], cause.atom
                )
            elif state or not self.levels_in_use[entry.level]:
                follows = state == FOLLOWS
            else:
                follows = self._follows(cause.position, entry.atom, depth + 1)
                self.states[cause.position] = FOLLOWS if follows else DOES_NOT_FOLLOW
                self.marked.push_back(cause.position)
            if not follows:
                break
        graph.causes.resize(first)
        return follows

    def _is_subsumed(self, position: Int) -> cython.bint:
        """Whether a later bound on the same variable is in the nogood, and implies this atom."""
        need = self.needs[position]
        x = need.var
        for side in range(0 if has_two_values(x) or need.kind == EQUAL else 2):
            later = x.detail.last_lowered if side else x.detail.last_raised
            while later > position:
                if self.states[later] == NEEDED and _implies(self.needs[later], need):
                    return True
                later = self.graph.entries[later].previous
        return False

    def _measure_glue(self) -> cython.void:
        self.levels_in_use.assign(self.level + 1, False)
        self.glue, self.back_level = 1, 0
        for at in range(1, length(self.nogood)):
            level = self.graph.entries[self.nogood[at]].level
            self.glue += not self.levels_in_use[level]
            self.levels_in_use[level] = True
            if level > self.back_level:
                self.back_level = level
                self.nogood[1], self.nogood[at] = self.nogood[at], self.nogood[1]


@cython.cfunc
@cython.exceptval(check=False)
def _as_bound(atom: Atom, kind: cython.int) -> Atom:
    """The weakest bound of a kind that implies the atom, which is one or a value that it passed."""
    if atom.kind != UNEQUAL:
        return atom
    return Atom(atom.var, kind, atom.value + (1 if kind == AT_LEAST else -1))


@cython.cfunc
@cython.exceptval(check=False)
def _implies(strong: Atom, weak: Atom) -> cython.bint:
    """For atoms of one variable."""
    if strong.kind > AT_MOST:
        return is_same(strong, weak)
    weak = _as_bound(weak, strong.kind)
    if weak.kind != strong.kind:
        return False
    return strong.value >= weak.value if strong.kind == AT_LEAST else strong.value <= weak.value
