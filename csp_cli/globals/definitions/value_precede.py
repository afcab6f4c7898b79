"""A value is not used until the one before it has been. That puts like values in order."""

from collections.abc import Iterator
from itertools import pairwise

from csp_cli.globals.definition import Define, Definition, Kind, Terms, Values
from csp_cli.globals.formulas import either, equal, unequal
from csp_cli.model.expressions import Condition, Expression


class ValuePrecedeChain(Definition):
    name = "value_precede_chain"
    signature = {"values": Kind.INTEGERS, "terms": Kind.TERMS}
    alike = ("terms", "values")

    def holds(self, values: Values, terms: Values) -> bool:
        return all(
            later not in terms or earlier in terms[: terms.index(later)]
            for earlier, later in pairwise(values)
        )

    def decompose(self, define: Define, values: Values, terms: Terms) -> Iterator[Condition]:
        """A Boolean for each place says whether the value has been seen (Law and Lee, 2004)."""
        for earlier, later in pairwise(values):
            is_seen: Expression = 0
            for term in terms:
                yield either(unequal(term, later), equal(is_seen, 1))
                is_seen = define(either(equal(is_seen, 1), equal(term, earlier)))

    def decomposition_size(self, values: Values, terms: Terms) -> int:
        return len(values) * len(terms)


class ValuePrecede(Definition):
    name = "value_precede"
    signature = {"earlier": Kind.INTEGER, "later": Kind.INTEGER, "terms": Kind.TERMS}
    alike = ("terms", "earlier", "later")

    def holds(self, earlier: int, later: int, terms: Values) -> bool:
        return ValuePrecedeChain().holds((earlier, later), terms)

    def decompose(
        self, define: Define, earlier: int, later: int, terms: Terms
    ) -> Iterator[Condition]:
        return ValuePrecedeChain().decompose(define, (earlier, later), terms)

    def decomposition_size(self, earlier: int, later: int, terms: Terms) -> int:
        return len(terms)
