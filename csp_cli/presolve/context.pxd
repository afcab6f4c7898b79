cimport cython
from libcpp.vector cimport vector

from csp_cli.flat.builder cimport Builder
from csp_cli.flat.model cimport FlatModel
from csp_cli.flat.types cimport LinearRow, Lit, Summand
from csp_cli.kernel.state.numbers cimport Int, Range

# The most general view that may stand for a variable, from the freest to the strictest.
cdef enum:
    BY_LITERAL
    BY_AFFINE
    BY_SHIFT
    BY_EQUAL
    BY_NOTHING


@cython.final
cdef class Context:
    cdef readonly FlatModel flat
    cdef readonly Builder builder
    cdef readonly Int work, allowance
    cdef Int next_poll
    cdef vector[Range] seen
    cdef vector[char] limits
    cdef vector[Summand] terms

    cpdef int spend(self, Int steps) except -1
    cpdef bint is_spent(self) noexcept
    cdef int touch(self, int x) noexcept
    cdef Lit current(self, Lit literal) except *
    cdef int require(self, Lit literal) except -1
    cdef Range activity(self, LinearRow row) noexcept
    cdef int load_row(self, LinearRow row) except -1
    cdef int find_limits(self) except -1
    cdef bint substitute(self, int x, Int factor, int y, Int offset) except -1
    cdef bint substitute_literal(self, Lit literal, Lit by) except -1
    cdef void shorten_views(self, int x) noexcept
