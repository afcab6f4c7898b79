"""Bound strengthening by each row's activity (Savelsbergh 1994).

A row that always holds goes, one that cannot hold falsifies its guard, and a clause `x != v`
becomes a hole in x's domain.
"""

import cython
from cython.cimports.csp_cli.flat.types import REMOVED, LinearRow, complement, is_always
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL, UNEQUAL
from cython.cimports.csp_cli.presolve.context import Context

from csp_cli.base.intset import IntSet

# Bounds can creep round a cycle of rows for as long as a domain is wide. The kernel detects that.
MOST_SWEEPS = cython.declare(Int, 6)


def bounds(context: Context) -> int:
    reductions: Int = _make_holes(context)
    count = length(context.flat.rows)
    for sweep in range(MOST_SWEEPS):
        before = reductions
        for step in range(count):
            reductions += _propagate(context, count - 1 - step if sweep & 1 else step)
        if reductions == before or context.flat.is_infeasible or context.is_spent():
            break
    return reductions


def _make_holes(context: Context) -> int:
    flat = context.flat
    holes: dict[int, list[int]] = {}
    for at in range(length(flat.clauses)):
        if flat.clauses[at].size == 1:
            literal = flat.literals[flat.clauses[at].start]
            if literal.kind == UNEQUAL:
                holes.setdefault(literal.var, []).append(literal.value)
                flat.clauses[at].size = REMOVED
    context.spend(length(flat.clauses))
    for x, values in holes.items():
        context.restrict(x, flat.domain(x) - IntSet.of(values))
    return sum(map(len, holes.values()))


@cython.cfunc
@cython.exceptval(-1, check=False)
def _propagate(context: Context, at: Int) -> Int:
    row = context.flat.rows[at]
    if row.size == REMOVED:
        return 0
    context.spend(2 * row.size)
    activity = context.activity(row)
    room_above, room_below = row.constant - activity.low, activity.high - row.constant
    if row.relation == AT_MOST:
        must_hold, may_hold = room_below <= 0, room_above >= 0
    else:
        must_hold, may_hold = room_above == 0 and room_below == 0, min(room_above, room_below) >= 0
    if row.relation == UNEQUAL:
        must_hold, may_hold = not may_hold, not must_hold
    if must_hold or not may_hold:
        context.flat.rows[at].size = REMOVED
        context.builder.origin = row.origin
        if not may_hold:
            context.require(complement(row.guard))
        return 1
    guard = context.flat.literal(row.guard.var, row.guard.kind, row.guard.value)
    if row.relation == UNEQUAL or not is_always(guard):
        return 0
    return _narrow(context, row, room_above, room_below if row.relation == EQUAL else BEYOND)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _narrow(context: Context, row: LinearRow, room_above: Int, room_below: Int) -> Int:
    """No term may rise further above its least value, or fall further below its greatest."""
    flat = context.flat
    narrowed: Int = 0
    for at in range(row.start, row.start + row.size):
        term = flat.summands[at]
        x, size = flat.variables[term.var], magnitude(term.factor)
        if size * (x.high - x.low) > min(room_above, room_below):
            rise, fall = (room_above, room_below) if term.factor > 0 else (room_below, room_above)
            flat.narrow(term.var, x.high - fall // size, x.low + rise // size)
            context.work += 200 * x.has_holes
            narrowed += 1
    return narrowed
