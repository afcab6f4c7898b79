"""Lifted cover cuts (Balas, 1975): of items that together overfill a row, not all can be taken.

Another item counts as so many of them as it outweighs the heaviest of.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length, magnitude
from cython.cimports.csp_cli.relaxation.cuts.selection import CutSelection
from cython.cimports.csp_cli.relaxation.pool import Part, Pool
from cython.cimports.csp_cli.relaxation.simplex import Ranked, comes_first
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector


def offer_covers(selection: CutSelection) -> cython.int:
    pool, items = selection.pool, vector[Part]()
    for number in pool.active:
        row = pool.rows[number]
        if row.is_cut or row.scale == 1:
            continue
        for sign in range(-1, 2, 2):
            # An item is a column of two values, which is taken at the end that fills the row.
            room = row.high if sign > 0 else -row.low
            items.clear()
            for part in pool.parts[number]:
                span, factor = pool.bounds[part.column], sign * part.factor
                room -= factor * (span.low if factor > 0 else span.high)
                if span.high - span.low == 1 and not pool.is_real[part.column]:
                    items.push_back(Part(part.column, factor))
            pool.lp.steps += 20 * length(pool.parts[number])
            if room >= 0 and _load_cover(pool, cython.address(items), room):
                selection.offer(False)
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def _load_cover(pool: Pool, items: cython.pointer[vector[Part]], room: Int) -> cython.bint:
    """Into the pool's total, if the items that the LP takes have a cover."""
    order = vector[Ranked]()
    for at in range(length(items[0])):
        item = items[0][at]
        above = pool.lp.values[item.column] - pool.bounds[item.column].low
        left_out = 1 - above if item.factor > 0 else above
        if left_out < 1 - 1e-6:
            order.push_back(Ranked(left_out / magnitude(item.factor), at))
    sort(order.begin(), order.end(), comes_first)
    excess = -room
    count: Int = 0
    while excess <= 0 and count < length(order):
        excess += magnitude(items[0][order[count].index].factor)
        count += 1
    if excess <= 0:
        return False
    is_member, weights = vector[cython.char](length(items[0]), False), vector[Int]()
    for rank in range(count - 1, -1, -1):
        weight = magnitude(items[0][order[rank].index].factor)
        if weight < excess:
            excess -= weight
        else:
            is_member[order[rank].index] = True
            weights.push_back(weight)
    sort(weights.begin(), weights.end())
    pool.total.clear()
    pool.limit = length(weights) - 1
    for at in range(length(items[0])):
        item = items[0][at]
        left = magnitude(item.factor)
        worth: Int = 0
        while worth < length(weights) and left >= weights[length(weights) - 1 - worth]:
            left -= weights[length(weights) - 1 - worth]
            worth += 1
        worth = 1 if is_member[at] else worth
        if worth:
            span = pool.bounds[item.column]
            pool.total.push_back(Part(item.column, worth if item.factor > 0 else -worth))
            pool.limit += worth * (span.low if item.factor > 0 else -span.high)
    return True
