"""A flat model's constraints as Python values, for code that is not in a hurry."""

from typing import Any

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, LiteralSet, as_tuple
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL

from csp_cli.flat.forms import Row
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.atoms import Literal


def clauses_of(flat: FlatModel) -> list[list[Literal]]:
    return [_members(flat, each) for each in flat.clauses if each.size != REMOVED]


def at_most_ones_of(flat: FlatModel) -> list[list[Literal]]:
    return [_members(flat, each) for each in flat.at_most_ones if each.size != REMOVED]


def rows_of(flat: FlatModel) -> list[tuple[Row, Literal]]:
    """Each with its guard."""
    rows = []
    for row in flat.rows:
        if row.size != REMOVED:
            places = range(row.start, row.start + row.size)
            coefficients = {flat.summands[at].var: flat.summands[at].factor for at in places}
            sign: Any = "<=" if row.relation == AT_MOST else "=" if row.relation == EQUAL else "!="
            rows.append((Row(coefficients, sign, row.constant), as_tuple(row.guard)))
    return rows


def calls_of(flat: FlatModel) -> list[tuple[Predicate, list[int], Literal]]:
    """Each with its variables and its guard."""
    calls = []
    for call in flat.calls:
        if call.size != REMOVED:
            xs = [flat.arguments[at] for at in range(call.start, call.start + call.size)]
            calls.append((flat.predicates[call.predicate], xs, as_tuple(call.guard)))
    return calls


@cython.cfunc
def _members(flat: FlatModel, each: LiteralSet) -> list[Literal]:
    return [as_tuple(flat.literals[at]) for at in range(each.start, each.start + each.size)]
