cimport cython
from libcpp.vector cimport vector

from csp_cli.flat.types cimport Lit


@cython.final
cdef class BinaryGraph:
    cdef vector[Lit] literals
    cdef vector[int] starts, targets, clauses
