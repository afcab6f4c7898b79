cimport cython
from libcpp.vector cimport vector

from csp_cli.flat.types cimport Call, FlatVariable, LinearRow, Lit, LiteralSet, Summand, View
from csp_cli.kernel.state.numbers cimport Int


@cython.final
cdef class FlatModel:
    cdef vector[FlatVariable] variables
    cdef dict sparse_domains
    cdef vector[Lit] literals
    cdef vector[LiteralSet] clauses, at_most_ones
    cdef vector[Summand] summands
    cdef vector[LinearRow] rows
    cdef vector[int] arguments
    cdef vector[Call] calls
    cdef readonly list predicates
    cdef vector[View] views
    cdef public list goals
    cdef public bint is_infeasible

    cpdef int add_variable(self, Int low, Int high) except -1
    cpdef bint narrow(self, int x, Int low, Int high) except -1
    cpdef int root_of(self, int x) noexcept
    cdef Lit literal(self, int x, int kind, Int value) noexcept
    cdef Lit resolve(self, Lit literal) noexcept
    cdef int eliminate(self, View view) except -1
