cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport Change, Notice, Slot, Var

@cython.final
cdef class PropagationQueue:
    cdef readonly list propagators
    cdef vector[Slot] slots
    cdef vector[int] heads, tails
    cdef vector[Notice] notices
    cdef Int next_notice
    cdef vector[Change] changes
    cdef int clause_flags

    cdef int add(self, object propagator, int cost) except -1
    cdef inline void schedule(self, int propagator) noexcept
    cdef int wake(self, Var x, int events, Int low, Int high) except -1
    cdef inline int wake_clauses(self, Var x, int events, Int low, Int high) except -1
    cdef inline void wake_watchers(self, Var x, int events) noexcept
    cdef int take_propagator(self) noexcept
    cdef Int count_queued(self) noexcept
    cdef Notice take_notice(self) noexcept
    cdef void drop_queued(self) noexcept
    cdef void clear(self) noexcept
