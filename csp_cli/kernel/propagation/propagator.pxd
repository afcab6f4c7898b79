from libcpp.vector cimport vector

from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Atom, Var

cdef class Propagator:
    cdef Store store
    cdef readonly Int id, origin
    cdef vector[Var] scope
    cdef bint repeats_a_variable, thrifty
    cdef int rest, resting

    cdef Var attach(self, Int index, int events) except NULL
    cdef Atom attach_atom(self, object atom, bint for_falsity) except *
    cdef int listen(self, Var x, int events, int tag) except -1
    cdef int refute(self, Atom guard) except -1
    cdef int propagate(self) except -1
    cdef bint on_removal(self, int tag, Int low, Int high) except -1
    cdef bint explain(self, ImplicationGraph graph, Atom atom) except -1
    cdef bint cite_guard(self, ImplicationGraph graph, Atom guard, Atom atom) except -1
    cdef bint is_resting(self) noexcept
    cdef int conclude(self, bint consistent, Int changes_before) noexcept
