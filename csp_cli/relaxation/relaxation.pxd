cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.propagation.engine cimport Engine
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.relaxation.columns cimport Columns
from csp_cli.relaxation.combination cimport Combination
from csp_cli.relaxation.cuts.rounding cimport Rounding
from csp_cli.relaxation.cuts.selection cimport CutSelection
from csp_cli.relaxation.derived_rows cimport DerivedRows
from csp_cli.relaxation.pool cimport Pool
from csp_cli.relaxation.simplex cimport DualSimplex


@cython.final
cdef class Relaxation:
    cdef Engine engine
    cdef Store store
    cdef DualSimplex lp
    cdef readonly Pool pool
    cdef Columns columns
    cdef Combination combination
    cdef DerivedRows derived
    cdef CutSelection selection
    cdef Rounding rounding
    cdef object separators, auditor
    cdef public object disturb, exact_check
    cdef double cost_scale, cost_offset, uncut_objective
    cdef Int step, residue, charged, rounds, rounds_left, idle_rounds, exact_checks_due
    cdef Int next_separation, separation_gap
    cdef public bint may_tie
    cdef readonly bint has_solved_root
    cdef readonly double root_bound
    cdef int status
    cdef vector[double] point
    cdef bint has_goal, has_separators, is_stale
    cdef readonly Int solves, failures, cuts

    cdef bint is_due(self) noexcept
    cdef bint tighten(self) except -1
    cdef void ask_for_cuts(self) noexcept
    cdef bint cut(self) except -1
    cdef bint cut_at_node(self) except -1
    cdef bint take_root(self) except -1
    cdef bint _round_goal(self) except -1
    cdef bint confirm(self) except -1
    cdef double cutoff(self) noexcept
    cdef int charge(self) except -1
    cdef bint _seems_refuted(self) noexcept
    cdef bint _settle(self) except -1
    cdef Int _separate(self, bint is_heavy) except -1
    cdef bint _solve_and_enforce(self, double cutoff) except -1
    cdef int _solve(self, double cutoff) except -1
    cdef int _load_multipliers(self) except -1
