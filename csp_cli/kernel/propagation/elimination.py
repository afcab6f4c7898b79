"""Fourier and Motzkin's elimination, rounding to integers at each step."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from math import gcd

from csp_cli.kernel.propagation.inequalities import Inequality

Terms = tuple[tuple[int, int], ...]

MOST_TERMS = 40
_MOST_PAIRS_FOR_ONE_UNKNOWN = 400


def in_lowest_terms(coefficients: dict[int, int]) -> tuple[Terms, int]:
    """A left side in the form that all its positive multiples share, and the factor taken out."""
    common = gcd(*coefficients.values()) or 1
    terms = tuple(sorted((each, size // common) for each, size in coefficients.items() if size))
    return terms, common


class System:
    """Inequalities over integer unknowns, the tightest for each left side."""

    def __init__(self, rows: Iterable[Inequality], poll: Callable[[], object]) -> None:
        self._constants: dict[Terms, int] = {}
        self._mentions: dict[int, list[Terms]] = defaultdict(list)
        self._poll = poll
        for row in rows:
            self._add(*row)

    def coefficients(self, unknown: int) -> list[int]:
        return [abs(dict(terms)[unknown]) for terms in self._mentions[unknown]]

    def eliminate(self, unknowns: list[int], allowance: int) -> Iterator[tuple[Terms, int]]:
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
                    if len(total) <= MOST_TERMS:
                        yield self._add(total, p * above + q * below)

    def _add(self, coefficients: dict[int, int], constant: int) -> tuple[Terms, int]:
        self._poll()
        terms, common = in_lowest_terms(coefficients)
        constant //= common
        if terms not in self._constants:
            for each, _ in terms:
                self._mentions[each].append(terms)
        self._constants[terms] = min(constant, self._constants.get(terms, constant))
        return terms, constant
