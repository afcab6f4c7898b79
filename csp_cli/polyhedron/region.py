"""A polyhedron less the zeros of some disequations, and the questions that it answers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.model.results import Statistics
from csp_cli.polyhedron.disequations import Disequation, broken_by
from csp_cli.polyhedron.geometry import ONE, ZERO, Linear, Point, Row, Span
from csp_cli.polyhedron.hull import Hull
from csp_cli.polyhedron.reading import Parts
from csp_cli.polyhedron.row_bounds import close, narrow
from csp_cli.polyhedron.sample import Sample
from csp_cli.polyhedron.simplex import Simplex
from csp_cli.polyhedron.system import System

# Up to this size, cutting the whole box finds a solution sooner than pivoting does.
_HSA_COLUMNS, _HSA_ROWS = 8, 10
# A vertex with a longer denominator is hard to read, and a rounder solution is worth finding.
_ROUND_ENOUGH = 10**6


class Optimum(NamedTuple):
    """The least values of some ranked costs, and a point that is a solution.

    If the last value is not `attained`, the costs after it have none, and the point does not have
    it. `limit` always does, but may break a disequation.
    """

    values: tuple[fmpq, ...]
    attained: bool
    point: Point
    limit: Point

    @property
    def rank(self) -> tuple[tuple[fmpq, bool], ...]:
        """Lower is better. A value that is only approached is worse than the same one reached."""
        *earlier, last = self.values or [ZERO]
        return *[(each, False) for each in earlier], (last, not self.attained)


class Region:
    """Rows and disequations come and go, and each answer starts from the work of the last."""

    def __init__(self, budget: Budget, algorithm: str = "auto", seed: int = 0) -> None:
        self.system = System()
        self.simplex = Simplex(self.system, budget)
        self._budget = budget
        self._algorithm = algorithm
        self._seed = seed
        self._disequations: list[Disequation] = []
        self._rows: list[Row] = []
        self._sample: Sample | None = None
        self._rows_cut = 0
        self._witness: Point | None = None
        self._stats: Statistics = {}

    def set_span(self, column: int, span: Span) -> None:
        """Add a column, or give it other bounds."""
        if self.system.columns.get(column) != span:
            self.system.set_span(column, span)
            self._sample = self._witness = None

    def add(self, parts: Parts) -> None:
        row, disequation = parts
        if row:
            self.system.add(row)
            self._rows.append(row)
        if disequation:
            self._disequations.append(disequation)
        if (point := self._witness) and (
            (row and not row.holds_at(point)) or (disequation and not disequation.at(point))
        ):
            self._witness = None

    def remove(self, parts: Parts) -> None:
        row, disequation = parts
        if row:
            self.system.remove(row)
            # Vertices that were cut off cannot be had back. The simplex keeps its basis.
            if _take_out(self._rows, row) < self._rows_cut:
                self._sample = None
        if disequation:
            _take_out(self._disequations, disequation)
            if self._sample is not None:
                self._sample.forget(disequation)

    @contextmanager
    def within(self, rows: Iterable[Row] = ()) -> Iterator[Callable[[Row], None]]:
        """Add rows for the length of a block, which is given a way to add more."""
        added: list[Row] = []

        def restrict(row: Row) -> None:
            self.add(Parts(row, None))
            added.append(row)

        try:
            for row in rows:
                restrict(row)
            yield restrict
        finally:
            for row in reversed(added):
                self.remove(Parts(row, None))

    def decide(self) -> Point | None:
        """A solution, if there is one, by the chosen algorithm. The statistics say how."""
        if self._witness is None and not self.system.crossed:
            self._witness = self._from_sample()
        if self._witness is None:
            vertex = self.simplex.minimise({})
            self._witness = vertex and self._off_disequations(vertex)
            if self._witness:
                step = "a vertex" if self._witness is vertex else "an interior point"
            else:
                step = "an excluded face" if vertex else "rows that conflict"
            self._stats["decided_by"] = f"simplex: {step}"
        return self._witness

    def minimise(self, costs: Sequence[Linear]) -> Optimum | None:
        """None if there is no solution. With no costs, any solution is optimal."""
        values: list[fmpq] = []
        vertex = self.simplex.minimise(costs[0].slopes() if costs else {})
        if vertex is None or not (point := self._off_disequations(vertex)):
            return None
        with self.within() as restrict:
            for cost in costs:
                vertex = self._least(cost.slopes()) if values else vertex
                values.append(cost.at(vertex))
                if cost.at(point) != values[-1]:
                    with self.within([cost.equal_to(values[-1])]):
                        on_face = self._off_disequations(vertex)
                    if on_face is None:
                        return Optimum(tuple(values), False, point, vertex)
                    point = on_face
                if len(values) < len(costs):
                    restrict(cost.equal_to(values[-1]))
        return Optimum(tuple(values), True, point, point)

    def prices(self, cost: Linear) -> Mapping[int, fmpq] | None:
        """Just after `minimise` of this one cost: the columns and rows whose limits keep it up,
        each positive for its lower one. None if disequations may have had a part."""
        return None if self._disequations else self.simplex.binding(cost.slopes())

    def solutions(self, first: Point, columns: Sequence[int]) -> Iterator[Point]:
        """Given one solution, all that differ on these columns: one, or infinitely many."""
        if not columns:
            yield first
            return
        seen: set[tuple[fmpq, ...]] = set()
        if first.denominator <= _ROUND_ENOUGH:
            seen.add(tuple(first.values[column] for column in columns))
            yield first
        hull = self._hull(first)
        is_infinite = hull.varies(columns)
        for point in hull.points(self._disequations) if is_infinite or not seen else ():
            if (key := tuple(point.values[column] for column in columns)) not in seen:
                seen.add(key)
                yield point
            if not is_infinite:
                return

    def varies(self, inside: Point, columns: Sequence[int]) -> bool:
        """Given one solution, whether another differs from it on these columns."""
        return bool(columns) and self._hull(inside).varies(columns)

    def narrow_to_bounds(self, spans: dict[int, Span]) -> None:
        """Give each column its least and greatest value in the closed polyhedron, which is not
        empty. If this is stopped, the spans still hold all of it."""
        system = self.system
        spans.update({column: system.span(column) for column in system.columns})
        rows = [system.row(unknown) for unknown in system.directions]
        # A point that reaches an outer bound proves it, so many need no optimisation of their own.
        (close if system.terms <= 2 * len(rows) else narrow)(spans, rows, self._budget)
        linked = sorted({column for row in rows for column in row.direction.columns})
        unproved = [(column, side) for side in (0, 1) for column in linked]
        points = [self._least(dict.fromkeys(linked, sign)) for sign in (ONE, -ONE) if linked]
        for point in points:
            unproved = [(c, side) for c, side in unproved if point.values[c] != spans[c][side]]
            if unproved and point is points[-1]:
                column, side = unproved[0]
                points.append(self._least({column: -ONE if side else ONE}))
                (low, high), end = spans[column], points[-1].values[column]
                spans[column] = (low, end) if side else (end, high)

    def statistics(self) -> Statistics:
        simplex = self.simplex
        return self._stats | {"pivots": simplex.pivots, "proposed_bases": simplex.proposals}

    def _from_sample(self) -> Point | None:
        algorithm = self._algorithm
        if algorithm == "auto":
            is_small = len(self.system.columns) <= _HSA_COLUMNS and len(self._rows) <= _HSA_ROWS
            algorithm = "hsa" if is_small else "simplex"
        self._stats |= {"algorithm": algorithm, "vertices": 0}
        if algorithm == "simplex":
            return None
        if self._sample is None:
            self._sample = Sample(self.system, algorithm == "hsa", self._seed, self._budget)
            self._rows_cut = 0
        sample = self._sample
        for row in self._rows[self._rows_cut :]:
            sample.cut(row)
            self._rows_cut += 1
        self._stats |= {"vertices": len(sample), "redundant_rows": sample.redundant_rows}
        found = sample.solution(self._disequations)
        if found:
            self._stats["decided_by"] = f"{algorithm}: {found[1]}"
        return found[0] if found else None

    def _off_disequations(self, vertex: Point) -> Point | None:
        broken = list(broken_by(vertex, self._disequations))
        if not broken:
            return vertex
        hull = self._hull(vertex)
        return None if any(hull.vanishing(broken)) else next(hull.points(self._disequations))

    def _hull(self, inside: Point) -> Hull:
        return Hull(self.system, self.simplex, inside, self._budget)

    def _least(self, cost: Mapping[int, fmpq]) -> Point:
        point = self.simplex.minimise(cost)
        assert point, "the region is known not to be empty"
        return point


def _take_out(items: list[Any], item: object) -> int:
    """Remove the last occurrence of this very object, and say where it was."""
    at = next(at for at in reversed(range(len(items))) if items[at] is item)
    del items[at]
    return at
