"""What the passes share: the model, the count of work, and the elimination of variables.

A pass marks a constraint REMOVED, adds one through `builder`, narrows a domain or eliminates a
variable. `rebuild` then restores the normal form. When a pass begins no constraint names an
eliminated variable, but one may still name a fixed variable or a decided literal.
"""

from collections.abc import Callable, Iterable
from typing import Any

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import (
    AFFINE,
    EQUAL_VARIABLE,
    NOTHING,
    REMOVED,
    LinearRow,
    Lit,
    Summand,
    View,
    complement,
    constant_literal,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    Int,
    Range,
    capped_product,
    ceil_div,
    floor_div,
    length,
    magnitude,
    no_range,
)
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL, UNEQUAL
from cython.cimports.csp_cli.presolve.context import (
    BY_AFFINE,
    BY_EQUAL,
    BY_LITERAL,
    BY_NOTHING,
    BY_SHIFT,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.base.intset import IntSet
from csp_cli.flat.forms import Form, preimage

# A step is about one look at a literal or a term. Any model gets the first number of them, and the
# second for each of its literals, terms and arguments.
BASE_ALLOWANCE = cython.declare(Int, 30_000_000)
ALLOWANCE_FOR_AN_ENTRY = cython.declare(Int, 20)
STEPS_BETWEEN_POLLS = cython.declare(Int, 100_000)
# Values and offsets below this can be shifted within an alldifferent with no risk of overflow.
SHIFTABLE = cython.declare(Int, 1 << 40)


class Context:
    def __init__(self, flat: FlatModel, poll: Callable[[], None]) -> None:
        self.flat, self.builder = flat, Builder(flat, True, poll)
        entries = length(flat.literals) + length(flat.summands) + length(flat.arguments)
        self.allowance = BASE_ALLOWANCE + ALLOWANCE_FOR_AN_ENTRY * entries
        self.work = self.next_poll = 0
        # Each variable's bounds when its constraints were last put in normal form.
        self.seen = vector[Range](length(flat.variables), no_range())
        self.limits = vector[cython.char]()  # by variable, from `find_limits`
        self.terms = vector[Summand]()

    def spend(self, steps: Int) -> cython.int:
        self.work += steps
        if self.work >= self.next_poll:
            self.next_poll = self.work + STEPS_BETWEEN_POLLS
            self.builder.poll()
        return 0

    def is_spent(self) -> cython.bint:
        return self.work > self.allowance

    def touch(self, x: cython.int) -> cython.int:
        """Have `rebuild` look at x's constraints, even if its bounds are the same."""
        self.seen[x] = no_range()
        return 0

    def restrict(self, x: cython.int, values: IntSet) -> None:
        self.flat.restrict(x, values)
        self.touch(x)
        self.spend(500 + 100 * len(values.intervals))

    def current(self, literal: Lit) -> Lit:
        """Over a variable that is not eliminated, or a constant if the domain decides it."""
        literal = self.flat.resolve(literal)
        if literal.kind >= EQUAL and self.flat.variables[literal.var].has_holes:
            self.work += 100
            if literal.value not in self.flat.sparse_domains[literal.var]:
                return constant_literal(literal.kind == UNEQUAL)
        return literal

    def require(self, literal: Lit) -> cython.int:
        self.builder.members.assign(1, self.current(literal))
        return self.builder.add_clause()

    def activity(self, row: LinearRow) -> Range:
        """The least and the greatest value of the row's left side."""
        total = Range(0, 0)
        for at in range(row.start, row.start + row.size):
            term = self.flat.summands[at]
            x = cython.address(self.flat.variables[term.var])
            total.low += term.factor * (x.low if term.factor > 0 else x.high)
            total.high += term.factor * (x.high if term.factor > 0 else x.low)
        return total

    def load_row(self, row: LinearRow) -> cython.int:
        """Give the builder this row, with each eliminated variable's view in its place."""
        flat, constant = self.flat, row.constant
        self.builder.origin = row.origin
        self.terms.clear()
        fits: cython.bint = True
        for at in range(row.start, row.start + row.size):
            x, factor = flat.summands[at].var, flat.summands[at].factor
            self.shorten_views(x)
            while fits and flat.variables[x].view >= 0:
                view = flat.views[flat.variables[x].view]
                constant -= capped_product(factor, view.offset)
                x, factor = view.var, capped_product(factor, view.factor)
                fits = max(magnitude(constant), magnitude(factor)) < BEYOND // 2
            self.terms.push_back(Summand(x, factor))
        self.builder.begin_row(row.relation, constant)
        for term in self.terms:
            fits = fits and self.builder.add_term(term.factor, term.var)
        if fits:
            self.builder.end_row()
        else:
            self._load_row_exactly(row.start, row.size, row.relation, row.constant)
        return self.spend(10 + 3 * row.size)

    def _load_row_exactly(self, start: Int, size: Int, relation: cython.int, constant: Int) -> None:
        terms = self.flat.summands.data() + start
        pairs = [(terms[at].var, terms[at].factor) for at in range(size)]
        sign = "<=" if relation == AT_MOST else "=" if relation == EQUAL else "!="
        self.load_large_row(pairs, sign, constant)

    def load_large_row(self, terms: Iterable[tuple[int, int]], sign: str, constant: Any) -> None:
        """As `load_row`, for (variable, factor) pairs and a constant of any size."""
        coefficients: dict[int, int] = {}
        for x, factor in terms:
            scale, root, offset = self.affine_view(x)
            coefficients[root] = coefficients.get(root, 0) + factor * scale
            constant -= factor * offset
            self.spend(200)
        self.builder.load_row(coefficients, sign, constant)

    def affine_view(self, x: cython.int) -> tuple[int, int, int]:
        """(a, y, b) where x = ay + b and y is not eliminated. a is 0 if x is fixed or a literal."""
        factor: Any = cython.cast(object, 1)  # These two may not fit in a word.
        offset: Any = cython.cast(object, 0)
        while self.flat.variables[x].view >= 0:
            view = self.flat.views[self.flat.variables[x].view]
            if view.kind != AFFINE:
                return 0, 0, offset
            x, factor, offset = view.var, factor * view.factor, offset + factor * view.offset
        low, high = self.flat.variables[x].low, self.flat.variables[x].high
        if low == high:
            return 0, 0, offset + factor * low
        return factor, x, offset

    def find_limits(self) -> cython.int:
        """Work out what may stand for each variable. Call it before any substitution."""
        flat = self.flat
        self.limits.clear()
        for variable in flat.variables:
            protection = variable.replaceable_by
            is_named: cython.bint = protection == EQUAL_VARIABLE
            self.limits.push_back(
                BY_NOTHING if protection == NOTHING else BY_EQUAL if is_named else BY_LITERAL
            )
        limits = self.limits.data()
        for row in flat.rows:
            for at in range(row.start, row.start + row.size):
                x = flat.summands[at].var
                limits[x] = max(limits[x], BY_AFFINE)
        for call in flat.calls:
            if call.size != REMOVED:
                limit: cython.char = BY_EQUAL
                if _takes_shifts(flat.predicates[call.predicate]):
                    limit = BY_SHIFT
                for at in range(call.start, call.start + call.size):
                    limits[flat.arguments[at]] = max(limits[flat.arguments[at]], limit)
        return self.spend(length(flat.variables) + length(flat.summands) + length(flat.arguments))

    def substitute(self, x: cython.int, factor: Int, y: cython.int, offset: Int) -> cython.bint:
        """Eliminate x = factor * y + offset, if its limit allows. No number may pass 2^61."""
        flat = self.flat
        old, new = flat.variables[x], flat.variables[y]
        reach = max(-old.low, old.high, -new.low, new.high)
        needed: cython.char = BY_AFFINE
        if factor == 1 and (offset == 0 or reach < SHIFTABLE):
            needed = BY_SHIFT if offset else BY_EQUAL
        if self.limits[x] > needed:
            return False
        near, far = (old.low, old.high) if factor > 0 else (old.high, old.low)
        flat.narrow(y, ceil_div(near - offset, factor), floor_div(far - offset, factor))
        if old.has_holes:
            self._copy_holes(x, factor, y, offset)
        self.limits[y] = max(self.limits[y], self.limits[x])
        flat.variables[y].replaceable_by = max(new.replaceable_by, old.replaceable_by)
        flat.eliminate(View(x, y, AFFINE, factor, offset))
        self.touch(x)
        return True

    def _copy_holes(self, x: int, factor: int, y: int, offset: int) -> None:
        self.restrict(*preimage(Form({y: factor}, offset), self.flat.domain(x)))

    def substitute_literal(self, literal: Lit, by: Lit) -> cython.bint:
        """Eliminate the variable of one of two equivalent literals, if it has just two values and
        its limit allows. Both are `current` and undecided."""
        x, y = self.flat.variables[literal.var], self.flat.variables[by.var]
        if x.high - x.low != 1 or literal.var == by.var:
            return False
        if literal.kind != AT_LEAST:
            by = complement(by)  # It is now true where x is high.
        if y.high - y.low == 1 and max(magnitude(x.low), magnitude(y.low)) < SHIFTABLE:
            if by.kind == AT_LEAST:
                return self.substitute(literal.var, 1, by.var, x.low - y.low)
            return self.substitute(literal.var, -1, by.var, x.high + y.low)
        if x.low != 0 or self.limits[literal.var] != BY_LITERAL:
            return False
        self.flat.eliminate(View(literal.var, by.var, by.kind, 1, by.value))
        self.touch(literal.var)
        return True

    def shorten_views(self, x: cython.int) -> cython.void:
        """Path halving, as in union-find, so that no chain of views stays long."""
        flat = self.flat
        while flat.variables[x].view >= 0:
            view = cython.address(flat.views[flat.variables[x].view])
            if flat.variables[view.var].view < 0:
                return
            parent = flat.views[flat.variables[view.var].view]
            if view.kind != AFFINE:
                holds = flat.resolve(Lit(view.var, view.kind, view.offset))
                view.var, view.kind, view.offset = holds.var, holds.kind, holds.value
            elif parent.kind == AFFINE:
                factor = capped_product(view.factor, parent.factor)
                offset = view.offset + capped_product(view.factor, parent.offset)
                if max(magnitude(factor), magnitude(offset)) < BEYOND // 2:
                    view.var, view.factor, view.offset = parent.var, factor, offset
            x = view.var


def _takes_shifts(predicate: Any) -> bool:
    name, constants = predicate
    return name == "alldifferent" and max(map(abs, constants[0]), default=0) < SHIFTABLE
