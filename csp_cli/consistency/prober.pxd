cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.propagation.engine cimport Engine
from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Var

@cython.final
cdef class Prober:
    cdef Engine engine
    cdef Store store
    cdef vector[Var] variables, owners
    cdef vector[Int] starts, values, places
    cdef vector[int] rerun
    cdef readonly Int count, width, probes

    cdef Int number_of(self, Var x, Int value) noexcept
    cdef bint is_left(self, Int value) noexcept
    cdef bint is_open(self, Int value) noexcept
    cdef int open_level(self) except -1
    cdef bint assume(self, Int value) except -1
    cdef bint assume_row(self, Word* row) except -1
    cdef bint resume_row(self, Word* row) except -1
    cdef bint discard(self, Int value) except -1
    cdef void record(self, Word* row) noexcept
    cdef int glance(self, Int value, Word* row) except -1
    cdef Int added_danger(self, Word* row, Word* left) noexcept
    cdef Int danger(self, Int value, Word* row) noexcept
    cdef bint keep_only(self, Word* row) except -1
    cdef bint _remove_others(self, Word* row) except -1
    cdef inline Int _size_in(self, Word* row, Word* other, Int place) noexcept
