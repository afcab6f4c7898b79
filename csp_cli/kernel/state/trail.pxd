cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.kernel.state.types cimport HoleEdit, Level, SavedInt, Snapshot, Span, Var

@cython.final
cdef class Trail:
    cdef int depth
    cdef vector[Level] levels
    cdef vector[Snapshot] snapshots
    cdef vector[SavedInt] ints
    cdef vector[HoleEdit] hole_edits
    cdef ImplicationGraph graph
    cdef vector[Var] touched
    cdef vector[Span] orderings

    cdef int push(self) except -1
    cdef int pop(self) except -1
    cdef int save_domain(self, Var x) except -1
    cdef int assign(self, Int* address, Int value) except -1
    cdef int assign_word(self, Word* address, Word value) except -1
    cdef int add_hole(self, Var x, Int first, Int last) except -1
    cdef int drop_hole(self, Var x, Int first, Int last) except -1
    cdef int add_ordering(self, void* start, Int words) except -1
    cdef int touch(self, Var x) except -1
