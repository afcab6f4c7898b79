"""In the checked build, each sum, reason and cut is worked out again in Python's own numbers."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import floor, gcd

from csp_cli.base.errors import SolverFault
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, Literal, negated
from csp_cli.relaxation.pool import Pool
from csp_cli.relaxation.program import WHOLE_VARIABLE

Terms = dict[int, int]
# A column or the number of a row, whether it is a row, whether it is measured from its top, and its
# factor.
Distance = tuple[int, bool, bool, int]

_MOST_NODES = 100


class RelaxationAuditor:
    """`twin` is the integer problem posted again. It is None if that is not the whole problem."""

    def __init__(
        self, engine: Engine, twin: Engine | None, pool: Pool, columns: Sequence[Literal]
    ) -> None:
        self._engine, self._twin, self._pool, self._columns = engine, twin, pool, columns
        self._rounded: tuple[Terms, int] = {}, 0
        self._root: list[list[tuple[int, int]]] = []
        self._nodes = 0

    def note_root(self) -> None:
        store = self._engine.store
        self._root = list(map(store.intervals, range(len(store))))

    def check_sum(
        self, multiples: list[tuple[int, float]], shift: int, total: Terms, limit: int
    ) -> None:
        """The total, which is whole, cannot reach the limit plus 1 while the multiples hold."""
        rest = Counter({column: factor << shift for column, factor in total.items()})
        most = 0
        for row, weight in multiples:
            terms, low, high = self._pool.row_at(row)
            rest.subtract({column: int(weight) * factor for column, factor in terms.items()})
            most += max(int(weight) * low, int(weight) * high)
        most += sum(a * self._pool.column_at(column)[a > 0] for column, a in rest.items())
        if most >> shift > limit or any(self._pool.column_at(column)[2] for column in total):
            raise SolverFault("the LP's row does not follow from its multiples")

    def check_reason(
        self, terms: list[tuple[int, int, int, int]], limit: int, facts: list[Literal]
    ) -> None:
        """Each term is a column, its factor and its bounds at the root. The facts must break it."""
        known = set(facts)
        lows = {x: value for x, kind, value in sorted(facts) if kind == AT_LEAST}
        highs = {x: value for x, kind, value in sorted(facts, reverse=True) if kind == AT_MOST}
        for column, factor, low, high in terms:
            meaning = x, kind, _ = self._columns[column]
            if kind == WHOLE_VARIABLE:
                low, high = max(low, lows.get(x, low)), min(high, highs.get(x, high))
            else:
                low, high = low or meaning in known, high and negated(meaning) not in known
            limit -= factor * (low if factor > 0 else high)
        if limit >= 0:
            raise SolverFault(f"the LP gave {facts} as impossible, which does not follow")

    def note_rounding(
        self,
        multiples: list[tuple[int, int]],
        distances: list[Distance],
        limit: int,
        divisor: int,
        unit: int,
    ) -> None:
        """Check the row over the distances, and round it by the textbook's formula."""
        self._check_base_row(multiples, distances, limit)
        fraction = Fraction(limit, divisor) % 1
        cut: Counter[int] = Counter()
        limit = unit * (limit // divisor)
        for index, is_row, from_top, factor in distances:
            terms, low, high = self._measured(index, is_row)
            a = Fraction(factor, divisor)
            if any(self._pool.column_at(column)[2] for column in terms):
                a = min(a, Fraction(0)) / (1 - fraction)
            else:
                a = floor(a) + max(a % 1 - fraction, Fraction(0)) / (1 - fraction)
            signed = -floor(unit * a) if from_top else floor(unit * a)
            cut.update({column: signed * each for column, each in terms.items()})
            limit += signed * (high if from_top else low)
        self._rounded = self._in_lowest_terms(cut, limit)

    def check_cut(self, terms: Terms, limit: int, is_rounded: bool) -> None:
        """Any other kind is held against a short search for a solution that breaks it."""
        if is_rounded:
            is_wrong = (terms, limit) != self._rounded
        else:
            is_wrong = self._twin is not None and self._can_exceed(self._twin, terms, limit)
        if is_wrong:
            raise SolverFault(f"the cut {terms} <= {limit} does not follow")

    def _measured(self, index: int, is_row: bool) -> tuple[Terms, int, int]:
        low, high, _ = (0, 0, 0) if is_row else self._pool.column_at(index)
        return self._pool.row_at(index) if is_row else ({index: 1}, low, high)

    def _check_base_row(
        self, multiples: list[tuple[int, int]], distances: list[Distance], limit: int
    ) -> None:
        own = {(index, is_row): -a if top else a for index, is_row, top, a in distances}
        for index, is_row, from_top, _ in distances:
            _, low, high = self._measured(index, is_row)
            limit += own[index, is_row] * (high if from_top else low)
        # A row less its terms is 0. Adding multiples of that must leave what the bounds imply.
        rest = Counter(own)
        for row, weight in multiples:
            rest[row, True] += weight
            rest.subtract({(c, False): weight * a for c, a in self._pool.row_at(row)[0].items()})
        ends = [[a * end for end in self._measured(*key)[1:]] for key, a in rest.items()]
        if sum(map(max, ends)) > limit:
            raise SolverFault("the row that was rounded does not follow from its multiples")

    def _in_lowest_terms(self, cut: Counter[int], limit: int) -> tuple[Terms, int]:
        terms = {}
        for column, factor in cut.items():
            low, high, _ = self._pool.column_at(column)
            if low == high:
                limit -= factor * low
            elif factor:
                terms[column] = factor
        has_reals = any(self._pool.column_at(column)[2] for column in terms)
        common = gcd(*terms.values(), limit * has_reals) or 1
        return {column: factor // common for column, factor in terms.items()}, limit // common

    def _can_exceed(self, twin: Engine, terms: Terms, limit: int) -> bool:
        if any(self._pool.column_at(column)[2] for column in terms) or twin.is_refuted:
            return False
        self._nodes = 0
        twin.push()
        is_possible = all(map(twin.restrict, range(len(twin.store)), self._root))
        found = is_possible and self._search(twin, terms, limit)
        twin.pop()
        return found

    def _search(self, twin: Engine, terms: Terms, limit: int) -> bool:
        self._nodes += 1
        spans = {column: self._bounds_in(twin, column) for column in terms}
        if sum(a * spans[column][a > 0] for column, a in terms.items()) <= limit:
            return False
        open_ones = [self._columns[c][0] for c, (low, high) in spans.items() if low < high]
        for x in (open_ones or twin.store.unfixed())[:1]:
            middle = sum(twin.store.bounds(x)) // 2
            for half in (x, AT_LEAST, middle + 1), (x, AT_MOST, middle):
                twin.push()
                found = self._nodes < _MOST_NODES and twin.assume(half)
                found = found and self._search(twin, terms, limit)
                twin.pop()
                if found:
                    return True
            return False
        return True

    def _bounds_in(self, twin: Engine, column: int) -> tuple[int, int]:
        x, kind, value = self._columns[column]
        low, high = twin.store.bounds(x)
        if kind == WHOLE_VARIABLE:
            return low, high
        if kind == EQUAL:
            return low == high == value, any(a <= value <= b for a, b in twin.store.intervals(x))
        return low >= value, high >= value
