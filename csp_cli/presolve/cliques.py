"""Literals of which at most one can hold (Achterberg et al. 2020, 5.5).

`boolean_rows` finds the rows that say just that, or that are clauses. `cliques` gathers binary
clauses into at-most-ones, greedily.
"""

import cython
from cython.cimports.csp_cli.flat.types import REMOVED, LinearRow, Lit, complement, is_always
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL, UNEQUAL
from cython.cimports.csp_cli.presolve.binary_graph import BinaryGraph
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.vector import vector

# The binary clauses of a smaller clique propagate faster than an at-most-one.
SMALLEST_CLIQUE = cython.declare(Int, 8)


def boolean_rows(context: Context) -> int:
    replaced: Int = 0
    for at in range(length(context.flat.rows)):
        row = context.flat.rows[at]
        if row.size != REMOVED and row.relation != UNEQUAL and _replace(context, row):
            context.flat.rows[at].size = REMOVED
            replaced += 1
    context.spend(2 * length(context.flat.summands))
    return replaced


@cython.cfunc
@cython.exceptval(-1, check=False)
def _replace(context: Context, row: LinearRow) -> cython.bint:
    """Add the clause or the at-most-one, or both, that say the same as the row, if any do."""
    least, next_least, most = BEYOND, BEYOND, cython.cast(Int, 0)
    for at in range(row.start, row.start + row.size):
        term = context.flat.summands[at]
        x, size = context.flat.variables[term.var], magnitude(term.factor)
        if x.high - x.low != 1:
            return False
        least, next_least, most = (
            min(least, size),
            min(next_least, max(least, size)),
            max(most, size),
        )
    activity, builder = context.activity(row), context.builder
    room, excess = row.constant - activity.low, activity.high - row.constant
    builder.origin = row.origin
    if row.relation == AT_MOST and 0 < excess <= least:
        _load_literals(context, row, False)
        builder.tie_any(context.current(row.guard), False)
        return True
    if not is_always(row.guard):
        return False
    if row.relation == AT_MOST and most <= room < least + next_least:
        _load_literals(context, row, True)
        builder.add_at_most_one()
        return True
    if row.relation == EQUAL and least == most and (room == least or excess == least):
        _load_literals(context, row, room == least)
        builder.add_at_most_one()
        _load_literals(context, row, room == least)
        builder.add_clause()
        return True
    return False


@cython.cfunc
@cython.exceptval(-1, check=False)
def _load_literals(context: Context, row: LinearRow, at_top: cython.bint) -> cython.int:
    """For each term, that it has its greater value, or that it has its lesser."""
    context.builder.members.clear()
    for at in range(row.start, row.start + row.size):
        term = context.flat.summands[at]
        is_high = Lit(term.var, AT_LEAST, context.flat.variables[term.var].high)
        context.builder.members.push_back(
            is_high if (term.factor > 0) == at_top else complement(is_high)
        )
    return 0


def cliques(context: Context) -> int:
    graph: BinaryGraph = BinaryGraph(context)
    flat, builder = context.flat, context.builder
    clique, candidates = vector[cython.int](), vector[cython.int]()
    marks = vector[Int](length(graph.literals), 0)
    stamp: Int = 0
    found: Int = 0
    for seed in range(length(graph.literals)):
        if context.is_spent():
            break
        clique.assign(1, seed)
        candidates.clear()
        stamp += 1
        for edge in range(graph.starts[seed], graph.starts[seed + 1]):
            rival = graph.targets[edge] ^ 1
            if flat.clauses[graph.clauses[edge]].size != REMOVED and marks[rival] != stamp:
                marks[rival] = stamp
                candidates.push_back(rival)
        while not candidates.empty() and length(clique) + length(candidates) >= SMALLEST_CLIQUE:
            node = candidates.back()
            clique.push_back(node)
            stamp += 1
            for edge in range(graph.starts[node], graph.starts[node + 1]):
                marks[graph.targets[edge] ^ 1] = stamp
            kept: Int = 0
            for at in range(length(candidates) - 1):
                candidates[kept] = candidates[at]
                kept += marks[candidates[at]] == stamp
            context.spend(length(candidates) + graph.starts[node + 1] - graph.starts[node])
            candidates.resize(kept)
        if length(clique) < SMALLEST_CLIQUE:
            continue
        stamp += 1
        builder.members.clear()
        for node in clique:
            marks[node] = stamp
            builder.members.push_back(graph.literals[node])
        builder.origin = -1
        builder.add_at_most_one()
        for node in clique:
            for edge in range(graph.starts[node], graph.starts[node + 1]):
                if marks[graph.targets[edge] ^ 1] == stamp:
                    flat.clauses[graph.clauses[edge]].size = REMOVED
        found += 1
    return found
