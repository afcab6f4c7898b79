cimport cython
from libcpp.vector cimport vector

from csp_cli.flat.model cimport FlatModel
from csp_cli.flat.types cimport Lit, Summand
from csp_cli.kernel.state.numbers cimport Int


@cython.final
cdef class Builder:
    cdef readonly FlatModel flat
    cdef readonly object poll
    cdef public int origin
    cdef public bint simplifies
    cdef vector[Lit] members
    cdef vector[Summand] terms
    cdef vector[int] slots
    cdef int relation
    cdef Int constant
    cdef double reach
    cdef object large_row
    cdef dict numbered

    cdef int add_clause(self) except -1
    cdef int add_binary(self, Lit one, Lit other) except -1
    cdef int add_at_most_one(self) except -1
    cdef int tie_any(self, Lit head, bint both_ways) except -1
    cdef void begin_row(self, int relation, Int constant) noexcept
    cdef bint add_term(self, Int factor, int x) except -1
    cdef void end_row(self) noexcept
    cpdef int load_row(self, dict coefficients, str relation, object constant) except -1
    cdef int negate_row(self) except -1
    cdef int add_row(self, Lit guard) except -1
    cdef int tie_row(self, Lit head) except -1
    cdef bint is_row_a_literal(self) noexcept
    cdef Lit row_as_literal(self) noexcept
    cpdef int number_of(self, object predicate) except -1
    cdef int add_call(self, int predicate, int* xs, Int count, Lit guard) except -1
    cdef bint simplify_members(self) noexcept
    cdef bint _load_words(self, dict coefficients, int relation, Int sign, object constant) except -1
    cdef int _add_row_as_clauses(self, Lit guard) except -1
