"""Explanations of the implication graph's entries and of failures, added to its `causes`."""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, negation
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    DECIDED,
    EQUAL,
    FIRST_CLAUSE,
    IMPLIED,
    OUTSIDE,
    SHORTCUT,
    UNEQUAL,
    Atom,
    Cause,
)

# A variable, a kind of atom, and its first and last value, which differ only for OUTSIDE.
Fact = tuple[int, int, int, int]


class Reasons:
    """A `verifier` is shown each explanation: the propagator's id, the causes, the conclusion."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.graph = engine.store.graph
        self.verifier: Any = None
        self.naive = 0

    def entries(self, first: Int = 0) -> list[tuple[int, Fact, int]]:
        """The position, the fact and the reason of each entry from this one on."""
        positions = range(first, length(self.graph.entries))
        return [(at, self.fact(at), self.graph.entries[at].reason) for at in positions]

    def fact(self, position: Int) -> Fact:
        entry = self.graph.entries[position]
        return entry.atom.var.id, entry.atom.kind, entry.atom.value, entry.last

    def causes(self, position: Int) -> list[Fact]:
        """Of the entry at a position, or with -1, of the failure."""
        self.graph.causes.clear()
        if position < 0:
            self.of_failure()
        else:
            self.of_entry(position, self.graph.entries[position].atom)
        return self.cited(0)

    def cited(self, first: Int) -> list[Fact]:
        facts = []
        for at in range(first, length(self.graph.causes)):
            cause = self.graph.causes[at]
            if cause.atom.kind == OUTSIDE:
                facts.append(self.fact(cause.position))
            else:
                facts.append(
                    (cause.atom.var.id, cause.atom.kind, cause.atom.value, cause.atom.value)
                )
        return facts

    def of_entry(self, position: Int, need: Atom) -> cython.int:
        """The entry implies `need`. If that is a weaker bound, only so much is explained."""
        entry = cython.address(self.graph.entries[position])
        self.graph.position, self.graph.stated = position, entry.atom
        if entry.atom.kind > AT_MOST or has_two_values(need.var):
            need = entry.atom
        elif need.kind == UNEQUAL:
            need.kind = entry.atom.kind
            need.value += 1 if need.kind == AT_LEAST else -1
        return self._of_implied(need) if entry.reason == IMPLIED else self._ask(entry.reason, need)

    def of_failure(self) -> cython.int:
        graph, refused = self.graph, self.graph.refused
        graph.position = length(graph.entries)
        if refused.atom.var == cython.NULL:
            refused.atom = Atom(self.engine.store.var(0), AT_MOST, -1)
            refused.reason = self.engine.culprit
        graph.stated = refused.atom
        self._ask(refused.reason, refused.atom)
        graph.cite(negation(refused.atom))
        return 0

    def _ask(self, reason: Int, need: Atom) -> cython.int:
        graph, first = self.graph, length(self.graph.causes)
        if reason >= 0:
            propagator = cython.cast(Propagator, self.engine.queue.slots[reason].propagator)
            if need.kind == OUTSIDE or not propagator.explain(graph, need):
                self.naive += 1
                graph.causes.resize(first)
                for x in propagator.scope:
                    graph.cite_domain(x)
            self.engine.store.work_before_poll -= length(propagator.scope)
            if self.verifier is not None:
                self._verify(reason, need, first)
        elif reason < FIRST_CLAUSE:
            self.engine.clauses.explain(reason)
        elif reason == SHORTCUT:
            # Many propagators had a part in it, so it is put down to all that was assumed.
            for at in range(graph.position):
                if graph.entries[at].reason == DECIDED and graph.entries[at].level:
                    graph.causes.push_back(Cause(graph.entries[at].atom, at))
        return 0

    def _of_implied(self, need: Atom) -> cython.int:
        graph, x = self.graph, need.var
        old = graph.entries[graph.position].old
        if need.kind == EQUAL:
            graph.cite(Atom(x, AT_LEAST, need.value))
            graph.cite(Atom(x, AT_MOST, need.value))
        elif graph.was_fixed(x):
            graph.cite(Atom(x, EQUAL, x.min))
        elif need.kind == AT_LEAST:
            graph.cite(Atom(x, AT_LEAST, old))
            graph.cite_holes(x, old, need.value - 1)
        else:
            graph.cite(Atom(x, AT_MOST, old))
            graph.cite_holes(x, need.value + 1, old)
        return 0

    def _verify(self, reason: Int, need: Atom, first: Int) -> cython.int:
        last = self.graph.entries[self.graph.position].last if need.kind == OUTSIDE else need.value
        self.verifier(reason, self.cited(first), (need.var.id, need.kind, need.value, last))
        return 0
