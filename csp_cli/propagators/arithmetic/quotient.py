"""q = x div c, for a constant c > 0: piecewise functional, in AC-5's terms.

Each q stands for a block of c values of x. Domain consistent at any width, in constant time for
each hole.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    gap_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    capped_product,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    BOUNDS,
    CONSTANT_COST,
    FAILED,
    HOLED,
    Var,
)

from csp_cli.kernel.propagation.inequalities import Inequality


@cython.final
@cython.cclass
class Quotient(Propagator):
    x: Var
    q: Var
    divisor: Int
    started: Int

    def __init__(self, store: Store, x: int, divisor: Int, quotient: int) -> None:
        self.post(store, CONSTANT_COST)
        self.x = self.attach(x, BOUNDS)
        self.q = self.attach(quotient, BOUNDS)
        self.listen(self.x, HOLED, 0)
        self.listen(self.q, HOLED, 1)
        self.divisor = divisor

    def inequalities(self) -> list[Inequality]:
        x, q, c = self.x.id, self.q.id, self.divisor
        return [({x: -1, q: c}, 0), ({x: 1, q: -c}, c - 1)]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, q, c = self.x, self.q, self.divisor
        if not self.store.narrow(q, Range(x.min // c, x.max // c), self.id):
            return FAILED
        if not self.store.narrow(x, Range(q.min * c, q.max * c + c - 1), self.id):
            return FAILED
        if not self.started:
            self.store.trail.assign(cython.address(self.started), True)
            if not (self.on_removal(0, x.min, x.max) and self.on_removal(1, q.min, q.max)):
                return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        changed, other, c = self.scope[tag], self.scope[1 - tag], self.divisor
        gap = gap_from(changed, max(low, changed.min))
        while gap.low <= min(high, changed.max):
            self.store.checks += 1
            if tag == 0:
                gone = Range(value_through(changed, gap.low) // c + 1, (gap.high + 1) // c - 1)
            else:
                gone = Range(capped_product(gap.low, c), capped_product(gap.high + 1, c) - 1)
            if not self.store.remove_range(other, gone.low, gone.high, self.id):
                return False
            gap = gap_from(changed, gap.high + 1)
        return True
