"""What an expression expands to, and the checks that it is of the kind that its place needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias, TypeGuard, cast

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_CONSTANT_DIGITS, MAX_EXPANSION_STEPS, MAX_NESTING
from csp_cli.frontends.csp.expansion.terms.reals import ALLOWED
from csp_cli.frontends.csp.syntax.tree import Node, Span
from csp_cli.model import evaluator
from csp_cli.model.expressions import (
    AllDifferent,
    Arithmetic,
    Comparison,
    Condition,
    Conditional,
    Element,
    Expression,
    Global,
    Logic,
    Membership,
    Number,
    Sum,
    Table,
    Variable,
)
from csp_cli.model.traversal import first_real, is_whole, variables_of

if TYPE_CHECKING:
    from csp_cli.frontends.csp.expansion.names.vocabulary import Names

Value: TypeAlias = "Expression | IntSet | Array | Symbolic"

# The values of the names that `forall` and generators have bound, outermost first.
Bound: TypeAlias = "tuple[Value, ...]"
Expansion: TypeAlias = "Callable[[Bound], Value]"

_TOO_LARGE = 10**MAX_CONSTANT_DIGITS
_TOO_SMALL = -_TOO_LARGE
_FOR_REALS = "; for fractions, declare 'real u in 0..2.5' or write '0 <= u <= 2.5'"
_NUMERIC = frozenset({int, Fraction, Variable, Sum, Arithmetic, Conditional, Element})
_LOGICAL = frozenset({bool, Comparison, Membership, Logic, AllDifferent, Table, Global})


class Symbolic:
    """A name, a cell or a set of them, which is read as what its place needs. See `names`."""

    __slots__ = ()
    kind, is_set = "a name", False

    def as_number(self, where: Span) -> Expression:
        raise where.error(f"a number is needed here, but '{where}' gives {self.kind}")

    def as_condition(self, where: Span) -> Condition:
        raise where.error(f"a condition is needed here, but '{where}' gives {self.kind}")

    def as_set(self, where: Span) -> IntSet:
        raise where.error(f"a set is needed here, but '{where}' gives {self.kind}")

    def members(self, where: Span) -> Sequence[Value] | None:
        """Those of a set."""
        return None

    def terms(self) -> Sequence[Value]:
        """The parts of it that may hold variables."""
        return ()

    def spelled(self) -> int | str:
        """For the binding of a constraint."""
        return self.kind


class Preference:
    """What `prefer` gives in place of a condition."""

    __slots__ = ("condition", "weight")

    def __init__(self, condition: Condition, weight: Number) -> None:
        self.condition, self.weight = condition, weight


class Array:
    """A list or a declared array. Its rows, if it has any, are Arrays too.

    `size` counts the items at every level. `grid` and `rows` remember what indexing and `table`
    have worked out, so that a thousand constraints over one matrix share it. `over` has the names
    of its indices, if they have any.
    """

    __slots__ = ("depth", "grid", "items", "over", "rows", "size", "start")

    def __init__(self, items: Sequence[Value], start: int = 1, over: Names | None = None) -> None:
        """An array with no rows inside it."""
        self.items = items
        self.start = start
        self.over = over
        self.size = len(items)
        self.depth = 1
        self.grid: tuple[tuple[Expression, ...], tuple[range, ...]] | None = None
        self.rows: tuple[tuple[Number, ...], ...] | None = None

    @classmethod
    def of(
        cls, items: Sequence[Value], where: Span, start: int = 1, over: Names | None = None
    ) -> Array:
        array = cls(items, start, over)
        if rows := [item for item in items if type(item) is Array]:
            array.size += sum([row.size for row in rows])
            array.depth += max([row.depth for row in rows])
        if array.depth > MAX_NESTING:
            raise where.error(f"this list is nested deeper than the limit of {MAX_NESTING} levels")
        if array.size > MAX_EXPANSION_STEPS:
            raise where.error(f"this list passes the limit of {MAX_EXPANSION_STEPS:,} items")
        return array

    @property
    def indices(self) -> range:
        return range(self.start, self.start + len(self.items))

    def flattened(self) -> Sequence[Value]:
        if self.depth == 1:
            return self.items
        cells: list[Value] = []
        for item in self.items:
            cells += item.flattened() if type(item) is Array else (item,)
        return cells


def is_number(value: Value) -> TypeGuard[Number]:
    return type(value) is int or type(value) is Fraction


def are_numbers(values: Sequence[Value]) -> TypeGuard[Sequence[Expression]]:
    """Whether `as_number` would leave them all as they are, found without a loop in Python."""
    return _NUMERIC.issuperset(map(type, values))


def is_condition(value: Value) -> TypeGuard[Condition]:
    return type(value) in _LOGICAL


def is_truth(value: Value) -> bool:
    """Whether it is a condition, a `bool` variable, or a choice among those."""
    if type(value) is Variable:
        return value.boolean
    if type(value) is Element:
        return bool(value.items) and all(map(is_truth, value.items))
    return all(map(is_truth, value[1:])) if type(value) is Conditional else is_condition(value)


def tidy(number: Number, where: Span) -> Number:
    """A constant just worked out: an int if it is whole, and within the limit."""
    if type(number) is int and _TOO_SMALL < number < _TOO_LARGE:
        return number
    if _TOO_SMALL < number.numerator < _TOO_LARGE > number.denominator:
        return number.numerator if number.denominator == 1 else number
    raise constant_too_large(where)


def constant_too_large(where: Span) -> ModelError:
    return where.error(f"'{where}' passes the limit of {MAX_CONSTANT_DIGITS:,} digits")


def kind_of(value: Value) -> str:
    if isinstance(value, Array):
        return "a list"
    if isinstance(value, IntSet):
        return "a set"
    if isinstance(value, Symbolic):
        return value.kind
    return "a condition" if is_condition(value) else "a number"


def as_number(value: Value, where: Span) -> Expression:
    """A term of arithmetic, where a condition counts 0 or 1."""
    if type(value) is Variable:
        return value
    if isinstance(value, Symbolic):
        return value.as_number(where)
    if type(value) is Global and value.name == "count":
        raise count_as_number(where)
    if isinstance(value, (Array, IntSet)):
        from csp_cli.frontends.csp.hints.value_errors import list_for_number

        is_list = isinstance(value, Array)
        hint = list_for_number(where) if is_list else "write 'x in ...' to test for a member"
        raise where.error(f"a number is needed here, but '{where}' gives {kind_of(value)}", hint)
    return int(value) if type(value) is bool else value


def count_as_number(where: Span) -> ModelError:
    """`count(a, b, c)` says that `b` occurs `c` times in `a`, and is seldom meant so here."""
    is_call = isinstance(where, Node) and where.kind == "call" and where.word.lower() == "count"
    terms = ", ".join(map(str, cast("Node", where).children)) if is_call else "a, b, c"
    return where.error(
        "'count' with three arguments is a condition, but a number is needed here",
        f"write 'count([{terms}])' for how many of them are true",
    )


def as_whole(value: Value, where: Span, role: str, advice: str = "") -> Expression:
    """A term that is an integer under every assignment."""
    if type(value) is int or (type(value) is Variable and not value.real):
        return value
    term = as_number(value, where)
    if not is_whole(term):
        if real := first_real(term):
            raise where.error(f"{role} must be whole, but '{real}' is a real variable", ALLOWED)
        fault = f"is {term}" if is_number(term) else "may be a fraction"
        raise where.error(
            f"{role} must be whole, but '{where}' {fault}",
            "'/' divides exactly; 'div' divides and rounds down" + advice,
        )
    return term


def as_condition(value: Value, where: Span) -> Condition:
    if is_condition(value):
        return value
    if isinstance(value, Symbolic):
        return value.as_condition(where)
    if not isinstance(value, (Array, IntSet)) and is_truth(value):
        return Comparison("=", value, 1)
    if isinstance(value, (Array, IntSet)):
        hint = "all(...) and any(...) join a list of conditions" if type(value) is Array else None
    else:
        from csp_cli.frontends.csp.hints.value_errors import number_for_condition

        hint = number_for_condition(where)
    raise where.error(f"a condition is needed here, but '{where}' gives {kind_of(value)}", hint)


def as_set(value: Value, where: Span) -> IntSet:
    if isinstance(value, IntSet):
        return value
    if isinstance(value, Symbolic):
        return value.as_set(where)
    hint = "a set is written like 1..9 or {1, 3, 5..9}"
    if isinstance(value, Array):
        from csp_cli.frontends.csp.hints.value_errors import list_for_set

        hint = list_for_set(where)
    raise where.error(f"a set is needed here, but '{where}' gives {kind_of(value)}", hint)


def as_constant(value: Value, where: Span, role: str, hint: str | None = None) -> Value:
    """The value, worked out, provided that it depends on no variable."""
    if isinstance(value, Symbolic):
        value = value.as_number(where)
    if isinstance(value, (int, IntSet)) or type(value) is Fraction:
        return value
    if isinstance(value, Array):
        return _constant_array(value, where, role, hint)
    if variables := variables_of(value, at_most=1):
        raise where.error(
            f"{role} must be constant, but '{where}' depends on the variable '{variables[0]}'", hint
        )
    # Only something undefined, such as 2^-1, keeps a constant from being folded.
    try:
        if is_condition(value):
            return evaluator.holds(value, ())
        return tidy(evaluator.value(value, ()), where)
    except evaluator.Undefined:
        raise where.error(
            f"'{where}' is undefined", "an exponent cannot be negative: write 1 / 2^3 for 2^-3"
        ) from None
    except OverflowError:
        raise constant_too_large(where) from None


def settled(value: Value, where: Span) -> Value:
    """With each part that depends on no variable worked out."""
    if isinstance(value, Array):
        if all(type(cell) is int for cell in value.flattened()):
            return value
        items = [settled(item, where) for item in value.items]
        return Array.of(items, where, value.start, value.over)
    if isinstance(value, (Symbolic, IntSet)) or variables_of(value, at_most=1):
        return value
    return as_constant(value, where, "a constant")


def as_integer(value: Value, where: Span, role: str, hint: str | None = None) -> int:
    if type(value) is int:
        return value
    return cast("int", as_whole(as_constant(value, where, role, hint), where, role, _FOR_REALS))


def _constant_array(array: Array, where: Span, role: str, hint: str | None) -> Array:
    if all(type(cell) is int for cell in array.flattened()):
        return array
    items = [as_constant(item, where, role, hint) for item in array.items]
    return Array.of(items, where, array.start)
