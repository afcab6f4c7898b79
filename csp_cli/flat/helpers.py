"""Helper variables and literals, each defined by constraints. Equal definitions share one."""

from collections.abc import Iterable
from typing import Any

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.types import (
    Lit,
    as_tuple,
    complement,
    is_always,
    is_never,
    literal_of,
)
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, UNEQUAL

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VALUE
from csp_cli.flat.forms import Form, Row, form_of, row_of
from csp_cli.flat.records import Predicate, TooLarge
from csp_cli.kernel.state.atoms import Literal, negated


class Helpers:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.flat = builder, builder.flat
        self.known: dict[Any, Any] = {}  # what stands for each definition
        # The (helper, 1 for its top or -1 for its bottom) that were cut off at MAX_VALUE. Unless
        # the constraint itself turns out to keep them within that, it must be refused.
        self.clipped: set[tuple[int, int]] = set()
        self.constants: dict[int, int] = {0: 0}

    def forget(self) -> None:
        """Share no helper made so far with what comes next."""
        self.known.clear()

    def over(self, domain: IntSet) -> int:
        if domain.min < -MAX_VALUE or domain.max > MAX_VALUE:
            raise TooLarge
        x = self.flat.add_variable(domain.min, domain.max)
        if len(domain.intervals) > 1:
            self.flat.restrict(x, domain)
        return x

    def integer(self, low: Any, high: Any) -> cython.int:
        if low >= -MAX_VALUE and high <= MAX_VALUE:
            return self.flat.add_variable(low, high)
        ends = [min(max(end, -MAX_VALUE), MAX_VALUE) for end in (low, high)]
        x = self.flat.add_variable(ends[0], ends[1])
        self.clipped.update(
            [(x, side) for side, end in ((-1, low), (1, high)) if side * end > MAX_VALUE]
        )
        return x

    def constant(self, value: int) -> int:
        if value not in self.constants:
            self.constants[value] = self.over(IntSet.between(value, value))
        return self.constants[value]

    def result_of(self, predicate: Predicate, xs: list[int], low: Any, high: Any) -> int:
        """The variable that is the last argument of a function's call."""
        key = (predicate, *xs)
        result = self.known.get(key)
        if result is None:
            result = self.integer(low, high)
            self.builder.require_call(predicate, [*xs, result])
            if not self.clipped:  # A clipped helper is excused by its one use.
                self.known[key] = result
        return result

    def bounds_of(self, form: Any) -> tuple[Any, Any]:
        least = most = form[1]
        for x, factor in form[0].items():
            low, high = self.flat.bounds(x)
            least += factor * (low if factor > 0 else high)
            most += factor * (high if factor > 0 else low)
        return least, most

    def variable_for(self, form: Any) -> int:
        """A variable that equals a form whose values are whole."""
        coefficients, constant = form
        if not coefficients:
            return self.constant(int(constant))
        if len(coefficients) == 1 and constant == 0:
            for x, factor in coefficients.items():
                if factor == 1:
                    return int(x)
        key = frozenset(coefficients.items()), constant
        if key not in self.known:
            least, most = self.bounds_of(form)
            if max(-least, most) > MAX_VALUE:
                raise TooLarge
            self.known[key] = self.integer(int(least), int(most))
            self.builder.require_row(row_of(form.minus(form_of(self.known[key])), "="))
        return int(self.known[key])

    def indicator(self, written: Literal) -> Form:
        """1 where the literal is true, and 0 where it is false."""
        literal = literal_of(written)
        if is_always(literal) or is_never(literal):
            return Form({}, 1 if is_always(literal) else 0)
        if literal.kind == UNEQUAL:
            return Form({}, 1).minus(self.indicator(negated(written)))
        variable = self.flat.variables[literal.var]
        if variable.low == 0 and variable.high == 1 and literal.kind <= AT_MOST:
            return (
                Form({literal.var: 1}) if literal.kind == AT_LEAST else Form({literal.var: -1}, 1)
            )
        if written not in self.known:
            head = self.boolean()
            self.builder.members.assign(1, literal)
            self.builder.tie_any(head, True)
            self.known[written] = head.var
        return form_of(self.known[written])

    def new_literal(self) -> Literal:
        return as_tuple(self.boolean())

    def row_literal(self, row: Row) -> Literal:
        self.builder.load_row(row[0], row[1], row[2])
        return as_tuple(self.literal_of_row())

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        written = list(literals)  # Making one may use the builder.
        self.builder.members.clear()
        for literal in written:
            self.builder.members.push_back(literal_of(literal))
        return as_tuple(self.literal_of_any())

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        return negated(self.any_of(map(negated, literals)))

    def boolean(self) -> Lit:
        return Lit(self.flat.add_variable(0, 1), AT_LEAST, 1)

    def literal_of_row(self) -> Lit:
        """True exactly when the builder's row holds."""
        builder = self.builder
        if builder.is_row_a_literal():
            return builder.row_as_literal()
        if builder.large_row is not None:
            head = self.boolean()
            builder.tie_row(head)
            return head
        # A row and its negation share a literal, so one of the two is chosen to name them.
        is_negated: cython.bint = builder.relation == UNEQUAL or (
            builder.relation == AT_MOST and builder.terms[0].factor < 0
        )
        if is_negated:
            builder.negate_row()
        numbers = [builder.relation, builder.constant]
        for term in builder.terms:
            numbers.append(term.var)
            numbers.append(term.factor)
        key = tuple(numbers)
        known = self.known.get(key)
        head = self.boolean() if known is None else Lit(known, AT_LEAST, 1)
        if known is None:
            self.known[key] = head.var
            builder.tie_row(head)
        return complement(head) if is_negated else head

    def literal_of_any(self) -> Lit:
        """True exactly when one of the builder's members is."""
        builder = self.builder
        if not builder.simplify_members():
            return Lit(0, AT_LEAST, 0)
        size: Int = length(builder.members)
        if size < 2:
            return builder.members[0] if size else Lit(0, AT_MOST, -1)
        key = frozenset([as_tuple(member) for member in builder.members])
        known = self.known.get(key)
        if known is not None:
            return Lit(known, AT_LEAST, 1)
        head = self.boolean()
        self.known[key] = head.var
        builder.tie_any(head, True)
        return head
