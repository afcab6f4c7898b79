"""The clause database: the model's clauses and the nogoods, with two watched literals each
(Moskewicz et al., 2001) and a blocking literal in each watch (Chu, Harwood and Stuckey, 2009).

A binary clause is only its two watches. A unit clause is a binary one with the false literal.

The two parts have separate arenas and watch lists. So nogoods are deleted without touching the
model's clauses, and depth-first search can leave them out. Each clause has a *tag*: one more than
its origin for the model's, and for a nogood the depth of the root under which it was learned.

A literal's truth is in its variable's domain. `known` only caches what has been seen there, and
so a literal can be made at any depth.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.clauses import PROPAGATED, SEEN_TRUE, Watch, Watches
from cython.cimports.csp_cli.kernel.propagation.literals import (
    FALSE_LITERAL,
    TRUE_LITERAL,
    Literals,
    atom_of,
    first_mark,
)
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    has_two_values,
    is_false,
    is_same,
    is_true,
)
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    BOUNDS,
    FIRST_CLAUSE,
    FIXED,
    IN_CLAUSES,
    IN_NOGOODS,
    OUTSIDE,
    Atom,
    Change,
    Mark,
    Var,
    is_lower,
)
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector

# The two parts. A part's watches are at 2 * literal + part, and its flag is IN_CLAUSES << part.
MODEL = cython.declare(cython.int, 0)
NOGOODS = cython.declare(cython.int, 1)

# A clause's offset in an arena is that of its literals, of which the first two are watched. These
# fields come before them. Only a nogood has the last two.
SIZE = cython.declare(Int, -1)
TAG = cython.declare(Int, -2)
GLUE = cython.declare(Int, -3)  # its LBD (Audemard and Simon, 2009), or 0 once it is deleted
USED = cython.declare(Int, -4)  # the `clock` when it last took part in a conflict

# Nogoods of at most this LBD are ranked by their last use alone.
LOW_GLUE = cython.declare(cython.int, 3)
# The literals of a domain wider than this are released once no clause has them.
WIDE = cython.declare(Int, 1024)
MANY_BINARY_NOGOODS = cython.declare(Int, 10_000)
# A nogood is worth telling to another search if it is this short, and of at most this LBD.
SHORT = cython.declare(Int, 8)
SHORT_GLUE = cython.declare(cython.int, 2)
MOST_SHORT_ATOMS = cython.declare(Int, 4000)


class Clauses:
    def __init__(self, store: Store) -> None:
        self.store, self.queue, self.graph = store, store.queue, store.graph
        self.literals = Literals()
        self.literals.atoms.push_back(Atom(store.var(0), AT_LEAST, 0))
        self.model_arena = vector[cython.int]()
        self.nogood_arena = vector[cython.int]()
        self.nogoods = vector[cython.int]()  # the offsets of those that are in the arena
        self.watches: vector[Watches]  # visited when the literal becomes true
        self.watches.resize(4)
        self.known = vector[cython.char](2, 0)  # by literal
        # The literals in `known` that backtracking must clear, each with its depth.
        self.noted = vector[cython.int]()
        self.noted_depths = vector[cython.int]()
        self.phases = vector[cython.char](1, 0)  # by pair: the low bit of its last true literal
        self.in_force = vector[cython.char]()  # by the model's tags; empty if all are
        self.members = vector[cython.int]()
        self.conflict = vector[Var]()  # the variables of the clause that failed last
        self.failed_reason = 0
        self.posted = self.binary_nogoods = 0
        self.clock = 0  # the nogoods learned so far
        # Those of depth 0 that have yet to be collected, each ended by an atom with no variable.
        self.keeps_short, self.short_nogoods = False, vector[Atom]()

    def literal(self, atom: Atom) -> cython.int:
        """For use in a nogood. The atom must be neither true nor false at the root."""
        return self._literal(atom, NOGOODS)

    def post(self, atoms: cython.pointer[vector[Atom]], origin: Int) -> cython.int:
        """Add a clause of the model, less its false and repeated atoms, unless it is satisfied."""
        if self._load_members(atoms, MODEL):
            self.posted += 1
            self._add(cython.address(self.members), MODEL, origin + 1)
        return 0

    def adopt(self, atoms: cython.pointer[vector[Atom]]) -> cython.int:
        """At depth 0: add a nogood that was learned on another store."""
        if not self._load_members(atoms, NOGOODS):
            return 0
        if length(self.members) > 2:
            self.nogood_arena.push_back(self.clock)
            self.nogood_arena.push_back(LOW_GLUE)
            self.nogoods.push_back(self._add(cython.address(self.members), NOGOODS, 0))
        else:
            self._add(cython.address(self.members), NOGOODS, 0)
            self.binary_nogoods += 1
        return 0

    def learn(self, members: cython.pointer[vector[cython.int]], glue: cython.int) -> Int:
        """Add a nogood that now implies its first literal, and return the reason for that."""
        size, root = length(members[0]), self.store.trail.depth - self.graph.level
        self.clock += 1
        if self.keeps_short and not root and size <= SHORT and glue <= SHORT_GLUE:
            self._keep_short(members)
        if size > 2:
            self.nogood_arena.push_back(self.clock)
            self.nogood_arena.push_back(glue)
            self.nogoods.push_back(self._add(members, NOGOODS, root))
            return _long_reason(self.nogoods.back(), NOGOODS)
        # A unit that is asserted at the root stays true without a watch.
        if size == 2 or self.graph.level:
            self._add(members, NOGOODS, root)
            self.binary_nogoods += 1
        return _binary_reason(members[0][1] ^ 1 if size == 2 else TRUE_LITERAL, 0)

    def propagate(self, most_changes: Int) -> cython.bint:
        """Unit propagation, from at most so many of the queue's changes. False on a conflict."""
        queue = self.queue
        if self.known[TRUE_LITERAL] != PROPAGATED and not self._propagate_units():
            return False
        taken: Int = 0
        consistent: cython.bint = True
        while consistent and taken < min(most_changes, length(queue.changes)):
            x = queue.changes[taken].var
            if has_two_values(x):
                consistent = self._propagate_literal(x.literal + (x.min == x.base))
            else:
                consistent = self._propagate_change(queue.changes[taken])
            taken += 1
        queue.changes.erase(queue.changes.begin(), queue.changes.begin() + taken)
        return consistent

    def forget_above(self, depth: Int) -> cython.void:
        while not self.noted.empty() and self.noted_depths.back() > depth:
            self.known[self.noted.back()] = 0
            self.noted.pop_back()
            self.noted_depths.pop_back()

    def explain(self, reason: Int) -> cython.bint:
        """Cite the negations of the clause's literals, other than the one that it implied."""
        clause = self._clause_of(reason)
        if clause == cython.NULL:
            return self.graph.cite(atom_of(self.literals, (FIRST_CLAUSE - reason) & 0x7FFFFFFF))
        for at in range(clause[SIZE]):
            if not is_same(atom_of(self.literals, clause[at]), self.graph.stated):
                self.graph.cite(atom_of(self.literals, clause[at] ^ 1))
        return True

    def origin_of(self, reason: Int) -> Int:
        """-1 for a nogood."""
        clause = self._clause_of(reason)
        if clause == cython.NULL:
            return ((FIRST_CLAUSE - reason) >> 32) - 2
        return -1 if _is_long_nogood(reason) else clause[TAG] - 1

    def count_degrees(self, degrees: cython.p_int) -> cython.void:
        """Add to each variable's count the model's clauses that it is in, satisfied ones aside."""
        offset: Int = -TAG
        while offset < length(self.model_arena):
            clause = self.model_arena.data() + offset
            is_satisfied: cython.bint = False
            for at in range(clause[SIZE]):
                is_satisfied |= is_true(atom_of(self.literals, clause[at]))
            if not is_satisfied:
                for at in range(clause[SIZE]):
                    degrees[self.literals.atoms[clause[at] >> 1].var.id] += 1
            offset += clause[SIZE] - TAG
        for literal in range(length(self.known)):
            watches = cython.address(self.watches[2 * literal + MODEL])
            for at in range(length(watches[0])):
                if watches[0][at].clause <= 0 and not is_false(atom_of(self.literals, literal)):
                    other = atom_of(self.literals, watches[0][at].blocker)
                    degrees[other.var.id] += not is_true(other)

    def mark_used(self, reason: Int) -> cython.void:
        if _is_long_nogood(reason):
            self._clause_of(reason)[USED] = self.clock

    def reduce(self) -> cython.int:
        """Delete half of the long nogoods: those of high LBD that have long been unused."""
        arena = self.nogood_arena.data()
        ranked = vector[Mark]()
        for offset in self.nogoods:
            glue = arena[offset + GLUE]
            idle: Int = self.clock - arena[offset + USED]
            ranked.push_back(Mark((idle + 500) * (glue if glue > LOW_GLUE else 1), offset))
        sort(ranked.begin(), ranked.end(), is_lower)
        for at in range(length(ranked) // 2, length(ranked)):
            arena[ranked[at].item + GLUE] = 0
        for entry in self.graph.entries:
            if _is_long_nogood(entry.reason) and not self._clause_of(entry.reason)[GLUE]:
                self._clause_of(entry.reason)[GLUE] = LOW_GLUE + 1
        return self._compact(BEYOND)

    def drop_nogoods_above(self, depth: Int) -> cython.int:
        """Delete those that were learned under a deeper root, which has just been popped."""
        return self._compact(depth) if self.clock else 0

    def release_idle_literals(self) -> cython.int:
        """Call at the root. The literals of wide variables would otherwise pile up without end."""
        if self.binary_nogoods > MANY_BINARY_NOGOODS:
            self._drop_wide_binary_nogoods()
        in_use = vector[cython.char](length(self.phases), False)
        for index in range(length(self.watches)):
            arena = self.nogood_arena.data() if index & 1 else self.model_arena.data()
            for at in range(length(self.watches[index])):
                watch = self.watches[index][at]
                in_use[watch.blocker >> 1] = True
                for member in range(arena[watch.clause + SIZE] if watch.clause > 0 else 0):
                    in_use[arena[watch.clause + member] >> 1] = True
        for pair in range(length(in_use)):
            is_live = self.literals.atoms[pair].kind != OUTSIDE
            if is_live and not in_use[pair] and self._is_wide(2 * pair):
                self.literals.release(pair)
                self.known[2 * pair] = self.known[2 * pair + 1] = 0
        return 0

    def _load_members(self, atoms: cython.pointer[vector[Atom]], part: cython.int) -> cython.bint:
        """Leave out the false and the repeated atoms. False if the clause is satisfied."""
        for atom in atoms[0]:
            if is_true(atom):
                return False
        members = cython.address(self.members)
        members.clear()
        for atom in atoms[0]:
            if not is_false(atom):
                members.push_back(self._literal(atom, part))
        sort(members.begin(), members.end())
        members.erase(unique(members.begin(), members.end()), members.end())
        for at in range(1, length(self.members)):
            if self.members[at] == self.members[at - 1] ^ 1:
                return False
        return True

    def _keep_short(self, members: cython.pointer[vector[cython.int]]) -> cython.int:
        if length(self.short_nogoods) < MOST_SHORT_ATOMS or length(members[0]) == 1:
            for literal in members[0]:
                self.short_nogoods.push_back(atom_of(self.literals, literal))
            self.short_nogoods.push_back(Atom(cython.NULL, 0, 0))
        return 0

    def _literal(self, atom: Atom, part: cython.int) -> cython.int:
        literal = self.literals.of_atom(atom)
        atom.var.listened |= IN_CLAUSES << part
        if literal >= length(self.known):
            self.known.resize(length(self.known) + 2)
            self.watches.resize(2 * length(self.known))
            self.phases.push_back(literal & 1)
        return literal

    def _add(
        self, members: cython.pointer[vector[cython.int]], part: cython.int, tag: cython.int
    ) -> cython.int:
        """Watch the first two literals. Return the clause's offset, or 0 if it needs none."""
        size = length(members[0])
        if size < 2:
            unit: cython.int = members[0][0] if size else FALSE_LITERAL
            self.watches[2 * TRUE_LITERAL + part].push_back(Watch(-tag, unit))
            self.known[TRUE_LITERAL] = 0
            return 0
        if size == 2:
            return self._watch(members[0][0], members[0][1], -tag, part)
        arena = cython.address(self.model_arena)
        if part == NOGOODS:
            arena = cython.address(self.nogood_arena)
        arena.push_back(tag)
        arena.push_back(size)
        offset: cython.int = length(arena[0])
        for literal in members[0]:
            arena.push_back(literal)
        self._watch(members[0][0], members[0][1], offset, part)
        return offset

    def _watch(
        self, first: cython.int, second: cython.int, clause: cython.int, part: cython.int
    ) -> cython.int:
        self.watches[2 * (first ^ 1) + part].push_back(Watch(clause, second))
        self.watches[2 * (second ^ 1) + part].push_back(Watch(clause, first))
        return 0

    def _clause_of(self, reason: Int) -> cython.p_int:
        """Its literals, or NULL for a binary clause."""
        code = FIRST_CLAUSE - reason
        if code >> 32:
            return cython.NULL
        return (self.nogood_arena.data() if code & 1 else self.model_arena.data()) + (code >> 1)

    def _propagate_units(self) -> cython.bint:
        """Above depth 0 they are kept, to be asserted again after backtracking."""
        if not self._propagate_literal(TRUE_LITERAL):
            return False
        if not self.store.trail.depth:
            self.watches[2 * TRUE_LITERAL + MODEL].truncate(0)
            self.watches[2 * TRUE_LITERAL + NOGOODS].truncate(0)
        return True

    def _propagate_change(self, change: Change) -> cython.bint:
        """Propagate each literal of an integer variable that the change has made true."""
        x = change.var
        marks = cython.address(x.detail.bound_literals)
        if change.events & BOUNDS:
            at = first_mark(marks, change.low)
            while at < length(marks[0]) and marks[0][at].value <= change.high + 1:
                mark = marks[0][at]
                is_decided = mark.value <= x.min or mark.value > x.max
                if is_decided and not self._propagate_literal(mark.item + (mark.value > x.max)):
                    return False
                at += 1
        marks = cython.address(x.detail.value_literals)
        at = first_mark(marks, change.low)
        while at < length(marks[0]) and marks[0][at].value <= change.high:
            mark = marks[0][at]
            is_news = self.known[mark.item + 1] != PROPAGATED and not contains(x, mark.value)
            if is_news and not self._propagate_literal(mark.item + 1):
                return False
            at += 1
        if change.events & FIXED:
            at = first_mark(marks, x.min)
            if at < length(marks[0]) and marks[0][at].value == x.min:
                return self._propagate_literal(marks[0][at].item)
        return True

    def _propagate_literal(self, literal: cython.int) -> cython.bint:
        if self.known[literal] == PROPAGATED:
            return True
        self._note(literal, PROPAGATED)
        self.store.work_before_poll -= 1
        if not self.watches[2 * literal + MODEL].empty() and not self._visit(literal, MODEL):
            return False
        if not self.queue.clause_flags & IN_NOGOODS:
            return True
        self.phases[literal >> 1] = literal & 1
        return self.watches[2 * literal + NOGOODS].empty() or self._visit(literal, NOGOODS)

    def _visit(self, literal: cython.int, part: cython.int) -> cython.bint:
        """The literal is true. Each clause that watches its negation moves on, or is unit."""
        known = self.known.data()
        arena = self.nogood_arena.data() if part else self.model_arena.data()
        watches = self.watches[2 * literal + part].begin()
        count = length(self.watches[2 * literal + part])
        self.store.work_before_poll -= count
        kept: Int = 0
        consistent: cython.bint = True
        for at in range(count):
            watch = watches[at]
            if consistent and not known[watch.blocker]:
                tag: cython.int = -watch.clause
                if watch.clause > 0:
                    members = arena + watch.clause
                    watch.blocker = members[0] ^ members[1] ^ literal ^ 1
                    if known[watch.blocker]:
                        watches[kept] = watch
                        kept += 1
                        continue
                    size: cython.int = members[SIZE]
                    place: cython.int = 2
                    while place < size and self._is_false(members[place]):
                        place += 1
                    if place < size:
                        members[0], members[1] = watch.blocker, members[place]
                        members[place] = literal ^ 1
                        self.watches[2 * (members[1] ^ 1) + part].push_back(watch)
                        continue
                    tag, reason = members[TAG], _long_reason(watch.clause, part)
                else:
                    reason = _binary_reason(literal, 0 if part else tag)
                if part or self.in_force.empty() or self.in_force[tag]:
                    consistent = self.store.enforce(atom_of(self.literals, watch.blocker), reason)
                    if consistent:
                        self._note(watch.blocker, SEEN_TRUE)
                    else:
                        self._record_conflict(reason, literal, watch.blocker)
            watches[kept] = watch
            kept += 1
        self.watches[2 * literal + part].truncate(kept)
        return consistent

    def _record_conflict(self, reason: Int, literal: cython.int, other: cython.int) -> cython.int:
        self.failed_reason = reason
        self.conflict.clear()
        self.conflict.push_back(self.literals.atoms[literal >> 1].var)
        self.conflict.push_back(self.literals.atoms[other >> 1].var)
        clause = self._clause_of(reason)
        for at in range(2, clause[SIZE] if clause != cython.NULL else 0):
            self.conflict.push_back(self.literals.atoms[clause[at] >> 1].var)
        return 0

    def _is_false(self, literal: cython.int) -> cython.bint:
        if self.known[literal ^ 1]:
            return True
        if self.known[literal]:
            return False
        even = self.literals.atoms[literal >> 1]
        if not (is_true(even) if literal & 1 else is_false(even)):
            return False
        self._note(literal ^ 1, SEEN_TRUE)
        return True

    def _note(self, literal: cython.int, state: cython.char) -> cython.int:
        if not self.known[literal] and self.store.trail.depth:
            self.noted.push_back(literal)
            self.noted_depths.push_back(self.store.trail.depth)
        self.known[literal] = state
        return 0

    def _compact(self, deepest_kept: Int) -> cython.int:
        """Copy the nogoods that are kept to a new arena, and watch them there."""
        for literal in range(length(self.known)):
            watches = cython.address(self.watches[2 * literal + NOGOODS])
            kept: Int = 0
            for at in range(length(watches[0])):
                watches[0][kept] = watches[0][at]
                kept += 0 <= -watches[0][at].clause <= deepest_kept
            watches.truncate(kept)
            watches.trim()
        old, offsets = vector[cython.int](), vector[cython.int]()
        old.swap(self.nogood_arena)
        offsets.swap(self.nogoods)
        for offset in offsets:
            if old[offset + GLUE] and old[offset + TAG] <= deepest_kept:
                moved: cython.int = length(self.nogood_arena) - USED
                for at in range(offset + USED, offset + old[offset + SIZE]):
                    self.nogood_arena.push_back(old[at])
                self._watch(old[offset], old[offset + 1], moved, NOGOODS)
                self.nogoods.push_back(moved)
                old[offset + USED] = moved
        for at in range(length(self.graph.entries)):
            entry = cython.address(self.graph.entries[at])
            if _is_long_nogood(entry.reason):
                moved = old[((FIRST_CLAUSE - entry.reason) >> 1) + USED]
                entry.reason = _long_reason(moved, NOGOODS)
        return 0

    def _drop_wide_binary_nogoods(self) -> cython.int:
        """Binary nogoods are otherwise kept for good, and a wide domain has no end of them."""
        self.binary_nogoods = 0
        for literal in range(FALSE_LITERAL + 1, length(self.known)):
            watches = cython.address(self.watches[2 * literal + NOGOODS])
            kept: Int = 0
            for at in range(length(watches[0])):
                watch = watches[0][at]
                if watch.clause > 0 or not (self._is_wide(literal) or self._is_wide(watch.blocker)):
                    watches[0][kept] = watch
                    kept += 1
            watches.truncate(kept)
        return 0

    def _is_wide(self, literal: cython.int) -> cython.bint:
        x = self.literals.atoms[literal >> 1].var
        return x.top - x.base > WIDE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _long_reason(offset: Int, part: Int) -> Int:
    return FIRST_CLAUSE - (2 * offset + part)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _binary_reason(cause: Int, tag: Int) -> Int:
    """It holds all of the explanation: the literal that became true, and the model's tag."""
    return FIRST_CLAUSE - (((tag + 1) << 32) + cause)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_long_nogood(reason: Int) -> cython.bint:
    code = FIRST_CLAUSE - reason
    return code > 0 and not code >> 32 and code & 1 == 1
