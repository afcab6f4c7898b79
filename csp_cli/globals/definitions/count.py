"""Exactly so many of the terms equal a value."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from csp_cli.globals.definition import Define, Definition, Kind, Span, Terms, Values, Variables
from csp_cli.globals.formulas import equal, total
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition, Expression

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram


class Count(Definition):
    name = "count"
    signature = {"terms": Kind.TERMS, "value": Kind.TERM, "how_many": Kind.TERM}
    alike = ("terms", "value")
    lists_by_value = 1

    def holds(self, terms: Values, value: int, how_many: int) -> bool:
        return terms.count(value) == how_many

    def spans(self, terms: Terms, value: Expression, how_many: Expression) -> list[Span]:
        return [Span([how_many], 0, len(terms))]

    def decompose(
        self, define: Define, terms: Terms, value: Expression, how_many: Expression
    ) -> Iterator[Condition]:
        yield equal(total([equal(each, value) for each in terms]), how_many)

    def decomposition_size(self, terms: Terms, *others: Expression) -> int:
        return len(terms)

    def filters_exactly(self, terms: Terms, value: Expression, how_many: Expression) -> bool:
        return type(value) is int

    def compared_terms(self, terms: Variables, value: int, how_many: int) -> Variables:
        return [value]

    def post(
        self, store: Store, for_search: bool, terms: Variables, value: int, how_many: int
    ) -> None:
        from csp_cli.propagators.matching import counting

        counting.Count(store, terms, value, how_many)

    def relax(self, program: "LinearProgram", terms: Variables, value: int, how_many: int) -> None:
        low, high = program.bounds(value)
        if low == high:
            program.require_count(terms, low, how_many)
