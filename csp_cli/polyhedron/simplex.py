"""The revised simplex method for bounded variables, in fractions.

A basis is a choice of independent unknowns, one for each column, that are held at given values;
they fix a point. The dual method moves that point into the region, and the primal one to the
optimum. The basis outlives any change to the rows, so the next question starts near its answer.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING, cast

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.polyhedron.elimination import triangulate
from csp_cli.polyhedron.geometry import ONE, ZERO, Point, clamped
from csp_cli.polyhedron.system import System

if TYPE_CHECKING:
    from csp_cli.polyhedron.proposals import Proposer

# From this many rows and columns, HiGHS saves more time than it takes to load.
_LARGE = 20


class Simplex:
    def __init__(self, system: System, budget: Budget) -> None:
        self.pivots = 0
        self.proposals = 0
        self._system = system
        self._budget = budget
        self._held: dict[int, fmpq] = {}
        self._columns: set[int] = set()
        self._proposer: Proposer | None = None

    def minimise(self, cost: Mapping[int, fmpq]) -> Point | None:
        """A point of least cost, or None if the region is empty."""
        system = self._system
        if system.crossed:
            return None
        system.forget_idle_rows(self._held)
        for column in sorted(system.columns.keys() - self._columns):
            self._columns.add(column)
            self._held[column] = ZERO
        self._held = {each: clamped(at, system.limits[each]) for each, at in self._held.items()}
        if min(len(system.directions), len(system.columns)) < _LARGE:
            return self._finish(cost)
        # One step over a large basis takes long, and a stopped run has no use for the basis.
        with self._budget.building(collecting=True):
            return self._finish(cost) if self._consult(cost) else None

    def _finish(self, cost: Mapping[int, fmpq]) -> Point | None:
        point = self._enter_region(cost)
        return point and self._descend(point, cost)

    def binding(self, cost: Mapping[int, fmpq]) -> Mapping[int, fmpq]:
        """After `minimise`, unknowns that have their present value at every point of least cost."""
        return self._system.in_terms_of(self._held, cost)

    def _consult(self, cost: Mapping[int, fmpq]) -> bool:
        """Start from the basis that HiGHS ends with. False if it leads to a proof of emptiness."""
        from csp_cli.polyhedron.proposals import Proposer

        self._proposer = self._proposer or Proposer(self._system, self._budget)
        held, weights = self._proposer.propose(cost)
        self.proposals += 1
        if held is not None and self._is_basis(held):
            self._held = held
        return not (weights and self._is_contradiction(weights))

    def _is_basis(self, held: Collection[int]) -> bool:
        directions = self._system.directions
        rows = [
            ({column: a for column, a in directions[each].terms() if column not in held}, ZERO)
            for each in held
            if each < 0
        ]
        return len(held) == len(self._columns) and len(triangulate(rows)) == len(rows)

    def _is_contradiction(self, weights: dict[int, fmpq]) -> bool:
        """Whether the rows, so weighted, sum to one that no point within the bounds satisfies."""
        limits = self._system.limits
        usable = {row: w for row, w in weights.items() if limits[row][w > 0] is not None}
        total, denominator = self._system.combination(usable)
        least = sum([a * self._system.span(column)[a < 0] for column, a in total.items()], ZERO)
        most = sum([w * cast("fmpq", limits[row][w > 0]) for row, w in usable.items()], ZERO)
        return least > most * denominator

    def _enter_region(self, cost: Mapping[int, fmpq]) -> Point | None:
        system, held = self._system, self._held
        # After this the cost is dropped and Bland's rule is followed, which cannot cycle.
        patience = self.pivots + 3 * len(system.limits)
        while True:
            self._budget.check()
            point = system.vertex(held)
            faults = self._faults(point)
            if not faults:
                return point
            cautious = self.pivots > patience
            broken = min(faults) if cautious else max(faults, key=lambda each: abs(faults[each]))
            effects = system.in_terms_of(held, dict(system.row(broken).direction.terms()))
            rises = faults[broken] > 0
            movable = [
                each for each, a in effects.items() if self._can_move(each, (a > 0) == rises)
            ]
            if not movable:
                return None
            prices = system.in_terms_of(held, cost) if cost and not cautious else {}
            ranks = [
                (abs(prices.get(each, ZERO) / effects[each]), cautious or -abs(effects[each]), each)
                for each in movable
            ]
            self._pivot(min(ranks)[2], broken, system.value(broken, point) + faults[broken])

    def _faults(self, point: Point) -> dict[int, fmpq]:
        """How far each unknown that is out of its limits has to move."""
        faults = {}
        for unknown, limits in self._system.limits.items():
            if unknown not in self._held:
                value = self._system.value(unknown, point)
                if (wanted := clamped(value, limits)) is not value:
                    faults[unknown] = wanted - value
        return faults

    def _descend(self, point: Point, cost: Mapping[int, fmpq]) -> Point:
        system, held = self._system, self._held
        stalled = False
        while cost:
            self._budget.check()
            prices = system.in_terms_of(held, cost)
            gainful = [each for each, price in prices.items() if self._can_move(each, price < 0)]
            if not gainful:
                break
            # Bland's rule again, for as long as the point stands still.
            freed = min(gainful) if stalled else max(gainful, key=lambda each: abs(prices[each]))
            heading = ONE if prices[freed] < 0 else -ONE
            edge = system.vertex(dict.fromkeys(held, ZERO) | {freed: heading})
            distance, blocker, limit = min(self._obstacles(point, edge, freed))
            self._pivot(freed, blocker, limit)
            stalled = not distance
            point = Point(
                {c: value + distance * edge.values[c] for c, value in point.values.items()}
            )
        return point

    def _obstacles(self, point: Point, edge: Point, freed: int) -> Iterator[tuple[fmpq, int, fmpq]]:
        """How far along the edge each unknown meets a limit, with the unknown and the limit."""
        system = self._system
        for unknown, limits in system.limits.items():
            if unknown == freed or unknown not in self._held:
                speed = system.value(unknown, edge)
                if speed and (limit := limits[speed > 0]) is not None:
                    yield (limit - system.value(unknown, point)) / speed, unknown, limit

    def _can_move(self, unknown: int, upward: bool) -> bool:
        limit = self._system.limits[unknown][upward]
        return limit is None or limit != self._held[unknown]

    def _pivot(self, freed: int, caught: int, value: fmpq) -> None:
        self.pivots += 1
        del self._held[freed]
        self._held[caught] = value
