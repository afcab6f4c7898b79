cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Range
from csp_cli.kernel.state.types cimport Atom

# The kinds of column that are not an atom as 0 or 1. These match program.py.
cdef enum:
    WHOLE_VARIABLE = 4
    REAL = 5


@cython.final
cdef class Columns:
    cdef vector[Atom] atoms
    cdef vector[Range] bounds
    cdef vector[int] open

    cdef inline Range bounds_of(self, Int column) noexcept
    cdef inline Atom bound_on(self, Int column, bint is_lower, Int value) noexcept
