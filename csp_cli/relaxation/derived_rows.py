"""The rows that the LP's multipliers give, as a propagator that explains itself.

All of this is in integers. A row is kept for as long as something that it implied is on the trail.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_same, negation, root_max, root_min
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, floor_div, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    HEAVY_COST,
    RETIRED,
    Atom,
    Mark,
    is_lower,
)
from cython.cimports.csp_cli.relaxation.columns import WHOLE_VARIABLE, Columns
from cython.cimports.csp_cli.relaxation.derived_rows import Derived
from cython.cimports.csp_cli.relaxation.pool import Part, Pool
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import Literal


class DerivedRows(Propagator):
    def __init__(self, engine: Engine, pool: Pool, columns: Columns, auditor: Any) -> None:
        self.engine, self.store, self.origin = engine, engine.store, -1
        self.pool, self.columns, self.auditor = pool, columns, auditor
        # It has a slot only so that reasons can name it.
        self.id = self.store.queue.add(self, HEAVY_COST)
        self.store.queue.drop_queued()
        self.store.queue.slots[self.id].state = RETIRED
        for atom in columns.atoms:
            self.scope.push_back(atom.var)
        self.rows = vector[Derived](1, Derived(0, 0, 0))
        self.count = 1  # of the rows that are in force; trailed
        self.conflicts, self.has_explained = 0, False  # The search clears this at each conflict.
        self.parts = vector[Part]()
        self.moves = vector[Mark]()
        self.causes = vector[Atom]()

    def enforce(self) -> cython.bint:
        """Narrow by the pool's total. False on a failure."""
        pool, columns = self.pool, self.columns
        slack = pool.limit
        widest: Int = 0
        for part in pool.total:
            span = columns.bounds[part.column]
            slack -= part.factor * (span.low if part.factor > 0 else span.high)
            widest = max(widest, magnitude(part.factor) * (span.high - span.low))
        pool.lp.steps += 4 * length(pool.total)
        if widest <= slack:
            return True
        self._keep(pool.limit)
        if slack < 0:
            return False
        for part in pool.total:
            span, size = columns.bounds[part.column], magnitude(part.factor)
            if size * (span.high - span.low) > slack:
                room = floor_div(slack, size)
                bound = span.low + room if part.factor > 0 else span.high - room
                if not self.store.enforce(
                    columns.bound_on(part.column, part.factor < 0, bound), self.id
                ):
                    return False
        return True

    def fail_by(self, causes: list[Literal]) -> cython.bint:
        """Fail, not by a row, but as these atoms cannot all hold."""
        self.causes.clear()
        for x, kind, value in causes:
            self.causes.push_back(Atom(self.store.var(x), kind, value))
        self.pool.total.clear()
        self._keep(BEYOND)
        return False

    def _keep(self, limit: Int) -> cython.int:
        self.rows.resize(self.count)
        self.parts.resize(self.rows.back().end)
        for part in self.pool.total:
            self.parts.push_back(part)
        self.rows.push_back(Derived(length(self.store.graph.entries), length(self.parts), limit))
        if self.store.graph.level:  # Nothing is asked about the root.
            self.store.trail.assign(cython.address(self.count), self.count + 1)
        self.engine.culprit = self.id
        return 0

    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """The slack is spent on leaving out the bounds that have moved least."""
        self.conflicts += not self.has_explained
        self.has_explained, number = True, self.count - 1
        while self.rows[number].position > graph.position:
            number -= 1
        if self.rows[number].limit == BEYOND:
            for cause in self.causes:
                graph.cite(cause)
            return True
        first_cause = length(graph.causes)
        excess = self._gather_moves(graph, number)
        assert excess >= 0, "the LP's row does not imply what was enforced"
        for move in self.moves:
            if move.value <= excess:
                excess -= move.value
                continue
            part = self.parts[move.item]
            own, size = self.columns.atoms[part.column], magnitude(part.factor)
            step = floor_div(excess, size)
            excess -= step * size
            bound = graph.low(own.var) - step if part.factor > 0 else graph.high(own.var) + step
            graph.cite(self.columns.bound_on(part.column, part.factor > 0, bound))
        if self.auditor is not None:
            self._audit_reason(graph, number, first_cause)
        return True

    def _gather_moves(self, graph: ImplicationGraph, number: Int) -> Int:
        """Sort what each bound adds to the row beyond the root's. Returns by how much the row would
        be exceeded, less 1, if the stated atom were false."""
        denial = negation(graph.stated)
        excess: Int = -self.rows[number].limit - 1
        first: Int
        now: Int
        self.moves.clear()
        for at in range(self.rows[number - 1].end, self.rows[number].end):
            own, factor = self.columns.atoms[self.parts[at].column], self.parts[at].factor
            if own.kind == WHOLE_VARIABLE:
                first = root_min(own.var) if factor > 0 else root_max(own.var)
                now = graph.low(own.var) if factor > 0 else graph.high(own.var)
                if own.var == denial.var and denial.kind == (AT_LEAST if factor > 0 else AT_MOST):
                    first = now = denial.value
            else:
                costly = own if factor > 0 else negation(own)
                first = now = factor < 0
                if is_same(costly, denial):
                    first = now = factor > 0
                elif graph.held(costly):
                    now = factor > 0
                    first = now if graph.position_of(costly) < 0 else first
            excess += factor * now
            if now != first:
                self.moves.push_back(Mark(factor * (now - first), at))
        # Only those that the excess covers need be in order.
        small: Int = 0
        for at in range(length(self.moves)):
            if self.moves[at].value <= excess:
                self.moves[small], self.moves[at] = self.moves[at], self.moves[small]
                small += 1
        sort(self.moves.begin(), self.moves.begin() + small, is_lower)
        return excess

    def _audit_reason(self, graph: ImplicationGraph, number: Int, first_cause: Int) -> None:
        terms = []
        for at in range(self.rows[number - 1].end, self.rows[number].end):
            part = self.parts[at]
            own = self.columns.atoms[part.column]
            low, high = root_min(own.var), root_max(own.var)
            if own.kind != WHOLE_VARIABLE:
                low = graph.held(own) and graph.position_of(own) < 0
                high = not (graph.held(negation(own)) and graph.position_of(negation(own)) < 0)
            terms.append((part.column, part.factor, low, high))
        facts = vector[Atom](1, negation(graph.stated))
        for at in range(first_cause, length(graph.causes)):
            facts.push_back(graph.causes[at].atom)
        written = [(fact.var.id, fact.kind, fact.value) for fact in facts]
        self.auditor.check_reason(terms, self.rows[number].limit, written)
