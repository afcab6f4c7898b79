cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport Atom, Mark, Var


@cython.final
cdef class Literals:
    cdef vector[Atom] atoms
    cdef vector[vector[Mark]] bounds, values
    cdef vector[int] free

    cdef int handle(self, Atom atom) except -1
    cdef Int first_mark(self, vector[Mark]* marks, Int value) noexcept
    cdef int release(self, int literal) except -1
