"""CDCL search by lazy clause generation (Ohrimenko, Stuckey and Codish, 2009).

It restarts often. The runs take turns between three ways of branching: by the model's
annotation, on the most active literal, and on the variable with the fewest values for its
conflicts. Values follow the best solution while that is fresh, or else a literal's saved phase.
"""

from collections import Counter
from collections.abc import Callable, Sequence

import cython
from cython.cimports.csp_cli.kernel.learning.activity import Activity
from cython.cimports.csp_cli.kernel.learning.analysis import Analysis
from cython.cimports.csp_cli.kernel.propagation.clauses import Clauses
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.literals import atom_of, first_mark
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    has_two_values,
    is_false,
    is_true,
    negation,
    root_max,
)
from cython.cimports.csp_cli.kernel.state.numbers import CHECKED, Int, highest_bit, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    DECIDED,
    EQUAL,
    IN_CLAUSES,
    OUTSIDE,
    Atom,
    Mark,
    Var,
)
from cython.cimports.csp_cli.relaxation.relaxation import Relaxation
from cython.cimports.csp_cli.search.branching.annotation import AnnotationBrancher
from cython.cimports.csp_cli.search.branching.lp_brancher import LpBrancher
from cython.cimports.csp_cli.search.branching.variable_selector import WIDE, VariableSelector
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.records import Goal
from csp_cli.kernel.state.atoms import Literal
from csp_cli.search.engines.interface import NO_LIMIT, Outcome
from csp_cli.search.plan import Plan

RESTART_UNIT = cython.declare(Int, 100)
FIRST_REDUCTION = cython.declare(Int, 4000)
MOST_CLAUSES = cython.declare(Int, 100_000)
MOST_NEW_MEMORY = cython.declare(Int, 2**23)  # words of clauses between one reduction and the next
MOST_SOLVES_AT_A_NODE = cython.declare(Int, 5)
CONFLICTS_OF_A_DIVE = cython.declare(Int, 30)
GUIDED_CONFLICTS = cython.declare(Int, 300)

BY_ANNOTATION = cython.declare(cython.int, 0)
BY_ACTIVITY = cython.declare(cython.int, 1)
BY_VARIABLE = cython.declare(cython.int, 2)
BY_RELAXATION = cython.declare(cython.int, 3)

