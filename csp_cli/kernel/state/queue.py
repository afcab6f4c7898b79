"""The work that domain changes have caused.

There are two kinds. A propagator that watches a variable is queued once, however much changes, in
the bucket for its cost. One that listens gets a notice for each change, saying which values went:
this is AC-5's queue of (arc, removed value), with a range in place of a value.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import (
    COSTS,
    FIXED,
    IDLE,
    LOWERED,
    QUEUED,
    RAISED,
    Notice,
    Slot,
    Var,
)
from cython.cimports.libcpp.vector import vector

NOBODY = cython.declare(cython.int, -1)


class PropagationQueue:
    def __init__(self) -> None:
        self.propagators: list[Any] = []
        self.slots = vector[Slot]()
        self.heads = vector[cython.int](COSTS, NOBODY)
        self.tails = vector[cython.int](COSTS, NOBODY)
        self.notices = vector[Notice]()
        self.next_notice = 0

    def enrol(self, propagator: object, cost: cython.int) -> cython.int:
        """Give a new propagator its id, and queue its first run."""
        self.propagators.append(propagator)
        self.slots.push_back(Slot(IDLE, cost, NOBODY, cython.cast(cython.p_void, propagator)))
        self.schedule(length(self.slots) - 1)
        return length(self.slots) - 1

    def schedule(self, propagator: cython.int) -> cython.void:
        slot = cython.address(self.slots[propagator])
        if slot.state != IDLE:
            return
        cost = slot.cost
        slot.state, slot.next = QUEUED, NOBODY
        if self.heads[cost] == NOBODY:
            self.heads[cost] = propagator
        else:
            self.slots[self.tails[cost]].next = propagator
        self.tails[cost] = propagator

    def wake(self, x: Var, events: cython.int, low: Int, high: Int) -> cython.int:
        """Tell everyone who cares that x has lost values within low..high."""
        if x.listened & events:
            for listener in x.listeners:
                if listener.events & events:
                    self.notices.push_back(Notice(listener.propagator, listener.tag, low, high))
        self.wake_watchers(x, events)
        return 0

    def wake_watchers(self, x: Var, events: cython.int) -> cython.void:
        if events & FIXED:
            for propagator in x.on_fixed:
                self.schedule(propagator)
        if events & RAISED:
            for propagator in x.on_raised:
                self.schedule(propagator)
        if events & LOWERED:
            for propagator in x.on_lowered:
                self.schedule(propagator)
        for propagator in x.on_changed:
            self.schedule(propagator)

    def take_propagator(self) -> cython.int:
        """The cheapest one waiting, or -1. It stays QUEUED, so that it cannot wake itself."""
        for cost in range(cython.cast(cython.int, COSTS)):
            propagator = self.heads[cost]
            if propagator != NOBODY:
                self.heads[cost] = self.slots[propagator].next
                return propagator
        return NOBODY

    def count_queued(self) -> Int:
        count: Int = 0
        for propagator in self.heads:
            while propagator != NOBODY:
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
            # A queue that never runs dry must not keep its past.
            self.notices.erase(self.notices.begin(), self.notices.begin() + self.next_notice)
            self.next_notice = 0
        return notice

    def clear(self) -> cython.void:
        self.notices.clear()
        self.next_notice = 0
        self.drop_queued()

    def drop_queued(self) -> cython.void:
        propagator = self.take_propagator()
        while propagator != NOBODY:
            self.slots[propagator].state = IDLE
            propagator = self.take_propagator()
