cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Range


@cython.final
cdef class AssignmentFlow:
    cdef vector[vector[int]] options, holders
    cdef vector[Range] limits
    cdef vector[int] assigned, loads, components
    cdef vector[char] is_reached
    cdef vector[int] pending, movers, destinations, ranks
    cdef Int unplaced, edges
    cdef int visits

    cdef int reset(self, Int terms, Int columns) except -1
    cdef int connect(self, int term, int column) except -1
    cdef bint complete(self) except -1
    cdef int find_components(self) except -1
    cdef bint _place(self, int term) except -1
    cdef int _reach_options(self, int term) except -1
    cdef bint _fill(self, int wanting) except -1
    cdef void _move(self, int term, int column) noexcept
    cdef int _visit(self, int node) except -1
    cdef int _rank_through(self, int node) except -1
