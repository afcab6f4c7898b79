"""A copy of the whole network at a fixed point, propagators' structures included.

It is held as the difference from the level below, which must not change while the copy is in use.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    length,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.trail import Trail
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    FIXED,
    HoleEdit,
    SavedInt,
    Snapshot,
)
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector


class SavedState:
    def __init__(self) -> None:
        self.domains = vector[Snapshot]()
        self.ints = vector[SavedInt]()
        self.hole_edits = vector[HoleEdit]()
        self.orderings = vector[Int]()
        self.distinct_ints = 0

    def capture(self, trail: Trail) -> cython.int:
        """Copy what the top level has changed."""
        level = trail.levels.back()
        self.domains.clear()
        for at in range(level.snapshots, length(trail.snapshots)):
            x = trail.snapshots[at].var
            self.domains.push_back(Snapshot(x, x.min, x.max, x.size, x.bits, 0))
        self.ints.resize(length(trail.ints) - level.ints)
        for at in range(length(self.ints)):
            address = trail.ints[level.ints + at].address
            self.ints[at] = SavedInt(address, address[0])
        # An integer is on the trail once for each time that it was set. Sorting out the repeats
        # costs more than keeping them, until they have doubled.
        if not self.distinct_ints:
            self.distinct_ints = length(self.ints)
        elif length(self.ints) > 2 * self.distinct_ints:
            sort(self.ints.begin(), self.ints.end(), _lies_before)
            self.ints.erase(unique(self.ints.begin(), self.ints.end(), _is_same), self.ints.end())
            self.distinct_ints = length(self.ints)
        self.hole_edits.clear()
        for at in range(level.hole_edits, length(trail.hole_edits)):
            self.hole_edits.push_back(trail.hole_edits[at])
        self.orderings.clear()
        for span in trail.orderings:
            for at in range(span.count):
                self.orderings.push_back(span.start[at])
        return 0

    def reinstate(self, store: Store) -> cython.int:
        """Make a level that was just pushed what it was when captured.

        No propagator is woken. The clauses are, as their watches have moved since the capture.
        """
        trail = store.trail
        for saved in self.domains:
            x = saved.var
            trail.save_domain(x)
            low, high = x.min, x.max
            x.min, x.max, x.size, x.bits = saved.min, saved.max, saved.size, saved.bits
            store.queue.wake_clauses(x, CHANGED | FIXED if x.size == 1 else CHANGED, low, high)
        for entry in self.ints:
            trail.assign(entry.address, entry.value)
        for edit in self.hole_edits:
            if edit.added:
                trail.add_hole(edit.var, edit.first, edit.last)
            else:
                trail.drop_hole(edit.var, edit.first, edit.last)
        copied: Int = 0
        for span in trail.orderings:
            for at in range(span.count):
                span.start[at] = self.orderings[copied + at]
            copied += span.count
        return 0

    def bytes_used(self) -> Int:
        words = 6 * length(self.domains) + 2 * length(self.ints) + 4 * length(self.hole_edits)
        return 8 * (words + length(self.orderings))


@cython.cfunc
@cython.exceptval(check=False)
def _lies_before(a: SavedInt, b: SavedInt) -> cython.bint:
    return a.address < b.address


@cython.cfunc
@cython.exceptval(check=False)
def _is_same(a: SavedInt, b: SavedInt) -> cython.bint:
    return a.address == b.address
