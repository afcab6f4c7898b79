cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef enum:
    # The weighted sum of the terms, against the constant.
    SUM_AT_MOST
    SUM_EQUAL
    SUM_UNEQUAL
    # Each term says that its variable, which is 0 or 1, equals its weight.
    ANY_OF
    ALL_OF

# With a guard: (guard = 1) -> the condition, and the converse too if it `is_reified`.
cdef struct PackedConstraint:
    int64_t constant
    int number  # among the Model's constraints
    int start
    int size
    int guard  # a variable, or -1
    char shape
    char is_reified

cdef struct PackedTerm:
    int variable
    int weight


@cython.final
cdef class Packed:
    cdef vector[PackedConstraint] constraints
    cdef vector[PackedTerm] terms
