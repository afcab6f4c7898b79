"""Coefficient tightening (Savelsbergh, 1994): `100b + x <= 105` with x <= 9 is `4b + x <= 9`.

The row keeps its integer solutions and loses fractional ones. The builder then divides it by its
gcd, and rounds its constant.
"""

import cython
from cython.cimports.csp_cli.flat.types import REMOVED
from cython.cimports.csp_cli.kernel.state.numbers import Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import AT_MOST
from cython.cimports.csp_cli.presolve.context import Context


def coefficients(context: Context) -> int:
    flat = context.flat
    tightened: Int = 0
    for at in range(length(flat.rows)):
        row = cython.address(flat.rows[at])
        if row.size == REMOVED or row.relation != AT_MOST:
            continue
        activity = context.activity(row[0])
        # Once any term is this far below its greatest value, the row holds.
        excess = activity.high - row.constant
        if excess <= 0 or activity.low > row.constant:
            continue
        for place in range(row.start, row.start + row.size):
            term = cython.address(flat.summands[place])
            if magnitude(term.factor) > excess:
                x, factor = flat.variables[term.var], excess if term.factor > 0 else -excess
                row.constant -= (term.factor - factor) * (x.high if factor > 0 else x.low)
                term.factor = factor
                context.touch(term.var)
                tightened += 1
    context.spend(2 * length(flat.summands))
    return tightened
