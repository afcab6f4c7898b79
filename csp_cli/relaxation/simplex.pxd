cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.relaxation.factors cimport Entry, Factors

cdef enum:
    OPTIMAL
    INFEASIBLE
    UNFINISHED  # the duals are feasible, and so still give a bound

# Something to be sorted by a key, lowest first.
cdef struct Ranked:
    double key
    int index

cdef inline bint comes_first(Ranked a, Ranked b) noexcept:
    return a.key < b.key or (a.key == b.key and a.index < b.index)

# A variable that could enter the basis: how fast its reduced cost nears 0, and how far it has to go.
cdef struct Candidate:
    int index
    double slope
    double room

cdef struct Basis:
    vector[int] basic
    vector[int] places
    vector[char] is_high
    vector[double] values
    vector[double] reduced
    vector[double] weights


@cython.final
cdef class DualSimplex:
    cdef int size
    cdef Factors factors
    cdef vector[vector[Entry]] rows, columns
    cdef vector[double] costs, lows, highs, values, reduced, weights, shifts
    cdef vector[double] alphas, rho, column, tau, scratch
    cdef vector[int] basic, places, touched
    cdef vector[char] is_high
    cdef vector[Candidate] candidates
    cdef Basis saved
    cdef Int steps, pivots, flips, factorisations
    cdef double objective, ray_sign
    cdef bint is_factorised, has_shifts

    cdef int add_column(self, double cost, double low, double high) except -1
    cdef int add_row(self, vector[Entry]* entries, double low, double high) except -1
    cdef int keep_rows(self, vector[char]* kept) except -1
    cdef void set_bounds(self, int j, double low, double high) noexcept
    cdef int solve(self, Int most_work, Int most_pivots, double cutoff) except -1
    cdef double probe(self, int j, double low, double high, Int pivots, double cutoff) except? -1
    cdef int drop_columns(self, vector[char]* is_dropped) except -1
    cdef int load_inverse_row(self, int place) except -1
    cdef Int work(self) noexcept
    cdef int _pivot(self, int place, int entering, bint is_above) except -1
    cdef void _move(self, int j, double value) noexcept
    cdef void _apply_shifts(self) noexcept
    cdef int _leaving_place(self) noexcept
    cdef int _price(self, double sign) except -1
    cdef int _ratio_test(self, double infeasibility) noexcept
    cdef void _load_column(self, int j) noexcept
    cdef void _update_weights(self, int place) noexcept
    cdef int _factorise(self) except -1
    cdef int _replace_dependent_columns(self) except -1
    cdef int _recompute(self) except -1
