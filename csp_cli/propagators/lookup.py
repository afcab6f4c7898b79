"""z = values[i], for a constant list indexed from `first`: piecewise functional, in AC-5's terms.

Domain consistent. The indices are grouped by value, and each group keeps a cursor on its first
index that is left, so a whole branch of the search costs time linear in the list.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.domain import (
    contains,
    is_fixed,
)
from cython.cimports.csp_cli.kernel.numbers import (
    BEYOND,
    Int,
    Range,
    length,
)
from cython.cimports.csp_cli.kernel.propagator import Propagator
from cython.cimports.csp_cli.kernel.store import Store
from cython.cimports.csp_cli.kernel.types import (
    CHANGED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    Var,
)
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Lookup(Propagator):
    index: Var
    z: Var
    first: Int
    group_of: vector[Int]  # by index - first
    values: vector[Int]  # by group, rising
    members: vector[Int]  # the indices, group after group
    ends: vector[Int]  # by group, into `members`
    cursors: vector[Int]  # likewise

    def __init__(self, store: Store, values: Sequence[int], first: int, index: int, z: int) -> None:
        Propagator.__init__(self, store, LINEAR_COST)
        self.index = self.attach(index, 0)
        self.z = self.attach(z, 0)
        self.listen(self.index, CHANGED, 0)
        self.listen(self.z, CHANGED, 1)
        self.first = first
        self.group_of.resize(len(values))
        for value, at in sorted(zip(values, range(len(values)), strict=True)):
            if self.values.empty() or self.values.back() != value:
                self.values.push_back(value)
                self.cursors.push_back(length(self.members))
                self.ends.push_back(0)
            self.members.push_back(at + first)
            self.ends[length(self.ends) - 1] = length(self.members)
            self.group_of[at] = length(self.values) - 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        indices = Range(self.first, self.first + length(self.group_of) - 1)
        listed = vector[Range]()
        for value in self.values:
            listed.push_back(Range(value, value))
        consistent = (
            self.store.narrow(self.index, indices, self.id)
            and self.store.restrict(self.z, cython.address(listed), self.id)
            and self.on_removal(1, -BEYOND, BEYOND)
            and self.on_removal(0, indices.low, indices.high)
        )
        return FIXPOINT if consistent else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        at = self.index.min - self.first
        if is_fixed(self.index) and 0 <= at < length(self.group_of):
            return self.store.fix(self.z, self.values[self.group_of[at]], self.id)
        if tag == 0:
            for at in range(
                max(low - self.first, 0), min(high - self.first + 1, length(self.group_of))
            ):
                if not self._advance(self.group_of[at]):
                    return False
                self.store.spend(1)
            return True
        group: Int = lower_bound(self.values.begin(), self.values.end(), low) - self.values.begin()
        while group < length(self.values) and self.values[group] <= high:
            if not contains(self.z, self.values[group]):
                for at in range(self.cursors[group], self.ends[group]):
                    if not self.store.remove(self.index, self.members[at], self.id):
                        return False
            group += 1
            self.store.spend(1)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _advance(self, group: Int) -> cython.bint:
        """Move the group's cursor to an index that is left. If there is none, its value goes."""
        cursor = self.cursors[group]
        while cursor < self.ends[group] and not contains(self.index, self.members[cursor]):
            cursor += 1
        if cursor == self.cursors[group]:
            return True
        self.store.trail.assign(cython.address(self.cursors[group]), cursor)
        return cursor < self.ends[group] or self.store.remove(self.z, self.values[group], self.id)
