"""The bipartite graph of variables and values behind Régin's alldifferent.

Both are numbered from 0. A variable's edges are a row of words, so each walk of the graph costs a
few word operations per variable, not per edge.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import (
    ALL_BITS,
    Int,
    Word,
    bit,
    length,
    lowest_bit,
    words_for,
)
from cython.cimports.libcpp.vector import vector


class ValueGraph:
    def __init__(self) -> None:
        self.size = 0
        self.width = 0
        self.edges = vector[Word]()  # `width` words for each variable
        self.partner = vector[Int]()  # each variable's matched value, or -1
        self.owner = vector[Int]()  # each matched value's variable
        self.free = vector[Word]()  # the unmatched values
        self.tight = vector[Word]()  # the values that Hall sets use up
        self.escapes = vector[cython.bint]()  # by variable: it is in no Hall set
        self.unseen = vector[Word]()
        self.came_from = vector[Int]()
        self.pending = vector[Int]()
        self.stack = vector[Word]()  # the values of the components that are still open
        self.below = vector[Word]()  # for each open component, the stack as it was before it

    def reset(self, size: Int, values: Int) -> cython.int:
        """Start a graph with nothing matched. The caller then writes every word of `edges`."""
        self.size, self.width = size, words_for(values)
        self.edges.resize(size * self.width)
        self.owner.resize(64 * self.width)
        self.came_from.resize(size)
        self.partner.assign(size, -1)
        self.free.assign(self.width, ALL_BITS)
        return 0

    def keep_match(self, variable: Int, value: Int) -> cython.void:
        """Reuse an edge of the last matching, if it is still there."""
        if self.edges[variable * self.width + (value >> 6)] & self.free[value >> 6] & bit(value):
            self.partner[variable], self.owner[value] = value, variable
            self.free[value >> 6] ^= bit(value)

    def complete_matching(self) -> cython.bint:
        for variable in range(self.size):
            if self.partner[variable] < 0 and not self._augment(variable):
                return False
        return True

    def prune(self) -> cython.bint:
        """Whether there is a Hall set. If so, each one's variables keep just their own component's
        values in `edges`, and the variables that escape must lose the `tight` values."""
        if not self._find_hall_values():
            return False
        self.unseen = self.tight
        self.stack.assign(self.width, 0)
        for variable in range(self.size):
            value = self.partner[variable]
            if self.unseen[value >> 6] & bit(value):
                self._split_components(variable)
        return True

    def _augment(self, start: Int) -> cython.bint:
        """Search breadth first for an alternating path to a free value, and flip it."""
        self.unseen.assign(self.width, ALL_BITS)
        self.pending.assign(1, start)
        self.came_from[start] = -1
        at: Int = 0
        while at < length(self.pending):
            variable = self.pending[at]
            at += 1
            value = self._first_edge(variable, self.free.data())
            if value >= 0:
                self.free[value >> 6] ^= bit(value)
                while variable >= 0:
                    self.owner[value] = variable
                    self.partner[variable], value = value, self.partner[variable]
                    variable = self.came_from[variable]
                return True
            for word in range(self.width):
                found = self.edges[variable * self.width + word] & self.unseen[word]
                self.unseen[word] ^= found
                while found:
                    holder = self.owner[64 * word + lowest_bit(found)]
                    self.came_from[holder] = variable
                    self.pending.push_back(holder)
                    found &= found - 1
        return False

    def _find_hall_values(self) -> cython.bint:
        """A variable escapes if an alternating path leads from it to a free value."""
        self.escapes.assign(self.size, False)
        trapped = self.size
        trapped_before: Int = -1
        while trapped and trapped != trapped_before:
            trapped_before = trapped
            for variable in range(self.size):
                if not self.escapes[variable] and self._first_edge(variable, self.free.data()) >= 0:
                    self.escapes[variable] = True
                    self.free[self.partner[variable] >> 6] |= bit(self.partner[variable])
                    trapped -= 1
        self.tight.resize(self.width)
        for word in range(self.width):
            self.tight[word] = ~self.free[word]
        return trapped > 0

    def _split_components(self, root: Int) -> cython.int:
        """Path-based strong components, where a variable and its matched value are one node."""
        self.pending.clear()
        self._visit(root)
        while not self.pending.empty():
            variable = self.pending.back()
            value = self._first_edge(variable, self.unseen.data())
            if value >= 0:
                self._visit(self.owner[value])
                continue
            self.pending.pop_back()
            top = length(self.below) - self.width
            # An edge back into an earlier component merges all from there on.
            while self._first_edge(variable, self.below.data() + top) >= 0:
                top -= self.width
            self.below.resize(top + self.width)
            if self.pending.empty():
                self._close_component()
            else:
                value = self.partner[self.pending.back()]
                if self.below[top + (value >> 6)] & bit(value):
                    self._close_component()
        return 0

    def _visit(self, variable: Int) -> cython.int:
        value = self.partner[variable]
        for word in self.stack:
            self.below.push_back(word)
        self.stack[value >> 6] |= bit(value)
        self.unseen[value >> 6] ^= bit(value)
        self.pending.push_back(variable)
        return 0

    def _close_component(self) -> cython.int:
        top = length(self.below) - self.width
        for word in range(self.width):
            members = self.stack[word] & ~self.below[top + word]
            while members:
                row = self.owner[64 * word + lowest_bit(members)] * self.width
                for each in range(self.width):
                    self.edges[row + each] &= self.stack[each] & ~self.below[top + each]
                members &= members - 1
        for word in range(self.width):
            self.stack[word] = self.below[top + word]
        self.below.resize(top)
        return 0

    def _first_edge(self, variable: Int, among: cython.pointer[Word]) -> Int:
        for word in range(self.width):
            found = self.edges[variable * self.width + word] & among[word]
            if found:
                return 64 * word + lowest_bit(found)
        return -1
