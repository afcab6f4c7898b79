"""q = x div y and r = x mod y, for a variable divisor that cannot be zero.

Bounds reasoning in constant time on x = qy + r with 0 <= r < y. A negative divisor is the same
case with x, y and r negated.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    range_of,
    value_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    ceil_div,
    hull,
    is_empty,
    meet,
    no_range,
    product_range,
    signed_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    BOUNDS,
    CHANGED,
    FAILED,
    LINEAR_COST,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import Inequality, at_most


@cython.final
@cython.cclass
class Division(Propagator):
    # What the two signs of the divisor leave of x, y, q and r between them.
    reach: vector[Range]

    def __init__(self, store: Store, x: int, y: int, quotient: int, remainder: int) -> None:
        self.post(store, LINEAR_COST)
        for each in (x, y, quotient, remainder):
            self.attach(each, CHANGED if each == y else BOUNDS)

    def inequalities(self) -> list[Inequality]:
        """Once the divisor has one sign: r < y, and qy <= x < (q + 1)y at each factor's bounds."""
        x, y, q, r = self.variables()
        (least, most), (low, high) = self.store.bounds(y), self.store.bounds(q)
        if least <= 0 <= most:
            return []
        sign = 1 if least > 0 else -1
        least, most = sorted((sign * least, sign * most))
        rows = [
            at_most((sign, r), (sign, y), -1),
            at_most((sign * low, y), (sign, x)),
            at_most((sign, x), (sign * (high + 1), y), -1),
        ]
        if low >= 0:
            rows += [at_most((least, q), (sign, x)), at_most((sign, r), (sign, x))]
        elif high <= 0:
            rows.append(at_most((most, q), (sign, x)))
        if low >= -1 or high <= -1:
            size = most if low >= -1 else least
            rows.append(at_most((sign, x), (size, q), size - 1))
        return rows

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        self.reach.assign(4, no_range())
        divisor = self.scope[1]
        self._consider(1, Range(value_from(divisor, 1), divisor.max))
        self._consider(-1, Range(-value_through(divisor, -1), -divisor.min))
        for at in range(4):
            if not self.store.narrow(self.scope[at], self.reach[at], self.id):
                return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _consider(self, sign: Int, y: Range) -> cython.int:
        x = signed_range(range_of(self.scope[0]), sign)
        q = range_of(self.scope[2])
        r = meet(signed_range(range_of(self.scope[3]), sign), Range(0, y.high - 1))
        y.low = max(y.low, r.low + 1)
        if is_empty(y) or is_empty(r):
            return 0
        q.low = max(q.low, min(x.low // y.low, x.low // y.high))
        q.high = min(q.high, max(x.high // y.low, x.high // y.high))
        if is_empty(q):
            return 0
        # From qy <= x < (q + 1)y.
        if q.low > 0:
            y.high = min(y.high, x.high // q.low)
        elif q.low < 0:
            y.low = max(y.low, ceil_div(x.high, q.low))
        if q.high > -1:
            y.low = max(y.low, x.low // (q.high + 1) + 1)
        elif q.high < -1:
            y.high = min(y.high, (x.low + 1) // (q.high + 1))
        if is_empty(y):
            return 0
        whole = product_range(q, y)
        x = meet(x, Range(whole.low + r.low, whole.high + r.high))
        x.high = min(x.high, product_range(Range(q.low + 1, q.high + 1), y).high - 1)
        if is_empty(x):
            return 0
        r = meet(r, Range(x.low - whole.high, x.high - whole.low))
        if not is_empty(r):
            self.reach[0] = hull(self.reach[0], signed_range(x, sign))
            self.reach[1] = hull(self.reach[1], signed_range(y, sign))
            self.reach[2] = hull(self.reach[2], q)
            self.reach[3] = hull(self.reach[3], signed_range(r, sign))
        return 0
