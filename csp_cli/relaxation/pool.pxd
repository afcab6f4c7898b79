cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Range
from csp_cli.relaxation.simplex cimport DualSimplex

cdef struct Part:
    int column
    Int factor

# low <= the sum of the row's parts <= high. Both limits hold in every solution.
cdef struct PoolRow:
    Int low
    Int high
    double reach  # no limit, and no partial sum, is larger
    double scale  # the LP has the row times this
    int age       # at how many looks in a row it was of no use
    bint is_active
    bint is_cut
    bint has_reals

# A row of the pool, and what it is multiplied by.
cdef struct Multiple:
    int row
    Int weight

cdef inline Int common_divisor(Int a, Int b) noexcept:
    while b and a != 1:
        a, b = b, a % b
    return a


@cython.final
cdef class Pool:
    cdef DualSimplex lp
    cdef vector[Range] bounds
    cdef vector[char] is_real
    cdef vector[vector[Part]] parts
    cdef vector[PoolRow] rows
    cdef vector[int] active
    cdef vector[Multiple] multiples
    cdef vector[Part] total
    cdef vector[int] slots, variable_bounds
    cdef Int limit, dropped

    cdef int add_column(self, double cost, Range span, bint is_real) except -1
    cdef bint add(self, vector[Part]* parts, Int low, Int high, bint is_cut) except -1
    cdef bint is_variable_bound(self, int row) noexcept
    cdef bint _is_switch(self, int column) noexcept
    cdef int activate(self, int row) except -1
    cdef Int activate_violated(self, Int most) except -1
    cdef void note_use(self) noexcept
    cdef int retire_idle_rows(self, int age) except -1
    cdef int drop_fixed_columns(self) except -1
    cdef double weight_of_cuts(self) noexcept
    cdef double activity(self, int row) noexcept
    cdef int add_up(self) except -1
    cdef int add_term(self, int column, Int factor) except -1
    cdef int drop_zeros(self) except -1
    cdef int _forget_old_cuts(self) except -1
