"""Units for a system's unknowns, in which floating point and HiGHS's tolerances suit it.

HiGHS drops coefficients under 1e-9, reads bounds from 1e20 as infinite, and takes a violation
under 1e-7 for none. Those tests are absolute, and the first two come before its own scaling.
Every unit is a power of two, so it adds no rounding error.
"""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median_low

from flint import fmpq

from csp_cli.polyhedron.system import System

_PASSES = 3
# The typical limit of a row is brought near 2 to this power, well clear of the tolerances.
_TYPICAL_LIMIT = 10


def magnitude(number: fmpq) -> int:
    """About the binary logarithm of a number that is not zero."""
    return int(number.p.bit_length() - number.q.bit_length())


def unit_exponents(system: System) -> dict[int, int]:
    """For each unknown, the e such that it is to be measured in units of 2^e.

    Geometric scaling (Fourer, 1982): rows and columns in turn are scaled so that their largest
    and smallest coefficients lie equally far from 1.
    """
    sizes = {
        row: [(column, a.bit_length()) for column, a in direction.terms()]
        for row, direction in system.directions.items()
    }
    units = dict.fromkeys(system.limits, 0)
    for _ in range(_PASSES):
        by_column = defaultdict(list)
        for row, terms in sizes.items():
            unit = units[row] = _middle([size + units[column] for column, size in terms])
            for column, size in terms:
                by_column[column].append(unit - size)
        units |= {column: _middle(wanted) for column, wanted in by_column.items()}
    # One factor on every unit leaves the coefficients alone, and moves all the limits.
    limits = _limits(system, system.directions, units) or _limits(system, system.columns, units)
    shift = median_low(limits) - _TYPICAL_LIMIT if limits else 0
    return {unknown: unit + shift for unknown, unit in units.items()}


def _middle(exponents: list[int]) -> int:
    return (min(exponents, default=0) + max(exponents, default=0)) // 2


def _limits(system: System, unknowns: Iterable[int], units: dict[int, int]) -> list[int]:
    return [magnitude(at) - units[each] for each in unknowns for at in system.limits[each] if at]
