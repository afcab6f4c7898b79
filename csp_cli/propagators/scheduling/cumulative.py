"""At every time, the demands of the tasks that are running sum to at most the capacity.

Time-tabling: a task must run from its latest start to its earliest end, those parts add up to a
profile, and no task may stand where it would take that past the capacity. The overload check fails
if the tasks within some window need more than it holds. Each is quadratic at worst. Durations and
demands must not be negative; their minima are what count.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_fixed
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    Int,
    Range,
    capped_product,
    is_empty,
    length,
    no_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    FAILED,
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

# Over a stretch of up to so many durations a task is moved one step at a time, since a step has one
# moment to blame, and that makes a more general explanation.
MOST_STEPS = cython.declare(Int, 8)


@cython.final
@cython.cclass
class Cumulative(Propagator):
    starts: vector[Var]
    durations: vector[Var]
    demands: vector[Var]
    capacity: Var
    # By task, as loaded from the domains or from the graph.
    earliest: vector[Int]
    latest: vector[Int]
    lengths: vector[Int]
    heights: vector[Int]
    deadlines: vector[Int]
    events: vector[Mark]
    # The profile has height levels[k] from times[k] up to the next time.
    times: vector[Int]
    levels: vector[Int]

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
            self.durations.push_back(self.attach(duration, BOUNDS))
            self.demands.push_back(self.attach(demand, RAISED))
        self.capacity = self.attach(capacity, LOWERED)
        self.earliest.resize(len(starts))
        self.latest = self.lengths = self.heights = self.deadlines = self.earliest
        self.throttled = thrifty

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        for task in range(length(self.starts)):
            start, duration = self.starts[task], self.durations[task]
            self.earliest[task], self.latest[task] = start.min, start.max
            self.lengths[task], self.heights[task] = duration.min, self.demands[task].min
            self.deadlines[task] = start.max + duration.max
        changes_before, peak = self.store.changes, self._build_profile()
        if not self.store.set_min(self.capacity, peak, self.id):
            return FAILED
        for task in range(length(self.starts)):
            if not self._fit(task, peak):
                return FAILED
        if self.store.changes != changes_before or self.skips_costly_part():
            return AGAIN
        return self.update_backoff(
            is_empty(self._overloaded_window(self.capacity.max)), changes_before
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _build_profile(self) -> Int:
        self.events.clear()
        self.times.clear()
        self.levels.clear()
        for task in range(length(self.starts)):
            end = self.earliest[task] + self.lengths[task]
            if self.latest[task] < end and self.heights[task]:
                self.events.push_back(Mark(self.latest[task], task))
                self.events.push_back(Mark(end, ~task))
        sort(self.events.begin(), self.events.end(), is_lower)
        level: Int = 0
        peak: Int = 0
        for event in self.events:
            level += self.heights[event.item] if event.item >= 0 else -self.heights[~event.item]
            if self.times.empty() or self.times.back() != event.value:
                self.times.push_back(event.value)
                self.levels.push_back(0)
            self.levels[length(self.levels) - 1] = level
            peak = max(peak, level)  # Ends come before starts, so this is never too high.
        return peak

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _fit(self, task: Int, peak: Int) -> cython.bint:
        start, demand, most = self.starts[task], self.demands[task], self.capacity.max
        span, height = self.lengths[task], self.heights[task]
        if not span:
            return height <= most or self.store.set_max(self.durations[task], 0, self.id)
        if not self.store.set_max(demand, most, self.id):
            return False
        if peak + demand.max <= most or (is_fixed(start) and is_fixed(demand)):
            return True
        stretches = length(self.times) - 1
        for at in range(stretches):
            begin, end = self.times[at], self.times[at + 1]
            if self._runs_throughout(task, begin, end - 1):
                if not self.store.set_max(demand, most - self.levels[at] + height, self.id):
                    return False
            elif self.levels[at] + height > most:
                while begin < start.min + span and start.min < end:
                    near = self.store.recording and end - start.min <= MOST_STEPS * span
                    step = min(end, start.min + span) if near else end
                    if not self.store.set_min(start, step, self.id):
                        return False
        for at in range(stretches - 1, -1, -1):
            begin, end = self.times[at], self.times[at + 1]
            if self.levels[at] + height > most and not self._runs_throughout(task, begin, end - 1):
                while begin < start.max + span and start.max < end:
                    near = self.store.recording and start.max - begin <= MOST_STEPS * span
                    if not self.store.set_max(
                        start, (max(begin, start.max) if near else begin) - span, self.id
                    ):
                        return False
        self.store.spend(stretches)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _runs_throughout(self, task: Int, first: Int, last: Int) -> cython.bint:
        return self.latest[task] <= first and last < self.earliest[task] + self.lengths[task]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _order_by_earliest(self) -> cython.int:
        self.events.clear()
        for task in range(length(self.starts)):
            if self.lengths[task] and self.heights[task]:
                self.events.push_back(Mark(-self.earliest[task], task))
        sort(self.events.begin(), self.events.end(), is_lower)
        return 0

    @cython.cfunc
    def _overloaded_window(self, capacity: Int) -> Range:
        self._order_by_earliest()
        for last in self.events:
            self.store.spend(length(self.events))
            deadline = self.deadlines[last.item]
            energy: Int = 0
            for event in self.events:
                if self.deadlines[event.item] <= deadline:
                    own = capped_product(self.lengths[event.item], self.heights[event.item])
                    energy = min(energy + own, BEYOND - 1)
                    if energy > capped_product(capacity, deadline + event.value):
                        return Range(-event.value, deadline)
        return no_range()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        for task in range(length(self.starts)):
            start, duration = self.starts[task], self.durations[task]
            self.earliest[task], self.latest[task] = graph.low(start), graph.high(start)
            self.lengths[task], self.heights[task] = (
                graph.low(duration),
                graph.low(self.demands[task]),
            )
            self.deadlines[task] = self.latest[task] + graph.high(duration)
        most = graph.high(self.capacity)
        if atom.var == self.capacity and atom.kind == AT_LEAST:
            return self._cite_peak(graph, -1, atom.value)
        graph.cite(Atom(self.capacity, AT_MOST, most))
        if not atom.var.id and self._cite_overload(graph, most):
            return True
        cited = length(graph.causes)
        for task in range(length(self.starts)):
            if self.starts[task] == atom.var and self._cite_move(graph, task, most):
                return True
            if self.demands[task] == atom.var and atom.kind == AT_MOST and self.lengths[task]:
                if atom.value >= most:
                    return graph.cite(Atom(self.durations[task], AT_LEAST, 1))
                if self._cite_peak(graph, task, most - atom.value):
                    return True
            graph.causes.resize(cited)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_move(self, graph: ImplicationGraph, task: Int, most: Int) -> cython.bint:
        """The task would have run at some time of first..last, when there was no room for it."""
        start, span, bound = self.starts[task], self.lengths[task], graph.stated.value
        if not span:
            return False
        if graph.stated.kind == AT_LEAST:
            last = bound - 1
            first = min(last, self.earliest[task] + span - 1)
            graph.cite(Atom(start, AT_LEAST, first + 1 - span))
        else:
            first = bound + span
            last = max(first, self.latest[task])
            graph.cite(Atom(start, AT_MOST, last))
        graph.cite(Atom(self.durations[task], AT_LEAST, span))
        graph.cite(Atom(self.demands[task], AT_LEAST, self.heights[task]))
        return self._cite_load(graph, task, first, last, most + 1 - self.heights[task])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_peak(self, graph: ImplicationGraph, own: Int, load: Int) -> cython.bint:
        """A moment at which the others came to so much, while this task, if any, was running."""
        cited = length(graph.causes)
        for task in range(length(self.starts)):
            time = self.latest[task]
            if own < 0 or self._runs_throughout(own, time, time):
                if self._cite_load(graph, own, time, time, load):
                    return own < 0 or self._cite_running(graph, own, time, time)
                graph.causes.resize(cited)
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_load(
        self, graph: ImplicationGraph, own: Int, first: Int, last: Int, load: Int
    ) -> cython.bint:
        spare = -load
        for task in range(length(self.starts)):
            if task != own and self._runs_throughout(task, first, last):
                spare += self.heights[task]
        for task in range(length(self.starts) if spare >= 0 else 0):
            if task != own and self._runs_throughout(task, first, last):
                if self.heights[task] <= spare:
                    spare -= self.heights[task]
                else:
                    self._cite_running(graph, task, first, last)
                    graph.cite(Atom(self.demands[task], AT_LEAST, self.heights[task]))
        return spare >= 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_running(
        self, graph: ImplicationGraph, task: Int, first: Int, last: Int
    ) -> cython.bint:
        graph.cite(Atom(self.starts[task], AT_MOST, first))
        graph.cite(Atom(self.starts[task], AT_LEAST, last + 1 - self.lengths[task]))
        return graph.cite(Atom(self.durations[task], AT_LEAST, self.lengths[task]))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_overload(self, graph: ImplicationGraph, most: Int) -> cython.bint:
        crowded = self._overloaded_window(most)
        for event in self.events:
            task = event.item
            if crowded.low <= self.earliest[task] and self.deadlines[task] <= crowded.high:
                graph.cite(Atom(self.starts[task], AT_LEAST, crowded.low))
                graph.cite(Atom(self.starts[task], AT_MOST, crowded.high - self.lengths[task]))
                graph.cite(Atom(self.durations[task], AT_LEAST, self.lengths[task]))
                graph.cite(Atom(self.demands[task], AT_LEAST, self.heights[task]))
        return not is_empty(crowded)
