"""Rows over bounded columns, in the form that the simplex works on."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, cast

from flint import fmpq

from csp_cli.polyhedron.elimination import Equation, solve
from csp_cli.polyhedron.geometry import Direction, Limits, Point, Row, Span, clamped, meet


class System:
    """An unknown is a column, or a row's left side, which has a negative number.

    Parallel rows share one unknown, and a row over one column only narrows that column.
    """

    def __init__(self) -> None:
        self.columns: dict[int, Span] = {}
        self.directions: dict[int, Direction] = {}
        self.limits: dict[int, Limits] = {}
        self.crossed: set[int] = set()  # the unknowns whose limits leave no value
        self.shape = 0  # changes when an unknown comes or goes
        self.terms = 0
        self._unknowns: dict[Direction, int] = {}
        self._rows: dict[int, list[Limits]] = defaultdict(list)

    def set_span(self, column: int, span: Span) -> None:
        """Add a column, or give it other bounds."""
        self.shape += column not in self.columns
        self.columns[column] = span
        self._update(column)

    def add(self, row: Row) -> None:
        unknown = self._unknown_for(row.direction)
        self._rows[unknown].append(row.limits)
        self._update(unknown)

    def remove(self, row: Row) -> None:
        unknown = self._unknown_for(row.direction)
        self._rows[unknown].remove(row.limits)
        self._update(unknown)

    def span(self, column: int) -> Span:
        return cast("Span", self.limits[column])

    def row(self, unknown: int) -> Row:
        direction = self.directions[unknown] if unknown < 0 else Direction((unknown,), (1,))
        return Row(direction, self.limits[unknown])

    def value(self, unknown: int, point: Point) -> fmpq:
        return self.directions[unknown].at(point) if unknown < 0 else point.values[unknown]

    def contains(self, point: Point) -> bool:
        for unknown, limits in self.limits.items():
            value = self.value(unknown, point)
            if clamped(value, limits) is not value:
                return False
        return True

    def vertex(self, held: Mapping[int, fmpq]) -> Point:
        """The point at which some independent unknowns, one for each column, have these values."""
        values = {column: value for column, value in held.items() if column >= 0}
        known = Point(values)
        equations: list[Equation] = []
        for unknown, value in held.items():
            if unknown < 0:
                terms, settled = {}, 0
                for column, a in self.directions[unknown].terms():
                    if column in values:
                        settled += a * known.numerators[column]
                    else:
                        terms[column] = a
                equations.append((terms, value - fmpq(settled, known.denominator)))
        return Point(values | solve(equations)) if equations else known

    def in_terms_of(self, held: Collection[int], slopes: Mapping[int, Any]) -> dict[int, fmpq]:
        """A function of the columns, as a function of such unknowns. Zeros are left out."""
        rows = [unknown for unknown in held if unknown < 0]
        by_column: dict[int, dict[int, int]] = defaultdict(dict)
        for unknown in rows:
            for column, a in self.directions[unknown].terms():
                if column not in held:
                    by_column[column][unknown] = a
        weights = solve([(terms, fmpq(slopes.get(c, 0))) for c, terms in by_column.items()])
        taken, denominator = self.combination(weights)
        for column in taken.keys() | slopes.keys():
            if column in held:
                weights[column] = slopes.get(column, 0) - fmpq(taken.get(column, 0), denominator)
        return {unknown: weight for unknown, weight in weights.items() if weight}

    def combination(self, weights: dict[int, fmpq]) -> tuple[dict[int, int], int]:
        """The weighted sum of some rows' left sides, as numerators and their denominator."""
        whole = Point(weights)
        total: dict[int, int] = defaultdict(int)
        for unknown, weight in whole.numerators.items():
            for column, a in self.directions[unknown].terms() if weight else ():
                total[column] += weight * a
        return total, whole.denominator

    def forget_idle_rows(self, held: Collection[int]) -> None:
        """A removed row keeps its unknown for a while, as it often comes back."""
        idle = [each for each in self.directions if not self._rows[each] and each not in held]
        for unknown in idle if 2 * len(idle) > len(self.directions) + 16 else ():
            direction = self.directions.pop(unknown)
            del self._unknowns[direction], self._rows[unknown], self.limits[unknown]
            self.terms -= len(direction.columns)
            self.shape += 1

    def _unknown_for(self, direction: Direction) -> int:
        if len(direction.columns) == 1:
            return direction.columns[0]
        if direction not in self._unknowns:
            self.shape += 1
            self.terms += len(direction.columns)
            self._unknowns[direction] = -self.shape
            self.directions[-self.shape] = direction
        return self._unknowns[direction]

    def _update(self, unknown: int) -> None:
        own = [self.columns[unknown]] if unknown >= 0 else []
        low, high = self.limits[unknown] = meet(own + self._rows[unknown])
        if low is not None and high is not None and low > high:
            self.crossed.add(unknown)
        else:
            self.crossed.discard(unknown)
