cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int

cdef struct Edge:
    int to
    int label

cdef inline bint edge_precedes(Edge a, Edge b) noexcept:
    return a.to < b.to or (a.to == b.to and a.label < b.label)


@cython.final
cdef class Graph:
    cdef vector[int] colours
    cdef vector[vector[Edge]] edges
    cdef dict numbers
    cdef Int size

    cdef int number(self, object key) except -1
    cdef int vertex(self, object colour) except -1
    cdef int link(self, int one, int other, int label) except -1
