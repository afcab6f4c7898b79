"""Explaining a linear row, with its slack lifted.

With the conclusion denied, the least that the terms can sum to is past the limit. Whatever it is
past by is spent on leaving out bounds that have hardly moved, and then on weakening the others.
"""

import cython
from cython.cimports.csp_cli.kernel.state.domain import at_least, negation, root_max, root_min
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    Int,
    capped_product,
    floor_div,
    magnitude,
)
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, Atom, Term


def cite_excess(
    graph: ImplicationGraph,
    terms: cython.pointer[Term],
    count: Int,
    sign: Int,
    limit: Int,
    atom: Atom,
) -> cython.bint:
    """Why sign * the sum would be above the limit without the atom. False if it would not."""
    denial = negation(atom)
    excess: Int = -limit - 1
    given: Int = -1
    graph.scratch.resize(count)
    lows = graph.scratch.data()
    for at in range(count):
        side: Int = 1 if terms[at].factor * sign > 0 else -1
        lows[at] = graph.least(terms[at].var, side)
        excess += magnitude(terms[at].factor) * lows[at]
        if terms[at].var == atom.var and denial.kind == (AT_LEAST if side > 0 else AT_MOST):
            given = at
    if given >= 0:
        denied = denial.value if denial.kind == AT_LEAST else -denial.value
        change = capped_product(magnitude(terms[given].factor), denied - lows[given])
        if excess + change >= 0:
            excess += change
        else:
            given = -1
    if excess < 0:
        return False
    for at in range(count):
        x = terms[at].var
        moved = lows[at] - (root_min(x) if terms[at].factor * sign > 0 else -root_max(x))
        if at == given:
            lows[at] = BEYOND
        elif magnitude(terms[at].factor) * moved <= excess:
            excess -= magnitude(terms[at].factor) * moved
            lows[at] = BEYOND
    for at in range(count):
        if lows[at] != BEYOND:
            size = magnitude(terms[at].factor)
            step = floor_div(excess, size) if excess >= size else 0
            excess -= step * size
            graph.cite(at_least(terms[at].var, lows[at] - step, terms[at].factor * sign))
    return True
