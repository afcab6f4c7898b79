"""Scans of a whole model: which passes can apply, and the few constraints that an uncompiled pass
needs to see."""

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, LinearRow, is_always
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL, UNEQUAL
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.forms import Row
from csp_cli.flat.records import WIDE_DOMAIN

# A search soon tries every way to make up a shorter sum.
TERMS_OF_A_LONG_ROW = cython.declare(Int, 6)


def census_of(flat: FlatModel) -> dict[str, int]:
    """The model's `sizes`, and counts of some shapes of variable and constraint."""
    wide: Int = WIDE_DOMAIN
    booleans: Int = 0
    wide_variables: Int = 0
    for x in flat.variables:
        booleans += x.view < 0 and x.high - x.low == 1
        wide_variables += x.view < 0 and x.high - x.low >= wide
    binary_clauses: Int = 0
    for clause in flat.clauses:
        binary_clauses += clause.size == 2
    binary_equations: Int = 0
    disequations: Int = 0
    inequalities: Int = 0
    long_rows: Int = 0
    for row in flat.rows:
        binary_equations += row.size == 2 and row.relation == EQUAL and is_always(row.guard)
        disequations += _is_disequation(flat, row)
        inequalities += row.size != REMOVED and row.relation == AT_MOST
        long_rows += _is_long(row)
    sizes = flat.sizes()
    return sizes | {
        "constraints": constraints_in(sizes),
        "goals": len(flat.goals),
        "booleans": booleans,
        "wide_variables": wide_variables,
        "binary_clauses": binary_clauses,
        "binary_equations": binary_equations,
        "disequations": disequations,
        "inequalities": inequalities,
        "long_rows": long_rows,
    }


def constraints_in(sizes: dict[str, int]) -> int:
    return sum(sizes.values()) - sizes["variables"]


def crowded_disequations(flat: FlatModel) -> list[tuple[int, int]]:
    """The (x, y) of each `x != y` whose variables are both in three or more of them."""
    ends, degrees = vector[cython.int](), vector[cython.int](length(flat.variables), 0)
    for row in flat.rows:
        if _is_disequation(flat, row):
            for at in range(row.start, row.start + 2):
                ends.push_back(flat.summands[at].var)
                degrees[ends.back()] += 1
    pairs = []
    for at in range(length(ends) // 2):
        x, y = ends[2 * at], ends[2 * at + 1]
        if min(degrees[x], degrees[y]) >= 3:
            pairs.append((x, y))
    return pairs


def rows_over_shared_variables(flat: FlatModel) -> list[Row]:
    """The long rows whose variables seem to be another's, the widest of each aside."""
    places, marks = vector[Int](), vector[Int]()
    counts = unordered_map[Int, cython.int]()
    for at in range(length(flat.rows)):
        row = flat.rows[at]
        if not _is_long(row):
            continue
        mark: Int = 0
        widest: cython.int = 0
        for place in range(row.start, row.start + row.size):
            x = flat.summands[place].var
            mark += _mark_of(x)
            if _width(flat, x) > _width(flat, widest):
                widest = x
        counts[mark] += 1
        counts[mark - _mark_of(widest)] += 1
        places.push_back(at)
        marks.push_back(mark)
        marks.push_back(mark - _mark_of(widest))
    rows = []
    for at in range(length(places)):
        if counts[marks[2 * at]] > 1 or counts[marks[2 * at + 1]] > 1:
            row = flat.rows[places[at]]
            terms = flat.summands.data() + row.start
            coefficients = {terms[place].var: terms[place].factor for place in range(row.size)}
            rows.append(Row(coefficients, "=" if row.relation == EQUAL else "<=", row.constant))
    return rows


@cython.cfunc
@cython.exceptval(check=False)
def _is_disequation(flat: FlatModel, row: LinearRow) -> cython.bint:
    if row.size != 2 or row.relation != UNEQUAL or row.constant != 0 or not is_always(row.guard):
        return False
    return flat.summands[row.start].factor == -flat.summands[row.start + 1].factor


@cython.cfunc
@cython.exceptval(check=False)
def _is_long(row: LinearRow) -> cython.bint:
    return row.size >= TERMS_OF_A_LONG_ROW and row.relation != UNEQUAL and is_always(row.guard)


@cython.cfunc
@cython.exceptval(check=False)
def _width(flat: FlatModel, x: cython.int) -> Int:
    return flat.variables[x].high - flat.variables[x].low


@cython.cfunc
@cython.exceptval(check=False)
def _mark_of(x: Int) -> Int:
    """Scrambled, so that the sum of some marks tells one set of variables from another."""
    mark = x * 950706376 % 2147483647
    return mark * mark % 2147483647
