"""Posting constraints over two variables for one of the arc consistency algorithms."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from csp_cli.base.errors import too_much_memory
from csp_cli.base.limits import MAX_ALGORITHM_BYTES, MAX_TESTED_PAIRS
from csp_cli.flat.forms import Row
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.store import Store
from csp_cli.lowering.classes import CLASS_OF_RELATION, grouping_of
from csp_cli.propagators.extensional.arcs import Arc3, Arc4, MatrixTest, PairTest, RowTest
from csp_cli.propagators.extensional.relation import Relation


class Listed(NamedTuple):
    """A constraint whose pairs can be tested one by one. `origin` is its number in the model."""

    origin: int
    x: int
    y: int
    pairs: Row | Relation


class Arcs:
    """AC-5's constraints are added to the flat model. The arcs of AC-3 and AC-4 go on the store."""

    def __init__(self, helpers: Helpers, store: Store, algorithm: str) -> None:
        self.algorithm = algorithm
        self.classes: Counter[str] = Counter()
        self._helpers, self._store = helpers, store
        self._grouping_of = cache(grouping_of)
        self._bytes = 0

    def can_test(self, row: Row) -> bool:
        first, second = map(self._store.size, row.coefficients)
        return first * second <= MAX_TESTED_PAIRS

    def post(self, batch: Sequence[Listed]) -> None:
        if self.algorithm == "ac4":
            self._afford(batch)
        store, builder = self._store, self._helpers.builder
        for origin, x, y, pairs in batch:
            store.origin = builder.origin = origin
            builder.poll()
            tests: tuple[PairTest, PairTest]
            if isinstance(pairs, Row):
                self.classes[CLASS_OF_RELATION[pairs.relation]] += 1
                p, q = pairs.coefficients[x], pairs.coefficients[y]
                tests = RowTest(p, q, *pairs[1:]), RowTest(q, p, *pairs[1:])
            else:
                grouping = self._grouping_of(pairs)
                self.classes[grouping.name if grouping else "general"] += 1
                if self.algorithm == "ac5":
                    if grouping:
                        grouping.flatten(self._helpers, x, y)
                    else:
                        builder.require_call(Predicate("binary_table", (pairs,)), [x, y])
                    continue
                tests = MatrixTest(pairs, False), MatrixTest(pairs, True)
            arc = Arc3 if self.algorithm == "ac3" else Arc4
            arc(store, x, y, tests[0])
            arc(store, y, x, tests[1])

    def _afford(self, batch: Sequence[Listed]) -> None:
        """AC-4 keeps four bytes for each allowed pair on each arc, and five words for a value."""
        for _, x, y, pairs in batch:
            sizes = [self._store.size(each) for each in (x, y)]
            if isinstance(pairs, Row):
                allowed = min(sizes) if pairs.relation == "=" else sizes[0] * sizes[1]
            else:
                allowed = sum(map(int.bit_count, pairs.rows().values()))
            self._bytes += 8 * allowed + 40 * sum(sizes)
        if self._bytes > MAX_ALGORITHM_BYTES:
            raise too_much_memory("ac4", self._bytes, "--algorithm ac5")
