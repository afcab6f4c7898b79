"""Literals that imply each other are one literal (Aspvall, Plass and Tarjan, 1979).

They are the strongly connected components of the binary clauses, found by Tarjan's algorithm. A
Boolean that equals a bound such as `x >= 3` becomes a view of it.
"""

import cython
from cython.cimports.csp_cli.flat.types import Lit
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import EQUAL
from cython.cimports.csp_cli.presolve.binary_graph import BinaryGraph
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

DONE = cython.declare(cython.int, 2**31 - 1)

# A Boolean for `x = 3` has an entry of its own in the implication graph, whereas a nogood merges
# several `x != v` into a bound, which prunes less. So it stays, unless memory matters more.
MANY_VARIABLES = 50_000


def equal_literals(context: Context) -> int:
    graph: BinaryGraph = BinaryGraph(context)
    is_large: cython.bint = len(context.flat) >= MANY_VARIABLES
    context.find_limits()
    count = length(graph.literals)
    # By node: when it was reached (0 if not yet), the earliest open node that it reaches, and its
    # next edge.
    reached, earliest = vector[cython.int](count, 0), vector[cython.int](count, 0)
    edges = vector[cython.int](count, 0)
    path, open_nodes, component = vector[cython.int](), vector[cython.int](), vector[cython.int]()
    clock: cython.int = 0
    eliminated: Int = 0
    for root in range(count):
        if not reached[root]:
            path.push_back(root)
        while not path.empty():
            node = path.back()
            if not reached[node]:
                clock += 1
                reached[node], earliest[node], edges[node] = clock, clock, graph.starts[node]
                open_nodes.push_back(node)
            if edges[node] < graph.starts[node + 1]:
                target = graph.targets[edges[node]]
                if reached[target]:
                    earliest[node] = min(earliest[node], earliest[target])
                    edges[node] += 1
                else:
                    path.push_back(target)
                continue
            path.pop_back()
            if earliest[node] == reached[node]:
                component.clear()
                while earliest[node] != DONE:
                    component.push_back(open_nodes.back())
                    earliest[open_nodes.back()] = DONE
                    open_nodes.pop_back()
                eliminated += _merge(context, graph, cython.address(component), is_large)
    context.spend(4 * length(graph.targets))
    return eliminated


@cython.cfunc
@cython.exceptval(-1, check=False)
def _merge(
    context: Context,
    graph: BinaryGraph,
    nodes: cython.pointer[vector[cython.int]],
    is_large: cython.bint,
) -> Int:
    sort(nodes.begin(), nodes.end())
    for at in range(1, length(nodes[0])):
        if nodes[0][at] == nodes[0][at - 1] ^ 1:
            context.flat.is_infeasible = True
            return 1
    if length(nodes[0]) == 1 or nodes[0][0] & 1:
        return 0  # The component of the negations is merged in its place.
    # The Boolean that is hardest to replace stays, and then gives way to a test if it can.
    boolean, test = Lit(0, 0, 0), Lit(0, 0, 0)
    for node in nodes[0]:
        literal = context.current(graph.literals[node])
        x = context.flat.variables[literal.var]
        if x.high - x.low != 1:
            test = test if test.var else literal
        elif not boolean.var or context.limits[literal.var] > context.limits[boolean.var]:
            boolean = literal
    if not boolean.var:
        return 0
    eliminated: Int = 0
    for node in nodes[0]:
        eliminated += _substitute(context, graph.literals[node], boolean)
    if test.kind >= EQUAL and not is_large:
        return eliminated
    return eliminated + _substitute(context, boolean, test)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _substitute(context: Context, literal: Lit, by: Lit) -> cython.bint:
    literal, by = context.current(literal), context.current(by)
    return literal.var != 0 and by.var != 0 and context.substitute_literal(literal, by)
