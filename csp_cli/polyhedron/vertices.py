"""The vertices of a box, or a sample of them, cut by one half-space after another.

A vertex on a cutting plane counts as strictly inside it, as if each plane were moved out a little
further than the last. So every vertex lies on exactly n faces, and two are adjacent when they share
n - 1. A face has a random key and a vertex the XOR of its faces' keys, which finds an edge's other
end by hashing. Coordinates are floats within the unit box: they only suggest what to check exactly.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, Word, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.libcpp.vector import vector

TOLERANCE = cython.declare(cython.double, 1e-11)


@cython.final
@cython.cclass
class KeyTable:
    """A hash table from random keys to numbers that are not negative."""

    keys: vector[Word]
    numbers: vector[Int]
    mask: Word

    def __init__(self, entries: Int) -> None:
        size: Int = 4
        while size < 2 * entries:
            size *= 2
        self.keys.assign(size, 0)
        self.numbers.assign(size, -1)
        self.mask = size - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def slot(self, key: Word) -> Int:
        at = key & self.mask
        while self.numbers[at] >= 0 and self.keys[at] != key:
            at = (at + 1) & self.mask
        return at

    @cython.cfunc
    @cython.exceptval(check=False)
    def put(self, key: Word, number: Int) -> cython.void:
        at = self.slot(key)
        self.keys[at], self.numbers[at] = key, number


@cython.final
@cython.cclass
class Vertices:
    """Face 2j is the lower bound of coordinate j and 2j + 1 the upper. The cuts come after."""

    n: Int
    capacity: Int
    random: RandomGenerator
    face_keys: vector[Word]
    keys: vector[Word]  # by vertex
    faces: vector[cython.int]  # n for each vertex
    coordinates: vector[cython.double]  # likewise
    excess: vector[cython.double]  # by vertex: how far it is past the plane being cut with

    def __init__(self, n: int, corners: int, capacity: int, seed: int) -> None:
        """All the corners if `corners` is 2ⁿ, or else as many as that, spread over the faces."""
        self.n, self.capacity, self.random = n, capacity, RandomGenerator(seed)
        for _ in range(2 * self.n):
            self.face_keys.push_back(self.random.word())
        if corners == 1 << n:
            self._take_all_corners()
        else:
            self._sample_corners(corners)

    def __len__(self) -> int:
        return length(self.keys)

    def faces_of(self, vertex: Int) -> list[int]:
        return [self.faces[vertex * self.n + at] for at in range(self.n)]

    def cut(self, normal: Sequence[float], limit: float) -> bool:
        """Keep the side where normal · x <= limit. False if no vertex was on the other."""
        weights = vector[cython.double]()
        for weight in normal:
            weights.push_back(weight)
        self.face_keys.push_back(self.random.word())
        outside = self._measure(weights.data(), limit)
        if outside:
            self._add_crossings(outside)
            self._drop_outside()
        return outside > 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _take_all_corners(self) -> cython.int:
        for corner in range(cython.cast(Int, 1) << self.n):
            self.keys.push_back(0)
            for axis in range(self.n):
                self._extend_corner(axis, corner >> axis & 1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _sample_corners(self, wanted: Int) -> cython.int:
        """The faces take turns to choose a corner that no other has chosen."""
        chosen = KeyTable(wanted)
        turn: Int = 0
        while length(self.keys) < wanted:
            face = turn % (2 * self.n)
            turn += 1
            self.keys.push_back(0)
            sides: Word = 0
            for axis in range(self.n):
                sides = sides >> 1 if axis & 63 else self.random.word()
                self._extend_corner(axis, (face if axis == face >> 1 else sides) & 1)
            if chosen.numbers[chosen.slot(self.keys.back())] < 0:
                chosen.put(self.keys.back(), 0)
            else:
                self._truncate(length(self.keys) - 1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _extend_corner(self, axis: Int, side: Int) -> cython.int:
        self.coordinates.push_back(side)
        self.faces.push_back(2 * axis + side)
        self.keys[length(self.keys) - 1] ^= self.face_keys[2 * axis + side]
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _measure(self, weights: cython.pointer[cython.double], limit: cython.double) -> Int:
        outside: Int = 0
        self.excess.resize(length(self.keys))
        for vertex in range(length(self.keys)):
            total = -limit
            for axis in range(self.n):
                total += weights[axis] * self.coordinates[vertex * self.n + axis]
            self.excess[vertex] = total
            outside += total > TOLERANCE
        return outside

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _add_crossings(self, outside: Int) -> cython.int:
        """List the edges of the smaller side, and look up those of the other."""
        n, count = self.n, length(self.excess)
        lists_outside: cython.bint = 2 * outside < count
        edges = KeyTable(n * (outside if lists_outside else count - outside))
        for vertex in range(count):
            if (self.excess[vertex] > TOLERANCE) == lists_outside:
                for at in range(vertex * n, (vertex + 1) * n):
                    edges.put(self.keys[vertex] ^ self.face_keys[self.faces[at]], vertex)
        for vertex in range(count):
            if (self.excess[vertex] > TOLERANCE) != lists_outside:
                for at in range(vertex * n, (vertex + 1) * n):
                    edge = self.keys[vertex] ^ self.face_keys[self.faces[at]]
                    other = edges.numbers[edges.slot(edge)]
                    if other >= 0 and length(self.keys) - outside < self.capacity:
                        self._add_crossing(vertex, other, at)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    @cython.cdivision(True)
    def _add_crossing(self, vertex: Int, other: Int, left_face: Int) -> cython.int:
        n, cut = self.n, length(self.face_keys) - 1
        share = self.excess[vertex] / (self.excess[vertex] - self.excess[other])
        key = self.keys[vertex] ^ self.face_keys[self.faces[left_face]] ^ self.face_keys[cut]
        self.keys.push_back(key)
        for axis in range(n):
            start, end = self.coordinates[vertex * n + axis], self.coordinates[other * n + axis]
            self.coordinates.push_back(start + share * (end - start))
            face: cython.int = self.faces[vertex * n + axis]
            self.faces.push_back(cut if vertex * n + axis == left_face else face)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _drop_outside(self) -> cython.int:
        n = self.n
        kept: Int = 0
        for vertex in range(length(self.keys)):
            if vertex >= length(self.excess) or self.excess[vertex] <= TOLERANCE:
                self.keys[kept] = self.keys[vertex]
                for axis in range(n):
                    self.coordinates[kept * n + axis] = self.coordinates[vertex * n + axis]
                    self.faces[kept * n + axis] = self.faces[vertex * n + axis]
                kept += 1
        return self._truncate(kept)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _truncate(self, count: Int) -> cython.int:
        self.keys.resize(count)
        self.coordinates.resize(count * self.n)
        self.faces.resize(count * self.n)
        return 0
