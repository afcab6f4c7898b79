# The kernel's plain data.

from libcpp.map cimport map
from libcpp.vector cimport vector

from csp_cli.kernel.state.containers cimport ThinVector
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

# Flags beside the events in `Domain.listened`: the variable has literals in that kind of clause.
cdef enum:
    IN_CLAUSES = 16
    IN_NOGOODS = 32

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
    FIRST_CLAUSE = -8  # anything lower stands for a clause, as clauses.py encodes it

cdef struct Listener:
    int propagator
    int tag
    int events

ctypedef map[Int, Int] Holes  # first value to last; no two touch

# An item with the value by which it is sorted.
cdef struct Mark:
    Int value
    int item

cdef inline bint is_lower(Mark a, Mark b) noexcept:
    return a.value < b.value or (a.value == b.value and a.item < b.item)

# What only a variable that starts with more than two values needs.
cdef struct Detail:
    ThinVector[int] on_fixed
    ThinVector[int] on_changed
    # For the implication graph: the domain at the root, and the latest entry of each kind, or -1.
    Int root_min
    Int root_max
    Word root_bits
    int last_raised
    int last_lowered
    int last_hole
    vector[int] removed_at  # by value, if the domain is narrow
    # Its even literals, `x >= v` and `x = v`, sorted by value.
    vector[Mark] bound_literals
    vector[Mark] value_literals
    vector[Word] words
    Holes holes

# A variable. For a Boolean these 104 bytes are all.
cdef struct Domain:
    Int min
    Int max
    Int size
    Word bits
    Int base  # the initial minimum, and the value of bit 0
    Detail* detail  # NULL if it started with at most two values
    int saved_at  # the depth at which the trail last saved it
    unsigned char form
    unsigned char listened  # the events that some listener wants, and the clause flags
    unsigned char touched  # changed since the variable selector last looked
    int id
    int last_fixed  # the entry of the implication graph that fixed it, or -1
    # The propagators to wake. Any change to a Boolean is one of these two events.
    ThinVector[int] on_raised
    ThinVector[int] on_lowered
    ThinVector[Listener] listeners
    Int top  # the initial maximum
    int literal  # a Boolean's even literal, or 0 until it is needed
    int last_user  # the newest propagator on it

ctypedef Domain* Var

cdef struct Atom:
    Var var
    int kind
    Int value

# An entry of the implication graph.
cdef struct Inference:
    Atom atom
    Int last  # OUTSIDE removes atom.value..last
    Int reason
    Int old       # the bound that it replaced
    int previous  # the variable's entry of the same kind before this one
    int level

# An atom that held, with the position in the implication graph where it became true.
cdef struct Cause:
    Atom atom
    Int position

# For the clause database: some values of low..high have left a variable.
cdef struct Change:
    Var var
    int events
    Int low
    Int high

cdef struct Snapshot:
    Var var
    Int min
    Int max
    Int size
    Word bits
    int saved_at

cdef struct SavedInt:
    Int* address
    Int value

cdef struct HoleEdit:
    Var var
    Int first
    Int last
    bint added

# The length of each of the trail's lists when a level was pushed.
cdef struct Level:
    Int snapshots
    Int ints
    Int hole_edits
    Int inferences

# A propagator's state. A RETIRED one is entailed, or switched off.
cdef enum:
    IDLE
    QUEUED
    RETIRED

# The propagation queue's record of a propagator.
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

cdef struct Span:
    Int* start
    Int count

# A variable with its coefficient, or with its offset.
cdef struct Term:
    Var var
    Int factor
