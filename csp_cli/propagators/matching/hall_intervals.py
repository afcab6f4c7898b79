"""The terms x + offset differ pairwise, by their bounds alone: for domains too wide to match.

Bounds consistent in O(n log n). Taken in order of their maxima, the terms each fill the first free
place from their minimum on. When the places up to a term's maximum are full, they are a Hall
interval, which later terms must start after. The maxima are the same with every sign turned.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import at_least
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, length, signed_range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    BOUNDS,
    FIXPOINT,
    HEAVY_COST,
    Atom,
    Mark,
    Term,
    is_lower,
)
from cython.cimports.libcpp.algorithm import lower_bound, sort, unique
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class HallIntervals(Propagator):
    terms: vector[Term]
    lows: vector[Int]
    order: vector[Mark]  # each term's maximum, with its place
    # Bucket k is the values from points[k] up to the next point.
    points: vector[Int]
    room: vector[Int]
    next_open: vector[Int]
    run_start: vector[Int]  # the first of the full buckets that lead up to an open one
    full: vector[Range]

    def __init__(
        self, store: Store, terms: Sequence[tuple[int, int]], thrifty: bool = False
    ) -> None:
        self.post(store, HEAVY_COST)
        for index, offset in terms:
            self.terms.push_back(Term(self.attach(index, BOUNDS), offset))
        self.lows.resize(len(terms))
        self.order.resize(len(terms))
        self.throttled = thrifty

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if self.skips_costly_part():
            return FIXPOINT
        self.store.spend(20 * length(self.terms))
        changes_before = self.store.changes
        return self.update_backoff(self._raise_minima(1) and self._raise_minima(-1), changes_before)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _raise_minima(self, sign: Int) -> cython.bint:
        self._make_buckets(sign)
        for mark in self.order:
            low, high = self.lows[mark.item], mark.value
            bucket = self._first_open(self._bucket_of(low))
            if self.points[bucket] > high:
                return False
            for at in range(length(self.full) - 1, -1, -1):
                if self.full[at].low <= low:
                    term = self.terms[mark.item]
                    raised = at_least(term.var, self.full[at].high + 1 - sign * term.factor, sign)
                    if not self.store.enforce(raised, self.id):
                        return False
                    break
            self.room[bucket] -= 1
            if not self.room[bucket]:
                self.next_open[bucket] = bucket + 1
                after = self._first_open(bucket)
                self.run_start[after] = self.run_start[bucket]
                if self.points[after] > high:
                    start = self.points[self.run_start[after]]
                    while not self.full.empty() and self.full.back().low >= start:
                        self.full.pop_back()
                    self.full.push_back(Range(start, high))
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _make_buckets(self, sign: Int) -> cython.int:
        self.points.clear()
        self.full.clear()
        for at in range(length(self.terms)):
            term = self.terms[at]
            span = signed_range(Range(term.var.min + term.factor, term.var.max + term.factor), sign)
            self.lows[at], self.order[at] = span.low, Mark(span.high, at)
            self.points.push_back(span.low)
            self.points.push_back(span.high + 1)
        sort(self.order.begin(), self.order.end(), is_lower)
        sort(self.points.begin(), self.points.end())
        self.points.erase(unique(self.points.begin(), self.points.end()), self.points.end())
        count = length(self.points)
        self.room.assign(count, BEYOND)
        self.next_open.resize(count)
        self.run_start.resize(count)
        for at in range(count):
            self.next_open[at] = self.run_start[at] = at
            if at + 1 < count:
                self.room[at] = self.points[at + 1] - self.points[at]
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bucket_of(self, value: Int) -> Int:
        return lower_bound(self.points.begin(), self.points.end(), value) - self.points.begin()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_open(self, bucket: Int) -> Int:
        while self.next_open[bucket] != bucket:
            self.next_open[bucket] = self.next_open[self.next_open[bucket]]
            bucket = self.next_open[bucket]
        return bucket

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        if self.repeats_a_variable:
            return False
        sign: Int = 1 if atom.kind == AT_LEAST else -1
        for own in range(length(self.terms)):
            term = self.terms[own]
            if term.var == atom.var and atom.var.id:
                return self._cite_interval(
                    graph, own, sign * (graph.stated.value + term.factor) - 1, sign
                )
        for term in self.terms:
            if self._cite_interval(graph, -1, graph.high(term.var) + term.factor, 1):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_interval(self, graph: ImplicationGraph, own: Int, end: Int, sign: Int) -> cython.bint:
        """An interval up to `end` that the others filled from below this term, or overfilled."""
        inside = vector[Mark]()
        reach = BEYOND
        for at in range(length(self.terms)):
            term = self.terms[at]
            low = graph.least(term.var, sign) + sign * term.factor
            if at == own:
                reach = low
            elif sign * term.factor - graph.least(term.var, -sign) <= end:
                inside.push_back(Mark(-low, at))
        sort(inside.begin(), inside.end(), is_lower)
        for count in range(1, length(inside) + 1):
            start: Int = end + 1 - count + (own < 0)
            if start <= min(-inside[count - 1].value, reach):
                for at in range(count):
                    term = self.terms[inside[at].item]
                    graph.cite(at_least(term.var, start - sign * term.factor, sign))
                    graph.cite(at_least(term.var, sign * term.factor - end, -sign))
                if own >= 0:
                    term = self.terms[own]
                    graph.cite(at_least(term.var, start - sign * term.factor, sign))
                return True
        return False
