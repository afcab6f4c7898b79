"""Propagation to a fixed point, and the levels of the store that searches share.

The *root* is the level from which searches start, and whose facts conflict analysis takes for
granted. It is depth 0 until `push_root` opens a temporary one, for facts such as an improving
bound. Popping that deletes the nogoods that were learned under it.
"""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.propagation.clauses import Clauses, has_work
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.containers import ThinVector
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, is_false
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    DECIDED,
    ENTAILED,
    FAILED,
    FIRST_CLAUSE,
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
from csp_cli.kernel.state.atoms import Literal

ROWS_OF_A_LONG_CHAIN = cython.declare(Int, 200)
TERMS_OF_A_LONG_ROW = cython.declare(Int, 8)


class Engine:
    """Runs a store's propagators and clauses. A store has one engine.

    After a failure the level must be popped.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.queue = store.queue
        self.clauses = Clauses(store)
        self.propagations = 0  # runs of a propagator, or of the clause database
        self.notices = 0
        self.steps = 0
        self.culprit = -1  # after a failure, the reason that stands for what failed, or -1
        self.creep: Any = None
        self.search: Any = None  # the one whose turn it is
        self.root_depth = 0
        self.refuted_depth = BEYOND  # of the outermost root that is known to have no solution

    def add_clause(self, atoms: cython.pointer[vector[Atom]]) -> cython.int:
        """Post a clause with the store's `origin`. Nothing is narrowed until `propagate`."""
        assert self.store.trail.depth == 0, "clauses are posted at depth 0"
        return self.clauses.post(atoms, self.store.origin)

    def post_clause(self, literals: Iterable[Literal]) -> None:
        """As `add_clause`. The literals may be none, repeated, or already true or false."""
        atoms = vector[Atom]()
        for index, kind, value in literals:
            atoms.push_back(Atom(self.store.var(index), kind, value))
        self.add_clause(cython.address(atoms))

    def short_nogoods(self) -> list[list[Literal]]:
        """The clauses learned at depth 0 since the last call. None is kept before the first."""
        nogoods: list[list[Literal]] = [[]]
        for atom in self.clauses.short_nogoods:
            if atom.var == cython.NULL:
                nogoods.append([])
            else:
                nogoods[-1].append((atom.var.id, atom.kind, atom.value))
        self.clauses.short_nogoods.clear()
        self.clauses.keeps_short = True
        return nogoods[:-1]

    def adopt_nogoods(self, nogoods: Iterable[list[Literal]]) -> None:
        """Suspend any search, and add clauses that every wanted solution satisfies."""
        self.give_turn(None)
        assert self.store.trail.depth == 0, "nogoods are adopted at depth 0"
        atoms = vector[Atom]()
        for literals in nogoods:
            atoms.clear()
            for index, kind, value in literals:
                if not is_false(Atom(self.store.var(index), kind, value)):
                    atoms.push_back(Atom(self.store.var(index), kind, value))
            if self.is_refuted:
                return
            if length(atoms) > 1:
                self.clauses.adopt(cython.address(atoms))
            elif atoms.empty() or not self.store.enforce(atoms[0], DECIDED):
                self.refute_root()
            if not (self.is_refuted or self.propagate()):
                self.refute_root()

    @property
    def constraint_count(self) -> int:
        """The propagators and the model's clauses."""
        return length(self.queue.slots) + self.clauses.posted

    def origin_of(self, reason: Int) -> Int:
        """The origin of the propagator or clause that a reason stands for, or else -1."""
        if reason >= 0:
            return cython.cast(Propagator, self.queue.slots[reason].propagator).origin
        return self.clauses.origin_of(reason) if reason < FIRST_CLAUSE else -1

    @property
    def depth(self) -> int:
        return self.store.trail.depth

    def push(self) -> cython.int:
        """Open a level. The store must be at a fixed point."""
        return self.store.trail.push()

    def pop(self) -> cython.int:
        assert self.store.graph.level, "the root cannot be popped"
        self.queue.clear()
        self.clauses.forget_above(self.store.trail.depth - 1)
        return self.store.trail.pop()

    def give_turn(self, search: object) -> None:
        """Hand the store to a search, or with None to the caller.

        If another search has it, that one's `suspend` is called, and goes back to the root.
        """
        if self.search is not None and self.search is not search:
            self.search.suspend()
        self.search = search

    def push_root(self) -> None:
        """Open a temporary root. No variable or constraint can be added until it is popped."""
        self.give_turn(None)
        assert not self.store.graph.level, "a root is opened on a root"
        # The trail will point into the slots, so a relaxation's own must not move them.
        self.queue.slots.reserve(length(self.queue.slots) + 1)
        self.push()
        self.store.graph.level = 0
        self.root_depth += 1

    def pop_root(self) -> None:
        """Undo all that was asserted, derived or learned since `push_root`."""
        self.give_turn(None)
        assert self.store.trail.depth, "there is no temporary root"
        assert not self.store.graph.level, "a level is open above the root"
        self.store.graph.level = 1
        self.pop()
        self.root_depth -= 1
        self.clauses.drop_nogoods_above(self.store.trail.depth)
        if self.refuted_depth > self.store.trail.depth:
            self.refuted_depth = BEYOND
        if self.store.recording:
            self.store.start_log()

    def root_minimum(self, index: Int) -> int:
        """Wherever a search has got to."""
        x, trail = self.store.var(index), self.store.trail
        if self.store.graph.level:
            first = trail.levels[trail.depth - self.store.graph.level].snapshots
            for at in range(first, length(trail.snapshots)):
                if trail.snapshots[at].var == x:
                    return trail.snapshots[at].min
        return x.min

    @property
    def is_refuted(self) -> bool:
        """Whether the root is known to have no solution. Its domains then mean nothing."""
        return self.refuted_depth != BEYOND

    def refute_root(self) -> None:
        self.refuted_depth = min(self.refuted_depth, self.root_depth)

    def tighten_root(self, atom: Literal) -> bool:
        """Suspend any search, and make an atom true at the root. False if that refutes it."""
        self.give_turn(None)
        if not self.is_refuted and not self.assume(atom):
            self.refute_root()
        return not self.is_refuted

    def narrow_root_to(self, other: Store, but: Int) -> bool:
        """Give the variables their bounds in another store. False if that refutes the root."""
        is_possible: cython.bint = True
        for index in range(length(other.domains)):
            if is_possible and index != but:
                limits = Range(other.var(index).min, other.var(index).max)
                is_possible = self.store.narrow(self.store.var(index), limits, DECIDED)
        self.store.spend(length(other.domains))
        if not (is_possible and self.propagate()):
            self.refute_root()
        return not self.is_refuted

    def propagate(self) -> cython.bint:
        """False if a propagator or a clause fails; it is then the `culprit`."""
        first_step = self.steps
        # Creep is looked for after this many steps. Long chains first settle at the root, so
        # there it is looked for sooner.
        patience: Int = (100 if self.store.graph.level else 8) * length(self.queue.slots)
        patience += 10_000 + 2 * length(self.store.domains)
        while True:
            if has_work(self.clauses) and not self._propagate_clauses(BEYOND):
                return False
            if self.queue.notices.empty():
                propagator = self.queue.take_propagator()
                if propagator < 0:
                    return True
                if not self._run(propagator):
                    return False
            elif not self._deliver_notice():
                return False
            self.steps += 1
            if not self.steps & 15:
                self.store.poll_if_overdue()
            if self.steps - first_step == patience:
                if not self._cut_creep_short(patience):
                    return False
                patience += max(patience // 2, 100 * length(self.queue.slots))

    def propagate_one_wave(self) -> cython.int:
        """Do only the work that is waiting now, stopping at a failure. The level must be popped."""
        waiting = self.queue.count_queued()
        notices = length(self.queue.notices) - self.queue.next_notice
        if has_work(self.clauses) and not self._propagate_clauses(length(self.queue.changes)):
            return 0
        for _ in range(notices):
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

    def assume_all(self, atoms: Iterable[tuple[int, int, int]]) -> bool:
        """Make them all true, and only then propagate."""
        self.culprit = -1
        for index, kind, value in atoms:
            self.store.spend(10)
            if not self.store.enforce(Atom(self.store.var(index), kind, value), DECIDED):
                return False
        return self.propagate()

    def restrict(self, index: int, intervals: Iterable[tuple[int, int]]) -> bool:
        """Keep only these values of a variable, and propagate."""
        ranges = vector[Range]()
        for low, high in intervals:
            ranges.push_back(Range(low, high))
        x = self.store.var(index)
        return self.store.restrict(x, cython.address(ranges), DECIDED) and self.propagate()

    def drop_retired(self) -> None:
        """At depth 0: stop waking the propagators that will never run again."""
        assert self.store.trail.depth == 0, "a deeper retirement can be undone"
        for index in range(length(self.store.domains)):
            x = self.store.var(index)
            self._drop_retired_from(cython.address(x.on_raised))
            self._drop_retired_from(cython.address(x.on_lowered))
            if not has_two_values(x):
                self._drop_retired_from(cython.address(x.detail.on_fixed))
                self._drop_retired_from(cython.address(x.detail.on_changed))

    def _drop_retired_from(self, watchers: cython.pointer[ThinVector[cython.int]]) -> cython.int:
        kept: Int = 0
        for at in range(length(watchers[0])):
            watchers[0][kept] = watchers[0][at]
            kept += self.queue.slots[watchers[0][at]].state != RETIRED
        watchers.truncate(kept)
        return 0

    def is_entailed(self, propagator: Propagator) -> bool:
        return self.queue.slots[propagator.id].state == RETIRED

    def degrees(self) -> list[int]:
        """For each variable, how many propagators and clauses it is in, entailed ones aside."""
        counts = vector[cython.int]()
        self.count_degrees(cython.address(counts))
        return list(counts)

    def count_degrees(self, degrees: cython.pointer[vector[cython.int]]) -> cython.int:
        degrees.assign(length(self.store.domains), 0)
        for slot in self.queue.slots:
            if slot.state != RETIRED:
                propagator = cython.cast(Propagator, slot.propagator)
                for x in propagator.scope:
                    degrees[0][x.id] += 1
        self.clauses.count_degrees(degrees.data())
        return 0

    def at_work(self) -> list[Propagator]:
        return [each for each in self.queue.propagators if not self.is_entailed(each)]

    def inequalities(self) -> list[Inequality]:
        """The linear rows of the propagators that are not entailed."""
        rows = []
        for each in self.at_work():
            rows += each.inequalities()
            self.store.spend(10)
        return rows

    def rows_over_shared_variables(self) -> list[Inequality]:
        """The long rows whose open variables, with or without the widest, hash like another's."""
        hashes, hashed = vector[Int](), []
        counts = unordered_map[Int, cython.int]()
        propagator: Propagator
        for propagator in self.queue.propagators:
            if length(propagator.scope) < TERMS_OF_A_LONG_ROW or self.is_entailed(propagator):
                continue
            code: Int = 0
            widest = propagator.scope[0]
            for x in propagator.scope:
                code += _hash_of(x)
                if x.max - x.min > widest.max - widest.min:
                    widest = x
            counts[code] += 1
            counts[code - _hash_of(widest)] += 1
            hashes.push_back(code)
            hashes.push_back(code - _hash_of(widest))
            hashed.append(propagator)
            self.store.spend(length(propagator.scope))
        rows = []
        for at in range(len(hashed)):
            if counts[hashes[2 * at]] > 1 or counts[hashes[2 * at + 1]] > 1:
                rows += hashed[at].inequalities()
                self.store.spend(1000)
        return rows

    def log(self, first: Int = 0) -> list[tuple[int, int, int, int, int]]:
        """The graph's stated entries from a position on: variable, kind, value, last, reason."""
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

    def _propagate_clauses(self, most_changes: Int) -> cython.bint:
        self.propagations += 1
        if self.clauses.propagate(most_changes):
            return True
        self.culprit = self.clauses.failed_reason
        return False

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
def _hash_of(x: Var) -> Int:
    """0 for a fixed variable. The sum over a set of variables is a hash of the set."""
    code: Int = x.id if x.min < x.max else 0
    code = code * 950706376 % 2147483647
    return code * code % 2147483647
