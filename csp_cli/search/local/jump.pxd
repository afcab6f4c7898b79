cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.random_generator cimport RandomGenerator
from csp_cli.kernel.state.store cimport Store

# What a variable adds to a row: the factor times its value, or times the truth of
# `variable kind value`. With a factor of 0 that atom is the row's guard.
cdef struct Incidence:
    int variable
    int row
    int kind
    Int value
    Int factor

cdef struct WeightedRow:
    int start  # of its stretch of `incidences`
    int size
    int relation
    int place  # in `violated`, or -1
    bint applies
    Int surplus  # the sum less the constant
    double unit
    double weight


@cython.final
cdef class FeasibilityJump:
    cdef Store store
    cdef RandomGenerator random
    cdef vector[Incidence] incidences
    cdef vector[vector[Incidence]] columns
    cdef vector[WeightedRow] rows
    cdef vector[int] violated
    cdef vector[Int] values, candidates
    cdef vector[double] costs
    cdef double increment
    cdef Int destination, steps
    cdef readonly Int jumps, fewest_violated

    cpdef bint run(self, Int work) except -1
    cdef int _step(self) except -1
    cdef bint _may_help(self, Incidence each, WeightedRow* row) noexcept
    cdef double _best_gain(self, int x) except? -1
    cdef int _list_candidates(self, int x) except -1
    cdef int _add_costs(self, Incidence* first, Int count) except -1
    cdef int _move(self, int x, Int value) except -1
    cdef int _review(self, int number) except -1
    cdef void _raise_weight(self, WeightedRow* row) noexcept
    cdef Int _below(self, Int limit) noexcept
