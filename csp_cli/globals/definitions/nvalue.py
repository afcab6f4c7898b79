"""The terms take exactly so many different values."""

from collections import defaultdict
from collections.abc import Iterator

from csp_cli.globals.definition import Define, Definition, Kind, Span, Terms, Values
from csp_cli.globals.formulas import both, domain_of, either, equal, total, unequal
from csp_cli.model.expressions import Condition, Expression, Variable

_MOST_VALUES_FOR_A_TERM = 200


class NValue(Definition):
    name = "nvalue"
    signature = {"terms": Kind.TERMS, "how_many": Kind.TERM}
    alike = ("terms",)

    def holds(self, terms: Values, how_many: int) -> bool:
        return len(set(terms)) == how_many

    def spans(self, terms: Terms, how_many: Expression) -> list[Span]:
        return [Span([how_many], min(len(terms), 1), len(terms))]

    def decompose(self, define: Define, terms: Terms, how_many: Expression) -> Iterator[Condition]:
        """A Boolean for each value says whether it is used, which the LP can count. Where the
        values are very many, each is counted at the first term that has it."""
        used: list[Condition]
        if _size_by_value(terms) is not None:
            takers: defaultdict[int, list[Condition]] = defaultdict(list)
            for term in terms:
                for value in domain_of(term):
                    takers[value].append(equal(term, value))
            used = [either(*each) for each in takers.values()]
        else:
            used = [
                both(*[unequal(term, earlier) for earlier in terms[:at]])
                for at, term in enumerate(terms)
            ]
        yield equal(total(used), how_many)

    def decomposition_size(self, terms: Terms, how_many: Expression) -> int:
        are_plain = all([isinstance(each, Variable | int) for each in terms])
        size = _size_by_value(terms) if are_plain else None
        return super().decomposition_size(terms) if size is None else size


def _size_by_value(terms: Terms) -> int | None:
    """None if the values are too many to test each."""
    size = sum([domain_of(each).size for each in terms])
    return size if size <= _MOST_VALUES_FOR_A_TERM * len(terms) else None
