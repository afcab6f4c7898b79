"""Expressions over variables. Constants are plain `int`, `Fraction` and `bool` values.

A condition may stand wherever a number may, and counts 0 or 1 there. A term is undefined where it
divides by zero, indexes out of range or has a negative exponent; that makes the nearest
Comparison, Membership or global constraint round it false.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from csp_cli.model.intset import IntSet

Number: TypeAlias = int | Fraction
Relation: TypeAlias = Literal["=", "!=", "<", "<=", ">", ">="]


class Enumeration(NamedTuple):
    """Names for the values 1, 2, 3 and so on."""

    name: str
    members: tuple[str, ...]


class Variable:
    """An integer variable. `index` is its place in Model.variables; `name` is like "g[1,2]".

    With an `enumeration`, every value of the domain is one of its members.
    """

    __slots__ = ("domain", "enumeration", "index", "name")

    def __init__(
        self, index: int, name: str, domain: IntSet, enumeration: Enumeration | None = None
    ) -> None:
        self.index = index
        self.name = name
        self.domain = domain
        self.enumeration = enumeration

    def spell(self, value: int) -> int | str:
        """The value as the user knows it."""
        return self.enumeration.members[value - 1] if self.enumeration else value

    def __repr__(self) -> str:
        return self.name


class Sum(NamedTuple):
    """constant + each coefficient times its term. Undefined if any term is, even one times 0."""

    coefficients: tuple[Number, ...]
    terms: tuple[Expression, ...]
    constant: Number = 0


class Arithmetic(NamedTuple):
    """`*`, `min` and `max` take one or more operands, `abs` one, and the others two.

    The operands of `div` and `mod`, and the exponent of `^`, are whole. So is the base under an
    exponent that is not constant.
    """

    operator: Literal["*", "div", "mod", "^", "abs", "min", "max"]
    operands: tuple[Expression, ...]


class Conditional(NamedTuple):
    """A number chosen by a condition. Only the branch taken need be defined."""

    condition: Condition
    then: Expression
    otherwise: Expression


class Element(NamedTuple):
    """The item at whole `indices`, one for each of `ranges`. Items are stored row by row.

    Only the item chosen need be defined.
    """

    items: tuple[Expression, ...]
    ranges: tuple[range, ...]
    indices: tuple[Expression, ...]


class Comparison(NamedTuple):
    relation: Relation
    left: Expression
    right: Expression


class Membership(NamedTuple):
    """`term in values`, or with `inside` false, `term not in values`."""

    term: Expression
    values: IntSet
    inside: bool = True


class Logic(NamedTuple):
    """`and` and `or` take any number of operands, `not` one, `if` three and the arrows two."""

    operator: Literal["not", "and", "or", "->", "<->", "if"]
    operands: tuple[Condition, ...]


class AllDifferent(NamedTuple):
    terms: tuple[Expression, ...]


class Table(NamedTuple):
    """The terms equal one of the rows, each of which is as long as `terms`."""

    terms: tuple[Expression, ...]
    rows: tuple[tuple[Number, ...], ...]


Condition: TypeAlias = bool | Comparison | Membership | Logic | AllDifferent | Table
Expression: TypeAlias = Number | Variable | Sum | Arithmetic | Conditional | Element | Condition
