# The flat model's records. A variable is its index, and variable 0 is the constant 0.

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport AT_LEAST, AT_MOST

# What presolve may replace a variable by.
cdef enum:
    ANY_VIEW
    EQUAL_VARIABLE  # search names it, as in an annotation or under `show`
    NOTHING         # code beside the kernel reads and narrows it by its index

cdef enum:
    REMOVED = -1  # the size of a constraint that presolve has taken out
    AFFINE = -1   # the kind of a view that is not a literal

cdef struct FlatVariable:
    Int low
    Int high
    int view  # its place in `views` once it is eliminated, or else -1
    char replaceable_by
    char has_holes

# `var kind value`, with the kinds of the kernel's atoms.
cdef struct Lit:
    int var
    int kind
    Int value

cdef struct Summand:
    int var
    Int factor

# A clause or an at-most-one: a stretch of `literals`.
cdef struct LiteralSet:
    int start
    int size
    int origin

# guard -> (a stretch of `summands`) relation constant. The relation is AT_MOST, EQUAL or UNEQUAL.
# The variables are distinct, the factors have no common divisor, and no sum can overflow.
cdef struct LinearRow:
    int start
    int size
    int origin
    int relation
    Int constant
    Lit guard

# guard -> any other constraint, over a stretch of `arguments`.
cdef struct Call:
    int start
    int size
    int origin
    int predicate  # its place in `predicates`
    Lit guard

# eliminated = factor * var + offset; or it is 1 where `var kind offset` holds, and 0 elsewhere.
cdef struct View:
    int eliminated
    int var
    int kind
    Int factor
    Int offset

cdef inline Lit constant_literal(bint truth) noexcept:
    return Lit(0, AT_LEAST, 0) if truth else Lit(0, AT_MOST, -1)

cdef inline bint is_always(Lit literal) noexcept:
    """For a literal from `FlatModel.literal`, which is over variable 0 if it is decided."""
    return literal.var == 0 and literal.kind == AT_LEAST

cdef inline bint is_never(Lit literal) noexcept:
    return literal.var == 0 and literal.kind == AT_MOST

cdef inline Lit complement(Lit literal) noexcept:
    cdef Int step = -1 if literal.kind == AT_LEAST else 1 if literal.kind == AT_MOST else 0
    return Lit(literal.var, literal.kind ^ 1, literal.value + step)

cdef inline bint are_same(Lit a, Lit b) noexcept:
    return a.var == b.var and a.kind == b.kind and a.value == b.value

cdef inline bint precedes(Lit a, Lit b) noexcept:
    if a.var != b.var:
        return a.var < b.var
    return a.kind < b.kind if a.kind != b.kind else a.value < b.value

cdef inline Lit literal_of(tuple written) except *:
    return Lit(written[0], written[1], written[2])

cdef inline tuple as_tuple(Lit literal):
    return literal.var, literal.kind, literal.value
