cimport cython

from csp_cli.kernel.state.numbers cimport Word


@cython.final
cdef class RandomGenerator:
    cdef Word state

    cdef Word word(self) noexcept
    cdef double uniform(self) noexcept
