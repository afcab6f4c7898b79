"""Implied bound cuts and clique cuts (Savelsbergh, 1994), from probing the fractional 0/1 columns.

A *side* is twice a column's rank among those, plus 1 if it stands for the column being 1.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import DECIDED
from cython.cimports.csp_cli.relaxation.columns import Columns
from cython.cimports.csp_cli.relaxation.cuts.selection import CutSelection
from cython.cimports.csp_cli.relaxation.pool import Pool
from cython.cimports.csp_cli.relaxation.simplex import Ranked, comes_first
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

MOST_PROBED = cython.declare(Int, 60)
MOST_WORK_ON_PROBES = cython.declare(Int, 200_000)
LARGEST_BOUND = cython.declare(Int, 10**15)


def offer_implications(selection: CutSelection, columns: Columns, engine: Engine) -> cython.int:
    """The engine must be at its root, and at a fixed point."""
    pool, probed = selection.pool, vector[Ranked]()
    for column in range(1, length(pool.bounds)):
        span, offset = pool.bounds[column], fabs(pool.lp.values[column] - 0.5)
        if span.low == 0 and span.high == 1 and offset < 0.49 and not pool.is_real[column]:
            probed.push_back(Ranked(offset, column))
    sort(probed.begin(), probed.end(), comes_first)
    probed.resize(min(length(probed), MOST_PROBED))
    sides = 2 * length(probed)
    excludes = vector[cython.char](sides * sides, False)
    deadline = engine.store.work() + MOST_WORK_ON_PROBES
    for side in range(sides):
        if engine.store.work() > deadline:
            break
        column = probed[side >> 1].index
        is_one: cython.bint = side & 1 == 1
        engine.push()
        if engine.impose(columns.bound_on(column, is_one, is_one), DECIDED):
            _offer_bounds(selection, columns, column, is_one)
            for rank in range(length(probed)):
                span = columns.bounds_of(probed[rank].index)
                if span.low == span.high and rank != side >> 1:
                    other = 2 * rank + 1 - span.low
                    excludes[side * sides + other] = excludes[other * sides + side] = True
        else:
            pool.total.clear()
            pool.limit = 0
            _add_side(pool, column, is_one, 1)
            selection.offer(False)
        engine.pop()
    return _offer_cliques(selection, cython.address(probed), excludes.data())


@cython.cfunc
@cython.exceptval(-1, check=False)
def _add_side(pool: Pool, column: cython.int, is_one: cython.bint, factor: Int) -> cython.int:
    pool.limit -= 0 if is_one else factor
    return pool.add_term(column, factor if is_one else -factor)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _offer_bounds(
    selection: CutSelection, columns: Columns, cause: cython.int, is_one: cython.bint
) -> cython.int:
    pool = selection.pool
    share = pool.lp.values[cause] if is_one else 1 - pool.lp.values[cause]
    for column in columns.open:
        old, new = pool.bounds[column], columns.bounds_of(column)
        is_same: cython.bint = old.low == new.low and old.high == new.high
        if is_same or column == cause or not column or max(-old.low, old.high) > LARGEST_BOUND:
            continue
        for sign in range(-1, 2, 2):
            limit = old.high if sign > 0 else -old.low
            gain = old.high - new.high if sign > 0 else new.low - old.low
            if sign * pool.lp.values[column] + gain * share > limit + 1e-3:
                pool.total.clear()
                pool.limit = limit
                pool.add_term(column, sign)
                _add_side(pool, cause, is_one, gain)
                selection.offer(False)
    pool.lp.steps += 4 * length(columns.open)
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def _offer_cliques(
    selection: CutSelection,
    probed: cython.pointer[vector[Ranked]],
    excludes: cython.pointer[cython.char],
) -> cython.int:
    """From each side, take greedily the others that the LP values most."""
    pool, sides = selection.pool, 2 * length(probed[0])
    order, clique = vector[Ranked](), vector[cython.int]()
    for side in range(sides):
        value = pool.lp.values[probed[0][side >> 1].index]
        order.push_back(Ranked(-value if side & 1 else value - 1, side))
    sort(order.begin(), order.end(), comes_first)
    for first in order:
        clique.assign(1, first.index)
        weight = -first.key
        for other in order:
            fits: cython.bint = True
            for member in clique:
                fits &= excludes[member * sides + other.index] != 0
            if fits:
                clique.push_back(other.index)
                weight -= other.key
        if weight > 1.01 and length(clique) > 2:
            pool.total.clear()
            pool.limit = 1
            for member in clique:
                _add_side(pool, probed[0][member >> 1].index, member & 1 == 1, 1)
            pool.drop_zeros()
            selection.offer(False)
    pool.lp.steps += 4 * sides * sides
    return 0
