cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.propagation.literals cimport Literals
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Atom, Var, Watch


@cython.final
cdef class Clauses:
    cdef Store store
    cdef ImplicationGraph graph
    cdef Literals literals
    cdef vector[int] memory, learned, noted, noted_levels
    cdef vector[vector[Watch]] watches
    cdef vector[char] known, phases
    cdef int clock

    cdef int handle(self, Atom atom) except -1
    cdef Int add(self, vector[int]* members, int glue) except? -1
    cdef bint propagate(self) except -1
    cdef void forget_above(self, int level) noexcept
    cdef bint explain(self, Int reason) except -1
    cdef void mark_used(self, Int reason) noexcept
    cdef int reduce(self) except -1
    cdef int release_idle_literals(self) except -1
    cdef bint _fire_between(self, Var x, Int low, Int high, int passed) except -1
    cdef bint _fire(self, int literal) except -1
    cdef inline bint _is_false(self, int literal) except -1
    cdef inline int _note(self, int literal, char state) except -1
    cdef int _watch(self, int clause) except -1
    cdef int _compact(self) except -1
