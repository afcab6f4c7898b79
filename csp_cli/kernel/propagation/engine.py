"""Propagation to a fixed point."""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.propagation.clauses import Clauses
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    DECIDED,
    ENTAILED,
    FAILED,
    IDLE,
    IMPLIED,
    RETIRED,
    SHORTCUT,
    Atom,
    Var,
)
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import Inequality

ROWS_OF_A_LONG_CHAIN = cython.declare(Int, 200)
TERMS_OF_A_LONG_ROW = cython.declare(Int, 8)


class Engine:
    """Runs a store's propagators. After a failure the level must be popped, or all given up."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.queue = store.queue
        self.propagations = 0
        self.notices = 0
        self.culprit = -1
        self.clauses: Clauses | None = None  # only a search that learns has any
        self.creep: Any = None

    @property
    def depth(self) -> int:
        return length(self.store.trail.levels)

    def push(self) -> cython.int:
        """Open a level. The store must be at a fixed point."""
        return self.store.trail.push()

    def pop(self) -> cython.int:
        assert not self.store.trail.levels.empty(), "the root cannot be popped"
        self.queue.clear()
        if self.clauses is not None:
            self.clauses.forget_above(self.store.graph.level - 1)
        return self.store.trail.pop()

    def propagate(self) -> cython.bint:
        """False if a propagator fails; it is then the `culprit`."""
        steps: Int = 0
        graph = self.store.graph
        # The root is where a long chain first settles, which is worth an early look.
        patience: Int = (100 if self.store.trail.stamp else 8) * length(self.queue.slots)
        patience += 10_000 + 2 * length(self.store.domains)
        while True:
            has_news = graph.unread < length(graph.entries)
            if has_news and self.clauses is not None and not self.clauses.propagate():
                return False
            if self.queue.notices.empty():
                propagator = self.queue.take_propagator()
                if propagator < 0:
                    return True
                if not self._run(propagator):
                    return False
            elif not self._deliver_notice():
                return False
            if not (self.propagations + self.notices) & 15:
                self.store.poll_if_overdue()
            steps += 1
            if steps == patience:
                patience += max(patience // 2, 100 * length(self.queue.slots))
                if not self._cut_creep_short(steps):
                    return False

    def propagate_one_wave(self) -> cython.int:
        """Do only the work that is waiting now, stopping at a failure. The level must be popped."""
        waiting = self.queue.count_queued()
        for _ in range(length(self.queue.notices) - self.queue.next_notice):
            if not self._deliver_notice():
                return 0
        for _ in range(waiting):
            if not self._run(self.queue.take_propagator()):
                return 0
        return 0

    def impose(self, atom: Atom, reason: Int) -> cython.bint:
        self.culprit = -1
        return self.store.enforce(atom, reason) and self.propagate()

    def assume(self, atom: tuple[int, int, int]) -> bool:
        """Make an atom true and propagate."""
        return self.impose(Atom(self.store.var(atom[0]), atom[1], atom[2]), DECIDED)

    def restrict(self, index: int, intervals: Iterable[tuple[int, int]]) -> bool:
        """Keep only these values of a variable, and propagate."""
        ranges = vector[Range]()
        for low, high in intervals:
            ranges.push_back(Range(low, high))
        x = self.store.var(index)
        return self.store.restrict(x, cython.address(ranges), DECIDED) and self.propagate()

    def drop_retired(self) -> None:
        """At the root: stop waking the propagators that will never run again."""
        for index in range(len(self.store)):
            x = self.store.var(index)
            self._keep_working(cython.address(x.on_fixed))
            self._keep_working(cython.address(x.on_raised))
            self._keep_working(cython.address(x.on_lowered))
            self._keep_working(cython.address(x.on_changed))

    def _keep_working(self, watchers: cython.pointer[vector[cython.int]]) -> cython.int:
        kept: Int = 0
        for at in range(length(watchers[0])):
            watchers[0][kept] = watchers[0][at]
            kept += self.queue.slots[watchers[0][at]].state != RETIRED
        watchers[0].resize(kept)
        return 0

    def is_entailed(self, propagator: Propagator) -> bool:
        return self.queue.slots[propagator.id].state == RETIRED

    def degrees(self) -> list[int]:
        """For each variable, how many propagators that are not yet entailed it is in."""
        counts = vector[Int](len(self.store), 0)
        propagator: Propagator
        for propagator in self.queue.propagators:
            if self.queue.slots[propagator.id].state != RETIRED:
                for x in propagator.scope:
                    counts[x.id] += 1
        return list(counts)

    def at_work(self) -> list[Propagator]:
        return [each for each in self.queue.propagators if not self.is_entailed(each)]

    def inequalities(self) -> list[Inequality]:
        """The linear rows of the propagators that are at work."""
        rows = []
        for each in self.at_work():
            rows += each.inequalities()
            self.store.spend(10)
        return rows

    def rows_over_shared_variables(self) -> list[Inequality]:
        """The long rows whose open variables seem to be another's, the widest of each aside."""
        marks, marked = vector[Int](), []
        counts = unordered_map[Int, cython.int]()
        propagator: Propagator
        for propagator in self.queue.propagators:
            if length(propagator.scope) < TERMS_OF_A_LONG_ROW or self.is_entailed(propagator):
                continue
            mark: Int = 0
            widest = propagator.scope[0]
            for x in propagator.scope:
                mark += _mark_of(x)
                if x.max - x.min > widest.max - widest.min:
                    widest = x
            counts[mark] += 1
            counts[mark - _mark_of(widest)] += 1
            marks.push_back(mark)
            marks.push_back(mark - _mark_of(widest))
            marked.append(propagator)
            self.store.spend(length(propagator.scope))
        rows = []
        for at in range(len(marked)):
            if counts[marks[2 * at]] > 1 or counts[marks[2 * at + 1]] > 1:
                rows += marked[at].inequalities()
                self.store.spend(1000)
        return rows

    def log(self, first: Int = 0) -> list[tuple[int, int, int, int, int]]:
        """Each stated change from a position of the log on: variable, kind, value, last, reason."""
        changes = []
        for at in range(first, length(self.store.graph.entries)):
            entry = self.store.graph.entries[at]
            if entry.reason != IMPLIED:
                atom = entry.atom
                changes.append((atom.var.id, atom.kind, atom.value, entry.last, entry.reason))
        return changes

    @property
    def log_size(self) -> int:
        return length(self.store.graph.entries)

    def _cut_creep_short(self, steps: Int) -> cython.bint:
        rows = self.inequalities()
        if len(rows) > ROWS_OF_A_LONG_CHAIN:
            from csp_cli.kernel.propagation.sweep import Sweep

            if not Sweep(self.store, rows).run():
                return False
            if steps < 100 * length(self.queue.slots):
                return True
        if self.creep is None:
            from csp_cli.kernel.propagation.creep import CreepWatch

            self.creep = CreepWatch(self.store)
        choices = [choice for each in self.at_work() for choice in each.choices()]
        for x, kind, value in self.creep.shortcuts(rows, choices):
            if not self.store.enforce(Atom(self.store.var(x), kind, value), SHORTCUT):
                return False
        return True

    def _deliver_notice(self) -> cython.bint:
        notice = self.queue.take_notice()
        if self.queue.slots[notice.propagator].state == RETIRED:
            return True
        self.notices += 1
        self.culprit = notice.propagator
        listener = cython.cast(Propagator, self.queue.slots[notice.propagator].propagator)
        consistent = listener.on_removal(notice.tag, notice.low, notice.high)
        self.store.spend(length(listener.scope))
        return consistent

    def _run(self, propagator: cython.int) -> cython.bint:
        self.propagations += 1
        self.culprit = propagator
        slot = cython.address(self.queue.slots[propagator])
        running = cython.cast(Propagator, slot.propagator)
        changes_before = self.store.changes
        status = running.propagate()
        slot.state = IDLE
        if status == FAILED:
            return False
        if status == ENTAILED:
            self.store.trail.assign(cython.address(slot.state), RETIRED)
        elif self.store.changes != changes_before and (
            status == AGAIN or running.repeats_a_variable
        ):
            self.queue.schedule(propagator)
        self.store.work_before_poll -= length(running.scope) + 1
        if self.store.work_before_poll < 0:
            self.store.spend(0)
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _mark_of(x: Var) -> Int:
    """Scrambled, so that the sum of some marks tells one set of open variables from another."""
    mark: Int = x.id if x.min < x.max else 0
    mark = mark * 950706376 % 2147483647
    return mark * mark % 2147483647
