"""HSA and POLYSA (Salido and Barber): look for a solution among a polyhedron's vertices.

HSA starts from all 2ⁿ corners of the box, and POLYSA from 2n³. A sample can lose every vertex of a
region that is not empty, so finding nothing here proves nothing.
"""

from collections.abc import Collection
from itertools import islice
from random import Random

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_VERTEX_BYTES
from csp_cli.polyhedron.disequations import Disequation, broken_by
from csp_cli.polyhedron.elimination import substitute, triangulate
from csp_cli.polyhedron.geometry import (
    ONE,
    ZERO,
    Direction,
    Point,
    Row,
    approximate,
    clamped,
    mixture,
)
from csp_cli.polyhedron.system import System
from csp_cli.polyhedron.vertices import Vertices

# A vertex is worked out exactly only when it is looked at, and no more than this are.
_MOST_EXAMINED = 12
_COMBINATIONS_TRIED = 3


def capacity(dimension: int) -> int:
    """How many vertices fit. Each has coordinates, faces, and a table entry for half its edges."""
    return MAX_VERTEX_BYTES // (32 * dimension + 16)


class Sample:
    def __init__(self, system: System, complete: bool, seed: int, budget: Budget) -> None:
        self.redundant_rows = 0
        self._system = system
        self._budget = budget
        self._random = Random(seed)
        self._box = dict(system.columns)
        n = len(self._box)
        if complete and 2**n > capacity(n):
            largest = max(each for each in range(64) if 2**each <= capacity(each))
            raise ModelError(
                f"hsa would keep 2^{n} corners for these {n} variables, and its limit is {largest}",
                hint="--algorithm polysa or simplex gives the same answer",
            )
        corners = 2**n if complete else min(2**n, max(2 * n**3, 1), capacity(n))
        self._vertices = Vertices(n, corners, capacity(n), seed)
        self._faces = [
            (Direction((column,), (1,)), end) for column, span in self._box.items() for end in span
        ]
        # The vertices examined since the last cut, each with the disequations known to exclude it.
        self._examined: dict[int, tuple[Point | None, list[Disequation]]] = {}

    def __len__(self) -> int:
        return len(self._vertices)

    def cut(self, row: Row) -> None:
        self._budget.check()
        slopes, offset = dict.fromkeys(self._box, ZERO), ZERO
        for column, a in row.direction.terms():
            low, high = self._box[column]
            slopes[column], offset = a * (high - low), offset + a * low
        scale = sum(map(abs, slopes.values()), ZERO) or ONE
        has_cut = False
        for sign, bound in row.sides():
            limit = clamped((bound - sign * offset) / scale, (fmpq(-2), fmpq(2)))
            normal = [approximate(sign * slope / scale) for slope in slopes.values()]
            has_cut |= self._vertices.cut(normal, approximate(limit))
            self._faces.append((row.direction, sign * bound))
        if has_cut:
            self._examined.clear()
        self.redundant_rows += not has_cut and len(self) > 0

    def forget(self, disequation: Disequation) -> None:
        """Give back the vertices that it alone excluded."""
        for _, excluders in self._examined.values():
            excluders[:] = [each for each in excluders if each is not disequation]

    def solution(self, disequations: Collection[Disequation]) -> tuple[Point, str] | None:
        """A solution, with which of the paper's cases gave it."""
        corners = []
        for number in range(0, len(self), -(-len(self) // _MOST_EXAMINED) or 1):
            self._budget.check()
            if number not in self._examined:
                self._examined[number] = self._exact_vertex(number), []
            point, excluders = self._examined[number]
            if point and self._system.contains(point):
                corners.append(point)
                excluders += [] if excluders else islice(broken_by(point, disequations), 1)
                if not excluders:
                    return point, "a vertex"
        for _ in range(_COMBINATIONS_TRIED if len(corners) > 1 else 0):
            point = mixture(corners, [self._random.randint(1, 9) for _ in corners])
            if not any(broken_by(point, disequations)):
                on_face = any(direction.at(point) == level for direction, level in self._faces)
                return point, "a point of a face" if on_face else "a convex combination"
        return None

    def _exact_vertex(self, number: int) -> Point | None:
        """Where its faces meet. Rounding may have chosen faces that meet nowhere, or outside."""
        faces = [self._faces[face] for face in self._vertices.faces_of(number)]
        steps = triangulate([(dict(direction.terms()), level) for direction, level in faces])
        return Point(substitute(steps, {})) if len(steps) == len(self._box) else None
