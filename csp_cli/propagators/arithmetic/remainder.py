"""r = x mod c, for a constant c > 0: piecewise functional, in AC-5's terms.

Domain consistent at any width. Each remainder keeps a cursor on the least x that has it, so a whole
branch of the search costs time linear in x's domain. A modulus too large for cursors is done by
x's intervals instead. When x would break into more than `max_intervals`, only its bounds move.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    gap_from,
    run_end,
    value_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    capped_product,
    length,
    meet,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    CHANGED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    Var,
)
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

MOST_CURSORS = cython.declare(Int, 4096)


@cython.final
@cython.cclass
class Remainder(Propagator):
    x: Var
    r: Var
    modulus: Int
    max_intervals: Int
    started: Int
    carved: Int  # x has no value with a remainder that r lacks, and notices keep it so
    cursors: vector[Int]
    reached: vector[Range]

    def __init__(
        self, store: Store, x: int, modulus: Int, remainder: int, max_intervals: Int
    ) -> None:
        self.post(store, LINEAR_COST)
        self.x = self.attach(x, CHANGED)
        self.r = self.attach(remainder, CHANGED)
        self.listen(self.r, CHANGED, 1)
        self.modulus = modulus
        self.max_intervals = max_intervals
        if modulus <= MOST_CURSORS:
            self.cursors.assign(modulus, self.x.min)
            self.listen(self.x, CHANGED, 0)

    def is_approximating(self) -> bool:
        return not self.carved

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, every_remainder = self.x, Range(0, self.modulus - 1)
        if not self.store.narrow(self.r, every_remainder, self.id):
            return FAILED
        if self.cursors.empty() or not self.started:
            self.store.trail.assign(cython.address(self.started), True)
            if not (self._narrow_r() if self.cursors.empty() else self._advance_all()):
                return FAILED
        if self.carved:
            return FIXPOINT
        if self._would_shatter():
            limits = Range(self._allowed_from(x.min), self._allowed_through(x.max))
            return AGAIN if self.store.narrow(x, limits, self.id) else FAILED
        self.store.trail.assign(cython.address(self.carved), True)
        return FIXPOINT if self._carve(every_remainder) else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        if not self.started:
            return True
        if tag == 1:
            if self.carved and self._would_shatter():
                self.store.trail.assign(cython.address(self.carved), False)
                self.store.queue.schedule(self.id)
            return not self.carved or self._carve(
                meet(Range(low, high), Range(0, self.modulus - 1))
            )
        if high - low >= self.r.size:
            return self._advance_all()
        for value in range(low, high + 1):
            if contains(self.r, value % self.modulus) and not self._advance(value % self.modulus):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _carve(self, remainders: Range) -> cython.bint:
        """Remove from x the values with those of these remainders that r lacks."""
        x, modulus = self.x, self.modulus
        gap = gap_from(self.r, remainders.low)
        while gap.low <= remainders.high:
            value = x.min
            while value <= x.max:
                period = value - value % modulus
                last = period + min(gap.high, remainders.high)
                if not self.store.remove_range(x, period + gap.low, last, self.id):
                    return False
                value = value_from(x, period + modulus)
                self.store.checks += 1
                self.store.spend(1)
            gap = gap_from(self.r, gap.high + 1)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _advance_all(self) -> cython.bint:
        remainder = self.r.min
        while remainder <= self.r.max:
            if not self._advance(remainder):
                return False
            remainder = value_from(self.r, remainder + 1)
        self.store.spend(self.r.size)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _advance(self, remainder: Int) -> cython.bint:
        """Move a remainder's cursor to a value that x has. If there is none, the remainder goes."""
        value = value_from(self.x, self.cursors[remainder])
        while value <= self.x.max and value % self.modulus != remainder:
            value = value_from(self.x, value + (remainder - value) % self.modulus)
            self.store.checks += 1
            self.store.spend(1)
        if value != self.cursors[remainder]:
            self.store.trail.assign(cython.address(self.cursors[remainder]), value)
        return value <= self.x.max or self.store.remove(self.r, remainder, self.id)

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
        if self.x.size <= self.max_intervals or self.r.size == self.modulus:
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
