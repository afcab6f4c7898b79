"""Expressions over variables. Constants are plain `int`, `Fraction` and `bool` values.

A condition may stand wherever a number may, and counts 0 or 1 there. A term is undefined where it
divides by zero, indexes out of range or has a negative exponent; that makes the nearest
Comparison, Membership or global constraint round it false.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

from csp_cli.base.intset import IntSet

Number: TypeAlias = int | Fraction
Relation: TypeAlias = Literal["=", "!=", "<", "<=", ">", ">="]
# What holds where a relation does not, and what it becomes when its sides change places.
OPPOSITES: dict[Relation, Relation] = {
    "=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<",
}  # fmt: skip
MIRRORS: dict[str, Relation] = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Enumeration(NamedTuple):
    """Names for the values 1, 2, 3 and so on: an enum's, or some that are `from_data`."""

    name: str
    members: tuple[str, ...]
    from_data: bool = False


class RealRange(NamedTuple):
    """Every real number from `min` to `max`, both included. Empty if `max` is the smaller."""

    min: Fraction
    max: Fraction

    def __and__(self, other: RealRange) -> RealRange:
        return RealRange(max(self.min, other.min), min(self.max, other.max))

    def __str__(self) -> str:
        return f"{self.min}..{self.max}"


class Variable:
    """`index` is its place in Model.variables. `name` is its key in results, like "g[1,2]", and
    `label` is what people read, like "work[Ann, Mon]".

    With an `enumeration`, every value of the domain is one of its members. A `boolean` one is 0 or
    1 and prints as false or true. A real variable has a `real` range, and its `domain` is {0}: to
    the integer kernel it is a constant.
    """

    __slots__ = ("boolean", "domain", "enumeration", "index", "label", "name", "real")

    def __init__(
        self,
        index: int,
        name: str,
        domain: IntSet,
        enumeration: Enumeration | None = None,
        label: str = "",
    ) -> None:
        self.index = index
        self.name, self.label = name, label or name
        self.domain = domain
        self.enumeration = enumeration
        self.real: RealRange | None = None
        self.boolean = False

    def __reduce__(self) -> tuple[Any, ...]:
        """Several times as quick as the usual way with slots."""
        arguments = self.index, self.name, self.domain, self.enumeration, self.label
        return _restored, (*arguments, self.real, self.boolean)

    def admits(self, value: Number) -> bool:
        if self.real:
            return self.real.min <= value <= self.real.max
        return value.denominator == 1 and int(value) in self.domain

    def spell(self, value: Number) -> Number | str:
        """The value as the user knows it. That of a real variable is always a Fraction."""
        if self.enumeration:
            return self.enumeration.members[int(value) - 1]
        return Fraction(value) if self.real else bool(value) if self.boolean else value

    def word(self, value: Number) -> str:
        """The value as a model writes it."""
        return str(self.spell(value)).lower() if self.boolean else str(self.spell(value))

    def __repr__(self) -> str:
        return self.label


def _restored(*fields: Any) -> Variable:
    variable = Variable(*fields[:-2])
    variable.real, variable.boolean = fields[-2:]
    return variable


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


class Global(NamedTuple):
    """A constraint of `csp_cli.globals`. Its terms are whole.

    `arguments` are its lists of terms, a single term being a list of one. `constants` are its other
    arguments.
    """

    definition: Any
    arguments: tuple[tuple[Expression, ...], ...]
    constants: tuple[Any, ...] = ()

    @property
    def name(self) -> str:
        name: str = self.definition.name
        return name

    def in_order(self) -> list[Any]:
        """The arguments as the definition's methods take them."""
        arguments: list[Any] = self.definition.in_order(self.arguments, self.constants)
        return arguments


Condition: TypeAlias = bool | Comparison | Membership | Logic | AllDifferent | Table | Global
Expression: TypeAlias = Number | Variable | Sum | Arithmetic | Conditional | Element | Condition
