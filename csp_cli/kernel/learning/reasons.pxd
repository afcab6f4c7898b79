cimport cython

from csp_cli.kernel.propagation.engine cimport Engine
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport Atom


@cython.final
cdef class Reasons:
    cdef Engine engine
    cdef ImplicationGraph graph
    cdef public object verifier
    cdef readonly Int naive

    cdef int of_entry(self, Int position, Atom need) except -1
    cdef int of_failure(self) except -1
    cdef int _ask(self, Int reason, Atom need) except -1
    cdef int _of_implied(self, Atom need) except -1
    cdef int _verify(self, Int reason, Atom need, Int first) except -1
