"""Rows over the same sum, and repeated clauses (Achterberg et al. 2020, 5.2).

Of rows that limit one sum, those that another dominates go. Two that leave it one value become an
equation, and a guard whose row the others rule out is false.
"""

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import (
    REMOVED,
    LinearRow,
    LiteralSet,
    are_same,
    complement,
    is_always,
)
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, Word, length, meet
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL, UNEQUAL, Mark, is_lower
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

# Clauses are compared literal by literal, so longer ones are left alone.
LONGEST_CLAUSE = cython.declare(Int, 20)


def duplicate_rows(context: Context) -> int:
    flat = context.flat
    hashed = vector[Mark]()
    for at in range(length(flat.rows)):
        row = flat.rows[at]
        if row.size != REMOVED:
            code: Word = 0
            sign = _sign_of(flat, row)
            for place in range(row.start, row.start + row.size):
                code += _hash_of(flat.summands[place].var, sign * flat.summands[place].factor)
            hashed.push_back(Mark(code >> 1, at))
    sort(hashed.begin(), hashed.end(), is_lower)
    context.spend(2 * length(flat.summands) + 20 * length(hashed))
    factors, group = vector[Int](length(flat.variables), 0), vector[cython.int]()
    reductions: Int = 0
    for at in range(length(hashed)):
        if group.empty() or _have_one_sum(flat, group[0], hashed[at].item, factors.data()):
            group.push_back(hashed[at].item)
        if at + 1 == length(hashed) or hashed[at + 1].value != hashed[at].value:
            if length(group) > 1:
                reductions += _compare(context, cython.address(group))
            group.clear()
    return reductions


def duplicate_clauses(context: Context) -> int:
    flat = context.flat
    size: Int = 1
    while size < 2 * length(flat.clauses):
        size *= 2
    # A hash table of clauses, where a collision only hides a duplicate.
    table = vector[cython.int](size, -1)
    removed: Int = 0
    for at in range(length(flat.clauses)):
        clause = flat.clauses[at]
        if not 0 < clause.size <= LONGEST_CLAUSE:
            continue
        code: Word = 0
        for place in range(clause.start, clause.start + clause.size):
            literal = flat.literals[place]
            code += _hash_of(4 * cython.cast(Int, literal.var) + literal.kind, literal.value)
        slot: Int = code & (size - 1)
        if table[slot] >= 0 and _contains(flat, clause, flat.clauses[table[slot]]):
            flat.clauses[at].size = REMOVED
            removed += 1
        else:
            table[slot] = at
    context.spend(3 * length(flat.literals))
    return removed


@cython.cfunc
@cython.exceptval(-1, check=False)
def _compare(context: Context, group: cython.pointer[vector[cython.int]]) -> Int:
    flat = context.flat
    limits = Range(-BEYOND, BEYOND)
    lower = upper = -1  # the rows that set the limits
    for at in group[0]:
        row = flat.rows[at]
        if is_always(row.guard) and row.relation != UNEQUAL:
            own = _range_of(flat, row)
            lower = at if own.low > limits.low else lower
            upper = at if own.high < limits.high else upper
            limits = meet(limits, own)
    if limits.low > limits.high:
        flat.is_infeasible = True
        return 1
    if limits.low == limits.high:
        flat.rows[upper].relation, lower = EQUAL, upper
    removed: Int = 0
    previous: Int = -1
    for at in group[0]:
        if at == lower or at == upper:
            continue
        row = flat.rows[at]
        own = _range_of(flat, row)
        must_hold: cython.bint = own.low <= limits.low and limits.high <= own.high
        may_hold: cython.bint = own.low <= limits.high and limits.low <= own.high
        if row.relation == UNEQUAL:
            must_hold, may_hold = not may_hold, not must_hold
        if must_hold or not may_hold or (previous >= 0 and _implies(flat, previous, at)):
            flat.rows[at].size = REMOVED
            removed += 1
            context.builder.origin = row.origin
            if not may_hold:
                context.require(complement(row.guard))
        else:
            previous = at
    return removed


@cython.cfunc
@cython.exceptval(check=False)
def _implies(flat: FlatModel, strong: Int, weak: Int) -> cython.bint:
    one, other = flat.rows[strong], flat.rows[weak]
    inner, outer = _range_of(flat, one), _range_of(flat, other)
    is_alike = are_same(one.guard, other.guard) and one.relation == other.relation
    return is_alike and outer.low <= inner.low and inner.high <= outer.high


@cython.cfunc
@cython.exceptval(check=False)
def _sign_of(flat: FlatModel, row: LinearRow) -> Int:
    """That of the first variable's factor. Times this, rows over one sum have the same terms."""
    first = flat.summands[row.start]
    for at in range(row.start, row.start + row.size):
        if flat.summands[at].var < first.var:
            first = flat.summands[at]
    return 1 if first.factor > 0 else -1


@cython.cfunc
@cython.exceptval(check=False)
def _range_of(flat: FlatModel, row: LinearRow) -> Range:
    """The values of the sum that the row allows, or with `!=` the one that it forbids."""
    sign = _sign_of(flat, row)
    if row.relation != AT_MOST:
        return Range(sign * row.constant, sign * row.constant)
    return Range(-BEYOND, row.constant) if sign > 0 else Range(-row.constant, BEYOND)


@cython.cfunc
@cython.exceptval(check=False)
def _have_one_sum(
    flat: FlatModel, first: Int, second: Int, factors: cython.pointer[Int]
) -> cython.bint:
    """`factors` has a 0 for each variable, before and after."""
    one, other = flat.rows[first], flat.rows[second]
    sign = _sign_of(flat, one) * _sign_of(flat, other)
    for at in range(one.start, one.start + one.size):
        factors[flat.summands[at].var] = sign * flat.summands[at].factor
    are_equal: cython.bint = one.size == other.size
    for at in range(other.start, other.start + other.size):
        are_equal &= factors[flat.summands[at].var] == flat.summands[at].factor
    for at in range(one.start, one.start + one.size):
        factors[flat.summands[at].var] = 0
    return are_equal


@cython.cfunc
@cython.exceptval(check=False)
def _contains(flat: FlatModel, clause: LiteralSet, part: LiteralSet) -> cython.bint:
    for at in range(part.start, part.start + part.size):
        is_there: cython.bint = False
        for place in range(clause.start, clause.start + clause.size):
            is_there |= are_same(flat.literals[at], flat.literals[place])
        if not is_there:
            return False
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _hash_of(first: Word, second: Word) -> Word:
    code: Word = (first * cython.cast(Word, 0x5851F42D) + second) * cython.cast(Word, 0x4C957F2D)
    code = (code ^ code >> 29) * cython.cast(Word, 0x7FEB352D)
    return code ^ code >> 31
