"""Singleton arc consistency, by the three algorithms of the literature.

Each starts at a fixed point, and returns False on a wipe-out.
"""

import cython
from cython.cimports.csp_cli.consistency.prober import Prober
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Word,
    length,
)
from cython.cimports.csp_cli.kernel.state.saved_state import SavedState
from cython.cimports.csp_cli.kernel.state.types import (
    REFUTED,
)
from cython.cimports.libcpp.deque import deque
from cython.cimports.libcpp.vector import vector


@cython.ccall
@cython.exceptval(-1, check=False)
def sac1(prober: Prober) -> cython.bint:
    """Debruyne and Bessière's SAC-1: after any removal, test every value again."""
    changed = True
    while changed:
        changed = False
        for value in range(prober.count):
            if prober.is_open(value):
                survives = prober.assume(value)
                prober.engine.pop()
                if not survives:
                    changed = True
                    if not prober.discard(value):
                        return False
    return True


@cython.ccall
@cython.exceptval(-1, check=False)
def sac2(prober: Prober) -> cython.bint:
    """Barták's SAC-2: test a value again only when one that survived its last test is removed."""
    width = prober.width
    survivors = vector[Word](prober.count * width, 0)
    left = vector[Word](width, 0)
    queued = vector[cython.bint](prober.count, True)
    queue = deque[Int]()
    for value in range(prober.count):
        queue.push_back(value)
    while not queue.empty():
        value = queue.front()
        queue.pop_front()
        if not prober.is_open(value):
            continue
        survives = prober.assume(value)
        if survives:
            prober.record(survivors.data() + value * width)
            queued[value] = False
        prober.engine.pop()
        if survives:
            continue
        if not prober.discard(value):
            return False
        prober.record(left.data())
        prober.store.spend(prober.count)
        for other in range(prober.count):
            if not queued[other] and _has_lost(
                survivors.data() + other * width, left.data(), width
            ):
                queued[other] = True
                queue.push_back(other)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _has_lost(row: cython.pointer[Word], left: cython.pointer[Word], width: Int) -> cython.bint:
    lost: Word = 0
    for at in range(width):
        lost |= row[at] & ~left[at]
    return lost != 0


@cython.final
@cython.cclass
class SacOpt:
    """Bessière and Debruyne's SAC-Opt: a copy of the network for each value, into which every
    removal is propagated incrementally, so that no work is ever done twice."""

    prober: Prober
    copies: list[SavedState]
    removed: vector[Int]
    is_removed: vector[cython.bint]
    caught_up: vector[Int]  # by value: how many of `removed` its copy has had, or -1 for no copy
    sizes: vector[Int]  # by variable: its size less `removed`

    def __init__(self, prober: Prober) -> None:
        self.prober = prober
        self.copies = [SavedState() for _ in range(prober.count)]
        self.is_removed.assign(prober.count, False)
        self.caught_up.assign(prober.count, -1)
        self.sizes.resize(len(prober.store))
        for x in prober.variables:
            self.sizes[x.id] = x.size

    def run(self) -> bool:
        prober, depth = self.prober, self.prober.engine.depth
        try:
            if not self._update_all():
                return False
        finally:
            # The copies are differences from the network, so only now may that change. A run that
            # is cut short keeps its removals too.
            while prober.engine.depth > depth:
                prober.engine.pop()
            self._remove_from(0)
        return prober.engine.propagate()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _update_all(self) -> cython.bint:
        removed_before: Int = -1
        while length(self.removed) != removed_before:
            removed_before = length(self.removed)
            for value in range(self.prober.count):
                pending = (
                    self.caught_up[value] < length(self.removed) and not self.is_removed[value]
                )
                if pending and self.prober.is_left(value) and not self._update(value):
                    self.removed.push_back(value)
                    self.is_removed[value] = True
                    self.sizes[self.prober.owners[value].id] -= 1
                    if not self.sizes[self.prober.owners[value].id]:
                        return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _update(self, value: Int) -> cython.bint:
        prober = self.prober
        copy: SavedState = self.copies[value]
        survives: cython.bint = True
        if self.caught_up[value] < 0:
            survives = prober.assume(value)
        else:
            prober.probes += 1
            prober.engine.push()
            copy.reinstate(prober.store)
            prober.store.spend(copy.bytes_used() >> 4)
        changes_before = prober.store.changes
        survives = survives and self._remove_from(max(self.caught_up[value], 0))
        survives = survives and prober.engine.propagate()
        if survives and (self.caught_up[value] < 0 or prober.store.changes != changes_before):
            copy.capture(prober.store.trail)
        self.caught_up[value] = length(self.removed)
        prober.engine.pop()
        return survives

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _remove_from(self, first: Int) -> cython.bint:
        prober = self.prober
        for at in range(first, length(self.removed)):
            value = self.removed[at]
            if not prober.store.remove(prober.owners[value], prober.values[value], REFUTED):
                return False
        return True


def sac_opt(prober: Prober) -> bool:
    return SacOpt(prober).run()


def bytes_for_sac_opt(prober: Prober) -> int:
    """An estimate: each copy may differ in every domain, and in a few integers a propagator."""
    store = prober.store
    one_copy = 48 * len(store) + 64 * len(store.queue.propagators) + 200
    for span in store.trail.orderings:
        one_copy += 24 * span.count
    return int(prober.count) * int(one_copy)
