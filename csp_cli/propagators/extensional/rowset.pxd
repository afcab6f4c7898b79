cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.kernel.state.trail cimport Trail

@cython.final
cdef class RowSet:
    cdef Trail trail
    cdef vector[Word] words, mask, group_bits
    cdef vector[Int] live, group_starts, group_words, residues
    cdef Int live_words

    cdef Int add_group(self, object rows) except -1
    cdef void clear_mask(self) noexcept
    cdef void add_to_mask(self, Int group) noexcept
    cdef int apply_mask(self, bint keep) except -1
    cdef bint meets(self, Int group) noexcept
    cdef Int count_in(self, Int group) noexcept
    cdef Int count(self) noexcept
    cdef inline bint _is_dense(self, Int group) noexcept
