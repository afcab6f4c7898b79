from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Atom, Term, Var

cdef Atom atom_of(Var x, int kind, Int value) noexcept
cdef bint is_small(object number) except -1

cdef class RowReader:
    cdef Store store
    cdef vector[Var] places
    cdef Atom always, atom
    cdef vector[Atom] atoms
    cdef vector[Term] terms
    cdef int relation
    cdef Int constant
    cdef double reach
    cdef vector[int] slots
    cdef bint as_written

    cdef bint _read_atoms(self, object conditions) except -1
    cdef bint _read_atom(self, object condition) except -1
    cdef bint _read_row(self, object comparison) except -1
    cdef bint _read_side(self, object side, Int sign) except -1
    cdef bint _add_term(self, Int factor, object variable) except -1
    cdef void _negate_row(self) noexcept
