"""The clause database: two watched literals a clause, driven by the store's graph.

A literal's truth is in its variable's domain. `known` only remembers what has been seen there, and
so a literal can be made at any depth.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.literals import Literals
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, is_false, is_same
from cython.cimports.csp_cli.kernel.state.numbers import Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    FIRST_CLAUSE,
    OUTSIDE,
    Atom,
    Mark,
    Var,
    Watch,
    is_lower,
)
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

# A clause in `memory` is this header, and then its literals, the watched ones first.
SIZE = cython.declare(Int, 0)
GLUE = cython.declare(Int, 1)  # its LBD; 0 for one of the model's, and -1 once it is dropped
USED = cython.declare(Int, 2)
HEADER = cython.declare(Int, 3)
# Clauses that tie no more levels together than this are kept for as long as they are used.
TIGHT = cython.declare(cython.int, 3)

SEEN_TRUE = cython.declare(cython.char, 1)
FIRED = cython.declare(cython.char, 2)  # and its watchers have been visited


class Clauses:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.graph = store.graph
        self.literals = Literals(len(store))
        self.memory = vector[cython.int](1, 0)  # No clause is at 0, so that a place has a sign.
        self.learned = vector[cython.int]()
        # By literal: the clauses to visit when it turns true. A negative place is a binary one.
        self.watches = vector[vector[Watch]]()
        self.known = vector[cython.char]()
        self.noted = vector[cython.int]()
        self.noted_levels = vector[cython.int]()
        self.phases = vector[cython.char]()  # by pair of literals: the odd bit of the last true one
        self.clock = 0

    def handle(self, atom: Atom) -> cython.int:
        literal = self.literals.handle(atom)
        if literal >= length(self.known):
            self.known.resize(length(self.literals.atoms))
            self.watches.resize(length(self.known))
            self.phases.push_back(literal & 1)
        return literal

    def add(self, members: cython.pointer[vector[cython.int]], glue: cython.int) -> Int:
        """Watch the first two, and return the reason that stands for the clause."""
        clause: cython.int = length(self.memory)
        self.memory.push_back(length(members[0]))
        self.memory.push_back(glue)
        self.memory.push_back(self.clock)
        for literal in members[0]:
            self.memory.push_back(literal)
        self._watch(clause)
        if glue:
            self.learned.push_back(clause)
            self.clock += 1
        return FIRST_CLAUSE - clause

    def propagate(self) -> cython.bint:
        """Visit the clauses of every literal that the unread entries of the log made true."""
        graph = self.graph
        while graph.unread < length(graph.entries):
            entry = cython.address(graph.entries[graph.unread])
            graph.unread += 1
            x, kind, value = entry.atom.var, entry.atom.kind, entry.atom.value
            consistent: cython.bint = True
            if has_two_values(x):
                if not self.literals.bounds[x.id].empty():
                    consistent = self._fire(self.literals.bounds[x.id][0].item + (x.min == x.base))
            elif kind == AT_LEAST:
                consistent = self._fire_between(x, entry.old, value - 1, 0)
            elif kind == AT_MOST:
                consistent = self._fire_between(x, value + 1, entry.old, 1)
            elif kind == EQUAL:
                marks = cython.address(self.literals.values[x.id])
                at = self.literals.first_mark(marks, value)
                if at < length(marks[0]) and marks[0][at].value == value:
                    consistent = self._fire(marks[0][at].item)
            else:
                consistent = self._fire_between(x, value, entry.last, -1)
            if not consistent:
                return False
        return True

    def forget_above(self, level: cython.int) -> cython.void:
        while not self.noted.empty() and self.noted_levels.back() > level:
            self.known[self.noted.back()] = 0
            self.noted.pop_back()
            self.noted_levels.pop_back()

    def explain(self, reason: Int) -> cython.bint:
        clause = self.memory.data() + (FIRST_CLAUSE - reason)
        for at in range(HEADER, HEADER + clause[SIZE]):
            if not is_same(self.literals.atoms[clause[at]], self.graph.stated):
                self.graph.cite(self.literals.atoms[clause[at] ^ 1])
        return True

    def mark_used(self, reason: Int) -> cython.void:
        self.memory[FIRST_CLAUSE - reason + USED] = self.clock

    def reduce(self) -> cython.int:
        """Drop half of the learned clauses: those of high glue that have long been idle."""
        ranked = vector[Mark]()
        for clause in self.learned:
            glue, idle = self.memory[clause + GLUE], self.clock - self.memory[clause + USED]
            ranked.push_back(
                Mark(cython.cast(Int, idle + 500) * (glue if glue > TIGHT else 1), clause)
            )
        sort(ranked.begin(), ranked.end(), is_lower)
        for at in range(length(ranked) // 2, length(ranked)):
            self.memory[ranked[at].item + GLUE] = -1
        for entry in self.graph.entries:
            if entry.reason < FIRST_CLAUSE and self.memory[FIRST_CLAUSE - entry.reason + GLUE] < 0:
                self.memory[FIRST_CLAUSE - entry.reason + GLUE] = TIGHT + 1
        return self._compact()

    def release_idle_literals(self) -> cython.int:
        """At the root. Those of wide variables would otherwise pile up without end."""
        in_use = vector[cython.char](length(self.phases), False)
        clause: Int = 1
        while clause < length(self.memory):
            for at in range(clause + HEADER, clause + HEADER + self.memory[clause + SIZE]):
                in_use[self.memory[at] >> 1] = True
            clause += HEADER + self.memory[clause + SIZE]
        for pair in range(length(in_use)):
            atom = self.literals.atoms[2 * pair]
            if not in_use[pair] and atom.kind != OUTSIDE and atom.var.top - atom.var.base > 1024:
                self.literals.release(2 * pair)
                self.known[2 * pair] = self.known[2 * pair + 1] = 0
        return 0

    def _fire_between(self, x: Var, low: Int, high: Int, passed: cython.int) -> cython.bint:
        """The values low..high have gone from below (0), above (1) or the middle (-1)."""
        marks = cython.address(self.literals.bounds[x.id])
        if passed >= 0 and not marks.empty():
            at = self.literals.first_mark(marks, low + 1 - passed)
            while at < length(marks[0]) and marks[0][at].value <= high + 1 - passed:
                if not self._fire(marks[0][at].item + passed):
                    return False
                at += 1
        marks = cython.address(self.literals.values[x.id])
        at = self.literals.first_mark(marks, low)
        while at < length(marks[0]) and marks[0][at].value <= high:
            if not self._fire(marks[0][at].item + 1):
                return False
            at += 1
        return True

    def _fire(self, literal: cython.int) -> cython.bint:
        known, memory = self.known.data(), self.memory.data()
        if known[literal] == FIRED:
            return True
        self._note(literal, FIRED)
        self.phases[literal >> 1] = literal & 1
        watches, count = self.watches[literal].data(), length(self.watches[literal])
        self.store.work_before_poll -= 1 + count
        kept: Int = 0
        consistent: cython.bint = True
        for at in range(count):
            watch = watches[at]
            if consistent and not known[watch.blocker]:
                if watch.clause > 0:
                    members, size = memory + (watch.clause + HEADER), memory[watch.clause + SIZE]
                    watch.blocker = members[0] ^ members[1] ^ literal ^ 1
                    if known[watch.blocker]:
                        watches[kept] = watch
                        kept += 1
                        continue
                    place: cython.int = 2
                    while place < size and self._is_false(members[place]):
                        place += 1
                    if place < size:
                        members[0], members[1] = watch.blocker, members[place]
                        members[place] = literal ^ 1
                        self.watches[members[1] ^ 1].push_back(watch)
                        continue
                reason = FIRST_CLAUSE - magnitude(watch.clause)
                consistent = self.store.enforce(self.literals.atoms[watch.blocker], reason)
                if consistent:
                    self._note(watch.blocker, SEEN_TRUE)
            watches[kept] = watch
            kept += 1
        self.watches[literal].resize(kept)
        return consistent

    def _is_false(self, literal: cython.int) -> cython.bint:
        if self.known[literal ^ 1]:
            return True
        if self.known[literal] or not is_false(self.literals.atoms[literal]):
            return False
        self._note(literal ^ 1, SEEN_TRUE)
        return True

    def _note(self, literal: cython.int, state: cython.char) -> cython.int:
        if not self.known[literal] and self.graph.level:
            self.noted.push_back(literal)
            self.noted_levels.push_back(self.graph.level)
        self.known[literal] = state
        return 0

    def _watch(self, clause: cython.int) -> cython.int:
        size = self.memory[clause + SIZE]
        if size > 1:
            first, second = self.memory[clause + HEADER], self.memory[clause + HEADER + 1]
            self.watches[first ^ 1].push_back(Watch(-clause if size == 2 else clause, second))
            self.watches[second ^ 1].push_back(Watch(-clause if size == 2 else clause, first))
        return 0

    def _compact(self) -> cython.int:
        """Copy what is kept. The old header is left pointing to the new place."""
        old = vector[cython.int](1, 0)
        old.swap(self.memory)
        self.learned.clear()
        for literal in range(length(self.watches)):
            self.watches[literal].clear()
            if self.watches[literal].capacity() > 64:
                self.watches[literal].shrink_to_fit()
        clause: Int = 1
        while clause < length(old):
            end = clause + HEADER + old[clause + SIZE]
            if old[clause + GLUE] >= 0:
                place: cython.int = length(self.memory)
                for at in range(clause, end):
                    self.memory.push_back(old[at])
                self._watch(place)
                if old[clause + GLUE]:
                    self.learned.push_back(place)
                old[clause + USED] = place
            clause = end
        for at in range(length(self.graph.entries)):
            reason = self.graph.entries[at].reason
            if reason < FIRST_CLAUSE:
                self.graph.entries[at].reason = FIRST_CLAUSE - old[FIRST_CLAUSE - reason + USED]
        return 0
