"""The variables whose values are mere names, as those of teams or colours are.

Such a *categorical* variable is only tested for a value, compared for equality with its like, or
used as an index. Those that are compared share a *palette* of values, which can be renamed.
"""

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, LinearRow, Lit
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL
from cython.cimports.libcpp.vector import vector

LARGEST_PALETTE = cython.declare(Int, 200)


class Categories:
    def __init__(self, flat: FlatModel) -> None:
        self.flat = flat
        self.leaders = vector[cython.int]()  # a union-find forest
        self.is_ordered = vector[cython.char]()  # by variable: whether it is used as a number
        self.uses = vector[cython.int](len(flat), 0)  # by variable, comparisons aside
        # The call, if any, that takes the largest of one palette's variables as the goal.
        self.goal_call = -1
        for x in range(length(flat.variables)):
            self.leaders.push_back(x)
            width = flat.variables[x].high - flat.variables[x].low
            self.is_ordered.push_back(not 1 < width < LARGEST_PALETTE)
        for goal in flat.goals:
            self.is_ordered[goal.variable] = True
        for clause in flat.clauses:
            for at in range(clause.start, clause.start + clause.size):
                self._note_literal(flat.literals[at])
        for at_most_one in flat.at_most_ones:
            for at in range(at_most_one.start, at_most_one.start + at_most_one.size):
                self._note_literal(flat.literals[at])
        for row in flat.rows:
            self._note_row(row)
        for number in range(length(flat.calls)):
            self._note_call(number)
        if self.goal_call >= 0 and not self._may_compact():
            call, self.goal_call = flat.calls[self.goal_call], -1
            for at in range(call.start, call.start + call.size):
                self.is_ordered[flat.arguments[at]] = True
        for x in range(length(flat.variables)):
            self.is_ordered[self._leader_of(x)] |= self.is_ordered[x]

    def palette_of(self, x: cython.int) -> cython.int:
        """0 if x is not categorical."""
        return 0 if self.is_ordered[self._leader_of(x)] else self._leader_of(x)

    def _note_literal(self, literal: Lit) -> cython.void:
        self.is_ordered[literal.var] |= literal.kind < EQUAL
        self.uses[literal.var] += 1

    def _note_row(self, row: LinearRow) -> cython.void:
        if row.size == REMOVED:
            return
        self._note_literal(row.guard)
        terms = self.flat.summands.data() + row.start
        if compares_two(self.flat, row):
            self._join(terms[0].var, terms[1].var)
            return
        for at in range(row.size):
            self.is_ordered[terms[at].var] = True
            self.uses[terms[at].var] += 1

    def _note_call(self, number: Int) -> None:
        flat, call = self.flat, self.flat.calls[number]
        if call.size == REMOVED:
            return
        self._note_literal(call.guard)
        name, constants = flat.predicates[call.predicate]
        xs = flat.arguments.data() + call.start
        may_be_goal: cython.bint = name == "maximum" and len(flat.goals) == 1 and self.goal_call < 0
        if may_be_goal and xs[call.size - 1] == flat.goals[0].variable:
            self.goal_call = number
            return
        is_comparison: cython.bint = name == "alldifferent" and not any(constants[0])
        index: Int = call.size - 2 if name == "element" or name == "constant_element" else -1
        for at in range(call.size):
            if is_comparison:
                self._join(xs[0], xs[at])
            else:
                self.is_ordered[xs[at]] |= at != index
                self.uses[xs[at]] += 1

    def _may_compact(self) -> bool:
        """Whether renaming values to the lowest ones can only lower the goal, and break nothing."""
        flat, call = self.flat, self.flat.calls[self.goal_call]
        xs = {flat.arguments[at] for at in range(call.start, call.start + call.size - 1)}
        goal, first = flat.goals[0].variable, flat.arguments[call.start]
        palette = {x for x in range(len(flat)) if self._leader_of(x) == self._leader_of(first)}
        domain = flat.domain(first)
        is_goal_alone = not self.uses[goal] and not flat.variables[goal].has_holes
        for x in range(len(flat)):
            is_goal_alone &= x == goal or self._leader_of(x) != self._leader_of(goal)
        return (
            is_goal_alone
            and flat.variables[goal].low <= domain.min
            and palette == xs
            and all([flat.domain(x) == domain and not self.uses[x] for x in palette])
            and not any([self.is_ordered[x] for x in palette])
        )

    def _join(self, x: cython.int, y: cython.int) -> cython.void:
        self.leaders[self._leader_of(x)] = self._leader_of(y)

    def _leader_of(self, x: cython.int) -> cython.int:
        while self.leaders[x] != x:
            self.leaders[x] = self.leaders[self.leaders[x]]
            x = self.leaders[x]
        return x


def compares_two(flat: FlatModel, row: LinearRow) -> cython.bint:
    """Whether it is `x = y` or `x != y`."""
    if row.size != 2 or row.relation == AT_MOST or row.constant:
        return False
    return flat.summands[row.start].factor == -flat.summands[row.start + 1].factor
