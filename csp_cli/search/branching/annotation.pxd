cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.random_generator cimport RandomGenerator
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Atom, Var
from csp_cli.search.branching.variable_selector cimport VariableSelector


@cython.final
cdef class AnnotationBrancher:
    cdef Store store
    cdef VariableSelector selector
    cdef RandomGenerator random
    cdef vector[Var] variables
    cdef vector[int] phases, ends, variable_choices, value_choices
    cdef vector[Int] degrees, tries
    cdef Int first_open

    cdef Atom decision(self) noexcept
    cdef double _score(self, Var x, int choice) noexcept
    cdef Atom _without_walking(self, Atom decision) noexcept
    cdef Atom _branch(self, Var x, int choice) noexcept
