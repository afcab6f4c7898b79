"""The affine hull of a region, and points well inside it.

A polynomial that is not zero all over the hull is zero on none of its open sets. So finitely many
disequations leave solutions, as near as one likes to any point, unless one of them vanishes there.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from random import Random

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.polyhedron.disequations import Disequation, broken_by, vanishes
from csp_cli.polyhedron.elimination import Equation, substitute, triangulate
from csp_cli.polyhedron.geometry import ONE, ZERO, Direction, Linear, Point, fraction, mixture
from csp_cli.polyhedron.simplex import Simplex
from csp_cli.polyhedron.system import System

_PUSHES = 2

# sign * direction <= bound
_Side = tuple[Direction, int, fmpq]


class Hull:
    """Made from a point of the region. The `free` columns give the others."""

    def __init__(self, system: System, simplex: Simplex, start: Point, budget: Budget) -> None:
        self._system = system
        self._budget = budget
        self._random = Random(0)
        corners, equations = _corners_and_equations(system, simplex, start, budget)
        self._centre = mixture(corners, [1] * len(corners))
        self._steps = triangulate(equations)
        self.free = sorted(system.columns.keys() - dict(self._steps).keys())

    def vanishing(self, disequations: Iterable[Disequation]) -> Iterator[Disequation]:
        """Those that are zero all over the hull. One random point clears nearly all the others."""
        for each in broken_by(self._anywhere(), disequations):
            self._budget.check()
            if vanishes(each, self._steps, self.free):
                yield each

    def varies(self, columns: Sequence[int]) -> bool:
        """Whether two points of the hull differ on one of these columns."""
        here, there = self._centre.values, self._anywhere().values
        if any(here[column] != there[column] for column in columns):
            return True
        offsets = [Linear.of({c: 1}, -fraction(here[c])) for c in columns if self.free]
        return len(list(self.vanishing(offsets))) < len(offsets)

    def points(self, disequations: Collection[Disequation]) -> Iterator[Point]:
        """Solutions without end, perhaps repeated, the roundest first. None may be `vanishing`.

        They are drawn from ever finer grids, ever nearer the centre, so in the end nearly all
        lie in the region and off every disequation.
        """
        centre, draw = self._centre.values, self._random.randint
        for digits in count():
            grid, reach, misses = 10**digits, 0, 0
            while misses < 3:
                self._budget.check()
                ticks = {c: round(centre[c] * grid) + draw(-reach, reach) for c in self.free}
                point = self._completed({c: fmpq(tick, grid) for c, tick in ticks.items()})
                if self._system.contains(point) and not any(broken_by(point, disequations)):
                    yield point
                    # The grid has only so many points, and repeats should stay rare.
                    misses += draw(0, 3**digits) == 0
                else:
                    misses += 1
                reach = 3**digits

    def _anywhere(self) -> Point:
        return self._completed({c: fmpq(self._random.getrandbits(30)) for c in self.free})

    def _completed(self, values: dict[int, fmpq]) -> Point:
        return Point(substitute(self._steps, values))


def _corners_and_equations(
    system: System, simplex: Simplex, start: Point, budget: Budget
) -> tuple[list[Point], list[Equation]]:
    """Push away from every limit that all the points so far touch, until none gives way."""
    rows = list(map(system.row, system.limits))
    equations: list[Equation] = []
    touched: list[_Side] = []
    for row in rows:
        low, high = row.limits
        if low is not None and low == high:
            equations.append((dict(row.direction.terms()), low))
        else:
            touched += [(row.direction, *side) for side in row.sides() if row.direction.columns]
    corners = [start]
    while touched := [(d, s, bound) for d, s, bound in touched if s * d.at(corners[-1]) == bound]:
        cost: dict[int, fmpq] = defaultdict(fmpq)
        for direction, sign, _ in touched:
            for column, a in direction.terms():
                cost[column] += sign * a
        point = simplex.minimise(cost)
        if point is None or all(s * d.at(point) == bound for d, s, bound in touched):
            break
        # A vertex may be clear of only one more, so after a few, all are left at once.
        if len(corners) > _PUSHES:
            point, flat = _clear_of_all(system, touched, budget)
            equations += [(dict(d.terms()), sign * bound) for d, sign, bound in flat]
            touched = [side for side in touched if side not in flat]
        corners.append(point)
    return corners, equations + [(dict(d.terms()), sign * bound) for d, sign, bound in touched]


def _clear_of_all(system: System, sides: list[_Side], budget: Budget) -> tuple[Point, list[_Side]]:
    """The point furthest from its nearest side. If that is no distance, the sides to blame."""
    wider, margin = System(), max(system.columns) + 1
    for column in system.columns:
        wider.set_span(column, system.span(column))
    wider.set_span(margin, (ZERO, max(high - low for low, high in system.columns.values())))
    for unknown in system.directions:
        wider.add(system.row(unknown))
    with_margin = {}
    for direction, sign, bound in sides:
        terms = {column: sign * a for column, a in direction.terms()}
        row = Linear.of(terms | {margin: max(map(abs, terms.values()))}).at_most(bound)
        with_margin[row.direction] = direction, sign, bound
        wider.add(row)
    simplex, cost = Simplex(wider, budget), {margin: -ONE}
    best = simplex.minimise(cost)
    assert best, "the region is not empty"
    binding = [] if best.values[margin] else [wider.row(each) for each in simplex.binding(cost)]
    flat = [with_margin[row.direction] for row in binding if row.direction in with_margin]
    return Point({column: best.values[column] for column in system.columns}), flat
