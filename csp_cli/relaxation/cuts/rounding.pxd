cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.relaxation.cuts.selection cimport CutSelection
from csp_cli.relaxation.pool cimport Pool

# A column, or the slack of a row, as its distance from one of its ends.
cdef struct Distance:
    int index
    bint is_slack
    bint is_real
    bint from_top
    Int factor
    Int width
    double value  # at the point of the LP


@cython.final
cdef class Rounding:
    cdef Pool pool
    cdef CutSelection selection
    cdef vector[Distance] terms
    cdef Int limit

    cdef int load(self) except -1
    cdef int snap(self, Int divisor) except -1
    cdef bint round_by_best_divisor(self) except -1
    cdef double estimate(self, Int divisor) noexcept
    cdef bint round_by(self, Int divisor) except -1
    cdef void _complement(self, Int at) noexcept
