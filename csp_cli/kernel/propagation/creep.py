"""Cutting short bounds that creep round a cycle, as those of `x < y, y < x` do for ever.

Take each bound as an unknown: the maximum of x, or of -x. At the fixed point every linear row
limits one such unknown by the others. Eliminating the moving unknowns, as Fourier and Motzkin do
but rounding to integers at each step, sums each cycle into one inequality. That shows at once where
the creep would end, and so changes the time to the fixed point but never the point itself.

A cycle through a maximum or an element goes by one of several rows, and each is tried in turn.
"""

from collections.abc import Iterator
from itertools import chain, product
from operator import itemgetter
from random import Random

from csp_cli.kernel.propagation.elimination import MOST_TERMS, System, Terms
from csp_cli.kernel.propagation.inequalities import Choice, Inequality
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, FALSE, Literal
from csp_cli.kernel.state.store import Store

# Variable x's maximum is unknown number x, and the negative of its minimum is number -x.
Unknown = int

# The rows that all the cases of one call may have between them.
_MOST_ROWS_IN_CASES = 5000


class CreepWatch:
    """Consulted when propagation has gone on for suspiciously long."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._poll = store.poll if callable(store.poll) else lambda: None
        self._random = Random(0)
        self._values: dict[Unknown, int] = {}
        self._sizes: dict[int, int] = {}

    def shortcuts(self, rows: list[Inequality], choices: list[Choice]) -> list[Literal]:
        """Bounds that propagation would come to, judging by what has moved since the last call."""
        options = [row for choice in choices for row in choice]
        moving = self._look(sorted({x for coefficients, _ in rows + options for x in coefficients}))
        limits = [each for row in rows for each in self._limits(row, moving)]
        tops: dict[Unknown, int] | None = None
        for case in self._cases(choices, moving, _MOST_ROWS_IN_CASES // (len(limits) + 1)):
            stated = [each for row in case for each in self._limits(row, moving, True)]
            found = self._tops(limits + stated, stated, moving)
            if tops is None or found is None:
                tops = found if tops is None else tops
            else:
                tops = {each: max(top, found[each]) for each, top in tops.items() if each in found}
        if tops is None:
            return [FALSE]
        return [
            (each, AT_MOST, top) if each > 0 else (-each, AT_LEAST, -top)
            for each, top in tops.items()
        ]

    def _cases(
        self, choices: list[Choice], moving: set[Unknown], most: int
    ) -> Iterator[tuple[Inequality, ...]]:
        """Each way to take one row from some of the choices that are on the move."""
        self._random.shuffle(choices)
        taken = []
        for choice in choices:
            if len(choice) <= most and any(any(self._limits(row, moving)) for row in choice):
                most //= len(choice)
                taken.append(choice)
        return product(*taken)

    def _tops(
        self, limits: list[Inequality], stated: list[Inequality], moving: set[Unknown]
    ) -> dict[Unknown, int] | None:
        """The lower values that some unknowns must fall to, or None if a domain would empty."""
        system = System(limits, self._poll)
        # Eliminating an unknown forgets what its multiples showed, so one with small coefficients
        # goes first. No one order always finds a clash of parities, so each call tries another.
        order, pick = sorted(moving), self._random.choice([min, max])
        self._random.shuffle(order)
        order.sort(key=lambda each: pick(system.coefficients(each), default=0))
        tops: dict[Unknown, int] = {}
        given: list[tuple[Terms, int]] = [(tuple(row.items()), limit) for row, limit in stated]
        for terms, slack in chain(given, system.eliminate(order, 20 * len(limits) + 2000)):
            # At most one term is positive, and the unknowns can only fall.
            slack -= sum(size * self._values[each] for each, size in terms if size < 0)
            target, size = max(terms, key=itemgetter(1), default=(0, 0))
            if slack < (-size * self._values[-target] if size > 0 else 0):
                return None
            if size > 0 and slack // size < tops.get(target, self._values[target]):
                tops[target] = slack // size
        return tops

    def _look(self, variables: list[int]) -> set[Unknown]:
        """Note the bounds, and return those that are moving."""
        moving: set[Unknown] = set()
        for x in variables:
            self._poll()
            (low, high), size = self._store.bounds(x), self._store.size(x)
            ends = {-x: -low, x: high}
            if self._sizes.get(x, size) != size:
                # A hole can creep round a cycle of equations while the bounds stand still.
                moving.update([each for each in ends if ends[each] != self._values[each]] or ends)
            self._values.update(ends)
            self._sizes[x] = size
        return moving

    def _limits(
        self, row: Inequality, moving: set[Unknown], is_new: bool = False
    ) -> Iterator[Inequality]:
        """What the row says of each moving unknown, with the still ones put in as numbers.

        With no moving input it says nothing, unless it `is_new` to propagation.
        """
        self._poll()
        sizes = {(x if a > 0 else -x): abs(a) for x, a in row[0].items()}
        inputs = {-each: -size for each, size in sizes.items() if -each in moving}
        targets = [each for each in sizes if each in moving]
        if not (inputs or is_new) or max(len(inputs), len(targets)) > MOST_TERMS:
            return
        still = {
            each: size * self._values[-each] for each, size in sizes.items() if -each not in moving
        }
        constant = row[1] + sum(still.values())
        for target in targets:
            terms = {each: size for each, size in inputs.items() if each != -target}
            yield terms | {target: sizes[target]}, constant - still.get(target, 0)
