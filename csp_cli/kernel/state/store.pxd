cimport cython
from libcpp.deque cimport deque
from libcpp.vector cimport vector

from csp_cli.kernel.state.queue cimport PropagationQueue
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int, Range, Word
from csp_cli.kernel.state.trail cimport Trail
from csp_cli.kernel.state.types cimport Atom, Detail, Domain, Var

@cython.final
cdef class Store:
    cdef Trail trail
    cdef readonly PropagationQueue queue
    cdef deque[Domain] domains
    cdef deque[Detail] details
    cdef readonly Int changes, checks
    cdef Int bitset_words, work_before_poll
    cdef readonly bint recording
    cdef ImplicationGraph graph
    cdef Int work_before, polled_at
    cdef public object poll
    cdef public Int origin

    cdef Var add_variable(self, Int low, Int high) except NULL
    cdef Var var(self, Int index) except NULL
    cdef bint set_min(self, Var x, Int value, Int reason) except -1
    cdef bint set_max(self, Var x, Int value, Int reason) except -1
    cdef bint fix(self, Var x, Int value, Int reason) except -1
    cdef bint remove(self, Var x, Int value, Int reason) except -1
    cdef bint remove_range(self, Var x, Int low, Int high, Int reason) except -1
    cdef bint remove_bits(self, Var x, Int start, Word gone, Int reason) except -1
    cdef bint narrow(self, Var x, Range limits, Int reason) except -1
    cdef bint restrict(self, Var x, vector[Range]* ranges, Int reason) except -1
    cdef bint enforce(self, Atom atom, Int reason) except -1
    cpdef int spend(self, Int work) except -1
    cdef int poll_if_overdue(self) except -1
    cdef int _poll_now(self) except -1
    cpdef Int work(self) noexcept
    cdef inline int _before_change(self, Var x) except -1
    cdef inline int _raise_min(self, Var x, Int value) except -1
    cdef inline int _lower_max(self, Var x, Int value) except -1
    cdef bint _cut(self, Var x, Int low, Int high) except -1
    cdef bint _cut_and_record(self, Var x, Int low, Int high, Int reason) except -1
    cdef bint _refuse(self, Atom atom, Int reason) noexcept
    cdef int _allow_holes(self, Var x) except -1
