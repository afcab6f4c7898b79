cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int


@cython.final
cdef class Activity:
    cdef vector[double] scores
    cdef vector[int] heap, places
    cdef double increment

    cdef int bump(self, int item) except -1
    cdef int insert(self, int item) except -1
    cdef int take(self) noexcept
    cdef void decay(self) noexcept
    cdef void _rise(self, Int at) noexcept
