cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.propagation.engine cimport Engine
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.learning.reasons cimport Reasons
from csp_cli.kernel.state.types cimport Atom, Cause


@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef ImplicationGraph graph
    cdef readonly Reasons reasons
    cdef vector[Atom] needs, selectors
    cdef vector[char] states, levels_in_use
    cdef vector[int] marked, nogood, involved
    cdef int level, back_level, glue
    cdef Int open_count

    cdef bint begin(self) except -1
    cdef int learn(self) except -1
    cdef int trace_to_assumptions(self) except -1
    cdef int _explain(self, Int position, Atom need) except -1
    cdef int _cite_selector(self, Int reason) except -1
    cdef int _take_causes(self) except -1
    cdef int _need(self, Cause cause) except -1
    cdef int _minimise(self) except -1
    cdef bint _follows(self, Int position, Atom need, int depth) except -1
    cdef bint _is_subsumed(self, Int position) noexcept
    cdef void _measure_glue(self) noexcept