FOUND = cython.declare(cython.int, 1)
EXHAUSTED = cython.declare(cython.int, 0)
PAUSED = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class CdclSearch:
    """A SearchEngine, which must be made at the engine's root.

    `post_twin` posts the same problem again, for the checked build's audit of explanations.
    """

    engine: Engine
    store: Store
    clauses: Clauses
    analysis = cython.declare(Analysis, visibility="readonly")
    activity: Activity
    selector: VariableSelector
    annotation: AnnotationBrancher | None
    random: RandomGenerator
    relaxation: Relaxation | None
    lp_brancher: LpBrancher | None
    solves_here: Int  # of the relaxation, at this node
    next_cuts: Int  # the conflicts at which it may next be strengthened
    # The ways of branching that may be used, the present one, and the recent glue of each.
    modes: vector[cython.int]
    mode: cython.int
    glues: vector[cython.double]
    runs: vector[Int]
    is_guided: cython.bint
    has_solution: cython.bint
    longest_trail: Int
    last_solution: Int  # the conflicts at that time
    # Active literals that were taken from the heap, to be put back above the level beside each.
    taken: vector[Mark]
    members: vector[cython.int]
    guide: vector[Int]
    prefers_max: vector[cython.bint]
    splits: vector[cython.bint]

    model_literals: Int  # they come first
    goal: Int
    # The level of the assumptions: a failure there or below it is the end.
    base: cython.int
    assumptions: list[Literal]
    at_dead_end: cython.bint
    next_restart: Int
    clause_limit: Int
    memory_kept: Int

    nodes: Int
    conflicts: Int
    restarts: Int
    nogoods: Int

    def __init__(
        self,
        engine: Engine,
        plan: Plan,
        post_twin: Callable[[], Engine],
        relaxation: Relaxation | None = None,
    ) -> None:
        self.engine, self.store, self.clauses = engine, engine.store, engine.clauses
        self.analysis, self.activity = Analysis(engine), Activity()
        self.random = RandomGenerator(plan.seed)
        self.assumptions, self.relaxation = [], relaxation
        self.model_literals = length(self.clauses.known)
        if CHECKED:
            from csp_cli.kernel.learning.auditing import Auditor

            self.analysis.reasons.verifier = Auditor(engine, post_twin())
        order = "wdeg" if plan.var_order == "auto" else plan.var_order
        self.selector = VariableSelector(engine, plan.urgent, list(plan.rest), order, self.random)
        if plan.seed and order != "input":
            self.selector.perturb()
        self.annotation = (
            AnnotationBrancher(engine, plan.annotation, self.selector, self.random)
            if plan.annotation
            else None
        )
        if plan.annotation:
            self.modes.push_back(BY_ANNOTATION)
        if plan.free if plan.annotation else plan.var_order == "auto":
            self.modes.push_back(BY_ACTIVITY)
        if plan.free or not plan.annotation:
            self.modes.push_back(BY_VARIABLE)
        if relaxation is not None:
            self.modes.assign(1, BY_RELAXATION)
            self.lp_brancher = LpBrancher(relaxation, self.random)
        self.mode = self.modes[0]
        self.glues.assign(4, 0)
        self.runs.assign(4, 0)
        self.prefers_max.assign(len(self.store), plan.value_order == "max")
        self.splits.assign(len(self.store), plan.value_order == "split")
        self.next_restart, self.clause_limit = RESTART_UNIT, FIRST_REDUCTION

    def aim(self, goal: Goal) -> None:
        self.goal = goal.variable
        for index in goal.better_when_high:
            self.prefers_max[index] = True

    def follow(self, values: list[int]) -> None:
        self.is_guided, self.has_solution, self.last_solution = True, True, self.conflicts
        self.guide.clear()
        for value in values:
            self.guide.push_back(value)

    def effort(self) -> Counter[str]:
        effort = Counter(nodes=self.nodes, failures=self.conflicts, restarts=self.restarts)
        effort["nogoods"] = self.nogoods
        if self.relaxation is not None:
            effort.update(pivots=self.relaxation.lp.pivots, cuts=self.relaxation.cuts)
        return effort

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        is_resumed = self.take_turn() and list(assumptions) == self.assumptions
        goal = self.store.var(self.goal)
        if not self.engine.is_refuted and (not is_resumed or root_max(goal) > ceiling):
            self.leave()
            self.assumptions = list(assumptions)
            if not (self.engine.impose(Atom(goal, AT_MOST, ceiling), DECIDED) and self._cut()):
                self.engine.refute_root()
            elif assumptions:
                self.engine.push()
                self.assumed(self.engine.assume_all(assumptions))
        return self.run(work)

    def take_turn(self) -> bool:
        """Whether it had the turn already."""
        if self.engine.search is self:
            return True
        self.engine.give_turn(self)
        self.store.start_log()
        self.selector.attach()
        return False

    def suspend(self) -> None:
        self.leave()
        # A unit nogood that was learned under assumptions has yet to be asserted at the root.
        if not self.engine.is_refuted and not self.engine.propagate():
            self.engine.refute_root()
        self.store.stop_log()

    def leave(self) -> None:
        """Go back to the root."""
        self._go_back(0)
        self.base, self.at_dead_end = 0, False

    def select_by(self, selectors: Sequence[int]) -> None:
        """Give each origin a variable that is 1 while its constraint is assumed."""
        for x in selectors:
            self.analysis.selectors.push_back(Atom(self.store.var(x), AT_LEAST, 1))

    def assumed(self, consistent: bool) -> None:
        """The caller has pushed a level of assumptions, and propagated them."""
        self.base, self.at_dead_end = 1, not consistent

    def core(self) -> list[int]:
        """After a failure under assumptions, the variables of those that it rests on."""
        graph = self.store.graph
        self.analysis.trace_to_assumptions()
        core = [graph.entries[position].atom.var.id for position in self.analysis.nogood]
        # An assumption that was false already has no entry.
        is_refused = graph.refused.atom.var != cython.NULL and graph.refused.reason == DECIDED
        return [*core, graph.refused.atom.var.id] if is_refused else core

    def run(self, work: int) -> Outcome:
        if self.engine.is_refuted:
            return Outcome.REFUTED
        outcome = self._search(min(self.store.work() + work, NO_LIMIT))
        return (Outcome.REFUTED, Outcome.FOUND, Outcome.PAUSED)[outcome]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _search(self, deadline: Int) -> cython.int:
        while True:
            self.store.spend(10)
            if self.at_dead_end:
                self.conflicts += 1
                if (
                    not self.store.graph.level
                    or not self.analysis.begin()
                    or self.analysis.level <= self.base
                ):
                    if not self.base or not self.store.graph.level:
                        self.engine.refute_root()
                    return EXHAUSTED
                if not self.has_solution:
                    self._aim_at_longest_trail()
                self._learn()
            elif self.conflicts >= self.next_restart:
                self._restart()
            elif length(self.clauses.nogoods) > self.clause_limit + 2000:
                self._reduce()  # A long run cannot wait for its restart.
            elif self.store.work_before >= deadline:
                return PAUSED
            elif not self._relax():
                self.solves_here = 0
                decision = self._next_decision()
                if decision.var == cython.NULL:
                    if self.relaxation is None or self.relaxation.confirm():
                        return FOUND
                    self.at_dead_end = True
                    continue
                self.nodes += 1
                self.engine.push()
                self.at_dead_end = not self.engine.impose(decision, DECIDED)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    @cython.cdivision(True)
    def _learn(self) -> cython.int:
        analysis = self.analysis
        analysis.learn()
        self.solves_here = 0
        self.nogoods += 1
        if self.relaxation is not None:
            self.relaxation.derived.has_explained = False
        self.store.spend(4 * length(analysis.marked))
        self.members.clear()
        for position in analysis.nogood:
            self.members.push_back(self.clauses.literal(analysis.needs[position]) ^ 1)
        # An integer has too many atoms to give each a literal, so only those count as active that
        # are in the nogood, or in the model's clauses.
        for position in analysis.involved:
            need = analysis.needs[position]
            if has_two_values(need.var):
                self.activity.bump(self.clauses.literal(need) >> 1)
            elif need.var.listened & IN_CLAUSES:
                self._bump_if_in_a_clause(need)
            self.selector.bump(need.var)
        for literal in self.members:
            x = self.clauses.literals.atoms[literal >> 1].var
            if not has_two_values(x):
                self.activity.bump(literal >> 1)
        self.activity.decay()
        self.selector.decay()
        self.glues[self.mode] += (analysis.glue - self.glues[self.mode]) / (
            200 if self.glues[self.mode] else 1
        )
        asserted = atom_of(self.clauses.literals, self.members[0])
        self.splits[asserted.var.id] |= asserted.var.top - asserted.var.base > WIDE
        self._go_back(max(analysis.back_level, self.base))
        reason = self.clauses.learn(cython.address(self.members), analysis.glue)
        self.at_dead_end = not self.engine.impose(asserted, reason)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _aim_at_longest_trail(self) -> cython.int:
        """Target phases (Biere and Fleury, 2020): until there is a solution, the guide is the
        largest assignment that had no conflict."""
        entries = cython.address(self.store.graph.entries)
        size = self.store.trail.levels.back().inferences
        if size <= self.longest_trail:
            return 0
        self.longest_trail = size
        for index in range(length(self.guide), length(self.store.domains)):
            self.guide.push_back(self.store.var(index).min)
        for at in range(size):
            x = entries[0][at].atom.var
            if x.last_fixed == at:
                self.guide[x.id] = x.min
        return self.store.spend(size)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _bump_if_in_a_clause(self, atom: Atom) -> cython.int:
        atom = negation(atom) if atom.kind & 1 else atom
        marks = cython.address(atom.var.detail.value_literals)
        if atom.kind == AT_LEAST:
            marks = cython.address(atom.var.detail.bound_literals)
        at = first_mark(marks, atom.value)
        has_literal = at < length(marks[0]) and marks[0][at].value == atom.value
        if has_literal and marks[0][at].item < self.model_literals:
            self.activity.bump(marks[0][at].item >> 1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _restart(self) -> cython.int:
        self.restarts += 1
        self._go_back(self.base)
        # Every other run goes to the mode whose nogoods are tightest, and the rest go round.
        turn = self.restarts // 2
        self.mode = self.modes[turn % length(self.modes)]
        for mode in self.modes:
            if self.restarts % 2 and self.glues[mode] < self.glues[self.mode]:
                self.mode = mode
        self.runs[self.mode] += 1
        self.next_restart = self.conflicts + RESTART_UNIT * luby(self.restarts // 6 + 1)
        if self.relaxation is not None and self.restarts % 4 == 2:
            self.next_restart = self.conflicts + CONFLICTS_OF_A_DIVE
        # Staying near the best solution finds better ones, but holds a proof up.
        if self.has_solution:
            is_fresh = self.conflicts - self.last_solution < GUIDED_CONFLICTS
            self.is_guided = is_fresh or self.restarts % 5 == 0
        else:
            self.is_guided = not self.guide.empty() and self.runs[self.mode] & 1 == 0
            self.longest_trail -= self.longest_trail // 16
        if self._is_crowded() and not self.base:
            self._reduce()
            self.clauses.release_idle_literals()
        if not self.base:
            self.at_dead_end = not self._cut()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cut(self) -> cython.bint:
        """At the root: strengthen the relaxation, ever more seldom. False on a failure."""
        if self.relaxation is None:
            return True
        if not self.relaxation.take_root():
            return False
        if self.conflicts >= self.next_cuts:
            self.next_cuts = self.conflicts + self.conflicts // 2 + RESTART_UNIT
            self.relaxation.ask_for_cuts()
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _relax(self) -> cython.bint:
        """Solve the LP if its last answer no longer stands, and say whether it was solved."""
        if self.relaxation is None or self.lp_brancher is None or self.lp_brancher.cursor:
            return False
        if self.relaxation.rounds_left and not self.store.graph.level:
            self.at_dead_end = not self.relaxation.cut()
            return True
        is_due = self.relaxation.is_due()
        if self.solves_here >= MOST_SOLVES_AT_A_NODE:
            return False
        if not (is_due or (self.solves_here and self.relaxation.cut_at_node())):
            return False
        self.solves_here += 1
        self.at_dead_end = not self.relaxation.tighten()
        self.lp_brancher.note_solve()
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_crowded(self) -> cython.bint:
        grown = length(self.clauses.nogood_arena) - self.memory_kept
        return length(self.clauses.nogoods) > self.clause_limit or grown > MOST_NEW_MEMORY

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _reduce(self) -> cython.int:
        self.clause_limit = min(self.clause_limit + 500, MOST_CLAUSES)
        self.clauses.reduce()
        self.memory_kept = length(self.clauses.nogood_arena)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _go_back(self, level: cython.int) -> cython.int:
        while self.store.graph.level > level:
            self.engine.pop()
        while not self.taken.empty() and self.taken.back().value > level:
            self.activity.insert(self.taken.back().item)
            self.taken.pop_back()
        if not level:
            self.store.graph.truncate(0)
        if self.lp_brancher is not None:
            self.lp_brancher.forget()
        return 0

    @cython.cfunc
    def _next_decision(self) -> Atom:
        if self.lp_brancher is not None:
            decision = self.lp_brancher.completion()
            if decision.var == cython.NULL:
                is_guided: cython.bint = self.has_solution and self.restarts % 4 == 1
                self.lp_brancher.dives = self.restarts % 4 == 2 or not self.has_solution
                decision = self.lp_brancher.decision(
                    self.guide.data() if is_guided else cython.NULL
                )
            if decision.var != cython.NULL:
                return decision
        if self.mode == BY_ACTIVITY:
            decision = self._most_active()
            if decision.var != cython.NULL:
                return decision
        if self.annotation is not None and self.mode != BY_VARIABLE:
            decision = self.annotation.decision()
            if decision.var != cython.NULL:
                return decision
        x = self.selector.choose()
        return Atom(x, 0, 0) if x == cython.NULL else self._branch(x)

    @cython.cfunc
    def _most_active(self) -> Atom:
        level = self.store.graph.level
        while True:
            pair = self.activity.take()
            if pair < 0:
                return Atom(cython.NULL, 0, 0)
            atom = self.clauses.literals.atoms[pair]
            if atom.kind == OUTSIDE:
                continue
            is_open = not is_true(atom) and not is_false(atom)
            if level or is_open:
                self.taken.push_back(Mark(level + is_open, pair))
            if is_open:
                # Every other run sets the saved phases aside, so as not to stay in one corner.
                wanted: cython.bint = not (self.clauses.phases[pair] or self.runs[BY_ACTIVITY] & 1)
                if self.is_guided:
                    value = self.guide[atom.var.id]
                    wanted = value == atom.value if atom.kind == EQUAL else value >= atom.value
                return atom if wanted else negation(atom)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _branch(self, x: Var) -> Atom:
        if self.is_guided and contains(x, self.guide[x.id]):
            return Atom(x, EQUAL, self.guide[x.id])
        high = self.prefers_max[x.id]
        if self.splits[x.id]:
            middle = x.min + (x.max - x.min) // 2
            return Atom(x, AT_LEAST, middle + 1) if high else Atom(x, AT_MOST, middle)
        return Atom(x, EQUAL, x.max if high else x.min)


@cython.ccall
@cython.exceptval(check=False)
def luby(number: Int) -> Int:
    """1, 1, 2, 1, 1, 2, 4 and so on, from number 1."""
    while (number + 1) & number:
        number -= (cython.cast(Int, 1) << highest_bit(number)) - 1
    return (number + 1) >> 1
