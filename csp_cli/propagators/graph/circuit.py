"""The nodes that do not point to themselves form one cycle: `subcircuit`, and with no such node,
`circuit`. That the successors differ is left to an alldifferent beside it.

A path may not close while a node outside it has to be visited. A node that such a node cannot
reach, or be reached from, stays out. Each run is linear in the arcs that are left.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_fixed, value_from
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_MOST,
    CHANGED,
    FAILED,
    FIXPOINT,
    HEAVY_COST,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.libcpp.vector import vector

# Reachability lists every arc, so it waits until there are no more than this.
MOST_ARCS = cython.declare(Int, 2**23)


@cython.final
@cython.cclass
class Circuit(Propagator):
    first: Int
    visited: vector[cython.char]
    pending: vector[Int]
    # The arcs into each node, as linked lists.
    heads: vector[cython.int]
    sources: vector[cython.int]
    links: vector[cython.int]

    def __init__(self, store: Store, successors: Sequence[int], first: int) -> None:
        self.post(store, HEAVY_COST)
        for x in successors:
            self.attach(x, CHANGED)
        self.first = first

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        required: Int = 0
        arcs: Int = 0
        root: Int = -1
        for node in range(length(self.scope)):
            nodes = Range(self.first, self.first + length(self.scope) - 1)
            if not self.store.narrow(self.scope[node], nodes, self.id):
                return FAILED
        for node in range(length(self.scope)):
            arcs += self.scope[node].size
            if self._is_required(node):
                required += 1
                root = node if root < 0 else root
        if root < 0:
            return FIXPOINT
        changes_before = self.store.changes
        if not self._keep_paths_open(required):
            return FAILED
        if self.store.changes != changes_before or arcs > MOST_ARCS:
            return AGAIN
        return AGAIN if self._leave_out_unconnected(root) else FAILED

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_required(self, node: Int) -> cython.bint:
        return not contains(self.scope[node], self.first + node)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _keep_paths_open(self, required: Int) -> cython.bint:
        count = length(self.scope)
        self.visited.assign(count, False)
        for x in self.scope:
            self.visited[x.min - self.first] |= is_fixed(x)
        for start in range(count):
            if self.visited[start] or not is_fixed(self.scope[start]):
                continue
            end, inside = start, 0
            while is_fixed(self.scope[end]) and inside <= count:
                end, inside = self.scope[end].min - self.first, inside + 1
            if inside + self._is_required(end) < required and not self.store.remove(
                self.scope[end], self.first + start, self.id
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _leave_out_unconnected(self, root: Int) -> cython.bint:
        self._start_from(root)
        self.heads.assign(length(self.scope), -1)
        self.sources.clear()
        self.links.clear()
        while not self.pending.empty():
            node = self._take()
            value = self.scope[node].min
            while value <= self.scope[node].max:
                self.sources.push_back(node)
                self.links.push_back(self.heads[value - self.first])
                self.heads[value - self.first] = length(self.links) - 1
                self._visit(value - self.first)
                value = value_from(self.scope[node], value + 1)
        self.store.spend(length(self.links))
        # Only arcs from nodes that were reached are listed, so this finds the root's component.
        self._start_from(root)
        while not self.pending.empty():
            arc = self.heads[self._take()]
            while arc >= 0:
                self._visit(self.sources[arc])
                arc = self.links[arc]
        for node in range(length(self.scope)):
            if not self.visited[node] and not self.store.fix(
                self.scope[node], self.first + node, self.id
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _start_from(self, node: Int) -> cython.int:
        self.visited.assign(length(self.scope), False)
        self.pending.clear()
        return self._visit(node)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _visit(self, node: Int) -> cython.int:
        if not self.visited[node]:
            self.visited[node] = True
            self.pending.push_back(node)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _take(self) -> Int:
        node = self.pending.back()
        self.pending.pop_back()
        return node

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        if atom.kind <= AT_MOST:
            return atom.var.id != 0
        node = atom.value - self.first
        if atom.kind == UNEQUAL:
            return self._cite_path(graph, node, atom.var)
        for root in range(length(self.scope)):
            if root != node and graph.cite_if_held(
                Atom(self.scope[root], UNEQUAL, self.first + root)
            ):
                return self._cite_cut(graph, root, node) or self._cite_cut(graph, node, root)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_path(self, graph: ImplicationGraph, node: Int, last: Var) -> cython.bint:
        """The fixed arcs from a node to the last variable, and a node outside that was required."""
        self._start_from(node)
        while self.scope[node] != last:
            if not graph.was_fixed(self.scope[node]):
                return False
            graph.cite_domain(self.scope[node])
            node = self.scope[node].min - self.first
            if self.visited[node]:
                return False
            self.visited[node] = True
        for other in range(length(self.scope) if node != self.pending[0] else 0):
            is_required = Atom(self.scope[other], UNEQUAL, self.first + other)
            if not self.visited[other] and graph.cite_if_held(is_required):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_cut(self, graph: ImplicationGraph, start: Int, goal: Int) -> cython.bint:
        """That no arc left the nodes which one node could reach, if the goal is not among them."""
        count = length(self.scope)
        self._start_from(start)
        while not self.pending.empty():
            x = self.scope[self._take()]
            for value in range(graph.low(x), graph.high(x) + 1):
                if graph.had(x, value):
                    self._visit(value - self.first)
        if self.visited[goal]:
            return False
        for node in range(count):
            x = self.scope[node]
            if self.visited[node] and graph.was_fixed(x):
                graph.cite_domain(x)
            elif self.visited[node]:
                for other in range(count):
                    if not self.visited[other]:
                        graph.cite(Atom(x, UNEQUAL, self.first + other))
        return True
