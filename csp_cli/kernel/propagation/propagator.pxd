from csp_cli.kernel.state.containers cimport SmallVector
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport AT_LEAST, AT_MOST, CHANGED, EQUAL, FIXED, LOWERED, RAISED, Atom, Var

cdef class Propagator:
    cdef Store store
    cdef readonly int id, origin
    cdef SmallVector[Var] scope
    cdef unsigned char repeats_a_variable, throttled
    cdef short backoff, skips_left

    cdef int post(self, Store store, int cost) except -1
    cdef Var attach(self, Int index, int events) except NULL
    cdef Atom attach_atom(self, object atom, bint for_falsity) except *
    cdef int listen(self, Var x, int events, int tag) except -1
    cdef int refute(self, Atom guard) except -1
    cdef int propagate(self) except -1
    cdef bint on_removal(self, int tag, Int low, Int high) except -1
    cdef bint explain(self, ImplicationGraph graph, Atom atom) except -1
    cdef bint cite_guard(self, ImplicationGraph graph, Atom guard, Atom atom) except -1
    cdef bint skips_costly_part(self) noexcept
    cdef int update_backoff(self, bint consistent, Int changes_before) noexcept

cdef inline int events_that_entail(int kind) noexcept:
    """The events after which an atom of this kind may have become true."""
    if kind == AT_LEAST:
        return RAISED
    if kind == AT_MOST:
        return LOWERED
    return FIXED if kind == EQUAL else CHANGED
