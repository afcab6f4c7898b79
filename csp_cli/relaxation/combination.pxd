cimport cython
from libcpp.vector cimport vector

from csp_cli.relaxation.pool cimport Pool

cdef extern from *:
    """
    #ifdef __SIZEOF_INT128__
    typedef __int128 csp_wide;
    #define CSP_WIDE_REACH 1e36
    #else
    typedef long long csp_wide;
    #define CSP_WIDE_REACH 1e18
    #endif
    """
    # 128 bits where the compiler has them. With 64 the rows are only weaker.
    ctypedef long long Wide "csp_wide"
    const double WIDE_REACH "CSP_WIDE_REACH"

cdef struct Multiplier:
    int row
    double value


@cython.final
cdef class Combination:
    cdef Pool pool
    cdef object auditor
    cdef vector[Multiplier] multipliers
    cdef vector[Wide] sums
    cdef vector[int] touched
    cdef Wide limit

    cdef int add_up(self) except -1
    cdef bint _round_multipliers(self) noexcept
    cdef int _shrink(self) except -1
