cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.propagation.engine cimport Engine
from csp_cli.kernel.propagation.propagator cimport Propagator
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport Atom, Mark
from csp_cli.relaxation.columns cimport Columns
from csp_cli.relaxation.pool cimport Part, Pool

# A row that was propagated: the stretch of `parts` up to `end` is at most `limit`.
cdef struct Derived:
    Int position  # in the implication graph, of its first consequence
    Int end
    Int limit


cdef class DerivedRows(Propagator):
    cdef Engine engine
    cdef Pool pool
    cdef Columns columns
    cdef object auditor
    cdef vector[Derived] rows
    cdef vector[Part] parts
    cdef vector[Mark] moves
    cdef vector[Atom] causes
    cdef Int count, conflicts
    cdef bint has_explained

    cdef bint enforce(self) except -1
    cdef bint fail_by(self, list causes) except -1
    cdef int _keep(self, Int limit) except -1
    cdef bint explain(self, ImplicationGraph graph, Atom atom) except -1
    cdef Int _gather_moves(self, ImplicationGraph graph, Int number) except? -1
