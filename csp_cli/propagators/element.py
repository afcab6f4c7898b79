"""z = xs[i], for a list of variables indexed from `first`.

An index goes when its variable shares no value with z, and z keeps within the bounds of those that
stay. Once the index is fixed, its variable and z have one domain. Linear in the index's domain.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.domain import (
    contains,
    gap_from,
    is_fixed,
    value_from,
)
from cython.cimports.csp_cli.kernel.numbers import (
    BEYOND,
    Int,
    Range,
    hull,
    length,
    no_range,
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
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Element(Propagator):
    index: Var
    z: Var
    first: Int
    items: vector[Var]

    def __init__(self, store: Store, xs: Sequence[int], first: Int, index: int, z: int) -> None:
        Propagator.__init__(self, store, LINEAR_COST)
        self.index = self.attach(index, CHANGED)
        self.z = self.attach(z, CHANGED)
        self.first = first
        for x in xs:
            self.items.push_back(self.attach(x, CHANGED))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        index, z = self.index, self.z
        if not self.store.narrow(
            index, Range(self.first, self.first + length(self.items) - 1), self.id
        ):
            return FAILED
        reach = no_range()
        at = index.min
        while at <= index.max:
            x = self.items[at - self.first]
            common = _first_common_value(x, z)
            if common != BEYOND:
                reach = hull(reach, Range(common, x.max))
            elif not self.store.remove(index, at, self.id):
                return FAILED
            at = value_from(index, at + 1)
        if not self.store.narrow(z, reach, self.id):
            return FAILED
        if is_fixed(index):
            x = self.items[index.min - self.first]
            if not (self._keep_within(x, z) and self._keep_within(z, x)):
                return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _keep_within(self, x: Var, other: Var) -> cython.bint:
        gap = gap_from(other, x.min)
        while gap.low <= x.max:
            if not self.store.remove_range(x, gap.low, gap.high, self.id):
                return False
            gap = gap_from(other, gap.high + 1)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _first_common_value(x: Var, y: Var) -> Int:
    value = value_from(x, y.min)
    while value != BEYOND and not contains(y, value):
        value = value_from(x, value_from(y, value))
    return value
