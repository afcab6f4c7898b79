"""Each Global's propagators, once its terms are variables."""

from collections.abc import Sequence
from itertools import combinations

from csp_cli.kernel.state.atoms import UNEQUAL, negated
from csp_cli.lowering.forms import Form, Row, combination, form_of, row_of
from csp_cli.lowering.network import Network, TooLarge, TooMuch
from csp_cli.lowering.rows import require_row
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_UNROLLED_STATES, MAX_VALUE
from csp_cli.propagators.extensional.regular import Regular
from csp_cli.propagators.graph.circuit import Circuit
from csp_cli.propagators.lex import Lex
from csp_cli.propagators.linear.equality import Equality
from csp_cli.propagators.matching.alldifferent import AllDifferent
from csp_cli.propagators.matching.counting import Cardinality, Count
from csp_cli.propagators.matching.except_zero import AllDifferentExceptZero
from csp_cli.propagators.matching.inverse import Inverse
from csp_cli.propagators.scheduling.cumulative import Cumulative
from csp_cli.propagators.scheduling.disjunctive import Disjunctive

Variables = Sequence[int]

# Up to this many tasks, search also gets a literal for the order of each pair, to branch and learn
# on.
_MOST_ORDERED_TASKS = 60
_NOT_NEGATIVE = IntSet.between(0, MAX_VALUE)


class TopLevel:
    """A method for each name. `for_search` allows what is quicker than the exact closure."""

    def __init__(self, network: Network, for_search: bool) -> None:
        self._network, self._store = network, network.store
        self._for_search = for_search

    def subcircuit(self, successors: Variables, first: int) -> None:
        self._differ(successors)
        Circuit(self._store, successors, self._small(first))

    def circuit(self, successors: Variables, first: int) -> None:
        self.subcircuit(successors, first)
        for node, x in enumerate(successors if len(successors) > 1 else (), first):
            self._network.require_any([self._network.literal(x, UNEQUAL, node)])

    def inverse(self, f: Variables, g: Variables, f_start: int, g_start: int) -> None:
        if len(f) != len(g):
            self._network.require_any([])
            return
        Inverse(self._store, f, self._small(f_start), g, self._small(g_start))
        self._differ(f)

    def cumulative(
        self, starts: Variables, durations: Variables, demands: Variables, capacity: Variables
    ) -> None:
        self._keep_amounts(starts, [*durations, *demands, *capacity])
        bounds = self._network.bounds
        tasks = [
            each
            for each in zip(starts, durations, demands, strict=True)
            if bounds(each[1])[1] and bounds(each[2])[1]
        ]
        if tasks:
            starts, durations, demands = zip(*tasks, strict=True)
            Cumulative(self._store, starts, durations, demands, capacity[0], self._for_search)

    def disjunctive(self, starts: Variables, durations: Variables) -> None:
        self._keep_amounts(starts, durations)
        Disjunctive(self._store, starts, durations)
        if self._for_search and len(starts) <= _MOST_ORDERED_TASKS:
            tasks = [
                each
                for each in zip(starts, durations, strict=True)
                if self._network.bounds(each[1])[0] > 0
            ]
            for one, other in combinations(tasks, 2):
                is_first = self._network.new_literal()
                require_row(self._network, self._ends_before(*one, other[0]), is_first)
                require_row(self._network, self._ends_before(*other, one[0]), negated(is_first))

    def lex_less(self, a: Variables, b: Variables) -> None:
        Lex(self._store, a[: len(b)], b[: len(a)], len(a) >= len(b))

    def lex_lesseq(self, a: Variables, b: Variables) -> None:
        Lex(self._store, a[: len(b)], b[: len(a)], len(a) > len(b))

    def regular(
        self, word: Variables, moves: Sequence[Sequence[int]], start: int, accepting: IntSet
    ) -> None:
        if len(word) * len(moves) > MAX_UNROLLED_STATES:
            raise TooMuch(
                "the length of this word times the number of states passes the limit of"
                f" {MAX_UNROLLED_STATES:,}"
            )
        Regular(self._store, word, moves, start, accepting)

    def global_cardinality(self, terms: Variables, counts: Variables, *cover: int) -> None:
        count_of: dict[int, int] = {}
        for value, count in zip(cover, counts, strict=True):
            if (same := count_of.setdefault(self._small(value), count)) != count:
                Equality(self._store, same, count)
        values = sorted(count_of)
        Cardinality(self._store, terms, values, [count_of[value] for value in values])
        covered = IntSet.of(values)
        total = combination([(1, form_of(count)) for count in count_of.values()], -len(terms))
        is_closed = not any(self._network.domain(x) - covered for x in terms)
        require_row(self._network, row_of(total, "=" if is_closed else "<="))

    def count(self, terms: Variables, value: Variables, count: Variables) -> None:
        Count(self._store, terms, value[0], count[0])

    def alldifferent_except_0(self, terms: Variables) -> None:
        AllDifferentExceptZero(self._store, terms)

    def _differ(self, xs: Variables) -> None:
        if len(xs) > 1:
            AllDifferent(self._store, [(x, 0) for x in xs], True, self._for_search)

    def _keep_amounts(self, starts: Variables, amounts: Variables) -> None:
        """Amounts are not negative, and any sum of them and a start must fit in a word."""
        bounds = self._network.bounds
        reach = max([max(map(abs, bounds(x))) for x in starts], default=0)
        self._small(2 * (reach + sum([max(bounds(x)[1], 0) for x in amounts])))
        for x in amounts:
            self._network.require_member(x, _NOT_NEGATIVE)

    def _ends_before(self, start: int, duration: int, later: int) -> Row:
        low, high = self._network.bounds(duration)
        length = Form({}, low) if low == high else form_of(duration)
        return row_of(combination([(1, form_of(start)), (1, length), (-1, form_of(later))]), "<=")

    def _small(self, value: int) -> int:
        if abs(value) > MAX_VALUE:
            raise TooLarge
        return value
