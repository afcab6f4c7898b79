cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.domain cimport negation
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport Atom, Mark

# The literals of the constant variable 0.
cdef enum:
    TRUE_LITERAL
    FALSE_LITERAL


@cython.final
cdef class Literals:
    cdef vector[Atom] atoms
    cdef vector[int] free

    cdef int of_atom(self, Atom atom) except -1
    cdef int release(self, int pair) except -1
    cdef int _new_pair(self, Atom atom) except -1


cdef inline Atom atom_of(Literals literals, int literal) noexcept:
    return negation(literals.atoms[literal >> 1]) if literal & 1 else literals.atoms[literal >> 1]

cdef inline Int first_mark(vector[Mark]* marks, Int value) noexcept:
    """The index of the first mark whose value is at least this one."""
    cdef Int low = 0, high = marks.size(), middle
    if not high or value <= marks[0][0].value:
        return 0
    # The values are distinct, which bounds the index. If they are consecutive, the bound is exact.
    high = min(high, value - marks[0][0].value)
    if marks[0][high - 1].value < value:
        return high
    while low < high:
        middle = (low + high) >> 1
        if marks[0][middle].value < value:
            low = middle + 1
        else:
            high = middle
    return low
