# The kernel's plain data.

from libcpp.map cimport map
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int, Word

# How a domain holds its values. A wide one is an INTERVAL until its first hole.
cdef enum:
    WORD      # at most 64 wide: `bits` has exactly the values
    INTERVAL  # every value between the bounds
    BITSET    # the bits of `words` that lie between the bounds
    SPARSE    # the bounds less `holes`

# What happened to a domain.
cdef enum:
    FIXED = 1
    RAISED = 2
    LOWERED = 4
    HOLED = 8
    BOUNDS = 6
    CHANGED = 14

# What a propagator reports.
cdef enum:
    FAILED
    FIXPOINT  # running again now would remove nothing
    AGAIN     # its own removals may allow more
    ENTAILED  # true whatever happens next

# Cheaper propagators run first.
cdef enum:
    CONSTANT_COST
    LINEAR_COST
    HEAVY_COST
    COSTS

# The first four are the kinds of atom; a kind's negation differs in its last bit.
cdef enum:
    AT_LEAST
    AT_MOST
    EQUAL
    UNEQUAL
    OUTSIDE

# A reason is a propagator's id, or one of these.
cdef enum:
    DECIDED = -1
    REFUTED = -2
    SHORTCUT = -3  # where creeping bounds would have ended
    IMPLIED = -4   # by the variable's own earlier changes
    FIRST_CLAUSE = -8  # less a clause's place in the database

cdef struct Listener:
    int propagator
    int tag
    int events

ctypedef map[Int, Int] Holes  # first value to last; no two touch

cdef struct Domain:
    Int min
    Int max
    Int size
    Word bits
    Int base    # the value of bit 0: the first minimum
    Int stamp   # the trail level that last saved it
    int form
    int listened  # the events that some listener wants
    int id
    bint touched  # changed since the search last looked
    vector[int] on_fixed
    vector[int] on_raised
    vector[int] on_lowered
    vector[int] on_changed
    vector[Listener] listeners
    Int top     # the first maximum
    Int last_user  # the newest propagator on it
    vector[Word] words
    Holes holes
    # For the graph: the domain at the root, and the latest entry of each kind, or -1.
    Int root_min
    Int root_max
    Word root_bits
    int last_raised
    int last_lowered
    int last_fixed
    int last_hole
    vector[int] removed_at  # by value, if the domain is narrow

ctypedef Domain* Var

cdef struct Atom:
    Var var
    int kind
    Int value

cdef struct Inference:
    Atom atom
    Int last  # OUTSIDE removes atom.value..last
    Int reason
    Int old       # the bound that it replaced
    int previous  # the variable's entry of the same kind before this one
    int level

# An atom that held, with the position in the log where it became true.
cdef struct Cause:
    Atom atom
    Int position

cdef struct Watch:
    int clause
    int blocker  # a literal whose truth satisfies the clause

# A literal, a clause or a place in a list, filed under a value.
cdef struct Mark:
    Int value
    int item

cdef inline bint is_lower(Mark a, Mark b) noexcept:
    return a.value < b.value or (a.value == b.value and a.item < b.item)

cdef struct Snapshot:
    Var var
    Int min
    Int max
    Int size
    Word bits
    Int stamp

cdef struct SavedInt:
    Int* address
    Int value

cdef struct HoleEdit:
    Var var
    Int first
    Int last
    bint added

cdef struct Level:
    Int snapshots
    Int ints
    Int hole_edits
    Int inferences
    Int stamp

cdef enum:
    IDLE
    QUEUED
    RETIRED

cdef struct Slot:
    Int state
    int cost
    int next  # in its queue
    void* propagator

# Some values of low..high have left the variable that `tag` stands for.
cdef struct Notice:
    int propagator
    int tag
    Int low
    Int high

cdef struct Stretch:
    Int* start
    Int count

# A variable with its coefficient, or with its offset.
cdef struct Term:
    Var var
    Int factor
