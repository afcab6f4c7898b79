"""What rows imply together, where no one of them bounds a variable alone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import ceil, floor
from typing import Any

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.base.limits import ASSUMED_INTEGER
from csp_cli.bounding.bounds import Bounds
from csp_cli.bounding.spans import Span, declared_span, is_finite
from csp_cli.kernel.propagation import elimination
from csp_cli.model.expressions import Variable
from csp_cli.polyhedron.geometry import ONE, ZERO, Linear, exact, fraction
from csp_cli.polyhedron.simplex import Simplex
from csp_cli.polyhedron.system import System
from csp_cli.search.unbounded.normal_form import Row

# The inequalities that elimination may derive.
_ALLOWANCE = 2000


def contradict_in_integers(
    rows: Sequence[Row], spans: Mapping[Variable, Span], budget: Budget
) -> bool:
    """Elimination rounds as it goes, and so sees that x = 2a and x = 2b + 1 cannot both hold."""
    whole = [
        row for row in rows if all(type(a) is int and not x.real for x, a in row.weights.items())
    ]
    mentions = Counter(x for row in whole for x in row.weights)
    inequalities: list[Any] = [
        ({x.index: a for x, a in row.weights.items()}, floor(row.limit)) for row in whole
    ]
    for x in mentions:
        ends = zip((-1, 1), spans.get(x) or declared_span(x), strict=True)
        inequalities += [({x.index: side}, side * end) for side, end in ends if is_finite(end)]
    if len(inequalities) > _ALLOWANCE:
        return False
    order = [x.index for x in sorted(mentions, key=mentions.__getitem__)]
    derived = elimination.System(inequalities, budget.check).eliminate(order, _ALLOWANCE)
    return any(not terms and limit < 0 for terms, limit in derived)


class Relaxation:
    """The rows over the reals.

    The simplex method needs bounds, so infinite ends are replaced by distant walls. An optimum that
    no wall holds in place is also the optimum without them.
    """

    def __init__(self, rows: Sequence[Row], spans: Mapping[Variable, Span], budget: Budget) -> None:
        self._spans = dict(spans)
        self._system = system = System()
        self._simplex = Simplex(system, budget)
        self._walls: set[tuple[int, fmpq]] = set()
        variables = {x: spans.get(x) or declared_span(x) for row in rows for x in row.weights}
        finite = [abs(end) for span in variables.values() for end in span if is_finite(end)]
        far = 2 * max([ASSUMED_INTEGER, *finite, *[abs(row.limit) for row in rows]])
        for x, span in variables.items():
            ends = []
            for side, end in zip((-1, 1), span, strict=True):
                ends.append(exact(end if is_finite(end) else side * far))
                self._walls.update([] if is_finite(end) else [(x.index, ends[-1])])
            system.set_span(x.index, (ends[0], ends[1]))
        # How far the rows are broken. If it cannot be 0, they conflict.
        self._excess = max([x.index for x in variables], default=0) + 1
        system.set_span(self._excess, (ZERO, exact(far)))
        for row in rows:
            weights = {x.index: a for x, a in row.weights.items()} | {self._excess: -1}
            system.add(Linear.of(weights).at_most(exact(row.limit)))

    def bounds(self, wanted: Iterable[tuple[Variable, int]]) -> Bounds:
        """The spans, with each of these ends as tight as the rows make it."""
        spans, excess = self._spans, self._least(self._excess, ONE)
        if excess is None or excess > 0:
            return Bounds(spans, excess is not None)
        self._system.set_span(self._excess, (ZERO, ZERO))
        for x, side in wanted:
            is_column = x.index in self._system.columns and x.index != self._excess
            if is_column and (least := self._least(x.index, fmpq(-side))) is not None:
                end = -side * (fraction(least) if x.real else ceil(fraction(least)))
                spans[x] = (end, spans[x][1]) if side < 0 else (spans[x][0], end)
                if spans[x][0] > spans[x][1]:
                    return Bounds(spans, True)
        return Bounds(spans)

    def _least(self, column: int, slope: fmpq) -> fmpq | None:
        point = self._simplex.minimise({column: slope})
        if point is None:
            return None
        binding = self._simplex.binding({column: slope})
        if any((each, point.values[each]) in self._walls for each in binding if each >= 0):
            return None
        return slope * point.values[column]
