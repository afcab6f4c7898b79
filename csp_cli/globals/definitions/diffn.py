"""No two rectangles overlap. One with no width or height may touch another, but not lie inside."""

from collections.abc import Iterator
from itertools import combinations

from csp_cli.globals.definition import Define, Definition, Kind, Span, Terms, Values, check_alike
from csp_cli.globals.definitions.cumulative import Cumulative
from csp_cli.globals.formulas import at_most, domain_of, either, total
from csp_cli.model.expressions import Condition

# The cumulative propagator needs its sums to fit in a word.
_LARGEST_SHEET = 10**9


class Diffn(Definition):
    name = "diffn"
    signature = {"xs": Kind.TERMS, "ys": Kind.TERMS, "widths": Kind.TERMS, "heights": Kind.TERMS}
    side_by_side = tuple(signature)

    def check(self, *lists: Terms) -> None:
        check_alike(dict(enumerate(lists)))

    def holds(self, xs: Values, ys: Values, widths: Values, heights: Values) -> bool:
        pairs = combinations(zip(xs, ys, widths, heights, strict=True), 2)
        overlaps = any(
            x < u + s and u < x + w and y < v + t and v < y + h
            for (x, y, w, h), (u, v, s, t) in pairs
        )
        return not overlaps and min([0, *widths, *heights]) == 0

    def spans(self, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> list[Span]:
        return [Span([*widths, *heights], 0)]

    def decompose(
        self, define: Define, xs: Terms, ys: Terms, widths: Terms, heights: Terms
    ) -> Iterator[Condition]:
        """One is beside or above the other. Seen along either axis, they are also tasks that share
        the other's extent (Aggoun and Beldiceanu, 1993)."""
        for one, other in combinations(range(len(xs)), 2):
            yield either(
                *[
                    at_most(total((starts[first], sizes[first])), starts[second])
                    for starts, sizes in ((xs, widths), (ys, heights))
                    for first, second in ((one, other), (other, one))
                ]
            )
        domains = map(domain_of, (*xs, *ys, *widths, *heights))
        reach = max([max(-each.min, each.max) for each in domains], default=0)
        if len(xs) <= 2 or reach > _LARGEST_SHEET:
            return
        for starts, sizes, across, depths in (xs, widths, ys, heights), (ys, heights, xs, widths):
            ends = [
                domain_of(a).max + domain_of(b).max for a, b in zip(across, depths, strict=True)
            ]
            extent = max(ends) - min([domain_of(each).min for each in across])
            yield Cumulative().constraint(starts, sizes, depths, extent)

    def decomposition_size(self, xs: Terms, *others: Terms) -> int:
        return 2 * len(xs) ** 2
