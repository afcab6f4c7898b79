"""f[i] = j exactly when g[j] = i."""

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate, small
from csp_cli.globals.definition import Define, Definition, Kind, Span, Terms, Values, Variables
from csp_cli.globals.formulas import equal
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition, Logic

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram


class Inverse(Definition):
    name = "inverse"
    signature = {"f": Kind.INDEXED_TERMS, "g": Kind.INDEXED_TERMS}
    indexes = {"f": "g", "g": "f"}
    lists_by_value = 2

    def holds(self, f: Values, g: Values, f_first: int, g_first: int) -> bool:
        return set(enumerate(f, f_first)) == {(i, j) for j, i in enumerate(g, g_first)}

    def spans(self, f: Terms, g: Terms, f_first: int, g_first: int) -> list[Span]:
        return [Span(f, g_first, g_first + len(g) - 1), Span(g, f_first, f_first + len(f) - 1)]

    def decompose(
        self, define: Define, f: Terms, g: Terms, f_first: int, g_first: int
    ) -> Iterator[Condition]:
        for (i, of_i), (j, of_j) in product(enumerate(f, f_first), enumerate(g, g_first)):
            yield Logic("<->", (equal(of_i, j), equal(of_j, i)))

    def decomposition_size(self, f: Terms, g: Terms, *firsts: int) -> int:
        return len(f) * len(g)

    def flatten(
        self, helpers: Helpers, for_search: bool, f: Variables, g: Variables, *firsts: int
    ) -> None:
        if len(f) != len(g):
            helpers.builder.require_any([])
            return
        super().flatten(helpers, for_search, f, g, *map(small, firsts))
        helpers.builder.require_call(Predicate("alldifferent", ((0,) * len(f), True)), f)

    def post(
        self, store: Store, for_search: bool, f: Variables, g: Variables, f_first: int, g_first: int
    ) -> None:
        from csp_cli.propagators.matching import inverse

        inverse.Inverse(store, f, f_first, g, g_first)

    def relax(
        self, program: "LinearProgram", f: Variables, g: Variables, f_first: int, g_first: int
    ) -> None:
        if program.by_value.issuperset([*f, *g]):
            for j, y in enumerate(g, g_first):
                shares = [(i, program.tests_of(x).get(j)) for i, x in enumerate(f, f_first)]
                program.require_shares(y, [(i, share) for i, share in shares if share])
