"""A heap of items by their part in recent conflicts: VSIDS (Moskewicz et al., 2001), with the
exponential decay of Eén and Sörensson (2003).
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.libcpp.vector import vector

GROWTH = cython.declare(cython.double, 1 / 0.95)


class Activity:
    def __init__(self) -> None:
        self.scores = vector[cython.double]()
        self.heap = vector[cython.int]()
        self.places = vector[cython.int]()  # by item: where it is in the heap, or -1
        self.increment = 1.0

    def bump(self, item: cython.int) -> cython.int:
        self.insert(item)
        self.scores[item] += self.increment
        self._rise(self.places[item])
        return 0

    def insert(self, item: cython.int) -> cython.int:
        while item >= length(self.places):
            self.places.push_back(-1)
            self.scores.push_back(0)
        if self.places[item] < 0:
            self.heap.push_back(item)
            self._rise(length(self.heap) - 1)
        return 0

    def take(self) -> cython.int:
        """Remove the most active, and return it; -1 if there is none."""
        if self.heap.empty():
            return -1
        top, last = self.heap[0], self.heap.back()
        self.heap.pop_back()
        size = length(self.heap)
        at: Int = 0
        while 2 * at + 1 < size:
            child: Int = 2 * at + 1
            child += (
                child + 1 < size
                and self.scores[self.heap[child + 1]] > self.scores[self.heap[child]]
            )
            if self.scores[self.heap[child]] <= self.scores[last]:
                break
            self.heap[at] = self.heap[child]
            self.places[self.heap[at]] = at
            at = child
        if size:
            self.heap[at], self.places[last] = last, at
        self.places[top] = -1
        return top

    def decay(self) -> cython.void:
        """Make the conflicts so far count for less than those to come."""
        self.increment *= GROWTH
        if self.increment > 1e100:
            self.increment *= 1e-100
            for item in range(length(self.scores)):
                self.scores[item] *= 1e-100

    def _rise(self, at: Int) -> cython.void:
        item = self.heap[at]
        while at and self.scores[self.heap[(at - 1) >> 1]] < self.scores[item]:
            self.heap[at] = self.heap[(at - 1) >> 1]
            self.places[self.heap[at]] = at
            at = (at - 1) >> 1
        self.heap[at], self.places[item] = item, at
