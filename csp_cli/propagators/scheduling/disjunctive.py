"""No two tasks overlap. One of duration 0 overlaps nothing, and durations must not be negative.

Detectable precedences: a task starts after all those that it cannot end in time for. Edge finding:
if a task and a set cannot all end by the set's deadline, the task comes after the set. Each is
quadratic, and is run again with time reversed.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import at_least, range_of
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, length, signed_range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    FAILED,
    HEAVY_COST,
    Atom,
    Mark,
    Var,
    is_lower,
)
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Disjunctive(Propagator):
    starts: vector[Var]
    durations: vector[Var]
    # By task, in the direction of time given by `sign`.
    sign: Int
    releases: vector[Int]
    deadlines: vector[Int]
    lengths: vector[Int]
    raised: vector[Int]
    order: vector[Mark]  # the tasks that take time, by release

    def __init__(self, store: Store, starts: Sequence[int], durations: Sequence[int]) -> None:
        self.post(store, HEAVY_COST)
        for start, duration in zip(starts, durations, strict=True):
            self.starts.push_back(self.attach(start, BOUNDS))
            self.durations.push_back(self.attach(duration, BOUNDS))
        self.releases.resize(len(starts))
        self.deadlines = self.lengths = self.releases

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        return AGAIN if self._raise_releases(1) and self._raise_releases(-1) else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _load(self, task: Int, start: Range, duration: Range) -> cython.int:
        span = signed_range(Range(start.low, start.high + duration.high), self.sign)
        self.releases[task], self.deadlines[task] = span.low, span.high
        self.lengths[task] = duration.low
        if duration.low:
            self.order.push_back(Mark(span.low, task))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _raise_releases(self, sign: Int) -> cython.bint:
        self.sign = sign
        self.order.clear()
        for task in range(length(self.starts)):
            self._load(task, range_of(self.starts[task]), range_of(self.durations[task]))
        sort(self.order.begin(), self.order.end(), is_lower)
        if self._is_idle():
            return True
        self.raised = self.releases
        for mark in self.order:
            self.store.spend(length(self.starts))
            if not self._find_edges(self.deadlines[mark.item]):
                return False
            self._detect_precedences(mark.item)
        for mark in self.order:
            task = mark.item
            bound = self.raised[task] + (self.lengths[task] if sign < 0 else 0)
            moves = self.raised[task] > self.releases[task]
            if moves and not self.store.enforce(at_least(self.starts[task], bound, sign), self.id):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_idle(self) -> cython.bint:
        """In linear time: whether the tasks' windows are apart, or have room for any order."""
        are_apart: cython.bint = True
        end: Int = -BEYOND
        work: Int = 0
        latest_start: Int = BEYOND
        for mark in self.order:
            task = mark.item
            are_apart &= mark.value >= end
            end, work = self.deadlines[task], work + self.lengths[task]
            latest_start = min(latest_start, self.deadlines[task] - self.lengths[task])
        return are_apart or self.order.back().value + work <= latest_start

    @cython.cfunc
    @cython.exceptval(check=False)
    def _precedes(self, other: Int, task: Int) -> cython.bint:
        latest_start = self.deadlines[other] - self.lengths[other]
        return other != task and latest_start < self.releases[task] + self.lengths[task]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _detect_precedences(self, task: Int) -> cython.void:
        end: Int = -BEYOND
        for mark in self.order:
            if self._precedes(mark.item, task):
                end = max(end, mark.value) + self.lengths[mark.item]
        self.raised[task] = max(self.raised[task], end)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find_edges(self, deadline: Int) -> cython.bint:
        """The set is the tasks that must end by the deadline. False if they cannot."""
        end: Int = -BEYOND
        work: Int = 0
        for mark in self.order:
            if self.deadlines[mark.item] <= deadline:
                end = max(end, mark.value) + self.lengths[mark.item]
                work += self.lengths[mark.item]
        if end > deadline:
            return False
        crowded: Int = -BEYOND  # the latest end of the set's tasks from some release so far
        for mark in self.order:
            task = mark.item
            crowded = max(crowded, mark.value + work)
            if self.deadlines[task] <= deadline:
                work -= self.lengths[task]
            elif crowded + self.lengths[task] > deadline:
                self.raised[task] = max(self.raised[task], end)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        self.sign = 1 if atom.kind == AT_LEAST else -1
        self.order.clear()
        own: Int = -1
        for task in range(length(self.starts)):
            start, duration = self.starts[task], self.durations[task]
            self._load(
                task,
                Range(graph.low(start), graph.high(start)),
                Range(graph.low(duration), graph.high(duration)),
            )
            if start == atom.var and self.lengths[task] and atom.var.id:
                own = task
        sort(self.order.begin(), self.order.end(), is_lower)
        if own >= 0:
            wanted = atom.value if self.sign > 0 else -atom.value - self.lengths[own]
            if self._cite_precedences(graph, own, wanted):
                return True
            for mark in self.order:
                if self._cite_edge(graph, own, wanted, self.deadlines[mark.item]):
                    return True
        for mark in self.order:
            deadline = self.deadlines[mark.item]
            first = self._window_start(-1, deadline, deadline + 1, BEYOND)
            if first > -BEYOND:
                return self._cite_set(graph, -1, deadline, first, first)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_precedences(self, graph: ImplicationGraph, own: Int, wanted: Int) -> cython.bint:
        work: Int = 0
        for at in range(length(self.order) - 1, -1, -1):
            if self._precedes(self.order[at].item, own):
                work += self.lengths[self.order[at].item]
                if self.order[at].value + work >= wanted:
                    latest: Int = -BEYOND
                    for later in range(at, length(self.order)):
                        task = self.order[later].item
                        if self._precedes(task, own):
                            latest = max(latest, self.deadlines[task] - self.lengths[task])
                            self._cite_task(graph, task, wanted - work, self.deadlines[task])
                    return self._cite_task(graph, own, latest + 1 - self.lengths[own], BEYOND)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_edge(
        self, graph: ImplicationGraph, own: Int, wanted: Int, deadline: Int
    ) -> cython.bint:
        first = self._window_start(
            own, deadline, deadline + 1 - self.lengths[own], self.releases[own]
        )
        pushing = self._window_start(own, deadline, wanted, BEYOND)
        if first == -BEYOND or pushing == -BEYOND:
            return False
        self._cite_set(graph, own, deadline, min(first, pushing), max(first, pushing))
        return self._cite_task(graph, own, first, BEYOND)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _window_start(self, own: Int, deadline: Int, end: Int, at_most: Int) -> Int:
        """The latest time, up to `at_most`, from which the set's tasks last until `end`."""
        work: Int = 0
        for at in range(length(self.order) - 1, -1, -1):
            task = self.order[at].item
            if task == own or self.deadlines[task] <= deadline:
                work += self.lengths[task] if task != own else 0
                start = min(self.order[at].value, at_most)
                if work and start + work >= end:
                    return start
        return -BEYOND

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_set(
        self, graph: ImplicationGraph, own: Int, deadline: Int, early: Int, late: Int
    ) -> cython.bint:
        for mark in self.order:
            if mark.item != own and self.deadlines[mark.item] <= deadline and mark.value >= early:
                self._cite_task(graph, mark.item, late if mark.value >= late else early, deadline)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_task(
        self, graph: ImplicationGraph, task: Int, release: Int, deadline: Int
    ) -> cython.bint:
        start, duration = self.starts[task], self.durations[task]
        span, longest = signed_range(Range(release, deadline), self.sign), graph.high(duration)
        graph.cite(Atom(start, AT_LEAST, span.low))
        graph.cite(Atom(start, AT_MOST, span.high - longest))
        graph.cite(Atom(duration, AT_MOST, longest))
        return graph.cite(Atom(duration, AT_LEAST, self.lengths[task]))
