"""Linear forms over the kernel's variables, with exact coefficients."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd, lcm
from typing import Literal, NamedTuple

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Number, Relation


class Form(NamedTuple):
    """constant + each coefficient times its variable. No coefficient is zero."""

    coefficients: dict[int, Number]
    constant: Number = 0

    def times(self, factor: Number) -> Form:
        return self if factor == 1 else combination([(factor, self)])

    def minus(self, other: Form) -> Form:
        return combination([(1, self), (-1, other)])

    @property
    def denominator(self) -> int:
        return lcm(self.constant.denominator, *[a.denominator for a in self.coefficients.values()])


def form_of(variable: int) -> Form:
    return Form({variable: 1})


def combination(parts: Iterable[tuple[Number, Form]], constant: Number = 0) -> Form:
    total: dict[int, Number] = {}
    for factor, form in parts:
        constant += factor * form.constant
        for variable, coefficient in form.coefficients.items():
            total[variable] = total.get(variable, 0) + factor * coefficient
    return Form({variable: a for variable, a in total.items() if a}, constant)


class Row(NamedTuple):
    """The sum of each coefficient times its variable, against a constant. All are whole, and the
    coefficients have no common factor."""

    coefficients: dict[int, int]
    relation: Literal["<=", "=", "!="]
    constant: int

    def opposite(self) -> Row:
        if self.relation == "<=":
            return Row({x: -a for x, a in self.coefficients.items()}, "<=", -self.constant - 1)
        return Row(self.coefficients, "!=" if self.relation == "=" else "=", self.constant)


def row_of(form: Form, relation: Relation) -> Row:
    """`form relation 0`, in lowest terms."""
    scale = -form.denominator if relation in (">", ">=") else form.denominator
    coefficients = {x: int(a * scale) for x, a in form.coefficients.items()}
    constant = -int(form.constant * scale) - (relation in ("<", ">"))
    common = gcd(*coefficients.values()) or 1
    if common > 1:
        coefficients = {x: a // common for x, a in coefficients.items()}
    if relation == "=" or relation == "!=":
        if constant % common:
            return Row({}, relation, 1)
        return Row(coefficients, relation, constant // common)
    return Row(coefficients, "<=", constant // common)


def preimage(form: Form, values: IntSet) -> tuple[int, IntSet]:
    """The one variable of a form with whole numbers, and its values that put the form in a set."""
    [(x, factor)] = form.coefficients.items()
    pieces = []
    for interval in values.intervals:
        near, far = (end - form.constant for end in interval[:: 1 if factor > 0 else -1])
        pieces.append((-(-near // factor), far // factor))
    return x, IntSet(pieces)
