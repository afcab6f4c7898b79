cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.kernel.state.types cimport Var

@cython.final
cdef class Axis:
    cdef vector[Int] values
    cdef bint consecutive
    cdef Int width
    cdef vector[Word] supports

    cdef Int position(self, Int value) noexcept
    cdef void present(self, Var x, Word* words) noexcept

@cython.final
cdef class Relation:
    cdef Axis first, second

    cdef void set_pair(self, Int row, Int column, bint allowed) noexcept
