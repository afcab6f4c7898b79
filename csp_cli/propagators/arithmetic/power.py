"""z = x ^ e, where e is not negative and 0 ^ 0 is 1.

Bounds reasoning for each exponent and each sign of the base, by integer roots. Past 63 only the
bases -1, 0 and 1 have a power that fits, so all larger exponents are two cases: odd and even.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    range_of,
    value_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    capped_product,
    hull,
    is_empty,
    meet,
    no_range,
    signed_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    CHANGED,
    FAILED,
    LINEAR_COST,
)
from cython.cimports.libc.math import pow as real_power

from csp_cli.kernel.propagation.inequalities import Choice, at_most

LARGE = cython.declare(Int, 64)


@cython.final
@cython.cclass
class Power(Propagator):
    # What the exponents considered so far leave of x and z.
    bases: Range
    powers: Range

    def __init__(self, store: Store, x: int, exponent: int, z: int) -> None:
        self.post(store, LINEAR_COST)
        for each in (x, exponent, z):
            self.attach(each, CHANGED)

    def choices(self) -> list[Choice]:
        """Under an exponent above 0, a power is at least as far from zero as its base."""
        x, e, z = self.variables()
        if self.store.bounds(e)[0] < 1:
            return []
        return [[at_most((1, x), (1, z)), ({x: 1}, -1)], [at_most((1, z), (1, x)), ({z: -1}, 0)]]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, e, z = self.scope[0], self.scope[1], self.scope[2]
        if not self.store.set_min(e, 0, self.id):
            return FAILED
        self.bases = self.powers = no_range()
        exponent = e.min
        while exponent < LARGE:
            if not self._consider(exponent) and not self.store.remove(e, exponent, self.id):
                return FAILED
            exponent = value_from(e, exponent + 1)
        if exponent <= e.max:
            possible = self._consider(LARGE + exponent % 2)
            if exponent < e.max:
                possible |= self._consider(LARGE + 1 - exponent % 2)
            if not possible and not self.store.set_max(e, LARGE - 1, self.id):
                return FAILED
        narrowed = self.store.narrow(x, self.bases, self.id)
        return AGAIN if narrowed and self.store.narrow(z, self.powers, self.id) else FAILED

    @cython.cfunc
    @cython.exceptval(check=False)
    def _consider(self, exponent: Int) -> cython.bint:
        """Whether the exponent is possible. If so, add the bases and powers that go with it."""
        x = self.scope[0]
        if exponent == 0:
            if not contains(self.scope[2], 1):
                return False
            self.bases = range_of(x)
            self.powers = hull(self.powers, Range(1, 1))
            return True
        above = self._consider_sign(exponent, 1, Range(value_from(x, 0), x.max))
        below = self._consider_sign(exponent, -1, Range(-value_through(x, -1), -x.min))
        return above or below

    @cython.cfunc
    @cython.exceptval(check=False)
    def _consider_sign(self, exponent: Int, sign: Int, sizes: Range) -> cython.bint:
        power_sign = sign if exponent % 2 else 1
        powers = signed_range(range_of(self.scope[2]), power_sign)
        if is_empty(sizes) or powers.high < 0:
            return False
        least = _root(powers.low - 1, exponent) + 1 if powers.low > 0 else 0
        sizes = meet(sizes, Range(least, _root(powers.high, exponent)))
        if is_empty(sizes):
            return False
        powers = Range(_power(sizes.low, exponent), _power(sizes.high, exponent))
        self.bases = hull(self.bases, signed_range(sizes, sign))
        self.powers = hull(self.powers, signed_range(powers, power_sign))
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _power(base: Int, exponent: Int) -> Int:
    power: Int = 1
    for _ in range(exponent):
        power = capped_product(power, base)
    return power


@cython.cfunc
@cython.exceptval(check=False)
def _root(number: Int, exponent: Int) -> Int:
    """The largest integer whose power is at most the number. Floats only give the first guess."""
    if exponent == 1:
        return number
    root = cython.cast(Int, real_power(number, 1.0 / exponent))
    while _power(root, exponent) > number:
        root -= 1
    while _power(root + 1, exponent) <= number:
        root += 1
    return root
