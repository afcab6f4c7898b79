"""Automorphisms that exchange pairs of vertices, found by colour refinement.

Two vertices of one colour are marked, once in each order, and only the difference is refined, as
in Saucy (Darga, Sakallah and Markov, 2008). Hashes propose a swap, and the edges then prove it.
"""

from collections.abc import Callable

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, Word, length
from cython.cimports.csp_cli.kernel.state.types import Mark, is_lower
from cython.cimports.csp_cli.presolve.symmetry.graph import Edge, Graph, edge_precedes
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

MOST_REFINEMENTS = cython.declare(Int, 12)
MOST_GUESSES = cython.declare(Int, 40)
MOST_FAILURES_IN_A_CLASS = cython.declare(Int, 12)
STEPS_FOR_AN_EDGE = cython.declare(Int, 150)


@cython.final
@cython.cclass
class SwapFinder:
    graph: Graph
    steps: Int
    hashes: vector[Word]  # by vertex: its refined colour
    orbits: vector[cython.int]  # a union-find forest
    # Of the swap that is being tried: the vertices that it moves, and what marks each in the two
    # orders. A vertex must go to one whose right mark is its own left one.
    moved: vector[cython.int]
    images: vector[cython.int]
    left: vector[Word]
    right: vector[Word]
    left_sums: vector[Word]
    right_sums: vector[Word]

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        count = length(graph.colours)
        for vertex in range(count):
            self.hashes.push_back(_mixed(graph.colours[vertex], 1))
            self.orbits.push_back(vertex)
            self.images.push_back(vertex)
        self.left.resize(count)
        self.right.resize(count)
        self.left_sums.resize(count)
        self.right_sums.resize(count)

    def swaps(self, poll: Callable[[], None]) -> list[dict[int, int]]:
        """Each maps the vertices that it moves. Neighbours in a class are tried, and the smallest
        classes first, as those are of whole rows and columns."""
        found = []
        allowance = STEPS_FOR_AN_EDGE * self.graph.size + 500_000
        for members in self._classes(poll):
            failures: Int = 0
            latest: list[int] = []  # of each orbit that has been met
            for vertex in members:
                if self.steps > allowance or failures > MOST_FAILURES_IN_A_CLASS:
                    break
                for at in range(len(latest) - 1, max(len(latest) - 4, -1), -1):
                    if self._orbit_of(latest[at]) != self._orbit_of(vertex):
                        poll()
                        if not self._try(latest[at], vertex):
                            failures += 1
                            continue
                        found.append({each: self.images[each] for each in self.moved})
                        for each in self.moved:
                            self.orbits[self._orbit_of(each)] = self._orbit_of(self.images[each])
                    del latest[at]
                    break
                latest.append(vertex)
        return found

    def _classes(self, poll: Callable[[], None]) -> list[list[int]]:
        """The vertices that refinement cannot tell apart."""
        order, count = vector[Mark](), length(self.hashes)
        distinct: Int = 0
        for _ in range(MOST_REFINEMENTS):
            poll()
            before = self.hashes
            order.clear()
            for vertex in range(count):
                total: Word = 0
                for edge in self.graph.edges[vertex]:
                    total += _mixed(before[edge.to], edge.label)
                self.hashes[vertex] = _mixed(before[vertex], total)
                order.push_back(Mark(self.hashes[vertex] >> 1, vertex))
            sort(order.begin(), order.end(), is_lower)
            earlier, distinct = distinct, 1
            for at in range(1, count):
                distinct += order[at].value != order[at - 1].value
            if distinct == earlier or distinct == count:
                break
        classes: dict[int, list[int]] = {}
        for at in range(1, count):
            if order[at].value == order[at - 1].value:
                classes.setdefault(order[at].value, [order[at - 1].item]).append(order[at].item)
        return sorted(sorted(classes.values()), key=len)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _try(self, one: cython.int, other: cython.int) -> cython.bint:
        for vertex in self.moved:
            self.left[vertex] = self.right[vertex] = 0
            self.images[vertex] = vertex
        self.moved.assign(1, one)
        self.moved.push_back(other)
        self._mark(one, other)
        for _ in range(MOST_GUESSES):
            while self._spread():
                pass
            self._mark_by_fixed_neighbours()
            if not self._spread() and not self._spread():
                outcome = self._match()
                if outcome >= 0:
                    return outcome == 1 and self._is_automorphism()
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark(self, one: cython.int, other: cython.int) -> cython.void:
        self.left[one] = self.right[other] = _mixed(self.left[one] + one, 2)
        self.left[other] = self.right[one] = _mixed(self.left[other] + other, 3)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _spread(self) -> cython.bint:
        """A round of refinement from the moved vertices. True if it moves more."""
        reached, count = vector[cython.int](), length(self.moved)
        for vertex in self.moved:
            for edge in self.graph.edges[vertex]:
                if not self.left_sums[edge.to]:
                    reached.push_back(edge.to)
                kind = self.hashes[vertex] + edge.label
                self.left_sums[edge.to] += _mixed(self.left[vertex], kind)
                self.right_sums[edge.to] += _mixed(self.right[vertex], kind)
            self.steps += 1 + length(self.graph.edges[vertex])
        for vertex in reached:
            is_moved: cython.bint = self.left[vertex] != 0
            if is_moved or self.left_sums[vertex] != self.right_sums[vertex]:
                self.left[vertex] = _mixed(self.left[vertex], self.left_sums[vertex])
                self.right[vertex] = _mixed(self.right[vertex], self.right_sums[vertex])
                if not is_moved:
                    self.moved.push_back(vertex)
            self.left_sums[vertex] = self.right_sums[vertex] = 0
        self.steps += 1
        is_affordable: cython.bint = (
            self.steps < 2 * STEPS_FOR_AN_EDGE * self.graph.size + 1_000_000
        )
        return length(self.moved) > count and is_affordable

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_by_fixed_neighbours(self) -> cython.void:
        """Take it that all the other vertices stay where they are."""
        for vertex in self.moved:
            total = self.hashes[vertex]
            for edge in self.graph.edges[vertex]:
                if not self.left[edge.to]:
                    total += _mixed(edge.to, edge.label)
            self.left[vertex] = _mixed(self.left[vertex], total)
            self.right[vertex] = _mixed(self.right[vertex], total)

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def _match(self) -> cython.int:
        """1 if the marks give the `images`, 0 if they differ, and -1 after marking a guess."""
        lefts, rights = vector[Mark](), vector[Mark]()
        for vertex in self.moved:
            lefts.push_back(Mark(self.left[vertex] >> 1, vertex))
            rights.push_back(Mark(self.right[vertex] >> 1, vertex))
        sort(lefts.begin(), lefts.end(), is_lower)
        sort(rights.begin(), rights.end(), is_lower)
        self.steps += 10 * length(lefts)
        is_unique: cython.bint = True
        tie: Int = 0
        for at in range(length(lefts)):
            if lefts[at].value != rights[at].value:
                return 0
            self.images[lefts[at].item] = rights[at].item
            if is_unique and at and lefts[at].value == lefts[at - 1].value:
                is_unique, tie = False, at - 1
        # Twins, such as a repeated constraint, can be matched in order.
        if is_unique or self._is_automorphism():
            return 1
        self._mark(lefts[tie].item, rights[tie].item)
        return -1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _is_automorphism(self) -> cython.bint:
        graph, mapped, wanted = self.graph, vector[Edge](), vector[Edge]()
        for vertex in self.moved:
            image = self.images[vertex]
            if self.images[image] != vertex or graph.colours[image] != graph.colours[vertex]:
                return False
            mapped, wanted = graph.edges[vertex], graph.edges[image]
            if length(mapped) != length(wanted):
                return False
            for at in range(length(mapped)):
                mapped[at].to = self.images[mapped[at].to]
            sort(mapped.begin(), mapped.end(), edge_precedes)
            sort(wanted.begin(), wanted.end(), edge_precedes)
            self.steps += 4 * length(mapped)
            for at in range(length(mapped)):
                if mapped[at].to != wanted[at].to or mapped[at].label != wanted[at].label:
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _orbit_of(self, vertex: cython.int) -> cython.int:
        while self.orbits[vertex] != vertex:
            self.orbits[vertex] = self.orbits[self.orbits[vertex]]
            vertex = self.orbits[vertex]
        return vertex


@cython.cfunc
@cython.exceptval(check=False)
def _mixed(one: Word, other: Word) -> Word:
    """A hash of the two, which is never 0."""
    code: Word = (one + 0x51ED2701) * cython.cast(Word, 0x2545F4914F6CDD1D) + other
    code = (code ^ code >> 32) * cython.cast(Word, 0x5851F42D4C957F2D)
    code = (code ^ code >> 29) * cython.cast(Word, 0x14057B7EF767814F)
    return (code ^ code >> 32) | 1
