cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.dice cimport Dice
from csp_cli.kernel.numbers cimport Int
from csp_cli.kernel.store cimport Store
from csp_cli.kernel.types cimport Atom, Var
from csp_cli.search.chooser cimport Chooser


@cython.final
cdef class Script:
    cdef Store store
    cdef Chooser chooser
    cdef Dice dice
    cdef vector[Var] variables
    cdef vector[int] phases, ends, variable_choices, value_choices
    cdef vector[Int] degrees, tries
    cdef Int first_open

    cdef Atom decision(self) noexcept
    cdef double _score(self, Var x, int choice) noexcept
    cdef Atom _without_walking(self, Atom decision) noexcept
    cdef Atom _branch(self, Var x, int choice) noexcept
