cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.model.packed cimport Packed, PackedConstraint


@cython.final
cdef class Packer:
    cdef readonly Packed packed
    cdef vector[double] magnitudes
    cdef PackedConstraint current
    cdef double reach

    cdef bint pack(self, tuple layout, list arguments, int number) except -1
    cdef bint _pack_terms(self, int kind, list arguments) except -1
    cdef bint _add(self, object weight, object term) except -1
    cdef bint _add_tests(self, object truths, int value) except -1
    cdef Int _index_of(self, object term) except -2
