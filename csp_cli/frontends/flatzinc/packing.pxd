cimport cython
from libcpp.vector cimport vector

from csp_cli.frontends.flatzinc.scanner cimport Scanner
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.model.packed cimport Packed, PackedConstraint

# A constant if `variable` is -1. `magnitude` is how far from 0 it can be.
cdef struct Operand:
    int variable
    Int value
    double magnitude

# A stretch of `operands`.
cdef struct Argument:
    int start
    int size
    bint is_array


@cython.final
cdef class Packer:
    cdef readonly Packed packed
    cdef Scanner scanner
    cdef vector[float] magnitudes
    cdef vector[Operand] operands
    cdef vector[Argument] arguments
    cdef PackedConstraint current
    cdef double reach

    cdef bint pack(self, bytes name, int number) except -1
    cdef bint _read_arguments(self) except -1
    cdef bint _read_operands(self, bint may_be_many) except -1
    cdef bint _take_object(self, object meaning) except -1
    cdef bint _pack_terms(self, int layout) except -1
    cdef bint _add(self, Int weight, Operand term) except -1
    cdef bint _add_tests(self, Argument truths, int value) except -1
