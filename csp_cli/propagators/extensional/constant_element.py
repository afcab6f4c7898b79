"""z = values[i], for constant values at rising `keys`: piecewise functional, in AC-5's terms.

Domain consistent. The indices are grouped by value, and each group keeps a cursor on its first
index that is left, so a whole branch of the search costs time linear in the list.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_fixed, window
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, Word, bit, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    EQUAL,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class ConstantElement(Propagator):
    index: Var
    z: Var
    keys: vector[Int]
    group_of: vector[Int]  # by place in `keys`
    values: vector[Int]  # by group, rising
    members: vector[Int]  # the indices, group after group
    ends: vector[Int]  # by group, into `members`
    cursors: vector[Int]  # likewise
    masks: vector[Word]  # by group, if the keys are within a word: quicker than cursors for a few

    def __init__(
        self, store: Store, keys: Sequence[int], values: Sequence[int], index: int, z: int
    ) -> None:
        self.post(store, LINEAR_COST)
        self.index = self.attach(index, 0)
        self.z = self.attach(z, 0)
        self.listen(self.index, CHANGED, 0)
        self.listen(self.z, CHANGED, 1)
        for key in keys:
            self.keys.push_back(key)
        self.group_of.resize(len(values))
        for value, at in sorted(zip(values, range(len(values)), strict=True)):
            if self.values.empty() or self.values.back() != value:
                self.values.push_back(value)
                self.cursors.push_back(length(self.members))
                self.ends.push_back(0)
            self.members.push_back(keys[at])
            self.ends[length(self.ends) - 1] = length(self.members)
            self.group_of[at] = length(self.values) - 1
        if self.keys.back() - self.keys[0] < 64:
            self.masks.assign(length(self.values), 0)
            for place in range(length(self.keys)):
                self.masks[self.group_of[place]] |= bit(self.keys[place] - self.keys[0])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        consistent = (
            self._keep_only(self.index, self.keys)
            and self._keep_only(self.z, self.values)
            and self.on_removal(1, -BEYOND, BEYOND)
            and self.on_removal(0, -BEYOND, BEYOND)
        )
        return FIXPOINT if consistent else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        if is_fixed(self.index):
            at = self._place(self.index.min)
            listed = at < length(self.keys) and self.keys[at] == self.index.min
            return listed and self.store.fix(self.z, self.values[self.group_of[at]], self.id)
        if tag == 0 and not self.masks.empty() and (length(self.masks) + 1) // 2 + low <= high + 1:
            left = window(self.index, self.keys[0])
            for at in range(length(self.masks)):
                if not left & self.masks[at] and not self.store.remove(
                    self.z, self.values[at], self.id
                ):
                    return False
            return True
        if tag == 0:
            for at in range(self._place(low), self._place(high + 1)):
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
        self.store.checks += 1
        while cursor < self.ends[group] and not contains(self.index, self.members[cursor]):
            cursor += 1
        if cursor == self.cursors[group]:
            return True
        self.store.trail.assign(cython.address(self.cursors[group]), cursor)
        return cursor < self.ends[group] or self.store.remove(self.z, self.values[group], self.id)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _keep_only(self, x: Var, values: vector[Int]) -> cython.bint:
        listed = vector[Range]()
        for value in values:
            listed.push_back(Range(value, value))
        return self.store.restrict(x, cython.address(listed), self.id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self, key: Int) -> Int:
        """Where the first key that is at least this one stands."""
        if self.keys.back() - self.keys[0] < length(self.keys):
            return min(max(key - self.keys[0], 0), length(self.keys))
        return lower_bound(self.keys.begin(), self.keys.end(), key) - self.keys.begin()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        if self.index == self.z:
            return False
        if atom.var == self.index and atom.kind == UNEQUAL:
            at = self._place(atom.value)
            if at == length(self.keys) or self.keys[at] != atom.value:
                return True
            return graph.cite_if_held(Atom(self.z, UNEQUAL, self.values[self.group_of[at]]))
        if atom.var != self.z:
            return False
        if atom.kind == EQUAL:
            return graph.was_fixed(self.index) and graph.cite_domain(self.index)
        group: Int = (
            lower_bound(self.values.begin(), self.values.end(), atom.value) - self.values.begin()
        )
        if (
            atom.kind == UNEQUAL
            and group < length(self.values)
            and self.values[group] == atom.value
        ):
            for at in range(self.ends[group - 1] if group else 0, self.ends[group]):
                if not graph.cite_if_held(Atom(self.index, UNEQUAL, self.members[at])):
                    return False
        return True
