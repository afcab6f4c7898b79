"""An equation over two variables makes one a view of the other (Achterberg et al. 2020, 4.5)."""

import cython
from cython.cimports.csp_cli.flat.types import REMOVED, Summand, is_always
from cython.cimports.csp_cli.kernel.state.numbers import Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import EQUAL
from cython.cimports.csp_cli.presolve.context import Context


def equal_variables(context: Context) -> int:
    """x = y."""
    return _eliminate(context, False)


def affine_variables(context: Context) -> int:
    """x = ay + b."""
    return _eliminate(context, True)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _eliminate(context: Context, allows_affine: cython.bint) -> Int:
    flat, builder = context.flat, context.builder
    context.find_limits()
    eliminated: Int = 0
    for at in range(length(flat.rows)):
        row = flat.rows[at]
        if row.size != 2 or row.relation != EQUAL or not is_always(row.guard):
            continue
        context.load_row(row)  # An earlier row may have eliminated one of its variables.
        if builder.large_row is not None or length(builder.terms) != 2:
            continue
        first, last, constant = builder.terms[0], builder.terms[1], builder.constant
        if first.var > last.var:
            first, last = last, first
        if not allows_affine and (constant != 0 or first.factor != -last.factor):
            continue
        # The later variable goes if it can, since it is more often a helper.
        if _solve_for(context, last, first, constant) or _solve_for(context, first, last, constant):
            flat.rows[at].size = REMOVED
            eliminated += 1
    return eliminated


@cython.cfunc
@cython.exceptval(-1, check=False)
def _solve_for(context: Context, term: Summand, other: Summand, constant: Int) -> cython.bint:
    sign = term.factor
    return magnitude(sign) == 1 and context.substitute(
        term.var, -sign * other.factor, other.var, sign * constant
    )
