cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.relaxation.pool cimport Part, Pool
from csp_cli.relaxation.simplex cimport Ranked


@cython.final
cdef class CutSelection:
    cdef Pool pool
    cdef object auditor
    cdef Int longest
    cdef vector[vector[Part]] cuts
    cdef vector[Int] limits
    cdef vector[Ranked] ranking

    cdef bint offer(self, bint is_rounded) except -1
    cdef Int add_best(self, Int most) except -1
