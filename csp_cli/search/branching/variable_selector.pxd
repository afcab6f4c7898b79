cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.random_generator cimport RandomGenerator
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Var

cdef enum:
    # Once a value has failed in a domain wider than this, the domain is halved, not walked through.
    WIDE = 256


@cython.final
cdef class VariableSelector:
    cdef Store store
    cdef RandomGenerator random
    cdef bint weighted, by_size, by_minimum, shuffled
    cdef vector[Var] candidates
    cdef vector[Int] positions, winners, stale
    cdef vector[double] weights, scores
    cdef vector[bint] is_stale
    cdef Int urgent, leaves
    cdef double increment

    cdef Var choose(self) except? NULL
    cdef bint is_urgent(self, Var x) noexcept
    cdef int bump(self, Var x) except -1
    cdef int decay(self) except -1
    cpdef int perturb(self) except -1
    cdef int _mark(self, Int position) except -1
    cdef int _mark_all(self) except -1
    cdef void _rescan(self, Int block) noexcept
    cdef bint _beats(self, Int node, Int rival) noexcept
