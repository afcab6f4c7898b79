"""(x, y) is in a relation that is held as a matrix of bits, over the domains that they have now.

Domain consistent. The rows of one variable's values are united until they cover the other's
domain, which for a loose relation takes only a few.
"""

import cython
from cython.cimports.csp_cli.kernel.domain import (
    is_fixed,
)
from cython.cimports.csp_cli.kernel.numbers import (
    Int,
    Word,
    length,
    lowest_bit,
)
from cython.cimports.csp_cli.kernel.propagator import Propagator
from cython.cimports.csp_cli.kernel.store import Store
from cython.cimports.csp_cli.kernel.types import (
    CHANGED,
    ENTAILED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    Var,
)
from cython.cimports.csp_cli.propagators.relation import Axis, Relation
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class BinaryTable(Propagator):
    relation: Relation
    known_sizes: vector[Int]
    supporters: vector[Word]
    unsupported: vector[Word]

    def __init__(self, store: Store, x: int, y: int, relation: Relation) -> None:
        Propagator.__init__(self, store, LINEAR_COST)
        self.attach(x, CHANGED)
        self.attach(y, CHANGED)
        self.relation = relation
        self.known_sizes.resize(2)
        self.supporters.resize(max(relation.first.width, relation.second.width))
        self.unsupported.resize(length(self.supporters))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y = self.scope[0], self.scope[1]
        x_changed, y_changed = x.size != self.known_sizes[0], y.size != self.known_sizes[1]
        if x_changed and not self._revise(y, self.relation.second, x, self.relation.first):
            return FAILED
        if y_changed and not self._revise(x, self.relation.first, y, self.relation.second):
            return FAILED
        if is_fixed(x) or is_fixed(y):
            return ENTAILED
        for side in range(2):
            if self.known_sizes[side] != self.scope[side].size:
                self.store.trail.assign(
                    cython.address(self.known_sizes[side]), self.scope[side].size
                )
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _revise(self, x: Var, own: Axis, y: Var, other: Axis) -> cython.bint:
        """Remove the values of x that no value of y supports."""
        unsupported, width = self.unsupported.data(), other.width
        own.present(x, unsupported)
        other.present(y, self.supporters.data())
        for word in range(own.width):
            supporters = self.supporters[word]
            while supporters:
                row = other.supports.data() + (64 * word + lowest_bit(supporters)) * width
                left: Word = 0
                for at in range(width):
                    unsupported[at] &= ~row[at]
                    left |= unsupported[at]
                if not left:
                    return True
                supporters &= supporters - 1
        for word in range(width):
            gone = unsupported[word]
            while gone:
                if not self.store.remove(x, own.values[64 * word + lowest_bit(gone)], self.id):
                    return False
                gone &= gone - 1
        self.store.spend(y.size * width)
        return True
