"""z = x * y.

Bounds reasoning in constant time: z lies among the products of the corners, and a factor among the
quotients, taken apart for each sign of the other factor.
"""

import cython
from cython.cimports.csp_cli.kernel.domain import (
    bounds,
    contains,
    value_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.numbers import (
    Range,
    ceil_div,
    floor_div,
    hull,
    is_empty,
    meet,
    no_range,
    product_range,
    signed_range,
)
from cython.cimports.csp_cli.kernel.propagator import Propagator
from cython.cimports.csp_cli.kernel.store import Store
from cython.cimports.csp_cli.kernel.types import (
    AGAIN,
    CHANGED,
    FAILED,
    LINEAR_COST,
    Var,
)


@cython.final
@cython.cclass
class Product(Propagator):
    def __init__(self, store: Store, x: int, y: int, z: int) -> None:
        Propagator.__init__(self, store, LINEAR_COST)
        for each in (x, y, z):
            self.attach(each, CHANGED)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        if not self.store.narrow(z, product_range(bounds(x), bounds(y)), self.id):
            return FAILED
        return AGAIN if self._narrow_factor(x, y, z) and self._narrow_factor(y, x, z) else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _narrow_factor(self, x: Var, y: Var, z: Var) -> cython.bint:
        if not contains(z, 0):
            if not self.store.remove(x, 0, self.id):
                return False
        elif contains(y, 0):
            return True
        above = _quotients(bounds(z), Range(value_from(y, 1), y.max))
        below = _quotients(signed_range(bounds(z), -1), Range(-value_through(y, -1), -y.min))
        return self.store.narrow(x, hull(meet(above, bounds(x)), meet(below, bounds(x))), self.id)


@cython.cfunc
@cython.exceptval(check=False)
def _quotients(products: Range, positive: Range) -> Range:
    if is_empty(positive):
        return no_range()
    return Range(
        ceil_div(products.low, positive.high if products.low > 0 else positive.low),
        floor_div(products.high, positive.low if products.high > 0 else positive.high),
    )
