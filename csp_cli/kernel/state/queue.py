"""The work that domain changes have caused.

There are three kinds. A propagator that watches a variable is queued once, however much changes, in
the bucket for its cost (Schulte and Stuckey, 2008). One that listens gets a notice for each change,
saying which values went: this is the queue of AC-5 (Van Hentenryck, Deville and Teng, 1992), with a
range in place of a value. The clause database gets each change to a variable that has literals.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import (
    COSTS,
    FIXED,
    IDLE,
    IN_CLAUSES,
    IN_NOGOODS,
    LOWERED,
    QUEUED,
    RAISED,
    Change,
    Notice,
    Slot,
    Var,
)
from cython.cimports.libcpp.vector import vector

NO_PROPAGATOR = cython.declare(cython.int, -1)


class PropagationQueue:
    def __init__(self) -> None:
        self.propagators: list[Any] = []
        self.slots = vector[Slot]()
        self.heads = vector[cython.int](COSTS, NO_PROPAGATOR)
        self.tails = vector[cython.int](COSTS, NO_PROPAGATOR)
        self.notices = vector[Notice]()
        self.next_notice = 0
        self.changes = vector[Change]()
        self.clause_flags = IN_CLAUSES | IN_NOGOODS  # the kinds of clause that are propagated

    def add(self, propagator: object, cost: cython.int) -> cython.int:
        """Give a new propagator its id, and queue its first run."""
        self.propagators.append(propagator)
        self.slots.push_back(
            Slot(IDLE, cost, NO_PROPAGATOR, cython.cast(cython.p_void, propagator))
        )
        self.schedule(length(self.slots) - 1)
        return length(self.slots) - 1

    def schedule(self, propagator: cython.int) -> cython.void:
        slot = cython.address(self.slots[propagator])
        if slot.state != IDLE:
            return
        cost = slot.cost
        slot.state, slot.next = QUEUED, NO_PROPAGATOR
        if self.heads[cost] == NO_PROPAGATOR:
            self.heads[cost] = propagator
        else:
            self.slots[self.tails[cost]].next = propagator
        self.tails[cost] = propagator

    def wake(self, x: Var, events: cython.int, low: Int, high: Int) -> cython.int:
        """Queue the work that is due when x has lost values within low..high."""
        if x.listened & events:
            for listener in x.listeners:
                if listener.events & events:
                    self.notices.push_back(Notice(listener.propagator, listener.tag, low, high))
        self.wake_clauses(x, events, low, high)
        self.wake_watchers(x, events)
        return 0

    def wake_clauses(self, x: Var, events: cython.int, low: Int, high: Int) -> cython.int:
        if x.listened & self.clause_flags:
            # A bound may have moved on past holes, which decides the bound literals among them.
            if events & RAISED:
                high = max(high, x.min - 1)
            if events & LOWERED:
                low = min(low, x.max + 1)
            self.changes.push_back(Change(x, events, low, high))
        return 0

    def wake_watchers(self, x: Var, events: cython.int) -> cython.void:
        detail = x.detail
        if events & FIXED and detail != cython.NULL:
            for propagator in detail.on_fixed:
                self.schedule(propagator)
        if events & RAISED:
            for propagator in x.on_raised:
                self.schedule(propagator)
        if events & LOWERED:
            for propagator in x.on_lowered:
                self.schedule(propagator)
        if detail != cython.NULL:
            for propagator in detail.on_changed:
                self.schedule(propagator)

    def take_propagator(self) -> cython.int:
        """The cheapest one waiting, or -1. It stays QUEUED, so that it cannot wake itself."""
        for cost in range(cython.cast(cython.int, COSTS)):
            propagator = self.heads[cost]
            if propagator != NO_PROPAGATOR:
                self.heads[cost] = self.slots[propagator].next
                return propagator
        return NO_PROPAGATOR

    def count_queued(self) -> Int:
        count: Int = 0
        for propagator in self.heads:
            while propagator != NO_PROPAGATOR:
                count += 1
                propagator = self.slots[propagator].next
        return count

    def take_notice(self) -> Notice:
        notice = self.notices[self.next_notice]
        self.next_notice += 1
        if self.next_notice == length(self.notices):
            self.notices.clear()
            self.next_notice = 0
        elif self.next_notice > 4096 and 2 * self.next_notice > length(self.notices):
            # Free the delivered notices, in case the queue never empties.
            self.notices.erase(self.notices.begin(), self.notices.begin() + self.next_notice)
            self.next_notice = 0
        return notice

    def clear(self) -> cython.void:
        self.notices.clear()
        self.next_notice = 0
        self.changes.clear()
        self.drop_queued()

    def drop_queued(self) -> cython.void:
        propagator = self.take_propagator()
        while propagator != NO_PROPAGATOR:
            self.slots[propagator].state = IDLE
            propagator = self.take_propagator()
