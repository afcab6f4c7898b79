cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Word

@cython.final
cdef class ValueGraph:
    cdef Int size, width
    cdef vector[Word] edges, free, unseen, stack, below, tight
    cdef vector[Int] partner, owner, came_from, pending
    cdef vector[bint] escapes

    cdef int reset(self, Int size, Int values) except -1
    cdef void keep_match(self, Int variable, Int value) noexcept
    cdef bint complete_matching(self) except -1
    cdef bint prune(self) except -1
    cdef bint _augment(self, Int start) except -1
    cdef bint _find_hall_values(self) except -1
    cdef int _split_components(self, Int root) except -1
    cdef int _visit(self, Int variable) except -1
    cdef inline Int _first_edge(self, Int variable, Word* among) noexcept
    cdef int _close_component(self) except -1
