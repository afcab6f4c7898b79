"""Variables, clauses, at-most-ones, linear rows and calls, each constraint with its origin.

An origin is the number of the Model's constraint that something came from, or -1. Variable i + 1
is the Model's variable i, and those after them are helpers. Each helper is a function of the
variables before it, so it adds no solution. A variable keeps its index through presolve and in the
kernel. One that presolve eliminates is in no constraint, and a view gives its value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.flat.types import (
    AFFINE,
    ANY_VIEW,
    REMOVED,
    Call,
    FlatVariable,
    LinearRow,
    Lit,
    LiteralSet,
    Summand,
    View,
    as_tuple,
    complement,
    constant_literal,
    literal_of,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    CHECKED,
    Int,
    ceil_div,
    floor_div,
    length,
)
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL
from cython.cimports.libcpp.vector import vector

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VALUE
from csp_cli.flat.records import Goal, Predicate
from csp_cli.kernel.state.atoms import Literal

HUGE = cython.declare(Int, 1_000_000)  # literals and terms


class FlatModel:
    """No domain is ever empty: what would empty one sets `is_infeasible`."""

    def __init__(self) -> None:
        self.variables = vector[FlatVariable]()
        self.sparse_domains: dict[int, IntSet] = {}  # may reach past the variable's bounds
        self.literals = vector[Lit]()
        self.clauses = vector[LiteralSet]()
        self.at_most_ones = vector[LiteralSet]()
        self.summands = vector[Summand]()
        self.rows = vector[LinearRow]()
        self.arguments = vector[cython.int]()
        self.calls = vector[Call]()
        self.predicates: list[Predicate] = []
        self.views = vector[View]()  # in the order of elimination
        self.goals: list[Goal] = []  # the objective's terms, by rank
        self.is_infeasible = False
        self.add_variable(0, 0)

    def __len__(self) -> int:
        return length(self.variables)

    def without_constraints(self) -> FlatModel:
        """A new model with the same variables, views and goals."""
        other = FlatModel()
        other.variables, other.views = self.variables, self.views
        other.sparse_domains = self.sparse_domains.copy()
        other.predicates, other.goals = self.predicates[:], self.goals[:]
        other.is_infeasible = self.is_infeasible
        return other

    def copy(self) -> FlatModel:
        other: FlatModel = self.without_constraints()
        other.literals, other.summands = self.literals, self.summands
        other.clauses, other.at_most_ones = self.clauses, self.at_most_ones
        other.rows, other.arguments, other.calls = self.rows, self.arguments, self.calls
        return other

    def entries(self) -> int:
        """Its literals, terms and arguments."""
        return length(self.literals) + length(self.summands) + length(self.arguments)

    def drop_constraints_if_huge(self) -> None:
        """For a model that has been posted. The checked build posts it again, for its audit."""
        if length(self.literals) + length(self.summands) > HUGE and not CHECKED:
            empty: FlatModel = FlatModel()
            self.literals.swap(empty.literals)
            self.clauses.swap(empty.clauses)
            self.at_most_ones.swap(empty.at_most_ones)
            self.summands.swap(empty.summands)
            self.rows.swap(empty.rows)
            self.calls.swap(empty.calls)
            self.arguments.swap(empty.arguments)

    def sizes(self) -> dict[str, int]:
        """How many of each thing it has. Fixed and eliminated variables do not count."""
        counts = vector[Int](5, 0)
        for variable in self.variables:
            counts[0] += variable.low < variable.high and variable.view < 0
        for clause in self.clauses:
            counts[1] += clause.size != REMOVED
        for at_most_one in self.at_most_ones:
            counts[2] += at_most_one.size != REMOVED
        for row in self.rows:
            counts[3] += row.size != REMOVED
        for call in self.calls:
            counts[4] += call.size != REMOVED
        names = "variables", "clauses", "at_most_ones", "rows", "calls"
        return dict(zip(names, list(counts), strict=True))

    def add_variable(self, low: Int, high: Int) -> cython.int:
        self.variables.push_back(FlatVariable(low, high, -1, ANY_VIEW, False))
        return length(self.variables) - 1

    def bounds(self, x: cython.int) -> tuple[int, int]:
        return self.variables.at(x).low, self.variables[x].high

    def domain(self, x: cython.int) -> IntSet:
        span = IntSet.between(self.variables.at(x).low, self.variables[x].high)
        if not self.variables[x].has_holes:
            return span
        values: IntSet = self.sparse_domains[x]
        if values.min != span.min or values.max != span.max:
            values = self.sparse_domains[x] = values & span
        return values

    def size(self, x: cython.int) -> int:
        variable = self.variables.at(x)
        return self.domain(x).size if variable.has_holes else variable.high - variable.low + 1

    def add_variables(self, domains: Sequence[IntSet], poll: Callable[[], None]) -> int | None:
        """Stops at a domain that the kernel cannot hold, and returns its place."""
        last: Any = None
        for at, domain in enumerate(domains):
            if domain is not last:  # Neighbours mostly share one.
                last, intervals = domain, domain.intervals
                if max(-intervals[0][0], intervals[-1][1]) > MAX_VALUE:
                    return at
            x = self.add_variable(intervals[0][0], intervals[-1][1])
            if len(intervals) > 1:
                self.variables[x].has_holes, self.sparse_domains[x] = True, domain
            if not x & 4095:
                poll()
        return None

    def interval_count(self, x: cython.int) -> int:
        """At least as many as its domain has."""
        return len(self.sparse_domains[x].intervals) if self.variables.at(x).has_holes else 1

    def narrow(self, x: cython.int, low: Int, high: Int) -> cython.bint:
        """Keep x within these bounds. False if that leaves it no value."""
        variable = cython.address(self.variables[x])
        low, high = max(low, variable.low), min(high, variable.high)
        if variable.has_holes and low <= high:
            low, high = self.sparse_domains[x].ends_within(low, high)
        if low > high:
            self.is_infeasible = True
            return False
        variable.low, variable.high = low, high
        return True

    def restrict(self, x: cython.int, values: IntSet) -> bool:
        """Keep only these values of x, which may be of any size. False if it has none of them."""
        left = self.domain(x) & values
        if not left:
            self.is_infeasible = True
            return False
        self.variables[x].low, self.variables[x].high = left.min, left.max
        self.variables[x].has_holes = len(left.intervals) > 1
        if self.variables[x].has_holes:
            self.sparse_domains[x] = left
        return True

    def protect(self, xs: Any, replaceable_by: cython.int) -> None:
        """Limit what presolve may replace these variables by."""
        x: cython.int
        for x in xs:
            variable = cython.address(self.variables.at(x))
            variable.replaceable_by = max(variable.replaceable_by, replaceable_by)

    def literal(self, x: cython.int, kind: cython.int, value: Int) -> Lit:
        """In its one form: a constant if the bounds decide it, and a bound if x has two values."""
        low, high = self.variables[x].low, self.variables[x].high
        is_negative: cython.bint = kind & 1 == 1
        positive = complement(Lit(x, kind, value)) if is_negative else Lit(x, kind, value)
        if positive.value > high or (positive.kind == EQUAL and positive.value < low):
            return constant_literal(is_negative)
        if positive.value <= low and (positive.kind == AT_LEAST or low == high):
            return constant_literal(not is_negative)
        if high - low == 1:
            is_high: cython.bint = (positive.value == high) != is_negative
            return Lit(x, AT_LEAST, high) if is_high else Lit(x, AT_MOST, low)
        return Lit(x, kind, value)

    def eliminate(self, view: View) -> cython.int:
        """The view's variable must already have only values that the eliminated one allows."""
        self.variables[view.eliminated].view = length(self.views)
        self.views.push_back(view)
        return 0

    def root_of(self, x: cython.int) -> cython.int:
        """The variable that is left at the end of x's views."""
        while self.variables[x].view >= 0:
            x = self.views[self.variables[x].view].var
        return x

    def resolve(self, literal: Lit) -> Lit:
        """The same literal, over a variable that is not eliminated."""
        literal = self.literal(literal.var, literal.kind, literal.value)
        while self.variables[literal.var].view >= 0:
            view = self.views[self.variables[literal.var].view]
            target = literal.value - view.offset
            if view.kind != AFFINE:
                holds = self.literal(view.var, view.kind, view.offset)
                literal = holds if literal.kind == AT_LEAST else complement(holds)
            elif literal.kind >= EQUAL:
                value = BEYOND if target % view.factor else target // view.factor
                literal = self.literal(view.var, literal.kind, value)
            elif (literal.kind == AT_LEAST) == (view.factor > 0):
                literal = self.literal(view.var, AT_LEAST, ceil_div(target, view.factor))
            else:
                literal = self.literal(view.var, AT_MOST, floor_div(target, view.factor))
        return literal

    def resolved(self, literal: Literal) -> Literal:
        return as_tuple(self.resolve(literal_of(literal)))

    def completed(self, values: list[int]) -> list[int]:
        """A value for each variable, given those of the variables that are not eliminated."""
        values = values[:]
        for at in range(length(self.views) - 1, -1, -1):
            view = self.views[at]
            value: Int = values[view.var]
            if view.kind == AFFINE:
                value = view.factor * value + view.offset
            elif view.kind >= EQUAL:
                value = (value == view.offset) == (view.kind == EQUAL)
            else:
                value = value >= view.offset if view.kind == AT_LEAST else value <= view.offset
            values[view.eliminated] = value
        return values

    def has_views(self) -> bool:
        return not self.views.empty()
