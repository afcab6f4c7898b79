"""r = x mod c, for a constant c > 0: piecewise functional, in AC-5's terms.

Domain consistent at any width, in time that follows the intervals of x. When that would break x
into more than `max_intervals`, only its bounds are moved.
"""

import cython
from cython.cimports.csp_cli.kernel.domain import (
    run_end,
    value_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.numbers import (
    Int,
    Range,
    capped_product,
    length,
)
from cython.cimports.csp_cli.kernel.propagator import Propagator
from cython.cimports.csp_cli.kernel.store import Store
from cython.cimports.csp_cli.kernel.types import (
    AGAIN,
    CHANGED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    Var,
)
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Remainder(Propagator):
    x: Var
    r: Var
    modulus: Int
    max_intervals: Int
    carved_for: Int  # how many remainders there were when x last had only values with those
    reached: vector[Range]

    def __init__(
        self, store: Store, x: int, modulus: Int, remainder: int, max_intervals: Int
    ) -> None:
        Propagator.__init__(self, store, LINEAR_COST)
        self.x = self.attach(x, CHANGED)
        self.r = self.attach(remainder, CHANGED)
        self.modulus = modulus
        self.max_intervals = max_intervals
        self.carved_for = modulus

    def is_approximating(self) -> bool:
        return self.carved_for != self.r.size

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, r = self.x, self.r
        if not (self.store.narrow(r, Range(0, self.modulus - 1), self.id) and self._narrow_r()):
            return FAILED
        if self.carved_for == r.size:
            return FIXPOINT
        if self._would_shatter():
            limits = Range(self._allowed_from(x.min), self._allowed_through(x.max))
            return AGAIN if self.store.narrow(x, limits, self.id) else FAILED
        self.store.trail.assign(cython.address(self.carved_for), r.size)
        value = x.min
        while value <= x.max:
            allowed = self._allowed_from(value)
            if not self.store.remove_range(x, value, allowed - 1, self.id):
                return FAILED
            remainder = allowed % self.modulus
            value = value_from(x, allowed + run_end(r, remainder) - remainder + 1)
            self.store.spend(1)
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _narrow_r(self) -> cython.bint:
        x, modulus = self.x, self.modulus
        self.reached.clear()
        first = x.min
        while first <= x.max:
            last = run_end(x, first)
            if last - first + 1 >= modulus:
                return True
            low, high = first % modulus, last % modulus
            self.reached.push_back(Range(low, high if low <= high else modulus - 1))
            if low > high:
                self.reached.push_back(Range(0, high))
            first = value_from(x, last + 1)
        self.store.spend(length(self.reached))
        sort(self.reached.begin(), self.reached.end(), _starts_before)
        return self.store.restrict(self.r, cython.address(self.reached), self.id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _would_shatter(self) -> cython.bint:
        if self.x.size <= self.max_intervals:
            return False
        runs: Int = 0
        value = self.r.min
        while value <= self.r.max:
            runs += 1
            value = value_from(self.r, run_end(self.r, value) + 1)
        return capped_product(self.x.size // self.modulus, runs) > self.max_intervals

    @cython.cfunc
    @cython.exceptval(check=False)
    def _allowed_from(self, value: Int) -> Int:
        remainder = value % self.modulus
        if remainder > self.r.max:
            return value - remainder + self.modulus + self.r.min
        return value - remainder + value_from(self.r, remainder)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _allowed_through(self, value: Int) -> Int:
        remainder = value % self.modulus
        if remainder < self.r.min:
            return value - remainder - self.modulus + self.r.max
        return value - remainder + value_through(self.r, remainder)


@cython.cfunc
@cython.exceptval(check=False)
def _starts_before(a: Range, b: Range) -> cython.bint:
    return a.low < b.low
