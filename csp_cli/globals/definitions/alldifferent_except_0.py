"""The terms that are not 0 differ."""

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

from csp_cli.globals.definition import Define, Definition, Kind, Terms, Values, Variables
from csp_cli.globals.formulas import either, equal, unequal
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram


class AllDifferentExceptZero(Definition):
    name = "alldifferent_except_0"
    aliases = ("all_different_except_0",)
    signature = {"terms": Kind.GROUPED_TERMS}
    lists_by_value = 1

    def holds(self, terms: Values) -> bool:
        return len({*terms} - {0}) == len(terms) - terms.count(0)

    def decompose(self, define: Define, terms: Terms) -> Iterator[Condition]:
        for one, other in combinations(terms, 2):
            yield either(equal(one, 0), unequal(one, other))

    def post(self, store: Store, for_search: bool, terms: Variables) -> None:
        from csp_cli.propagators.matching import except_zero

        except_zero.AllDifferentExceptZero(store, terms)

    def relax(self, program: "LinearProgram", terms: Variables) -> None:
        program.require_distinct([(x, 0) for x in terms if x in program.by_value], but=0)
