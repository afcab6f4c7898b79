"""Each Global's calls, once its terms are variables."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from csp_cli.flat.forms import Form, Row, combination, form_of, row_of
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate, TooLarge, TooMuch
from csp_cli.flattening.membership import require_member
from csp_cli.kernel.state.atoms import UNEQUAL, negated
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_UNROLLED_STATES, MAX_VALUE

Variables = Sequence[int]

# Up to this many tasks, search gets a literal for the order of each pair, to branch and learn on.
_MOST_ORDERED_TASKS = 60
_NOT_NEGATIVE = IntSet.between(0, MAX_VALUE)


class TopLevel:
    """A method for each name. `for_search` adds what is implied, and helps a search."""

    def __init__(self, helpers: Helpers, for_search: bool) -> None:
        self._helpers, self._builder, self._bounds = helpers, helpers.builder, helpers.flat.bounds
        self._for_search = for_search

    def subcircuit(self, successors: Variables, first: int) -> None:
        self._call("subcircuit", successors, _small(first))

    def circuit(self, successors: Variables, first: int) -> None:
        self.subcircuit(successors, first)
        for node, x in enumerate(successors if len(successors) > 1 else (), first):
            self._builder.require_any([self._builder.literal(x, UNEQUAL, node)])

    def inverse(self, f: Variables, g: Variables, f_start: int, g_start: int) -> None:
        if len(f) != len(g):
            self._builder.require_any([])
        else:
            self._call("inverse", [*f, *g], _small(f_start), _small(g_start))

    def cumulative(
        self, starts: Variables, durations: Variables, demands: Variables, capacity: Variables
    ) -> None:
        self._keep_amounts(starts, [*durations, *demands, *capacity])
        tasks = [
            each
            for each in zip(starts, durations, demands, strict=True)
            if self._bounds(each[1])[1] and self._bounds(each[2])[1]
        ]
        if tasks:
            starts, durations, demands = zip(*tasks, strict=True)
            self._call("cumulative", [*starts, *durations, *demands, *capacity])

    def disjunctive(self, starts: Variables, durations: Variables) -> None:
        self._keep_amounts(starts, durations)
        self._call("disjunctive", [*starts, *durations])
        if self._for_search and len(starts) <= _MOST_ORDERED_TASKS:
            pairs = zip(starts, durations, strict=True)
            tasks = [each for each in pairs if self._bounds(each[1])[0] > 0]
            for one, other in combinations(tasks, 2):
                is_first = self._helpers.new_literal()
                self._builder.require_row(self._ends_before(*one, other[0]), is_first)
                self._builder.require_row(self._ends_before(*other, one[0]), negated(is_first))

    def lex_less(self, a: Variables, b: Variables) -> None:
        self._call("lex", [*a[: len(b)], *b[: len(a)]], len(a) >= len(b))

    def lex_lesseq(self, a: Variables, b: Variables) -> None:
        self._call("lex", [*a[: len(b)], *b[: len(a)]], len(a) > len(b))

    def regular(
        self, word: Variables, moves: Sequence[Sequence[int]], start: int, accepting: IntSet
    ) -> None:
        if len(word) * len(moves) > MAX_UNROLLED_STATES:
            raise TooMuch(
                "the length of this word times the number of states passes the limit of"
                f" {MAX_UNROLLED_STATES:,}"
            )
        self._call("regular", word, moves, start, accepting)

    def global_cardinality(self, terms: Variables, counts: Variables, *cover: int) -> None:
        count_of: dict[int, int] = {}
        for value, count in zip(cover, counts, strict=True):
            if (same := count_of.setdefault(_small(value), count)) != count:
                self._builder.require_row(Row({same: 1, count: -1}, "=", 0))
        values = tuple(sorted(count_of))
        self._call("cardinality", [*terms, *[count_of[value] for value in values]], values)
        covered = IntSet.of(values)
        total = combination([(1, form_of(count)) for count in count_of.values()], -len(terms))
        is_closed = not any(self._helpers.flat.domain(x) - covered for x in terms)
        self._builder.require_row(row_of(total, "=" if is_closed else "<="))

    def count(self, terms: Variables, value: Variables, count: Variables) -> None:
        self._call("count", [*terms, *value, *count])

    def alldifferent_except_0(self, terms: Variables) -> None:
        self._call("alldifferent_except_0", terms)

    def _call(self, name: str, xs: Variables, *constants: Any) -> None:
        self._builder.require_call(Predicate(name, constants), xs)

    def _keep_amounts(self, starts: Variables, amounts: Variables) -> None:
        """Amounts are not negative, and any sum of them and a start must fit in a word."""
        reach = max([max(map(abs, self._bounds(x))) for x in starts], default=0)
        _small(2 * (reach + sum([max(self._bounds(x)[1], 0) for x in amounts])))
        for x in amounts:
            require_member(self._builder, x, _NOT_NEGATIVE)

    def _ends_before(self, start: int, duration: int, later: int) -> Row:
        low, high = self._bounds(duration)
        length = Form({}, low) if low == high else form_of(duration)
        return row_of(combination([(1, form_of(start)), (1, length), (-1, form_of(later))]), "<=")


def _small(value: int) -> int:
    if abs(value) > MAX_VALUE:
        raise TooLarge
    return value
