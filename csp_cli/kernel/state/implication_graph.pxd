cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.kernel.state.types cimport Atom, Cause, Inference, Var


@cython.final
cdef class ImplicationGraph:
    cdef vector[Inference] entries
    cdef int level
    cdef Inference refused
    cdef Int position
    cdef Atom stated
    cdef vector[Cause] causes
    cdef vector[Int] scratch

    cdef int record(self, Atom atom, Int last, Int reason, Int old_min, Int old_max) except -1
    cdef void truncate(self, Int size) noexcept
    cdef void take_as_root(self, Var x) noexcept
    cdef Int position_of(self, Atom atom) noexcept
    cdef Int low(self, Var x) noexcept
    cdef Int high(self, Var x) noexcept
    cdef Int least(self, Var x, Int sign) noexcept
    cdef bint had(self, Var x, Int value) noexcept
    cdef bint was_fixed(self, Var x) noexcept
    cdef bint held(self, Atom atom) noexcept
    cdef Word window(self, Var x, Int start) noexcept
    cdef bint cite(self, Atom atom) except -1
    cdef bint cite_if_held(self, Atom atom) except -1
    cdef bint cite_holes(self, Var x, Int low, Int high) except -1
    cdef bint cite_domain(self, Var x) except -1
    cdef bint cite_disjoint(self, Var x, Var y) except -1
    cdef int _append(self, Atom atom, Int last, Int reason, Int old, int* latest) except -1
    cdef int _append_hole(self, Atom atom, Int last, Int reason) except -1
    cdef Int _position_of_absence(self, Var x, Int value) noexcept
