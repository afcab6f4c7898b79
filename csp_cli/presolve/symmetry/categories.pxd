cimport cython
from libcpp.vector cimport vector

from csp_cli.flat.model cimport FlatModel
from csp_cli.flat.types cimport LinearRow, Lit
from csp_cli.kernel.state.numbers cimport Int


@cython.final
cdef class Categories:
    cdef FlatModel flat
    cdef vector[int] leaders, uses
    cdef vector[char] is_ordered
    cdef Int goal_call

    cdef int palette_of(self, int x) noexcept
    cdef void _note_literal(self, Lit literal) noexcept
    cdef void _note_row(self, LinearRow row) noexcept
    cdef void _join(self, int x, int y) noexcept
    cdef int _leader_of(self, int x) noexcept


cdef bint compares_two(FlatModel flat, LinearRow row) noexcept
