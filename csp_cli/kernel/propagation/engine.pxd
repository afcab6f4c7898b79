cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.queue cimport PropagationQueue
from csp_cli.kernel.propagation.clauses cimport Clauses
from csp_cli.kernel.state.containers cimport ThinVector
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Atom

@cython.final
cdef class Engine:
    cdef readonly Store store
    cdef PropagationQueue queue
    cdef Clauses clauses
    cdef object creep
    cdef readonly object search
    cdef Int root_depth, refuted_depth, steps
    cdef readonly Int propagations, notices, culprit

    cdef int add_clause(self, vector[Atom]* atoms) except -1
    cpdef Int origin_of(self, Int reason) noexcept
    cdef int count_degrees(self, vector[int]* degrees) except -1
    cpdef bint propagate(self) except -1
    cdef int propagate_one_wave(self) except -1
    cpdef int push(self) except -1
    cpdef int pop(self) except -1
    cdef bint impose(self, Atom atom, Int reason) except -1
    cdef int _drop_retired_from(self, ThinVector[int]* watchers) except -1
    cdef bint _cut_creep_short(self, Int steps) except -1
    cdef inline bint _propagate_clauses(self, Int most_changes) except -1
    cdef inline bint _deliver_notice(self) except -1
    cdef inline bint _run(self, int propagator) except -1
