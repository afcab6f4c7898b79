cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.propagation.literals cimport Literals
from csp_cli.kernel.state.containers cimport ThinVector
from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.queue cimport PropagationQueue
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.types cimport Atom, Change, Var

cdef struct Watch:
    int clause   # its offset in the arena; for a binary clause, minus its tag
    int blocker  # a literal whose truth satisfies the clause; for a binary one, the other literal

ctypedef ThinVector[Watch] Watches

# What is known of a literal, beyond 0 for nothing.
cdef enum:
    SEEN_TRUE = 1
    PROPAGATED = 2  # true, and its watches have been visited


@cython.final
cdef class Clauses:
    cdef Store store
    cdef PropagationQueue queue
    cdef ImplicationGraph graph
    cdef Literals literals
    cdef vector[int] model_arena, nogood_arena, nogoods, noted, noted_depths, members
    cdef vector[Watches] watches
    cdef vector[char] known, phases, in_force
    cdef vector[Var] conflict
    cdef Int posted, binary_nogoods, failed_reason
    cdef int clock
    cdef bint keeps_short
    cdef vector[Atom] short_nogoods

    cdef int literal(self, Atom atom) except -1
    cdef int post(self, vector[Atom]* atoms, Int origin) except -1
    cdef Int learn(self, vector[int]* members, int glue) except? -1
    cdef int adopt(self, vector[Atom]* atoms) except -1
    cdef bint propagate(self, Int most_changes) except -1
    cdef void forget_above(self, Int depth) noexcept
    cdef bint explain(self, Int reason) except -1
    cdef Int origin_of(self, Int reason) noexcept
    cdef void count_degrees(self, int* degrees) noexcept
    cdef void mark_used(self, Int reason) noexcept
    cdef int reduce(self) except -1
    cdef int drop_nogoods_above(self, Int depth) except -1
    cdef int release_idle_literals(self) except -1
    cdef bint _load_members(self, vector[Atom]* atoms, int part) except -1
    cdef int _keep_short(self, vector[int]* members) except -1
    cdef int _literal(self, Atom atom, int part) except -1
    cdef int _add(self, vector[int]* members, int part, int tag) except -1
    cdef int _watch(self, int first, int second, int clause, int part) except -1
    cdef int* _clause_of(self, Int reason) noexcept
    cdef bint _propagate_units(self) except -1
    cdef bint _propagate_change(self, Change change) except -1
    cdef inline bint _propagate_literal(self, int literal) except -1
    cdef bint _visit(self, int literal, int part) except -1
    cdef int _record_conflict(self, Int reason, int literal, int other) except -1
    cdef inline bint _is_false(self, int literal) except -1
    cdef inline int _note(self, int literal, char state) except -1
    cdef int _compact(self, Int deepest_kept) except -1
    cdef int _drop_wide_binary_nogoods(self) except -1
    cdef bint _is_wide(self, int literal) noexcept


cdef inline bint has_work(Clauses clauses) noexcept:
    """Whether a change or a unit clause is waiting. Units are watches of literal 0."""
    return not clauses.queue.changes.empty() or clauses.known[0] != PROPAGATED
