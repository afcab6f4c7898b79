# Reading domains and atoms. The bodies are here so that they inline into every propagator.

from csp_cli.kernel.state.numbers cimport (
    ALL_BITS, BEYOND, Int, Range, Word, bit, bits_from, bits_through, highest_bit, lowest_bit,
)
from csp_cli.kernel.state.types cimport AT_LEAST, AT_MOST, EQUAL, INTERVAL, WORD, Atom, Var
from csp_cli.kernel.state.wide cimport bits_at, last_of_run, next_present, previous_present

cdef inline bint is_fixed(Var x) noexcept:
    return x.size == 1

cdef inline bint has_two_values(Var x) noexcept:
    """Whether it started as a Boolean or a constant does. It can then change at most once."""
    return x.detail == NULL

cdef inline Int root_min(Var x) noexcept:
    """The minimum at the root. Valid while the implication graph is recorded."""
    if x.detail != NULL:
        return x.detail.root_min
    return x.min if x.last_fixed < 0 else x.base

cdef inline Int root_max(Var x) noexcept:
    if x.detail != NULL:
        return x.detail.root_max
    return x.max if x.last_fixed < 0 else x.top

cdef inline Range range_of(Var x) noexcept:
    return Range(x.min, x.max)

cdef inline bint contains(Var x, Int value) noexcept:
    if value < x.min or value > x.max:
        return False
    if x.form == WORD:
        return x.bits & bit(value - x.base) != 0
    return x.form == INTERVAL or next_present(x, value) == value

cdef inline Int value_from(Var x, Int value) noexcept:
    """The smallest value that is at least this one, or BEYOND."""
    if value <= x.min:
        return x.min
    if value > x.max:
        return BEYOND
    if x.form == WORD:
        return x.base + lowest_bit(x.bits & bits_from(value - x.base))
    return value if x.form == INTERVAL else next_present(x, value)

cdef inline Int value_through(Var x, Int value) noexcept:
    """The largest value that is at most this one, or -BEYOND."""
    if value >= x.max:
        return x.max
    if value < x.min:
        return -BEYOND
    if x.form == WORD:
        return x.base + highest_bit(x.bits & bits_through(value - x.base))
    return value if x.form == INTERVAL else previous_present(x, value)

cdef inline Int run_end(Var x, Int value) noexcept:
    """The last of the consecutive values that start with this one, which is present."""
    cdef Word absent
    if x.size == x.max - x.min + 1:
        return x.max
    if x.form == WORD:
        absent = ~x.bits & bits_from(value - x.base)
        return x.base + lowest_bit(absent) - 1 if absent else x.max
    return last_of_run(x, value)

cdef inline Range gap_from(Var x, Int value) noexcept:
    """The first stretch of absent values from this one on. The last stretch ends at BEYOND - 1."""
    if contains(x, value):
        value = run_end(x, value) + 1
    return Range(value, value_from(x, value) - 1)

cdef inline Word window(Var x, Int start) noexcept:
    """A bit for each of the 64 values from `start`."""
    cdef Word word
    cdef Int first
    if start > x.max or start + 63 < x.min:
        return 0
    if x.form == WORD:
        return x.bits >> (start - x.base) if start >= x.base else x.bits << (x.base - start)
    first = max(start, x.min)
    word = (ALL_BITS if x.form == INTERVAL else bits_at(x, first)) << (first - start)
    return word & bits_through(min(x.max - start, 63))

cdef inline Atom negation(Atom atom) noexcept:
    cdef Int step = -1 if atom.kind == AT_LEAST else 1 if atom.kind == AT_MOST else 0
    return Atom(atom.var, atom.kind ^ 1, atom.value + step)

cdef inline bint is_true(Atom atom) noexcept:
    if atom.kind == AT_LEAST:
        return atom.var.min >= atom.value
    if atom.kind == AT_MOST:
        return atom.var.max <= atom.value
    if atom.kind == EQUAL:
        return atom.var.size == 1 and atom.var.min == atom.value
    return not contains(atom.var, atom.value)

cdef inline bint is_false(Atom atom) noexcept:
    if atom.kind == AT_LEAST:
        return atom.var.max < atom.value
    if atom.kind == AT_MOST:
        return atom.var.min > atom.value
    if atom.kind == EQUAL:
        return not contains(atom.var, atom.value)
    return atom.var.size == 1 and atom.var.min == atom.value

cdef inline bint is_same(Atom a, Atom b) noexcept:
    return a.var == b.var and a.kind == b.kind and a.value == b.value

cdef inline Atom at_least(Var x, Int value, Int sign) noexcept:
    """sign * x >= value, for a sign of 1 or -1."""
    return Atom(x, AT_LEAST, value) if sign > 0 else Atom(x, AT_MOST, -value)
