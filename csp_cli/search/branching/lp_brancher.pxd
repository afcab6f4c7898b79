cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.random_generator cimport RandomGenerator
from csp_cli.kernel.state.types cimport Atom
from csp_cli.relaxation.relaxation cimport Relaxation
from csp_cli.relaxation.simplex cimport Ranked

# The objective's rise for each unit that a branch moved a column, summed, and how many times.
cdef struct PseudoCost:
    double total
    double count


@cython.final
cdef class LpBrancher:
    cdef Relaxation relaxation
    cdef RandomGenerator random
    cdef vector[PseudoCost] pseudo_costs
    cdef vector[Ranked] fractional
    cdef vector[double] point
    cdef PseudoCost average
    cdef Int way, cursor, probing_work
    cdef double distance, objective_before
    cdef bint dives

    cdef Atom decision(self, Int* guide) except *
    cdef Atom completion(self) noexcept
    cdef void note_solve(self) noexcept
    cdef void forget(self) noexcept
    cdef int _list_fractional(self) except -1
    cdef Int _by_pseudo_costs(self) except -1
    cdef double _probe(self, Int column, bint goes_up) except -1
    cdef Int _nearest_to_whole(self, Int* guide) noexcept
    cdef double _wanted(self, Int column, Int* guide) noexcept
    cdef double _rise(self, Int column, bint goes_up) noexcept
    cdef void _record(self, Int way, double rise) noexcept
