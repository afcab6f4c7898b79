"""Integers beside reals: exact branch and bound on the polyhedron, above the kernel's search."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from flint import fmpq

from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, TRUE, Literal
from csp_cli.polyhedron.geometry import Linear, Point
from csp_cli.polyhedron.region import Optimum
from csp_cli.search.engines.mixed_problem import Found, MixedProblem
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import Plan
from csp_cli.search.request import Request

Costs = tuple[fmpq, ...]


class _Attempt(NamedTuple):
    """A solution of the integer constraints, with the best that the reals can then do."""

    optimum: Optimum | None
    integers: list[int]


class BranchAndBound:
    def __init__(self, mixed: MixedProblem, request: Request) -> None:
        self.nodes = 0
        self.failures = 0
        self.best: Optimum | None = None  # to beat. It may be found elsewhere.
        self._request, self._mixed, self._engine = request, mixed, mixed.engine
        self._maintain = mixed.posting.maintained.run if mixed.posting.maintained else None
        # Each open node's depth, its branch, and the least costs at its parent.
        self._pending: list[tuple[int, Literal, Costs]] = []

    def improvements(self, costs: Sequence[Linear]) -> Generator[Found | None, None, None]:
        """Ever better solutions within the engine's present domains, and None after each node."""
        pending = self._pending = [(self._engine.depth, TRUE, ())]
        with self.restoring():
            while pending:
                depth, literal, _ = pending[-1]  # It stays open while it is worked on.
                relaxed = self._mixed.relaxed(costs) if self.descend(depth, literal) else None
                if relaxed is None or not self._is_better(relaxed):
                    self.failures += 1
                    pending.pop()
                    yield None
                    continue
                branches, better = self._fractional_branches(relaxed.limit), None
                if not branches and (found := self._solution_near(relaxed, costs)):
                    if found.optimum and self._is_better(found.optimum):
                        self.best, better = found.optimum, Found(found.optimum, found.integers)
                    if self._is_better(relaxed):
                        branches = self._halves(relaxed.limit)
                pending[-1:] = [
                    (self._engine.depth, each, relaxed.values) for each in branches[::-1]
                ]
                yield better
                if self.best and not costs:
                    return

    def least_costs(self) -> Costs:
        """Of the nodes that are open. It is empty if nothing is known, or none is."""
        return min([costs for _, _, costs in self._pending], default=())

    def forget_open_nodes(self) -> None:
        self._pending = []

    def any_solution(self) -> Found | None:
        self.best = None
        return next(filter(None, list(self.improvements([]))), None)

    def _is_better(self, optimum: Optimum) -> bool:
        return self.best is None or optimum.rank < self.best.rank

    def descend(self, depth: int, literal: Literal) -> bool:
        """Go back to a depth, and down from there by one assumption."""
        self._mixed.problem.budget.check()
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

    def _solution_near(self, relaxed: Optimum, costs: Sequence[Linear]) -> _Attempt | None:
        """None if the integer constraints have no solution here at all."""
        integers = self._complete(relaxed.limit)
        if integers is not None and relaxed.attained:
            return _Attempt(relaxed, integers)
        if integers is None and (integers := self._complete(None)) is None:
            return None
        self._mixed.fix_linked(integers)
        return _Attempt(self._mixed.region.minimise(costs), integers)

    def _fractional_branches(self, point: Point) -> list[Literal]:
        """Either side of the value that is furthest from whole, the nearer side first."""
        gaps = {c: abs(v - round(v)) for c in self._mixed.linked if (v := point.values[c]).q != 1}
        if not gaps:
            return []
        column = max(gaps, key=gaps.__getitem__)
        below = int(point.values[column].floor())
        sides = [(column + 1, AT_MOST, below), (column + 1, AT_LEAST, below + 1)]
        return sides if point.values[column] - below == gaps[column] else sides[::-1]

    def _halves(self, point: Point) -> list[Literal]:
        """The halves of the widest linked domain, that with the point first."""
        store = self._engine.store
        column = max(self._mixed.linked, key=lambda each: store.size(each + 1))
        middle = sum(store.bounds(column + 1)) // 2
        sides = [(column + 1, AT_MOST, middle), (column + 1, AT_LEAST, middle + 1)]
        return sides if point.values[column] <= middle else sides[::-1]

    def _complete(self, point: Point | None) -> list[int] | None:
        """A solution of the integer constraints, as in the point if there is one."""
        engine, request = self._engine, self._request
        wanted = (
            [(c + 1, EQUAL, int(point.values[c].p)) for c in self._mixed.linked] if point else []
        )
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
