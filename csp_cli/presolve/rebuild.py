"""Puts constraints back in normal form, with views in place of eliminated variables.

Only those over a changed variable are rewritten, each where it is, so the model is never copied.
A clause that shrinks to one literal narrows a domain, so this is unit propagation too.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import (
    REMOVED,
    LiteralSet,
    are_same,
    complement,
    is_always,
    is_never,
    precedes,
)
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.records import Predicate

# The kernel finishes a chain of consequences that needs more.
MOST_REWRITES = cython.declare(Int, 12)


def rebuild(context: Context) -> None:
    for at in range(length(context.flat.views) - 1, -1, -1):
        context.shorten_views(context.flat.views[at].eliminated)
    rewriter: Rewriter = Rewriter(context)
    for sweep in range(MOST_REWRITES):
        if context.flat.is_infeasible or not rewriter.find_changes():
            return
        # A chain of implications runs its whole length in a sweep that goes the same way.
        rewriter.sweep(sweep & 1 == 1)
        if context.is_spent():
            return


@cython.final
@cython.cclass
class Rewriter:
    context: Context
    flat: FlatModel
    builder: Builder
    changed: vector[cython.char]  # by variable

    def __init__(self, context: Context) -> None:
        self.context, self.flat, self.builder = context, context.flat, context.builder
        self.changed.resize(length(self.flat.variables))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def find_changes(self) -> cython.bint:
        count: Int = 0
        for x in range(length(self.changed)):
            now, seen = self.flat.variables[x], self.context.seen[x]
            self.changed[x] = now.low != seen.low or now.high != seen.high
            self.context.seen[x] = Range(now.low, now.high)
            count += self.changed[x]
        self.context.spend(length(self.changed))
        return count > 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def sweep(self, backwards: cython.bint) -> cython.int:
        flat = self.flat
        count = length(flat.clauses)
        for step in range(count):
            at = count - 1 - step if backwards else step
            if self._has_changed(flat.clauses[at]):
                self._rewrite_clause(at)
        for at in range(length(flat.at_most_ones)):
            if self._has_changed(flat.at_most_ones[at]):
                self._rewrite_at_most_one(at)
        for at in range(length(flat.rows)):
            row = flat.rows[at]
            is_stale: cython.char = self.changed[row.guard.var]
            for place in range(row.start, row.start + row.size):
                is_stale |= self.changed[flat.summands[place].var]
            if is_stale and row.size != REMOVED:
                self._rewrite_row(at)
        for at in range(length(flat.calls)):
            if flat.calls[at].size != REMOVED:
                self._rewrite_call(at)
        entries = length(flat.literals) + length(flat.summands) + length(flat.arguments)
        return self.context.spend(entries)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _has_changed(self, each: LiteralSet) -> cython.bint:
        is_stale: cython.char = 0
        for at in range(each.start, each.start + each.size):
            is_stale |= self.changed[self.flat.literals[at].var]
        return is_stale != 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _load_members(self, each: LiteralSet) -> cython.int:
        self.builder.origin = each.origin
        self.builder.members.clear()
        for at in range(each.start, each.start + each.size):
            self.builder.members.push_back(self.context.current(self.flat.literals[at]))
        return self.context.spend(2 * each.size)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _store_members(self, each: cython.pointer[LiteralSet]) -> cython.void:
        each[0].size = length(self.builder.members)
        for at in range(each[0].size):
            self.flat.literals[each[0].start + at] = self.builder.members[at]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _rewrite_clause(self, at: Int) -> cython.int:
        builder = self.builder
        self._load_members(self.flat.clauses[at])
        self.flat.clauses[at].size = REMOVED
        if not builder.simplify_members():
            return 0
        if length(builder.members) > 1:
            self._store_members(cython.address(self.flat.clauses[at]))
            return 0
        for member in builder.members:
            self.changed[member.var] = True
        return builder.add_clause()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _rewrite_at_most_one(self, at: Int) -> cython.int:
        builder = self.builder
        self._load_members(self.flat.at_most_ones[at])
        self.flat.at_most_ones[at].size = REMOVED
        members = builder.members
        sort(members.begin(), members.end(), precedes)  # One that is true comes first.
        is_taken: Int = is_always(members[0])
        size = length(members)
        kept: Int = 0
        for place in range(is_taken, size):
            member = members[place]
            if is_taken or (place + 1 < size and are_same(member, members[place + 1])):
                self.context.require(complement(member))
            elif not is_never(member):
                members[kept] = member
                kept += 1
        members.resize(kept)
        builder.members = members
        if kept > 2:
            self._store_members(cython.address(self.flat.at_most_ones[at]))
            return 0
        return builder.add_at_most_one()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _rewrite_row(self, at: Int) -> cython.int:
        flat, old, count = self.flat, self.flat.rows[at], length(self.flat.rows)
        self.context.load_row(old)
        flat.rows[at].size = REMOVED
        self.builder.add_row(self.context.current(old.guard))
        if length(flat.rows) > count:
            new = flat.rows[count]
            for place in range(new.size):
                flat.summands[old.start + place] = flat.summands[new.start + place]
            flat.summands.resize(new.start)
            flat.rows.pop_back()
            new.start = old.start
            flat.rows[at] = new
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _rewrite_call(self, at: Int) -> cython.int:
        flat = self.flat
        flat.calls[at].guard = self.context.current(flat.calls[at].guard)
        call = flat.calls[at]
        if is_never(call.guard):
            flat.calls[at].size = REMOVED
            return 0
        is_stale: cython.char = 0
        has_views: cython.bint = False
        for place in range(call.start, call.start + call.size):
            is_stale |= self.changed[flat.arguments[place]]
            has_views |= flat.variables[flat.arguments[place]].view >= 0
        if is_stale and flat.predicates[call.predicate][0] == "large_row":
            self.rewrite_large_row(at)
        elif has_views:
            self.replace_arguments(at)
        return 0

    def rewrite_large_row(self, at: Int) -> None:
        """It may fit in a word by now."""
        flat, call = self.flat, self.flat.calls[at]
        factors, sign, constant = flat.predicates[call.predicate].constants
        xs = [flat.arguments[place] for place in range(call.start, call.start + call.size)]
        self.context.load_large_row(zip(xs, factors, strict=True), sign, constant)
        flat.calls[at].size = REMOVED
        self.builder.origin = call.origin
        self.builder.add_row(call.guard)

    def replace_arguments(self, at: Int) -> None:
        """Their views are equal variables, or in an alldifferent perhaps shifted ones."""
        flat, call = self.flat, self.flat.calls[at]
        shifts: list[Any] = [0] * call.size
        for place in range(call.size):
            x = cython.address(flat.arguments[call.start + place])
            while flat.variables[x[0]].view >= 0:
                view = flat.views[flat.variables[x[0]].view]
                shifts[place] += view.offset
                x[0] = view.var
        if any(shifts):
            name, (offsets, matching) = flat.predicates[call.predicate]
            shifted = tuple([a + b for a, b in zip(offsets, shifts, strict=True)])
            flat.calls[at].predicate = self.builder.number_of(Predicate(name, (shifted, matching)))
        self.context.spend(50 + 10 * call.size)
