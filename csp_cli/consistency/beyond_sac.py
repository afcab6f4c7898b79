"""The levels that also use what survives each probe: 1-AC, SPAC and path consistency.

Each starts at a fixed point, and returns False on a wipe-out.
"""

import cython
from cython.cimports.csp_cli.consistency.prober import Prober
from cython.cimports.csp_cli.kernel.state.domain import (
    is_fixed,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    ALL_BITS,
    Int,
    Word,
    bit,
    length,
    lowest_bit,
)
from cython.cimports.libcpp.vector import vector


@cython.ccall
@cython.exceptval(-1, check=False)
def one_ac(prober: Prober) -> cython.bint:
    """Bennaceur and Affane's 1-AC: a value must survive under some value of each variable."""
    survivors, union = vector[Word](prober.width, 0), vector[Word]()
    variables = length(prober.variables)
    place: Int = 0
    unchanged: Int = 0
    while unchanged < variables:
        unchanged += 1
        if not is_fixed(prober.variables[place]):
            union.assign(prober.width, 0)
            for value in range(prober.starts[place], prober.starts[place + 1]):
                if prober.is_left(value):
                    _probe(prober, value, survivors.data())
                    for at in range(prober.width):
                        union[at] |= survivors[at]
            changes_before = prober.store.changes
            if not prober.keep_only(union.data()):
                return False
            if prober.store.changes != changes_before:
                unchanged = 0
        place = (place + 1) % variables
    return True


@cython.ccall
@cython.exceptval(-1, check=False)
def spac(prober: Prober) -> cython.bint:
    """Bessière and Debruyne's SPAC: test each value among only the values that it survives."""
    width = prober.width
    survivors, survived = vector[Word](width, 0), vector[Word]()
    changed = True
    while changed:
        changed = False
        survived.assign(prober.count * width, 0)
        for value in range(prober.count):
            if prober.is_left(value):
                _probe(prober, value, survivors.data())
                for at in range(width):
                    others = survivors[at]
                    while others:
                        survived[(64 * at + lowest_bit(others)) * width + (value >> 6)] |= bit(
                            value
                        )
                        others &= others - 1
        for value in range(prober.count):
            if prober.is_left(value):
                survives = prober.assume_row(survived.data() + value * width)
                prober.engine.pop()
                if not survives:
                    changed = True
                    if not prober.discard(value):
                        return False
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _probe(prober: Prober, value: Int, survivors: cython.pointer[Word]) -> cython.int:
    """Write what survives the value: nothing, if it fails."""
    if prober.assume(value):
        prober.record(survivors)
    else:
        for at in range(prober.width):
            survivors[at] = 0
    return prober.engine.pop()


@cython.final
@cython.cclass
class PathConsistency:
    """McGregor's algorithm: a pair is forbidden for good once assigning one value removes the
    other, and the forbidden pairs are constraints in every later probe."""

    prober: Prober
    compatible: vector[Word]  # a row for each value
    left: vector[Word]
    supported: vector[Word]
    union: vector[Word]

    def __init__(self, prober: Prober) -> None:
        self.prober = prober
        self.compatible.assign(prober.count * prober.width, ALL_BITS)
        self.left.resize(prober.width)

    def run(self) -> bool:
        return self._run()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _run(self) -> cython.bint:
        prober = self.prober
        value: Int = 0
        unchanged: Int = 0
        while unchanged < prober.count:
            unchanged += 1
            if prober.is_left(value):
                survives = prober.assume(value) and self._respect_pairs()
                if survives and self._forbid_the_rest(value):
                    unchanged = 0
                prober.engine.pop()
                if not survives:
                    unchanged = 0
                    if not prober.discard(value):
                        return False
            value = (value + 1) % prober.count
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _respect_pairs(self) -> cython.bint:
        """Arc consistency on the compatible pairs and the model together. Fills in `left`."""
        prober, width = self.prober, self.prober.width
        while True:
            prober.record(self.left.data())
            self.supported.assign(width, ALL_BITS)
            for place in range(length(prober.variables)):
                self.union.assign(width, 0)
                for value in range(prober.starts[place], prober.starts[place + 1]):
                    if self.left[value >> 6] & bit(value):
                        _unite(self.union.data(), self.compatible.data() + value * width, width)
                for at in range(width):
                    self.supported[at] &= self.union[at]
                prober.store.spend(width)
            changes_before = prober.store.changes
            if not prober.keep_only(self.supported.data()):
                return False
            if prober.store.changes == changes_before:
                return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _forbid_the_rest(self, value: Int) -> cython.bint:
        """Forbid the value with each that is not `left`. Whether any pair is new."""
        width, any_new = self.prober.width, False
        for at in range(width):
            new = self.compatible[value * width + at] & ~self.left[at]
            self.compatible[value * width + at] ^= new
            while new and 64 * at + lowest_bit(new) < self.prober.count:
                other = 64 * at + lowest_bit(new)
                self.compatible[other * width + (value >> 6)] &= ~bit(value)
                any_new = True
                new &= new - 1
        return any_new


@cython.cfunc
@cython.exceptval(check=False)
def _unite(union: cython.pointer[Word], row: cython.pointer[Word], width: Int) -> cython.void:
    for at in range(width):
        union[at] |= row[at]


def path_consistency(prober: Prober) -> bool:
    return PathConsistency(prober).run()
