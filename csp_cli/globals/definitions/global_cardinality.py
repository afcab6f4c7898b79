"""Exactly counts[k] of the terms equal values[k]. Other values are free."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from csp_cli.base.intset import IntSet
from csp_cli.flat.forms import Row, combination, form_of, row_of
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import small
from csp_cli.globals.definition import (
    Define,
    Definition,
    Kind,
    Span,
    Terms,
    Values,
    Variables,
    check_alike,
)
from csp_cli.globals.formulas import equal, total
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram

# Its search for components goes as deep on the stack as there are values.
_MOST_VALUES_IN_A_FLOW = 2000


class GlobalCardinality(Definition):
    name = "global_cardinality"
    signature = {"terms": Kind.TERMS, "values": Kind.INTEGERS, "counts": Kind.TERMS}
    side_by_side = ("values", "counts")
    alike = ("terms", "values")
    lists_by_value = 1

    def check(self, terms: Terms, values: Values, counts: Terms) -> None:
        check_alike({1: values, 2: counts})

    def holds(self, terms: Values, values: Values, counts: Values) -> bool:
        found = Counter(terms)
        return [found[value] for value in values] == list(counts)

    def spans(self, terms: Terms, values: Values, counts: Terms) -> list[Span]:
        return [Span(counts, 0, len(terms))]

    def decompose(
        self, define: Define, terms: Terms, values: Values, counts: Terms
    ) -> Iterator[Condition]:
        for value, count in zip(values, counts, strict=True):
            yield equal(total([equal(each, value) for each in terms]), count)

    def decomposition_size(self, terms: Terms, values: Values, counts: Terms) -> int:
        return len(terms) * len(values)

    def flatten(
        self,
        helpers: Helpers,
        for_search: bool,
        terms: Variables,
        values: Values,
        counts: Variables,
    ) -> None:
        """The propagator takes values that are distinct and sorted, and does not add the counts."""
        count_of: dict[int, int] = {}
        for value, count in zip(values, counts, strict=True):
            if (same := count_of.setdefault(small(value), count)) != count:
                helpers.builder.require_row(Row({same: 1, count: -1}, "=", 0))
        values = tuple(sorted(count_of))
        super().flatten(helpers, for_search, terms, values, [count_of[each] for each in values])
        covered = IntSet.of(values)
        surplus = combination([(1, form_of(count)) for count in count_of.values()], -len(terms))
        is_closed = not any(helpers.flat.domain(x) - covered for x in terms)
        helpers.builder.require_row(row_of(surplus, "=" if is_closed else "<="))

    def post(
        self, store: Store, for_search: bool, terms: Variables, values: Values, counts: Variables
    ) -> None:
        from csp_cli.propagators.matching.cardinality_flow import CardinalityFlow
        from csp_cli.propagators.matching.counting import Cardinality

        Cardinality(store, terms, values, counts)
        if for_search and 1 < len(values) <= _MOST_VALUES_IN_A_FLOW:
            CardinalityFlow(store, terms, values, counts, thrifty=True)

    def relax(
        self, program: "LinearProgram", terms: Variables, values: Values, counts: Variables
    ) -> None:
        for value, count in zip(values, counts, strict=True):
            program.require_count(terms, value, count)
