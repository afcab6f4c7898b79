cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Word

# The name's last eight bytes are here too, which spares most look-ups a visit to the name.
cdef struct Symbol:
    Word ending
    const char* name
    int size
    int meaning  # its place in `meanings`
    # If it is a variable, its index and how far its values are from 0. Otherwise -1.
    int variable
    float magnitude


@cython.final
cdef class Symbols:
    cdef list meanings
    cdef vector[Symbol] slots

    cdef find(self, const char* name, Int size)
    cdef add(self, const char* name, Int size, meaning, int variable, float magnitude)
    cdef Symbol* slot_of(self, const char* name, Int size) noexcept
