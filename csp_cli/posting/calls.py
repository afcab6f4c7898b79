"""The propagators for each predicate of a flat model's calls.

Each is imported when it is first needed, since most models use few of them.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

from csp_cli.base.intset import IntSet
from csp_cli.flat.records import Predicate
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import TRUE, Literal
from csp_cli.posting.rows import post_large_sum, post_line
from csp_cli.propagators.linear.equality import Equality

if TYPE_CHECKING:
    from csp_cli.propagators.extensional.relation import Relation

Variables = list[int]

# Their propagators need each variable to be in one place only.
NEED_DISTINCT_VARIABLES = {
    "large_row", "quotient", "remainder", "constant_element", "table", "binary_table",
}  # fmt: skip


class Target(Protocol):
    """Where the calls are posted."""

    engine: Engine
    max_intervals: int


class Calls:
    """A method for each predicate's name. It takes the variables, and then the constants.

    Only those that name a `guard` can have one. The result of a function is its last variable.
    """

    def __init__(self, target: Target, for_search: bool) -> None:
        self._engine, self._store = target.engine, target.engine.store
        self._target = target
        self._for_search = for_search

    def post(self, predicate: Predicate, xs: Variables, guard: Literal) -> None:
        name, constants = predicate
        if guard == TRUE:
            getattr(self, name)(xs, *constants)
        else:
            getattr(self, name)(xs, *constants, guard=guard)

    def at_most_one(self, literals: list[Literal]) -> None:
        from csp_cli.propagators.at_most_one import AtMostOne

        AtMostOne(self._store, literals)

    def large_row(
        self, xs: Variables, factors: Sequence[int], sign: str, constant: int, guard: Literal = TRUE
    ) -> None:
        coefficients = dict(zip(xs, factors, strict=True))
        if len(xs) == 2 and sign == "=" and guard == TRUE:
            post_line(self._engine, coefficients, constant, self._target.max_intervals)
        else:
            post_large_sum(self._store, coefficients, sign, constant, guard)

    def equal(self, xs: Variables) -> None:
        Equality(self._store, xs[0], xs[1])

    def member(self, xs: Variables, values: IntSet, guard: Literal = TRUE) -> None:
        from csp_cli.propagators.extensional.membership import Member

        Member(self._store, xs[0], values.intervals, guard)

    def product(self, xs: Variables) -> None:
        from csp_cli.propagators.arithmetic.product import Product

        Product(self._store, *xs)

    def power(self, xs: Variables) -> None:
        from csp_cli.propagators.arithmetic.power import Power

        Power(self._store, *xs)

    def division(self, xs: Variables) -> None:
        """Dividend, divisor, quotient and remainder."""
        from csp_cli.propagators.arithmetic.division import Division

        Division(self._store, *xs)

    def quotient(self, xs: Variables, divisor: int) -> None:
        from csp_cli.propagators.arithmetic.quotient import Quotient

        Quotient(self._store, xs[0], divisor, xs[1])

    def remainder(self, xs: Variables, modulus: int) -> None:
        from csp_cli.propagators.arithmetic.remainder import Remainder

        Remainder(self._store, xs[0], modulus, xs[1], self._target.max_intervals)

    def absolute(self, xs: Variables) -> None:
        from csp_cli.propagators.arithmetic.absolute import Absolute

        Absolute(self._store, *xs)

    def maximum(self, xs: Variables) -> None:
        self._min_or_max(xs, 1)

    def minimum(self, xs: Variables) -> None:
        self._min_or_max(xs, -1)

    def element(self, xs: Variables, first: int) -> None:
        """The items, an index that counts from `first`, and the result."""
        from csp_cli.propagators.extensional.element import Element

        Element(self._store, xs[:-2], first, *xs[-2:])

    def constant_element(self, xs: Variables, keys: Sequence[int], values: Sequence[int]) -> None:
        from csp_cli.propagators.extensional.constant_element import ConstantElement

        ConstantElement(self._store, keys, values, *xs)

    def table(
        self, xs: Variables, rows: Sequence[Sequence[int]], allowed: bool, guard: Literal = TRUE
    ) -> None:
        """The rows are distinct, and there is at least one."""
        from csp_cli.propagators.extensional.table import AllowedTable, ForbiddenTable

        (AllowedTable if allowed else ForbiddenTable)(self._store, xs, rows, guard)

    def binary_table(self, xs: Variables, relation: "Relation") -> None:
        from csp_cli.propagators.extensional.binary_table import BinaryTable

        BinaryTable(self._store, xs[0], xs[1], relation)

    def support_search(self, xs: Variables, scratch: Engine) -> None:
        """The scratch store has the constraint's decomposition, over variables 1, 2 and so on."""
        from csp_cli.propagators.extensional.support_search import SupportSearch

        SupportSearch(self._store, xs, scratch, range(1, len(xs) + 1))

    def alldifferent(self, xs: Variables, offsets: Sequence[int], matching: bool) -> None:
        """Over the terms x + offset. Without `matching` it is as strong as their pairwise `!=`."""
        from csp_cli.propagators.matching.alldifferent import AllDifferent

        terms = list(zip(xs, offsets, strict=True))
        if len(set(terms)) < len(terms):
            self._engine.post_clause([])
            return
        if len(terms) > 1:
            AllDifferent(self._store, terms, matching and len(terms) > 2, self._for_search)
        # The matching leaves out domains with many values, whose bounds can still be crowded.
        if self._for_search and len(xs) > 2 and max(map(self._store.size, xs)) > 2 * len(xs):
            from csp_cli.propagators.matching.hall_intervals import HallIntervals

            HallIntervals(self._store, terms, True)

    def global_constraint(
        self, xs: Variables, definition: Any, sizes: Sequence[int], constants: Sequence[Any]
    ) -> None:
        definition.post(self._store, self._for_search, *definition.of_call(xs, sizes, constants))

    def _min_or_max(self, xs: Variables, sign: int) -> None:
        from csp_cli.propagators.arithmetic.min_max import MinMax

        MinMax(self._store, list(dict.fromkeys(xs[:-1])), xs[-1], sign)
