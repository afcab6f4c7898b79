"""No window of time holds more work than a resource can do in it.

Time-table edge finding (Vilím, 2011), explained as by Schutt, Feydy and Stuckey (2013). The work in
a window is that of the compulsory parts, and what else the tasks that start in it must do there.
A task is moved if it would bring more than there is room for. It is implied by `Cumulative`, and
goes beside it. A run is quadratic, and makes one move. Any sum of work must fit in a word.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import negation
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    CHECKED,
    Int,
    Range,
    length,
    signed_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    FAILED,
    FIXPOINT,
    HEAVY_COST,
    LOWERED,
    RAISED,
    Atom,
    Mark,
    Var,
    is_lower,
)
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class EnergyWindows(Propagator):
    starts: vector[Var]
    durations: vector[Var]
    demands: vector[Var]
    capacity: Var
    # By task, as loaded from the domains or from the graph. Time runs backwards if `is_mirrored`.
    spans: vector[Range]  # of the start
    lengths: vector[Int]
    heights: vector[Int]
    most: Int
    is_mirrored: cython.bint
    # The tasks that are not fixed, latest first, with the compulsory work from each one's start on.
    by_start: vector[Mark]
    work_after: vector[Int]
    deadlines: vector[Int]
    # What was found: a window, and a task with its new earliest start, or -1 for an overload.
    window: Range
    moved: Int
    new_start: Int

    def __init__(
        self,
        store: Store,
        starts: Sequence[int],
        durations: Sequence[int],
        demands: Sequence[int],
        capacity: int,
        thrifty: bool = False,
    ) -> None:
        self.post(store, HEAVY_COST)
        for start, duration, demand in zip(starts, durations, demands, strict=True):
            self.starts.push_back(self.attach(start, BOUNDS))
            self.durations.push_back(self.attach(duration, RAISED))
            self.demands.push_back(self.attach(demand, RAISED))
        self.capacity = self.attach(capacity, LOWERED)
        self.spans.resize(len(starts))
        self.lengths.resize(len(starts))
        self.heights.resize(len(starts))
        self.throttled = thrifty

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if CHECKED and self._is_overloaded_for_good():
            return FAILED
        if self.skips_costly_part():
            return FIXPOINT
        for task in range(length(self.starts)):
            self.spans[task] = Range(self.starts[task].min, self.starts[task].max)
            self.lengths[task] = self.durations[task].min
            self.heights[task] = self.demands[task].min
        self.most = self.capacity.max
        changes_before = self.store.changes
        consistent: cython.bint = not self._find() or (
            self.moved >= 0
            and self.store.enforce(self._not_before(self.moved, self.new_start), self.id)
        )
        return self.update_backoff(consistent, changes_before)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """The same bounds give the same window again."""
        for task in range(length(self.starts)):
            self.spans[task] = Range(graph.low(self.starts[task]), graph.high(self.starts[task]))
            self.lengths[task] = graph.low(self.durations[task])
            self.heights[task] = graph.low(self.demands[task])
        self.most = graph.high(self.capacity)
        if (
            not self._find()
            or (self.starts[self.moved].id if self.moved >= 0 else 0) != atom.var.id
        ):
            return False
        graph.cite(Atom(self.capacity, AT_MOST, self.most))
        spare = -self.most * (self.window.high - self.window.low) - 1
        if self.moved >= 0:
            overlap = min(self.lengths[self.moved], self.window.high + 1 - self.new_start)
            spare += overlap * self.heights[self.moved]
            self._cite_end(graph, self.moved, overlap)
        for task in range(length(self.starts)):
            spare += self._least_overlap(task) * self.heights[task]
        for task in range(length(self.starts)):
            overlap = self._least_overlap(task)
            if overlap * self.heights[task] <= spare:
                spare -= overlap * self.heights[task]
            else:
                self._cite_end(graph, task, overlap)
                graph.cite(self._not_after(task, self.window.high - overlap))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_overloaded_for_good(self) -> cython.bint:
        """The audit of explanations runs this alone, so it must refuse what is no solution."""
        for x in self.scope:
            if x.min < x.max:
                return False
        for at in self.starts:
            load: Int = 0
            for task in range(length(self.starts)):
                if 0 <= at.min - self.starts[task].min < self.durations[task].min:
                    load += self.demands[task].min
            if load > self.capacity.max:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _find(self) -> cython.bint:
        self.is_mirrored = False
        if self._sweep():
            return True
        self.is_mirrored = True
        for task in range(length(self.starts)):
            span = signed_range(self.spans[task], -1)
            self.spans[task] = Range(span.low - self.lengths[task], span.high - self.lengths[task])
        return self._sweep()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _sweep(self) -> cython.bint:
        self.by_start.clear()
        self.deadlines.clear()
        for task in range(length(self.starts)):
            span = self.spans[task]
            if self.lengths[task] and self.heights[task] and span.low < span.high:
                self.by_start.push_back(Mark(-span.low, task))
                self.deadlines.push_back(span.high + self.lengths[task])
        sort(self.by_start.begin(), self.by_start.end(), is_lower)
        sort(self.deadlines.begin(), self.deadlines.end())
        self.work_after.clear()
        for each in self.by_start:
            self.work_after.push_back(self._compulsory_work_after(-each.value))
        previous = BEYOND
        for deadline in self.deadlines:
            if deadline != previous and self._try_windows_to(deadline):
                return True
            previous = deadline
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _try_windows_to(self, end: Int) -> cython.bint:
        self.store.spend(length(self.starts))
        work = -self._compulsory_work_after(end)
        # Of the tasks that may end later: the one that would bring most more, were it early.
        greediest: Int = -1
        greed: Int = 0
        for at in range(length(self.by_start)):
            task: Int = self.by_start[at].item
            span, duration, height = self.spans[task], self.lengths[task], self.heights[task]
            if span.low >= end:
                continue
            # Started late, it does this much in the window beyond its compulsory part.
            late = min(end, span.high + duration) - max(span.high, span.low + duration)
            work += height * max(late, 0)
            more = height * (min(duration, end - span.low) - max(end - span.high, 0))
            if more > greed:
                greediest, greed = task, more
            room = self.most * (end - span.low) - work - self.work_after[at]
            if room < greed:
                self.window, self.moved = Range(span.low, end), -1 if room < 0 else greediest
                if room >= 0:
                    latest = min(self.spans[greediest].high, end)
                    self.new_start = latest - room // self.heights[greediest]
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _compulsory_work_after(self, time: Int) -> Int:
        work: Int = 0
        for task in range(length(self.starts)):
            span = self.spans[task]
            work += self.heights[task] * max(
                span.low + self.lengths[task] - max(span.high, time), 0
            )
        return work

    @cython.cfunc
    @cython.exceptval(check=False)
    def _least_overlap(self, task: Int) -> Int:
        """With the window, for any task but the one that is moved."""
        span, duration, window = self.spans[task], self.lengths[task], self.window
        at_the_edges = min(span.low + duration - window.low, window.high - span.high)
        overlap = min(duration, window.high - window.low, at_the_edges)
        return 0 if task == self.moved else max(overlap, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_end(self, graph: ImplicationGraph, task: Int, overlap: Int) -> cython.bint:
        """The task is so long and so high, and ends so far into the window or later."""
        graph.cite(Atom(self.durations[task], AT_LEAST, self.lengths[task]))
        graph.cite(Atom(self.demands[task], AT_LEAST, self.heights[task]))
        return graph.cite(self._not_before(task, self.window.low + overlap - self.lengths[task]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _not_before(self, task: Int, time: Int) -> Atom:
        if self.is_mirrored:
            return Atom(self.starts[task], AT_MOST, -time - self.lengths[task])
        return Atom(self.starts[task], AT_LEAST, time)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _not_after(self, task: Int, time: Int) -> Atom:
        return negation(self._not_before(task, time + 1))
