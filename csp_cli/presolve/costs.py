"""Each goal as the sum that it stands for."""

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, is_always
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import EQUAL

from csp_cli.flat.records import Cost


def costs_of(flat: FlatModel, needs_top: bool) -> list[Cost]:
    """Each goal as a sum, if one row defines it and nothing else limits it.

    The goal's own upper bound counts as a limit only if `needs_top`.
    """
    costs = []
    for goal in flat.goals:
        x: cython.int = goal.variable
        low, high = flat.bounds(x)
        cost = Cost({x: 1}) if low < high else Cost({}, low)
        is_repeated = [each.variable for each in flat.goals].count(x) > 1
        if low < high and not (is_repeated or flat.variables[x].has_holes):
            cost = _as_sum(flat, x, _only_row_of(flat, x), needs_top) or cost
        costs.append(cost)
    goals = {goal.variable for goal in flat.goals}
    # One goal inside another's sum would make their order matter.
    return [
        Cost({goal.variable: 1}) if cost.row >= 0 and not goals.isdisjoint(cost.terms) else cost
        for goal, cost in zip(flat.goals, costs, strict=True)
    ]


def _as_sum(flat: FlatModel, x: int, number: Int, needs_top: bool) -> Cost | None:
    if number < 0 or flat.rows[number].relation != EQUAL or not is_always(flat.rows[number].guard):
        return None
    row = flat.rows[number]
    summands = flat.summands.data() + row.start
    factors = {summands[at].var: summands[at].factor for at in range(row.size)}
    sign = factors.pop(x)
    terms = {}
    offset = least = most = sign * int(row.constant)
    for y, factor in factors.items():
        ends = [-sign * factor * end for end in flat.bounds(y)]
        least, most = least + min(ends), most + max(ends)
        if ends[0] == ends[1]:
            offset += ends[0]
        else:
            terms[y] = -sign * factor
    low, high = flat.bounds(x)
    is_free = low <= least and (most <= high or not needs_top)
    return Cost(terms, offset, number) if abs(sign) == 1 and is_free else None


@cython.cfunc
@cython.exceptval(check=False)
def _only_row_of(flat: FlatModel, x: cython.int) -> Int:
    """The row that has x as a term, if x is nowhere else, or -1."""
    uses: Int = 0
    found: Int = -1
    for clause in flat.clauses:
        for at in range(clause.start, clause.start + clause.size):
            uses += flat.literals[at].var == x
    for at_most_one in flat.at_most_ones:
        for at in range(at_most_one.start, at_most_one.start + at_most_one.size):
            uses += flat.literals[at].var == x
    for call in flat.calls:
        uses += call.size != REMOVED and call.guard.var == x
        for at in range(call.start, call.start + call.size):
            uses += flat.arguments[at] == x
    for number in range(length(flat.rows)):
        row = flat.rows[number]
        uses += row.size != REMOVED and row.guard.var == x
        for at in range(row.start, row.start + row.size):
            if flat.summands[at].var == x:
                uses, found = uses + 1, number
    return found if uses == 1 else -1
