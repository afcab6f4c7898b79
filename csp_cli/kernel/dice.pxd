cimport cython

from csp_cli.kernel.numbers cimport Word


@cython.final
cdef class Dice:
    cdef Word state

    cdef Word word(self) noexcept
    cdef double roll(self) noexcept
