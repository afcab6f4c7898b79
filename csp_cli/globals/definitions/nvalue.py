"""The terms take exactly so many different values."""

from collections.abc import Iterator

from csp_cli.globals.definition import Define, Definition, Kind, Span, Terms, Values
from csp_cli.globals.formulas import both, equal, total, unequal
from csp_cli.model.expressions import Condition, Expression


class NValue(Definition):
    name = "nvalue"
    signature = {"terms": Kind.TERMS, "how_many": Kind.TERM}

    def holds(self, terms: Values, how_many: int) -> bool:
        return len(set(terms)) == how_many

    def spans(self, terms: Terms, how_many: Expression) -> list[Span]:
        return [Span([how_many], min(len(terms), 1), len(terms))]

    def decompose(self, define: Define, terms: Terms, how_many: Expression) -> Iterator[Condition]:
        """Each value is counted at the first term that has it."""
        firsts = [
            both(*[unequal(term, earlier) for earlier in terms[:at]])
            for at, term in enumerate(terms)
        ]
        yield equal(total(firsts), how_many)
