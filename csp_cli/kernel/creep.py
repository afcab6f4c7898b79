"""Cutting short bounds that creep round a cycle, as those of `x < y, y < x` do for ever.

Take each bound as an unknown: the maximum of x, or of -x. At the fixed point every linear row
limits one such unknown by the others. Eliminating the moving unknowns, as Fourier and Motzkin do
but rounding to integers at each step, sums each cycle into one inequality. That shows at once where
the creep would end, and so changes the time to the fixed point but never the point itself.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import gcd
from random import Random

from csp_cli.kernel.atoms import AT_LEAST, AT_MOST, FALSE, Literal
from csp_cli.kernel.inequalities import Inequality
from csp_cli.kernel.store import Store

# Variable x's maximum is unknown number x, and the negative of its minimum is number -x.
Unknown = int
Terms = tuple[tuple[Unknown, int], ...]

_MOST_MOVING_TERMS = 40
_MOST_PAIRS_FOR_ONE_UNKNOWN = 400


class CreepWatch:
    """Consulted when propagation has gone on for suspiciously long."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._random = Random(0)
        self._values: dict[Unknown, int] = {}
        self._sizes: dict[int, int] = {}

    def shortcuts(self, rows: list[Inequality]) -> list[Literal]:
        """Bounds that propagation would come to, judging by what has moved since the last call."""
        moving = self._look(sorted({x for coefficients, _ in rows for x in coefficients}))
        system = _System()
        for row in rows:
            for terms, constant in self._limits(row, moving):
                system.add(terms, constant)
        # Eliminating an unknown forgets what its multiples showed, so one with small coefficients
        # goes first. No one order always finds a clash of parities, so each call tries another.
        order, pick = sorted(moving), self._random.choice([min, max])
        self._random.shuffle(order)
        order.sort(key=lambda each: pick(system.coefficients(each), default=0))
        found = map(self._consequence, system.eliminate(order, allowance=20 * len(rows) + 2000))
        return [literal for literal in found if literal]

    def _look(self, variables: list[int]) -> set[Unknown]:
        """Note the bounds, and return those that are moving."""
        moving: set[Unknown] = set()
        for x in variables:
            (low, high), size = self._store.bounds(x), self._store.size(x)
            ends = {-x: -low, x: high}
            if self._sizes.get(x, size) != size:
                # A hole can creep round a cycle of equations while the bounds stand still.
                moving.update([each for each in ends if ends[each] != self._values[each]] or ends)
            self._values.update(ends)
            self._sizes[x] = size
        return moving

    def _limits(self, row: Inequality, moving: set[Unknown]) -> Iterator[Inequality]:
        """What the row says of each moving unknown, with the still ones put in as numbers."""
        sizes = {(x if a > 0 else -x): abs(a) for x, a in row[0].items()}
        inputs = {-each: -size for each, size in sizes.items() if -each in moving}
        targets = [each for each in sizes if each in moving]
        if not inputs or max(len(inputs), len(targets)) > _MOST_MOVING_TERMS:
            return
        still = {
            each: size * self._values[-each] for each, size in sizes.items() if -each not in moving
        }
        constant = row[1] + sum(still.values())
        for target in targets:
            terms = {each: size for each, size in inputs.items() if each != -target}
            yield terms | {target: sizes[target]}, constant - still.get(target, 0)

    def _consequence(self, derived: tuple[Terms, int]) -> Literal | None:
        """At most one term is positive, and the unknowns can only fall."""
        terms, slack = derived
        slack -= sum(size * self._values[each] for each, size in terms if size < 0)
        for each, size in terms:
            if size > 0:
                limit = slack // size
                if limit < -self._values[-each]:
                    return FALSE
                if limit >= self._values[each]:
                    return None
                return (each, AT_MOST, limit) if each > 0 else (-each, AT_LEAST, -limit)
        return FALSE if slack < 0 else None


class _System:
    """Inequalities over integer unknowns, the tightest for each left side."""

    def __init__(self) -> None:
        self._constants: dict[Terms, int] = {}
        self._mentions: dict[Unknown, list[Terms]] = defaultdict(list)

    def add(self, coefficients: dict[Unknown, int], constant: int) -> tuple[Terms, int]:
        common = gcd(*coefficients.values()) or 1
        terms = tuple(sorted((each, size // common) for each, size in coefficients.items() if size))
        constant //= common
        if terms not in self._constants:
            for each, _ in terms:
                self._mentions[each].append(terms)
        self._constants[terms] = min(constant, self._constants.get(terms, constant))
        return terms, constant

    def coefficients(self, unknown: Unknown) -> list[int]:
        return [abs(dict(terms)[unknown]) for terms in self._mentions[unknown]]

    def eliminate(self, unknowns: list[Unknown], allowance: int) -> Iterator[tuple[Terms, int]]:
        """Each inequality derived on the way. An unknown that would make too many is skipped."""
        for unknown in unknowns:
            live = [t for t in dict.fromkeys(self._mentions[unknown]) if t in self._constants]
            rows = [(dict(terms), self._constants[terms]) for terms in live]
            uppers = [row for row in rows if row[0][unknown] > 0]
            lowers = [row for row in rows if row[0][unknown] < 0]
            if len(uppers) * len(lowers) > min(allowance, _MOST_PAIRS_FOR_ONE_UNKNOWN):
                continue
            allowance -= len(uppers) * len(lowers)
            for terms in live:
                del self._constants[terms]
            for upper, above in uppers:
                for lower, below in lowers:
                    p, q = -lower[unknown], upper[unknown]
                    total = {k: p * upper.get(k, 0) + q * lower.get(k, 0) for k in upper | lower}
                    if len(total) <= _MOST_MOVING_TERMS:
                        yield self.add(total, p * above + q * below)
