"""Dictionary order. The lengths may differ, and a list comes before any that extends it."""

from collections.abc import Iterator, Sized

from csp_cli.globals.definition import Define, Definition, Kind, Terms, Values, Variables
from csp_cli.globals.formulas import equal, less, total
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition, Expression


class LexLess(Definition):
    name = "lex_less"
    signature = {"a": Kind.TERMS, "b": Kind.TERMS}
    side_by_side = alike = ("a", "b")

    def holds(self, a: Values, b: Values) -> bool:
        return list(a) < list(b)

    def allows_a_tie(self, a: Sized, b: Sized) -> bool:
        """Whether it holds if the lists agree as far as both go."""
        return len(a) < len(b)

    def decompose(self, define: Define, a: Terms, b: Terms) -> Iterator[Condition]:
        """From the end: a term may equal its partner exactly when the rest are in order."""
        in_order: Expression = int(self.allows_a_tie(a, b))
        for one, other in reversed(list(zip(a, b, strict=False))):
            in_order = define(less(one, total((other, in_order))))
        yield equal(in_order, 1)

    def decomposition_size(self, a: Terms, b: Terms) -> int:
        return len(a)

    def filters_exactly(self, a: Terms, b: Terms) -> bool:
        return True

    def compared_terms(self, a: Variables, b: Variables) -> Variables:
        return [*a, *b]

    def post(self, store: Store, for_search: bool, a: Variables, b: Variables) -> None:
        from csp_cli.propagators.lex import Lex

        Lex(store, a[: len(b)], b[: len(a)], not self.allows_a_tie(a, b))


class LexLessOrEqual(LexLess):
    name = "lex_lesseq"

    def holds(self, a: Values, b: Values) -> bool:
        return list(a) <= list(b)

    def allows_a_tie(self, a: Sized, b: Sized) -> bool:
        return len(a) <= len(b)
