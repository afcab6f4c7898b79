"""Integers beside reals: branch and bound on the polyhedron, with the kernel's search below it.

An integer is *linked* if it stands beside a real variable, or in the objective. The polyhedron
takes the linked ones as reals; the kernel holds every constraint over integers alone.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from flint import fmpq

from csp_cli.consistency.polyhedral import integer_span
from csp_cli.flat import forms
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, TRUE, Literal
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Objective
from csp_cli.polyhedron.geometry import Linear, Point, fraction, span_of
from csp_cli.polyhedron.projection import integer_rows
from csp_cli.polyhedron.reading import Parts, all_parts, linear_of
from csp_cli.polyhedron.region import Optimum, Region
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import Plan
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request


class Found(NamedTuple):
    """A solution: the real part, and a value for each of the kernel's integers."""

    optimum: Optimum
    integers: list[int]

    def assignment(self, model: Model, point: Point | None = None) -> list[Number]:
        values = (point or self.optimum.point).values
        return [
            _plain(values[each.index]) if each.real else self.integers[each.index]
            for each in model.variables
        ]


class _Attempt(NamedTuple):
    """A solution of the integer constraints, with the best that the reals can then do."""

    optimum: Optimum | None
    integers: list[int]


class BranchAndBound:
    """Made once the integer constraints are posted. The `costs` are the objective, to minimise."""

    def __init__(self, posting: Posting, request: Request, region: Region) -> None:
        self.nodes = 0
        self.failures = 0
        self._request = request
        self._problem = problem = posting.problem
        self._engine = problem.engine
        self._maintain = posting.maintained.run if posting.maintained else None
        self._region = region
        model, budget = problem.model, problem.budget
        self.costs = self._costs(model.objective) if model.objective else []

        parts = all_parts((each for each in model.constraints if each.has_reals), budget)
        columns = {column for each in parts for column in each.columns}
        columns.update(column for cost in self.costs for column in cost.direction.columns)
        self.linked = sorted(columns - problem.ranges.keys())
        if self.linked:
            rows = all_parts((each for each in model.constraints if not each.has_reals), budget)
            parts += [each for each in rows if columns.issuperset(each.columns)]
        for column, real in problem.ranges.items():
            region.set_span(column, span_of(real))
        self.synchronise()
        for each in parts:
            region.add(each)
        reals = {column: region.system.span(column) for column in problem.ranges}
        for row in integer_rows(parts, reals):
            region.add(Parts(row, None))
            [(sign, bound)] = row.sides()
            terms = {column + 1: sign * a for column, a in row.direction.terms()}
            problem.require_row(forms.Row(terms, "<=", int(bound.p)))

    def improvements(self, costs: Sequence[Linear]) -> Iterator[Found]:
        """Ever better solutions within the engine's present domains, the last being the best."""
        best: Optimum | None = None
        pending: list[tuple[int, Literal]] = [(self._engine.depth, TRUE)]
        with self.restoring():
            while pending:
                relaxed = self._relax(costs) if self.descend(*pending.pop()) else None
                if relaxed is None or (best and relaxed.rank >= best.rank):
                    self.failures += 1
                    continue
                branches = self._fractional_branches(relaxed.limit)
                if not branches and (found := self._solution_near(relaxed, costs)):
                    if found.optimum and (best is None or found.optimum.rank < best.rank):
                        best = found.optimum
                        yield Found(best, found.integers)
                    if best and not costs:
                        return
                    if best is None or relaxed.rank < best.rank:
                        branches = self._halves(relaxed.limit)
                pending += [(self._engine.depth, each) for each in reversed(branches)]

    def any_solution(self) -> Found | None:
        return next(iter(list(self.improvements([]))), None)

    def descend(self, depth: int, literal: Literal) -> bool:
        """Go back to a depth, and down from there by one assumption."""
        self._problem.budget.check()
        self._go_back(depth)
        self._engine.push()
        self.nodes += literal != TRUE
        return self._engine.assume(literal) and (not self._maintain or self._maintain())

    @contextmanager
    def restoring(self) -> Iterator[None]:
        depth = self._engine.depth
        try:
            yield
        finally:
            self._go_back(depth)

    def synchronise(self) -> None:
        """Give the polyhedron the present bounds of the linked integers."""
        for column in self.linked:
            self._region.set_span(column, integer_span(self._problem, column))

    def fix_linked(self, integers: Sequence[int]) -> None:
        """Or else give it these values for them."""
        for column in self.linked:
            self._region.set_span(column, (fmpq(integers[column]), fmpq(integers[column])))

    def _costs(self, objective: Objective) -> list[Linear]:
        costs = []
        for term in objective.terms:
            cost = linear_of(term)
            if cost is None:
                # Then it has no real variable, and the kernel's helpers stand for its parts.
                [form] = self._problem.objective_forms(objective._replace(terms=(term,)))
                by_column = {x - 1: a for x, a in form.coefficients.items() if x}
                cost = Linear.of(by_column, form.constant)
            costs.append(cost)
        return costs if objective.sense == "minimize" else [cost.negated() for cost in costs]

    def _relax(self, costs: Sequence[Linear]) -> Optimum | None:
        self.synchronise()
        if costs:
            return self._region.minimise(costs)
        point = self._region.decide()
        return Optimum((), True, point, point) if point else None

    def _solution_near(self, relaxed: Optimum, costs: Sequence[Linear]) -> _Attempt | None:
        """None if the integer constraints have no solution here at all."""
        integers = self._complete(relaxed.limit)
        if integers is not None and relaxed.attained:
            return _Attempt(relaxed, integers)
        if integers is None and (integers := self._complete(None)) is None:
            return None
        self.fix_linked(integers)
        return _Attempt(self._region.minimise(costs), integers)

    def _fractional_branches(self, point: Point) -> list[Literal]:
        """Either side of the value that is furthest from whole, the nearer side first."""
        gaps = {c: abs(v - round(v)) for c in self.linked if (v := point.values[c]).q != 1}
        if not gaps:
            return []
        column = max(gaps, key=gaps.__getitem__)
        below = int(point.values[column].floor())
        sides = [(column + 1, AT_MOST, below), (column + 1, AT_LEAST, below + 1)]
        return sides if point.values[column] - below == gaps[column] else sides[::-1]

    def _halves(self, point: Point) -> list[Literal]:
        """The halves of the widest linked domain, that with the point first."""
        store = self._engine.store
        column = max(self.linked, key=lambda each: store.size(each + 1))
        middle = sum(store.bounds(column + 1)) // 2
        sides = [(column + 1, AT_MOST, middle), (column + 1, AT_LEAST, middle + 1)]
        return sides if point.values[column] <= middle else sides[::-1]

    def _complete(self, point: Point | None) -> list[int] | None:
        """A solution of the integer constraints, as in the point if there is one."""
        engine, request = self._engine, self._request
        wanted = [(c + 1, EQUAL, int(point.values[c].p)) for c in self.linked] if point else []
        with self.restoring():
            engine.push()
            if not all(map(engine.assume, wanted)):
                return None
            if open_ones := engine.store.unfixed():
                orders = request.var_order, request.value_order, request.seed
                search = RestartingSearch(engine, Plan(open_ones, (), *orders))
                search.tree.maintain = self._maintain
                found = search.find_first()
                self.nodes += search.tree.nodes
                self.failures += search.tree.failures
                if not found:
                    return None
            return engine.store.minima(1, len(engine.store) - 1)

    def _go_back(self, depth: int) -> None:
        self._engine.give_turn(None)
        while self._engine.depth > depth:
            self._engine.pop()


def _plain(value: fmpq) -> Number:
    return int(value.p) if value.q == 1 else fraction(value)
