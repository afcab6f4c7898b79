cimport cython
from libcpp.vector cimport vector

from csp_cli.consistency.prober cimport Prober
from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.propagators.extensional.relation cimport Axis

@cython.final
cdef class SupportMatrix:
    cdef Prober prober
    cdef vector[Word] supports, reached
    cdef vector[bint] shrunk

    cdef bint close(self, Word* row) except -1
    cdef int _add_arc(self, Int place, Axis own, Int other_place, Axis other) except -1
