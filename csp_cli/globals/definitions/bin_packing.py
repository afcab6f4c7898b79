"""Each item goes in a bin, and the weights in each bin add up to its load."""

from collections.abc import Iterator

from csp_cli.globals.definition import (
    Define,
    Definition,
    Kind,
    Misfit,
    Span,
    Terms,
    Values,
    check_alike,
)
from csp_cli.globals.formulas import at_most, equal, total
from csp_cli.model.expressions import Condition, Expression, Sum, Variable

_MOST_BINS = 10_000


class BinPackingLoad(Definition):
    name = "bin_packing_load"
    signature = {"loads": Kind.INDEXED_TERMS, "bins": Kind.TERMS, "weights": Kind.INTEGERS}
    side_by_side = ("bins", "weights")
    indexes = {"bins": "loads"}

    def check(self, limits: object, bins: Terms, weights: Values, *first: int) -> None:
        check_alike({1: bins, 2: weights})
        if min(weights, default=0) < 0:
            raise Misfit("needs weights that are not negative", 2)

    def holds(self, loads: Values, bins: Values, weights: Values, first: int) -> bool:
        return _loads_in(range(first, first + len(loads)), bins, weights) == list(loads)

    def spans(self, loads: Terms, bins: Terms, weights: Values, first: int) -> list[Span]:
        return [Span(bins, first, first + len(loads) - 1)]

    def decompose(
        self, define: Define, loads: Terms, bins: Terms, weights: Values, first: int
    ) -> Iterator[Condition]:
        for number, load in enumerate(loads, first):
            yield equal(_weight_in(number, bins, weights), load)
        yield equal(total(loads), sum(weights))

    def decomposition_size(self, loads: Terms, bins: Terms, *others: object) -> int:
        return len(loads) * len(bins)


class BinPackingCapacities(BinPackingLoad):
    name = "bin_packing_capa"
    signature = {"capacities": Kind.INDEXED_TERMS, "bins": Kind.TERMS, "weights": Kind.INTEGERS}
    indexes = {"bins": "capacities"}

    def holds(self, capacities: Values, bins: Values, weights: Values, first: int) -> bool:
        loads = _loads_in(range(first, first + len(capacities)), bins, weights)
        return loads is not None and all(map(int.__le__, loads, capacities))

    def decompose(
        self, define: Define, capacities: Terms, bins: Terms, weights: Values, first: int
    ) -> Iterator[Condition]:
        for number, capacity in enumerate(capacities, first):
            yield at_most(_weight_in(number, bins, weights), capacity)
        yield at_most(sum(weights), total(capacities))


class BinPacking(Definition):
    """Any number names a bin, and all have one capacity."""

    name = "bin_packing"
    signature = {"capacity": Kind.TERM, "bins": Kind.TERMS, "weights": Kind.INTEGERS}
    side_by_side = ("bins", "weights")
    alike = ("bins",)
    check = BinPackingLoad.check

    def holds(self, capacity: int, bins: Values, weights: Values) -> bool:
        loads = _loads_in(sorted(set(bins)), bins, weights) or []
        return max(loads, default=0) <= capacity

    def spans(self, capacity: Expression, bins: Terms, weights: Values) -> list[Span]:
        return [Span([capacity], 0)]

    def decompose(
        self, define: Define, capacity: Expression, bins: Terms, weights: Values
    ) -> Iterator[Condition]:
        """A row for each number, or where those are very many, for the bin of each item."""
        domains = [each.domain for each in bins if isinstance(each, Variable)]
        numbers: Terms = bins
        if sum([each.size for each in set(domains)]) <= _MOST_BINS:
            fixed = [each for each in bins if isinstance(each, int)]
            numbers = sorted({*fixed, *[value for each in set(domains) for value in each]})
        for number in numbers:
            yield at_most(_weight_in(number, bins, weights), capacity)

    def decomposition_size(self, capacity: Expression, bins: Terms, weights: Values) -> int:
        return len(bins) ** 2


def _loads_in(numbers: Values, bins: Values, weights: Values) -> list[int] | None:
    """None if an item is in none of these bins."""
    loads = dict.fromkeys(numbers, 0)
    for number, weight in zip(bins, weights, strict=True):
        if number not in loads:
            return None
        loads[number] += weight
    return list(loads.values())


def _weight_in(number: Expression, bins: Terms, weights: Values) -> Expression:
    return Sum(tuple(weights), tuple([equal(each, number) for each in bins])) if bins else 0
