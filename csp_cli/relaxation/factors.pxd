cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int

cdef struct Entry:
    int index
    double value

cdef struct Pivot:
    int row
    int place
    double value

# An elementary matrix: the stretch of `entries` from `start` to `end`, beside one index.
cdef struct Eta:
    int index
    int start
    int end
    double pivot


@cython.final
cdef class Factors:
    cdef vector[vector[Entry]] columns, above, beside
    cdef vector[vector[int]] patterns
    cdef vector[Pivot] pivots
    cdef vector[Eta] lower, updates
    cdef vector[Entry] entries
    cdef vector[int] counts, slots, open_places, short_columns, short_rows
    cdef vector[char] row_is_done, place_is_done
    cdef Int work, size

    cdef int begin(self, Int count) except -1
    cdef bint factorise(self) except -1
    cdef void solve(self, double* by_row, double* by_place) noexcept
    cdef void solve_transposed(self, double* by_place, double* by_row) noexcept
    cdef int replace(self, int place, double* column) except -1
    cdef bint is_worn(self) noexcept
    cdef int _take_unit_columns(self) except -1
    cdef Pivot _next_pivot(self) noexcept
    cdef Pivot _pivot_in(self, int place) noexcept
    cdef int _eliminate(self, Pivot pivot) except -1
    cdef int _subtract(self, int place, double factor, int start) except -1
