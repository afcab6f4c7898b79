"""Which sums of rows are rounded: short chains of the model's rows (Marchand and Wolsey, 2001), and
rows of the simplex tableau, which gives the mixed-integer cuts of Gomory (1960)."""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length, magnitude
from cython.cimports.csp_cli.relaxation.cuts.rounding import Rounding
from cython.cimports.csp_cli.relaxation.pool import Multiple, Pool, common_divisor
from cython.cimports.csp_cli.relaxation.simplex import Ranked, comes_first
from cython.cimports.libc.math import fabs, floor
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

# A tableau row is multiplied by this, which small denominators divide, times a power of two.
DENOMINATOR = cython.declare(Int, 720720)
LARGEST_SUM = cython.declare(cython.double, 1e17)
MOST_TABLEAU_ROWS = cython.declare(Int, 60)
LONGEST_CHAIN = cython.declare(Int, 8)
MOST_STEPS = cython.declare(Int, 20_000_000)


def round_model_rows(rounding: Rounding) -> cython.int:
    pool, lp = rounding.pool, rounding.pool.lp
    chain, deadline = vector[Multiple](), lp.steps + MOST_STEPS
    for at in range(length(pool.active)):
        row = pool.rows[pool.active[at]]
        is_bound: cython.bint = pool.is_variable_bound(pool.active[at])
        if row.is_cut or is_bound or not _is_tight(pool, at) or lp.steps > deadline:
            continue
        is_high: cython.bint = 2 * lp.values[lp.size + at] > (row.low + row.high) * row.scale
        for side in range(2 if row.low == row.high else 1):
            chain.assign(1, Multiple(pool.active[at], 1 if is_high != side else -1))
            while True:
                _load_with_variable_bounds(rounding, cython.address(chain))
                if rounding.round_by_best_divisor() or not _extend(rounding, cython.address(chain)):
                    break
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _is_tight(pool: Pool, at: Int) -> cython.bint:
    lp, slack = pool.lp, pool.lp.size + at
    return min(lp.values[slack] - lp.lows[slack], lp.highs[slack] - lp.values[slack]) < 1e-7


@cython.cfunc
@cython.exceptval(-1, check=False)
def _load_with_variable_bounds(
    rounding: Rounding, chain: cython.pointer[vector[Multiple]]
) -> cython.int:
    """Put `100 * open`, less a slack, in place of an x that is at the bound `x <= 100 * open`."""
    pool = rounding.pool
    pool.multiples = chain[0]
    pool.add_up()
    reach = _reach_of(pool, chain)
    for part in pool.total:
        row = pool.variable_bounds[part.column]
        # One at 0 whose factor is positive drops out of the cut anyway.
        if row and (part.factor < 0 or pool.lp.values[part.column] > 1e-6):
            reach += fabs(part.factor) * pool.rows[row].reach
            if reach < LARGEST_SUM and pool.activity(row) > pool.rows[row].high - 1e-6:
                pool.multiples.push_back(Multiple(row, -part.factor))
    return rounding.load()


@cython.cfunc
@cython.exceptval(check=False)
def _reach_of(pool: Pool, chain: cython.pointer[vector[Multiple]]) -> cython.double:
    reach: cython.double = 0
    for multiple in chain[0]:
        reach += fabs(multiple.weight) * pool.rows[multiple.row].reach
    return reach


@cython.cfunc
@cython.exceptval(-1, check=False)
def _extend(rounding: Rounding, chain: cython.pointer[vector[Multiple]]) -> cython.bint:
    """Add a short tight row that cancels a wide column which is far from its bounds."""
    pool = rounding.pool
    pool.multiples = chain[0]
    rounding.load()
    best: cython.double = 0
    column: cython.int = -1
    chosen: cython.int = -1
    factor: Int = 0
    for term in rounding.terms:
        if term.is_slack or term.value < 1e-6 or (term.width == 1 and not term.is_real):
            continue
        for entry in pool.lp.columns[term.index]:
            row = pool.active[entry.index]
            is_usable: cython.bint = not pool.rows[row].is_cut and _is_tight(pool, entry.index)
            for multiple in chain[0]:
                is_usable &= multiple.row != row
            score = term.value / length(pool.parts[row])
            if is_usable and score > best and not pool.is_variable_bound(row):
                best, column, chosen = score, term.index, row
                factor = -term.factor if term.from_top else term.factor
        pool.lp.steps += 10 * length(pool.lp.columns[term.index])
    if chosen < 0 or length(chain[0]) >= LONGEST_CHAIN:
        return False
    own: Int = 0
    for part in pool.parts[chosen]:
        own += part.factor if part.column == column else 0
    common = common_divisor(magnitude(own), magnitude(factor))
    scale, weight = magnitude(own) // common, (-factor if own > 0 else factor) // common
    if fabs(weight) * pool.rows[chosen].reach + scale * _reach_of(pool, chain) > LARGEST_SUM:
        return False
    for at in range(length(chain[0])):
        chain[0][at].weight *= scale
    chain.push_back(Multiple(chosen, weight))
    return True


def round_tableau_rows(rounding: Rounding) -> cython.int:
    pool, lp = rounding.pool, rounding.pool.lp
    fractional, deadline = vector[Ranked](), lp.steps + MOST_STEPS
    for place in range(length(pool.active)):
        j = lp.basic[place]
        gap = fabs(lp.values[j] - floor(lp.values[j] + 0.5))
        if j < lp.size and not pool.is_real[j] and gap > 0.01:
            fractional.push_back(Ranked(-gap * (1 - gap) / lp.weights[place], place))
    sort(fractional.begin(), fractional.end(), comes_first)
    for rank in range(min(length(fractional), MOST_TABLEAU_ROWS)):
        if lp.steps > deadline:
            break
        lp.load_inverse_row(fractional[rank].index)
        reach: cython.double = 0
        for at in range(length(pool.active)):
            row = cython.address(pool.rows[pool.active[at]])
            reach += fabs(lp.rho[at]) * row.scale * row.reach
        # Rounding a weight of at least a half at most doubles it.
        divisor = DENOMINATOR
        if not 2 * reach * divisor < LARGEST_SUM:
            continue
        while 4 * reach * divisor < LARGEST_SUM and divisor < 1e13:
            divisor *= 2
        for sign in range(-1, 2, 2):
            pool.multiples.clear()
            for at in range(length(pool.active)):
                scale = pool.rows[pool.active[at]].scale
                weight = cython.cast(Int, floor(sign * lp.rho[at] * scale * divisor + 0.5))
                if weight and fabs(lp.rho[at]) > 1e-11:
                    pool.multiples.push_back(Multiple(pool.active[at], weight))
            lp.steps += 6 * length(pool.active)
            rounding.load()
            rounding.snap(divisor)
            if rounding.estimate(divisor) > 1e-6:
                rounding.round_by(divisor)
    return 0
