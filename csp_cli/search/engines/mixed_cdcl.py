"""Integers beside reals, by CDCL with the relaxation, in which a real is a column of the LP alone.

The goal is a new integer that is at least the first cost, in fine units. What floats cannot settle,
a tie with the best solution or the reals at a leaf, is put to the exact polyhedron.
"""

from collections import Counter
from collections.abc import Callable
from math import ceil, floor

from flint import fmpq

from csp_cli.flat.forms import Form, combination
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, Literal
from csp_cli.polyhedron.geometry import ZERO, Direction, fraction
from csp_cli.polyhedron.region import Optimum
from csp_cli.polyhedron.row_bounds import narrow
from csp_cli.relaxation.linearisation import linearised
from csp_cli.relaxation.program import LARGEST, LinearProgram
from csp_cli.relaxation.relaxation import Relaxation
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import NO_LIMIT, Outcome
from csp_cli.search.engines.mixed_problem import Found, MixedProblem
from csp_cli.search.plan import Plan

# An exact optimisation takes about as long as so much of the store's work, for each term.
EXACT_WORK_FOR_A_TERM = 1500
_UNITS_OF_THE_GOAL = 10**13


def fits_a_relaxation(mixed: MixedProblem) -> bool:
    """Whether the reals' bounds, and the first cost, are within the relaxation's integers."""
    spans = mixed.region.system.columns
    reaches = [max(-low, high) for low, high in spans.values()]
    if mixed.costs:
        reaches.append(_reach(mixed, mixed.costs[0].direction))
    return all(each < LARGEST // 10 for each in reaches) and mixed.problem.flat.entries() < 500_000


class MixedCdcl:
    """It owns the problem, which must be at its root. `best` is the optimum to beat."""

    def __init__(self, mixed: MixedProblem, seed: int, post_twin: Callable[[], Engine]) -> None:
        self._mixed, self._engine = mixed, mixed.engine
        self.best: Optimum | None = None
        self._last: Optimum | None = None  # of the polyhedron, at the last exact check
        store, self._count = self._engine.store, len(self._engine.store)
        plan = Plan(store.unfixed(), seed=seed)
        # A wide real makes rows and cuts weak, so its bounds are first narrowed by the rows.
        self._spans = {
            column: mixed.region.system.span(column) for column in mixed.region.system.columns
        }
        narrow(self._spans, mixed.rows, mixed.problem.budget)
        self._goal, self._scale, self._has_step = 0, 1, False
        if mixed.costs:
            self._make_goal()
        program = linearised(mixed.problem.flat, store, self._goal)
        self._add_reals(program)
        program.tie_literals()
        self._relaxation = Relaxation(self._engine, program)
        self._relaxation.exact_check = self._causes_of_failure
        self._relaxation.may_tie = not (self._has_step and len(mixed.costs) == 1)
        self._search = CdclSearch(self._engine, plan, post_twin, self._relaxation)
        self._search.aim(Goal(self._goal, []))

    def solve(self, work: int) -> Found | Outcome:
        outcome = self._search.solve(self._ceiling(), (), work)
        if outcome is not Outcome.FOUND:
            return outcome
        assert self._last
        values = self._engine.store.minima(0, len(self._engine.store))
        self._search.follow(values)
        return Found(self._last, values[1 : self._count])

    def least_cost(self) -> fmpq:
        """No solution that beats the best has a lower first cost."""
        cost = self._mixed.costs[0]
        units = self._engine.root_minimum(self._goal) - (not self._has_step)
        return cost.factor * fmpq(units, self._scale) + cost.constant

    def effort(self) -> Counter[str]:
        return self._search.effort()

    def _make_goal(self) -> None:
        mixed, cost = self._mixed, self._mixed.costs[0]
        reach = int(_reach(mixed, cost.direction).ceil()) + 1
        self._has_step = mixed.problem.ranges.keys().isdisjoint(cost.direction.columns)
        while not self._has_step and reach * self._scale * 10 <= _UNITS_OF_THE_GOAL:
            self._scale *= 10
        limit = reach * self._scale
        self._goal = self._engine.store.new_variable(((-limit, limit),))
        self._scale *= 1 if cost.factor > 0 else -1

    def _ceiling(self) -> int:
        if self.best is None or not self._goal:
            return NO_LIMIT
        cost = self._mixed.costs[0]
        units = (self.best.values[0] - cost.constant) / cost.factor * self._scale
        return int(units.ceil()) - (not self._relaxation.may_tie)

    def _add_reals(self, program: LinearProgram) -> None:
        mixed, reals = self._mixed, {}
        for column in mixed.problem.ranges:
            low, high = map(fraction, self._spans[column])
            real = reals[column] = program.real(floor(low), ceil(high))
            low, high = map(fraction, mixed.region.system.span(column))
            program.require_at_most(Form({}, low), real)
            program.require_at_most(real, Form({}, high))

        def form_of(direction: Direction) -> Form:
            terms = direction.terms()
            return combination([(a, reals.get(c) or program.variable(c + 1)) for c, a in terms])

        for row in mixed.rows:
            form, (least, most) = form_of(row.direction), row.limits
            if least is not None and least == most:
                program.require_equal(form, Form({}, fraction(least)))
                continue
            for sign, bound in row.sides():
                program.require_at_most(form.times(sign), Form({}, fraction(bound)))
        if self._goal:
            program.minimise(form_of(mixed.costs[0].direction).times(self._scale))
            program.is_goal_exact = False

    def _causes_of_failure(self) -> list[Literal] | None:
        mixed, store = self._mixed, self._engine.store
        store.spend(EXACT_WORK_FOR_A_TERM * mixed.region.system.terms)
        self._last = mixed.relaxed(mixed.costs)
        if self._last and (self.best is None or self._last.rank < self.best.rank):
            return None
        # Only the bounds that have a price hold the cost up.
        prices = (
            mixed.region.prices(mixed.costs[0]) if self._last and len(mixed.costs) == 1 else None
        )
        causes: list[Literal] = []
        for column in mixed.linked:
            low, high = store.bounds(column + 1)
            if prices is None or prices.get(column, ZERO) > 0:
                causes.append((column + 1, AT_LEAST, low))
            if prices is None or prices.get(column, ZERO) < 0:
                causes.append((column + 1, AT_MOST, high))
        return causes


def _reach(mixed: MixedProblem, direction: Direction) -> fmpq:
    total = fmpq(0)
    for column, factor in direction.terms():
        low, high = mixed.region.system.columns[column]
        total += abs(factor) * max(-low, high, fmpq(1))
    return total
