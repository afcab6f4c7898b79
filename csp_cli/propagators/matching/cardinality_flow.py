"""So many of xs take each value as the bounds of its count allow.

It is domain consistent on distinct xs, by a flow (Régin, 1996), and leaves the counts to
`Cardinality`. A pass costs time linear in the domains, and as much again for each variable that the
last flow no longer suits. A removal is explained by the cut that stops the flow without it.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    CHANGED,
    FAILED,
    FIXPOINT,
    HEAVY_COST,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.csp_cli.propagators.matching.assignment_flow import AssignmentFlow
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector

# A gap of more values than this is not searched for one that a variable used to have.
WIDEST_GAP = cython.declare(Int, 64)


@cython.final
@cython.cclass
class CardinalityFlow(Propagator):
    """The values are distinct, and sorted. Each is a column, and one more stands for all others.

    `thrifty` lets it rest, below the root, for as long as it has found little.
    """

    xs: vector[Var]
    values: vector[Int]
    counts: vector[Var]
    flow: AssignmentFlow

    def __init__(
        self,
        store: Store,
        xs: Sequence[int],
        values: Sequence[int],
        counts: Sequence[int],
        thrifty: bool = False,
    ) -> None:
        self.post(store, HEAVY_COST)
        for x in xs:
            self.xs.push_back(self.attach(x, CHANGED))
        for value, count in zip(values, counts, strict=True):
            self.values.push_back(value)
            self.counts.push_back(self.attach(count, BOUNDS))
        self.flow, self.throttled = AssignmentFlow(), thrifty

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if self.skips_costly_part():
            return FIXPOINT
        changes_before = self.store.changes
        status = self.update_backoff(self._filter(), changes_before)
        return status if status == FAILED or self.repeats_a_variable else FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _filter(self) -> cython.bint:
        flow, others = self.flow, length(self.values)
        flow.reset(length(self.xs), others + 1)
        for column in range(others):
            flow.limits[column] = Range(self.counts[column].min, self.counts[column].max)
        for term in range(length(self.xs)):
            x = self.xs[term]
            for column in range(self._place(x.min), self._place(x.max + 1)):
                if contains(x, self.values[column]):
                    flow.connect(term, column)
            if length(flow.options[term]) < x.size:
                flow.connect(term, others)
        self.store.spend(flow.edges + others)
        if not flow.complete():
            return False
        flow.find_components()
        for term in range(length(self.xs)):
            own = flow.components[flow.assigned[term]]
            for option in flow.options[term]:
                if flow.components[option] != own and not self._remove(self.xs[term], option):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _remove(self, x: Var, column: Int) -> cython.bint:
        if column < length(self.values):
            return self.store.remove(x, self.values[column], self.id)
        low = x.min
        for value in self.values:
            if not self.store.remove_range(x, low, value - 1, self.id):
                return False
            low = value + 1
        return self.store.remove_range(x, low, x.max, self.id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self, value: Int) -> Int:
        return lower_bound(self.values.begin(), self.values.end(), value) - self.values.begin()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        flow, others = self.flow, length(self.values)
        flow.reset(length(self.xs), others + 1)
        for column in range(others):
            count = self.counts[column]
            flow.limits[column] = Range(graph.low(count), graph.high(count))
        own: Int = -1
        for term in range(length(self.xs)):
            if own < 0 and atom.kind == UNEQUAL and self.xs[term] == atom.var:
                own, taken = term, self._place(atom.value)
                is_listed: cython.bint = taken < others and self.values[taken] == atom.value
                flow.connect(term, taken if is_listed else others)
            else:
                self._connect_as_it_was(graph, term)
        self.store.spend(flow.edges + others)
        if flow.complete():
            return False
        return self._cite_surplus(graph, own) if flow.unplaced >= 0 else self._cite_lack(graph, own)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _connect_as_it_was(self, graph: ImplicationGraph, term: Int) -> cython.int:
        x = self.xs[term]
        low, high = graph.low(x), graph.high(x)
        has_others: cython.bint = False
        for column in range(self._place(low), self._place(high + 1)):
            if graph.had(x, self.values[column]):
                self.flow.connect(term, column)
            has_others = has_others or self._may_have_had(graph, x, low, self.values[column] - 1)
            low = self.values[column] + 1
        if has_others or self._may_have_had(graph, x, low, high):
            self.flow.connect(term, length(self.values))
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _may_have_had(self, graph: ImplicationGraph, x: Var, low: Int, high: Int) -> cython.bint:
        for value in range(low, min(high, low + WIDEST_GAP) + 1):
            if graph.had(x, value):
                return True
        return high > low + WIDEST_GAP

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_surplus(self, graph: ImplicationGraph, own: Int) -> cython.bint:
        """More variables were confined to some values than their counts allowed."""
        flow = self.flow
        first = last = flow.pending[0]
        for column in flow.pending:
            graph.cite(Atom(self.counts[column], AT_MOST, flow.limits[column].high))
            first, last = min(first, column), max(last, column)
        has_gaps: cython.bint = self.values[last] - self.values[first] > last - first
        for term in range(length(self.xs)):
            x, at = self.xs[term], flow.assigned[term]
            if term == own or not (term == flow.unplaced or (at >= 0 and flow.is_reached[at])):
                continue
            if has_gaps or graph.was_fixed(x):
                graph.cite_domain(x)
                continue
            graph.cite(Atom(x, AT_LEAST, self.values[first]))
            graph.cite(Atom(x, AT_MOST, self.values[last]))
            for between in range(first, last):
                if not flow.is_reached[between]:
                    graph.cite(Atom(x, UNEQUAL, self.values[between]))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_lack(self, graph: ImplicationGraph, own: Int) -> cython.bint:
        """Fewer variables had any of some values than their counts asked for."""
        flow = self.flow
        for column in flow.pending:
            graph.cite(Atom(self.counts[column], AT_LEAST, flow.limits[column].low))
            for term in range(length(self.xs)):
                if term != own and not flow.is_reached[flow.assigned[term]]:
                    graph.cite(Atom(self.xs[term], UNEQUAL, self.values[column]))
        return True
