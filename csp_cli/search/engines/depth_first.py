"""Depth-first search with two-way branching: an atom, then its negation.

It can be left at a solution and resumed, and its memory is that of one branch. The urgent variables
are branched on first. While the ceiling stays, each assignment of them is reported once, however
many ways there are to complete it.
"""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_fixed, negation, value_from
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    DECIDED,
    EQUAL,
    FIRST_CLAUSE,
    IN_CLAUSES,
    IN_NOGOODS,
    REFUTED,
    Atom,
    Var,
)
from cython.cimports.csp_cli.search.branching.annotation import AnnotationBrancher
from cython.cimports.csp_cli.search.branching.variable_selector import WIDE, VariableSelector
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import Literal


@cython.final
@cython.cclass
class DepthFirst:
    engine: Engine
    store: Store
    selector: VariableSelector
    random: RandomGenerator
    decisions: vector[Atom]
    shares: vector[cython.double]  # of the tree, for each decision's other branch
    share: cython.double
    behind: cython.double
    at_dead_end: cython.bint
    at_solution: cython.bint
    last_failed: Var
    # A tree that is walked to its end wants a steady order, not one that chases the last failure.
    listing: cython.bint
    base_depth: Int
    # If set: every branch from the root, and where each of the decisions is among them.
    keeps_path = cython.declare(cython.bint, visibility="public")
    steps: vector[Atom]
    marks: vector[Int]

    # Called at each node, after propagation, to keep a stronger level. False is a failure.
    maintain = cython.declare(object, visibility="public")

    # Called after that with the node's atom, whether it is a decision, and whether it holds.
    observer = cython.declare(object, visibility="public")
    annotation: AnnotationBrancher | None
    # `advance` pauses once the store's work reaches this.
    deadline = cython.declare(Int, visibility="public")

    objective: Var
    ceiling = cython.declare(Int, visibility="public")

    # How values are picked; the lists are by variable.
    adaptive: cython.bint
    always_split: cython.bint
    at_random = cython.declare(cython.bint, visibility="public")
    prefers_max: vector[cython.bint]
    splits: vector[cython.bint]
    guide: vector[Int]

    nodes = cython.declare(Int, visibility="readonly")
    failures = cython.declare(Int, visibility="readonly")
    counted = cython.declare(Int, visibility="readonly")
    exhausted = cython.declare(cython.bint, visibility="readonly")

    def __init__(
        self,
        engine: Engine,
        selector: VariableSelector,
        value_order: str,
        random: RandomGenerator,
        annotation: AnnotationBrancher | None = None,
    ) -> None:
        self.annotation = annotation
        self.deadline = BEYOND
        self.engine, self.store, self.selector, self.random = engine, engine.store, selector, random
        self.base_depth = engine.depth
        self.adaptive = value_order == "auto"
        self.always_split = value_order == "split"
        self.at_random = value_order == "random"
        self.prefers_max.assign(len(engine.store), value_order == "max")
        self.splits.assign(len(engine.store), False)
        self.aim(0, [])

    def aim(self, objective: int, better_when_high: Iterable[int]) -> None:
        """Name the variable that `ceiling` limits."""
        self.objective = self.store.var(objective)
        self.ceiling = BEYOND
        for index in better_when_high if self.adaptive else ():
            self.prefers_max[index] = True

    def follow(self, values: Iterable[int]) -> None:
        """Try these values first from now on: better solutions tend to lie near good ones."""
        if self.adaptive:
            self.guide.clear()
            for value in values:
                self.guide.push_back(value)

    def explored(self) -> float:
        """The share of the tree that is behind it, if all of a variable's values are alike."""
        return self.behind

    def leave(self) -> None:
        """Go back to the level at which this search has the store."""
        while self.engine.depth > self.base_depth:
            self.engine.pop()
        self.decisions.clear()
        self.shares.clear()
        self.share, self.behind = 1.0, 0.0

    def take_store(self) -> None:
        """Search below the present level. Nogoods are left out, which is quicker here."""
        self.base_depth = self.engine.depth
        self.store.queue.clause_flags = IN_CLAUSES
        self.selector.attach()

    def release_store(self) -> None:
        """Undo this search's changes to the store. Its path is kept, for `replay`."""
        while self.engine.depth > self.base_depth:
            self.engine.pop()
        self.store.queue.clause_flags = IN_CLAUSES | IN_NOGOODS

    def start(self, assumptions: Iterable[Literal] = ()) -> None:
        self.leave()
        self.steps.clear()
        self.engine.push()
        self.at_solution = self.exhausted = self.listing = False
        self.last_failed = cython.NULL
        consistent = self._impose(Atom(self.objective, AT_MOST, self.ceiling), DECIDED)
        for index, kind, value in assumptions:
            consistent = consistent and self._impose(
                Atom(self.store.var(index), kind, value), DECIDED
            )
        self.at_dead_end = not consistent

    def replay(self) -> None:
        """Go down the kept path again. If it now fails sooner, the search goes on from there."""
        self.engine.push()
        consistent = self.engine.impose(Atom(self.objective, AT_MOST, self.ceiling), DECIDED)
        taken: Int = 0
        depth: Int = 0
        while consistent and taken < length(self.steps):
            if depth < length(self.decisions) and self.marks[depth] == taken:
                self.engine.push()
                depth += 1
            consistent = self.engine.impose(self.steps[taken], DECIDED)
            taken += 1
        if not consistent:
            for at in range(depth, length(self.shares)):
                self.share += self.shares[at]
            self.steps.resize(taken)
            self.decisions.resize(depth)
            self.shares.resize(depth)
            self.at_solution, self.at_dead_end = False, True

    def resume(self, path: Iterable[tuple[Literal, bool]]) -> None:
        """Start down these branches. With each comes whether its negation is still to be tried."""
        self.start()
        self.keeps_path = self.listing = True
        for (index, kind, value), is_open in path:
            atom = Atom(self.store.var(index), kind, value)
            if self.at_dead_end:
                break
            if is_open:
                self._decide(atom)
            else:
                self.steps.push_back(atom)
                self.at_dead_end = not self._impose(atom, DECIDED)

    def path(self) -> tuple[list[tuple[Literal, bool]], bool]:
        """The branches on urgent variables, for `resume`, and whether all below them is done."""
        opened = {self.marks[at] for at in range(length(self.decisions))}
        path: list[tuple[Literal, bool]] = []
        for step in self.steps:
            if not self.selector.is_urgent(step.var):
                break
            path.append(((step.var.id, step.kind, step.value), len(path) in opened))
        is_stuck = self.at_dead_end and max(opened, default=-1) < len(path)
        return path, self.at_solution or is_stuck

    def favourite(self) -> int | None:
        """The urgent variable that it would branch on now."""
        x = self.selector.choose()
        return x.id if x != cython.NULL and self.selector.is_urgent(x) else None

    def advance(self, failures: Int = BEYOND) -> bool:
        """Go to the next solution. False if the tree is `exhausted`, or that many failures pass."""
        return self._advance(self.failures + min(failures, BEYOND - self.failures))

    def count(self, at_most: Int = BEYOND, failures: Int = BEYOND) -> None:
        """Pass through solutions until `counted` reaches the limit, or `advance` would stop."""
        failure_limit: Int = self.failures + min(failures, BEYOND - self.failures)
        while self.counted < at_most and self._advance(failure_limit):
            self.counted += 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _advance(self, failure_limit: Int) -> cython.bint:
        if self.at_solution:
            self.at_solution, self.at_dead_end = False, True
            self.listing = self.objective.max <= self.ceiling
            # Under a lower ceiling, another way to complete the urgent variables may be better.
            while (
                self.listing
                and not self.decisions.empty()
                and not self.selector.is_urgent(self.decisions.back().var)
            ):
                self.decisions.pop_back()
                self.shares.pop_back()
                self.engine.pop()
        while True:
            self.store.spend(10)
            if not self.at_dead_end:
                decision = self._next_decision()
                if decision.var == cython.NULL:
                    self.at_solution = True
                    return True
                self._decide(decision)
            elif self.decisions.empty():
                self.exhausted = True
                return False
            elif self.failures >= failure_limit or self.store.work_before >= self.deadline:
                return False
            else:
                self._refute_last_decision()

    @cython.cfunc
    @cython.exceptval(check=True)
    def _next_decision(self) -> Atom:
        if self.annotation is not None:
            decision = self.annotation.decision()
            if decision.var != cython.NULL:
                return decision
        x = self._next_variable()
        return Atom(x, 0, 0) if x == cython.NULL else self._branch(x)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _next_variable(self) -> Var:
        """Last-conflict reasoning (Lecoutre et al., 2009): stay with a variable that failed."""
        x, again = self.selector.choose(), self.last_failed
        if again == cython.NULL or is_fixed(again):
            return x
        return again if self.selector.is_urgent(again) or not self.selector.is_urgent(x) else x

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    @cython.cdivision(True)
    def _decide(self, decision: Atom) -> cython.int:
        tried = self.share / (decision.var.size if decision.kind == EQUAL else 2)
        self.shares.push_back(self.share - tried)
        self.share = tried
        if self.keeps_path:
            self.marks.resize(length(self.decisions))
            self.marks.push_back(length(self.steps))
            self.steps.push_back(decision)
        self.decisions.push_back(decision)
        self.engine.push()
        self.nodes += 1
        self.at_dead_end = not self._impose(decision, DECIDED)
        insist = self.at_dead_end and self.selector.weighted and not self.listing
        self.last_failed = decision.var if insist else cython.NULL
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _refute_last_decision(self) -> cython.int:
        decision = self.decisions.back()
        self.decisions.pop_back()
        self.behind += self.share
        self.share = self.shares.back()
        self.shares.pop_back()
        self.engine.pop()
        self.nodes += 1
        self.splits[decision.var.id] = True
        if self.keeps_path:
            self._record_refutation(decision)
        self.at_dead_end = not (
            self.store.set_max(self.objective, self.ceiling, DECIDED)
            and self._impose(negation(decision), REFUTED)
        )
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _record_refutation(self, decision: Atom) -> cython.int:
        """A walk along a domain is kept as one bound, so that the path does not grow with it."""
        x, step = decision.var, negation(decision)
        depth = length(self.decisions)
        self.steps.resize(self.marks[depth])
        if decision.kind == EQUAL and (decision.value == x.min or decision.value == x.max):
            is_low: cython.bint = decision.value == x.min
            step = Atom(x, AT_LEAST, x.min + 1) if is_low else Atom(x, AT_MOST, x.max - 1)
            is_last_closed = length(self.steps) > (self.marks[depth - 1] + 1 if depth else 0)
            if (
                is_last_closed
                and self.steps.back().var == x
                and self.steps.back().kind == step.kind
            ):
                self.steps.pop_back()
        self.steps.push_back(step)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _impose(self, atom: Atom, reason: Int) -> cython.bint:
        consistent = self.engine.impose(atom, reason)
        if consistent and callable(self.maintain) and not self.maintain():
            consistent, self.engine.culprit = False, -1
        if self.observer is not None:
            self._tell_observer(atom, reason, consistent)
        if consistent:
            return True
        self.failures += 1
        if self.selector.weighted:
            self.selector.bump(atom.var)
            if self.engine.culprit >= 0:
                slot = self.store.queue.slots[self.engine.culprit]
                propagator = cython.cast(Propagator, slot.propagator)
                for x in propagator.scope:
                    self.selector.bump(x)
            elif self.engine.culprit < FIRST_CLAUSE:
                for x in self.engine.clauses.conflict:
                    self.selector.bump(x)
            if not self.listing:
                self.selector.decay()
        return False

    @cython.cfunc
    @cython.exceptval(check=True)
    def _branch(self, x: Var) -> Atom:
        if not self.guide.empty() and contains(x, self.guide[x.id]):
            return Atom(x, EQUAL, self.guide[x.id])
        high = self.prefers_max[x.id]
        if self.always_split or (x.size > WIDE and self.splits[x.id]):
            middle = x.min + (x.max - x.min) // 2
            if self.at_random:
                high = self.random.uniform() < 0.5
            return Atom(x, AT_LEAST, middle + 1) if high else Atom(x, AT_MOST, middle)
        if self.at_random:
            spot = x.min + cython.cast(Int, self.random.uniform() * (x.max - x.min + 1))
            return Atom(x, EQUAL, value_from(x, min(spot, x.max)))
        return Atom(x, EQUAL, x.max if high else x.min)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _tell_observer(self, atom: Atom, reason: Int, consistent: cython.bint) -> cython.int:
        if callable(self.observer):
            self.observer((atom.var.id, atom.kind, atom.value), reason == DECIDED, consistent)
        return 0
