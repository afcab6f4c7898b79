cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int


@cython.final
cdef class Symbols:
    cdef list kept
    cdef vector[unsigned int] hashes
    cdef vector[const char*] names
    cdef vector[void*] meanings

    cdef find(self, const char* name, Int size)
    cdef add(self, bytes name, meaning)
    cdef Int _slot(self, const char* name, Int size, unsigned int hashed) noexcept
