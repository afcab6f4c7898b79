cimport cython

from csp_cli.flat.builder cimport Builder
from csp_cli.flat.model cimport FlatModel
from csp_cli.flat.types cimport Lit


@cython.final
cdef class Helpers:
    cdef readonly Builder builder
    cdef readonly FlatModel flat
    cdef readonly dict known
    cdef readonly set clipped
    cdef dict constants

    cpdef int integer(self, object low, object high) except -1
    cdef Lit boolean(self) except *
    cdef Lit literal_of_row(self) except *
    cdef Lit literal_of_any(self) except *
