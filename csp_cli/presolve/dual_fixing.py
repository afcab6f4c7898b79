"""Dual fixing (Achterberg et al. 2020, 4.4): a variable that nothing stops from moving one way,
the objective included, is fixed at that end. This keeps some optimum, and drops other solutions.

A variable with no cost is never pushed up: a person expects it low.
"""

import cython
from cython.cimports.csp_cli.flat.types import REMOVED, Lit, complement
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.vector import vector

from csp_cli.presolve.costs import costs_of

# A variable's locks: the ways in which it could break a constraint, or worsen the objective.
FALLING = cython.declare(cython.char, 1)
RISING = cython.declare(cython.char, 2)
EITHER = cython.declare(cython.char, 3)


def dual_fixing(context: Context) -> int:
    flat = context.flat
    locks = vector[cython.char](length(flat.variables), 0)
    is_definition = vector[cython.char](length(flat.rows), False)
    wanted_high = set()
    for goal, cost in zip(flat.goals, costs_of(flat, needs_top=False), strict=True):
        if cost.row >= 0:
            is_definition[cost.row], locks[goal.variable] = True, EITHER
        for x, factor in cost.terms.items():
            locks[x] |= RISING if factor > 0 else FALLING
            wanted_high.update([x] if factor < 0 else [])
    for clause in flat.clauses:
        for at in range(clause.start, clause.start + clause.size):
            locks[flat.literals[at].var] |= _lock_of(flat.literals[at])
    for at_most_one in flat.at_most_ones:
        for at in range(at_most_one.start, at_most_one.start + at_most_one.size):
            locks[flat.literals[at].var] |= _lock_of(complement(flat.literals[at]))
    for number in range(length(flat.rows)):
        row = flat.rows[number]
        if row.size != REMOVED and not is_definition[number]:
            locks[row.guard.var] |= _lock_of(complement(row.guard))
            for at in range(row.start, row.start + row.size):
                lock = RISING if flat.summands[at].factor > 0 else FALLING
                locks[flat.summands[at].var] |= lock if row.relation == AT_MOST else EITHER
    for call in flat.calls:
        if call.size != REMOVED:
            locks[call.guard.var] |= _lock_of(complement(call.guard))
            for at in range(call.start, call.start + call.size):
                locks[flat.arguments[at]] = EITHER
    context.spend(length(flat.literals) + length(flat.summands) + length(flat.arguments))
    fixed: Int = 0
    for index in range(length(flat.variables)):
        variable = flat.variables[index]
        if variable.view >= 0 or variable.low == variable.high or locks[index] == EITHER:
            continue
        if not locks[index] & FALLING:
            fixed += flat.narrow(index, variable.low, variable.low)
        elif index in wanted_high:
            fixed += flat.narrow(index, variable.high, variable.high)
    return fixed


@cython.cfunc
@cython.exceptval(check=False)
def _lock_of(literal: Lit) -> cython.char:
    """The way of moving that can make it false."""
    return FALLING if literal.kind == AT_LEAST else RISING if literal.kind == AT_MOST else EITHER
