"""Constraints that share no variable, even through others, as flat models of their own.

It keeps every solution: those of the whole are all the ways to take one of each part. An objective
that is just a sum does not join the parts, since each can minimise its own terms.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.helpers import Helpers
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, Call, LinearRow, Lit, LiteralSet, Summand
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.forms import Form
from csp_cli.flat.records import Cost, Goal
from csp_cli.presolve.costs import costs_of

# A component with fewer variables, and nothing to optimise or count, is not worth its own store.
SMALL_COMPONENT = cython.declare(Int, 30)


def independent_parts(
    flat: FlatModel, for_counting: bool, poll: Callable[[], None]
) -> "Split | None":
    """None if there is just one."""
    split: Split = Split(flat)
    if split.assign_parts(for_counting) < 2:
        return None
    split.build(poll)
    return split


@cython.final
@cython.cclass
class Split:
    flats = cython.declare(list, visibility="readonly")
    whole: FlatModel
    costs: list[Cost]
    is_definition: vector[cython.char]  # by row: whether it just defines a goal
    # By variable of the whole: its union-find parent, its part or -1, and its place there.
    parents: vector[cython.int]
    owners: vector[cython.int]
    places: vector[cython.int]
    members: list[list[int]]  # by part: the whole's variables that are at places 1, 2 and so on

    def __init__(self, whole: FlatModel) -> None:
        self.whole, self.costs = whole, costs_of(whole, needs_top=True)
        self.is_definition.resize(length(whole.rows))
        for cost in self.costs:
            if cost.row >= 0:
                self.is_definition[cost.row] = True

    def places_of(self, xs: Iterable[int]) -> dict[int, list[int]]:
        """By part, the places of those of the whole's variables that it has."""
        found: dict[int, list[int]] = {}
        x: cython.int
        for x in xs:
            if self.owners[x] >= 0:
                found.setdefault(self.owners[x], []).append(self.places[x])
        return found

    def joined(self, solutions: Sequence[list[int]]) -> list[int]:
        """The whole's values, from those of each part. Eliminated variables are left to a view."""
        values = [variable.low for variable in self.whole.variables]
        for members, own in zip(self.members, solutions, strict=True):
            for place, x in enumerate(members, 1):
                values[x] = own[place]
        for goal, cost in zip(self.whole.goals, self.costs, strict=True):
            values[goal.variable] = cost.offset + sum(
                [a * values[x] for x, a in cost.terms.items()]
            )
        return values

    def totals(self, by_part: Sequence[Sequence[int]]) -> list[int]:
        """The whole's goals, from those of each part."""
        sums = map(sum, zip(*by_part, strict=True))
        return [cost.offset + total for cost, total in zip(self.costs, sums, strict=True)]

    def divided(self, values: list[int]) -> list[list[int]]:
        """Each part's values, from the whole's. Of the helpers that it adds, only goals get one."""
        solutions = [[0, *[values[x] for x in members]] for members in self.members]
        for own, part in zip(solutions, self.flats, strict=True):
            own += [0] * (len(part) - len(own))
        for rank, cost in enumerate(self.costs):
            for number, terms in self._terms_by_part(cost).items():
                own = solutions[number]
                own[self.flats[number].goals[rank].variable] = sum(
                    [a * own[x] for x, a in terms.items()]
                )
        return solutions

    def assign_parts(self, for_counting: bool) -> int:
        """Fill `owners`, and say how many parts there are."""
        whole, count = self.whole, length(self.whole.variables)
        is_constrained = self._join_variables()
        sizes, stands_alone = vector[Int](count, 0), vector[cython.char](count, for_counting)
        for x in range(count):
            sizes[self._root_of(x)] += 1
        for cost in self.costs:
            for costly in cost.terms:
                stands_alone[self._root_of(costly)] = True
        self.owners.assign(count, -1)
        parts: cython.int = 0
        has_rest: cython.bint = False
        for x in range(count):
            if is_constrained[x] and self.parents[x] == x:
                if stands_alone[x] or sizes[x] >= SMALL_COMPONENT:
                    self.owners[x] = parts
                    parts += 1
                else:
                    has_rest = True
        # The rest share a part. It is one of its own unless that alone would make the split.
        rest: cython.int = parts if has_rest and parts > 1 else 0
        for x in range(count):
            if self._is_open(x):
                owner = self.owners[self._root_of(x)]
                self.owners[x] = rest if owner < 0 else owner
        for goal, cost in zip(whole.goals, self.costs, strict=True):
            if cost.row >= 0:
                self.owners[goal.variable] = -1
        self.members = [[] for _ in range(max(parts, rest + 1))]
        return len(self.members)

    def build(self, poll: Callable[[], None]) -> None:
        whole = self.whole
        self.flats = [FlatModel() for _ in self.members]
        self.places.assign(length(whole.variables), 0)
        part: FlatModel
        for x in range(length(whole.variables)):
            if self.owners[x] >= 0:
                part = self.flats[self.owners[x]]
                self.members[self.owners[x]].append(x)
                self.places[x] = part.add_variable(whole.variables[x].low, whole.variables[x].high)
                if whole.variables[x].has_holes:
                    part.restrict(self.places[x], whole.domain(x))
        self._copy_constraints()
        for goal, cost in zip(whole.goals, self.costs, strict=True):
            by_part, rising = self._terms_by_part(cost), self.places_of(goal.better_when_high)
            for number, part in enumerate(self.flats):
                terms = by_part.get(number, {})
                total = Helpers(Builder(part, False, poll)).variable_for(Form(terms))
                wanted_high = [x for x in terms if terms[x] < 0] or rising.get(number, [])
                part.goals.append(Goal(total, wanted_high))

    def _terms_by_part(self, cost: Cost) -> dict[int, dict[int, Any]]:
        by_part: dict[int, dict[int, Any]] = {}
        for x, factor in cost.terms.items():
            by_part.setdefault(self.owners[x], {})[self.places[x]] = factor
        return by_part

    @cython.cfunc
    @cython.exceptval(check=True)
    def _join_variables(self) -> vector[cython.char]:
        """Join the open variables of each constraint. Returns which variables are in one."""
        whole = self.whole
        is_constrained = vector[cython.char](length(whole.variables), False)
        for x in range(length(whole.variables)):
            self.parents.push_back(x)
        for kind in range(4):
            for at in range(self._count_of(kind)):
                first = self._first_open(kind, at)
                for place in range(self._size_of(kind, at) if first else 0):
                    x = self._variable_of(kind, at, place)
                    if self._is_open(x):
                        is_constrained[x] = True
                        self.parents[self._root_of(x)] = self._root_of(first)
        return is_constrained

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _copy_constraints(self) -> cython.int:
        whole = self.whole
        part: FlatModel
        for kind in range(4):
            for at in range(self._count_of(kind)):
                if self._size_of(kind, at) == REMOVED:
                    continue
                # One with no open variable may still be false, so some part must have it.
                part = self.flats[max(self.owners[self._first_open(kind, at)], 0)]
                if kind < 2:
                    old = whole.at_most_ones[at] if kind else whole.clauses[at]
                    new = LiteralSet(length(part.literals), old.size, old.origin)
                    for place in range(old.start, old.start + old.size):
                        part.literals.push_back(self._literal_in(part, whole.literals[place]))
                    if kind:
                        part.at_most_ones.push_back(new)
                    else:
                        part.clauses.push_back(new)
                elif kind == 2:
                    self._copy_row(part, whole.rows[at])
                else:
                    self._copy_call(part, whole.calls[at])
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _copy_row(self, part: FlatModel, row: LinearRow) -> cython.int:
        terms = self.whole.summands.data() + row.start
        row.start, row.guard = length(part.summands), self._literal_in(part, row.guard)
        for at in range(row.size):
            part.summands.push_back(Summand(self._place_in(part, terms[at].var), terms[at].factor))
        part.rows.push_back(row)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _copy_call(self, part: FlatModel, call: Call) -> cython.int:
        xs = self.whole.arguments.data() + call.start
        part.predicates.append(self.whole.predicates[call.predicate])
        call.start, call.guard = length(part.arguments), self._literal_in(part, call.guard)
        call.predicate = len(part.predicates) - 1
        for at in range(call.size):
            part.arguments.push_back(self._place_in(part, xs[at]))
        part.calls.push_back(call)
        return 0

    @cython.cfunc
    @cython.exceptval(check=True)
    def _literal_in(self, part: FlatModel, literal: Lit) -> Lit:
        return Lit(self._place_in(part, literal.var), literal.kind, literal.value)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _place_in(self, part: FlatModel, x: cython.int) -> cython.int:
        """A fixed variable is in no part, and gets a copy at each use."""
        if x == 0 or self.owners[x] >= 0:
            return self.places[x]
        return part.add_variable(self.whole.variables[x].low, self.whole.variables[x].high)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _count_of(self, kind: Int) -> Int:
        """The kinds are clauses, at-most-ones, rows and calls."""
        if kind < 2:
            return length(self.whole.at_most_ones) if kind else length(self.whole.clauses)
        return length(self.whole.rows) if kind == 2 else length(self.whole.calls)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _size_of(self, kind: Int, at: Int) -> Int:
        """How many variables a constraint has, its guard's included, or REMOVED."""
        if kind < 2:
            return self.whole.at_most_ones[at].size if kind else self.whole.clauses[at].size
        size = self.whole.rows[at].size if kind == 2 else self.whole.calls[at].size
        return REMOVED if size == REMOVED or (kind == 2 and self.is_definition[at]) else size + 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _variable_of(self, kind: Int, at: Int, place: Int) -> cython.int:
        if kind < 2:
            start = self.whole.at_most_ones[at].start if kind else self.whole.clauses[at].start
            return self.whole.literals[start + place].var
        if kind == 2:
            row = cython.address(self.whole.rows[at])
            return self.whole.summands[row.start + place - 1].var if place else row.guard.var
        call = cython.address(self.whole.calls[at])
        return self.whole.arguments[call.start + place - 1] if place else call.guard.var

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_open(self, kind: Int, at: Int) -> cython.int:
        """0 if it has none."""
        for place in range(self._size_of(kind, at)):
            if self._is_open(self._variable_of(kind, at, place)):
                return self._variable_of(kind, at, place)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_open(self, x: Int) -> cython.bint:
        variable = cython.address(self.whole.variables[x])
        is_open: cython.bint = variable.low < variable.high and variable.view < 0
        return is_open

    @cython.cfunc
    @cython.exceptval(check=False)
    def _root_of(self, x: cython.int) -> cython.int:
        while self.parents[x] != x:
            self.parents[x] = self.parents[self.parents[x]]
            x = self.parents[x]
        return x
