cimport cython

from csp_cli.frontends.flatzinc.symbols cimport Symbols
from csp_cli.kernel.state.numbers cimport Int


# Where an item is in the data.
cdef struct Place:
    int start
    int end
    int line
    int line_start


@cython.final
cdef class Scanner:
    cdef bytes data
    cdef const unsigned char* text
    cdef Int at, end, line, line_start
    cdef str name
    cdef Symbols symbols
    cdef dict ranges
    cdef list lines

    cdef int peek(self) noexcept
    cdef bint takes(self, int sign) noexcept
    cdef bint takes_pair(self, int sign) noexcept
    cdef bint skip_past(self, int sign) noexcept
    cdef bint skips_bare_annotation(self) noexcept
    cpdef expect(self, str sign)
    cpdef bytes word(self)
    cdef value(self, int depth, bint in_annotation)
    cdef list values(self, str closer, int depth, bint in_annotation)
    cdef origin(self, Place place)


cdef inline bint is_letter(int byte) noexcept:
    return c'a' <= (byte | 32) <= c'z' or byte == c'_'

cdef inline bint is_digit(int byte) noexcept:
    return c'0' <= byte <= c'9'
