"""Questions about the shape of an expression."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeVar, cast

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
    Sum,
    Table,
    Variable,
)

AnyExpression = TypeVar("AnyExpression", bound=Expression)


def children(expression: Expression) -> Sequence[Expression]:
    match expression:
        case Comparison():
            return expression.left, expression.right
        case Sum() | AllDifferent() | Table():
            return expression.terms
        case Arithmetic() | Logic():
            return expression.operands
        case Element():
            return expression.indices + expression.items
        case Conditional():
            return expression
        case Membership():
            return (expression.term,)
        case Global():
            return [term for argument in expression.arguments for term in argument]
    return ()


def variables_of(expression: Expression, at_most: int | None = None) -> list[Variable]:
    """The distinct variables, in order of appearance, stopping at `at_most` of them."""
    found: dict[Variable, None] = {}
    pending = [expression]
    while pending and len(found) != at_most:
        part = pending.pop()
        if type(part) is Variable:
            found[part] = None
        elif type(part) is not int:
            pending.extend(reversed(children(part)))
    return list(found)


def is_whole(expression: Expression) -> bool:
    """Whether the way it is written guarantees an integer."""
    match expression:
        case Variable():
            return not expression.real
        case Fraction():
            return expression.denominator == 1
        case Sum(coefficients, terms, constant):
            return all(map(is_whole, (constant, *coefficients, *terms)))
        case Arithmetic(_, parts) | Element(parts):
            return all(map(is_whole, parts))
        case Conditional(_, then, otherwise):
            return is_whole(then) and is_whole(otherwise)
    return True


def first_real(expression: Expression) -> Variable | None:
    return next((each for each in variables_of(expression) if each.real), None)


def degree_of(expression: Expression) -> int | None:
    """Its degree as it is written, or None if it is not a polynomial."""
    match expression:
        case Variable():
            return 1
        case int() | Fraction():
            return 0
        case Sum(_, parts) | Arithmetic("*", parts):
            degrees = [1 if type(part) is Variable else degree_of(part) for part in parts]
            known = [each for each in degrees if each is not None]
            if len(known) == len(degrees):
                return max(known) if isinstance(expression, Sum) else sum(known)
        case Arithmetic("^", (base, int(exponent))) if exponent >= 0:
            degree = degree_of(base)
            return None if degree is None else degree * exponent
    return None


def shifted_terms(condition: Condition) -> list[tuple[Variable, int]] | None:
    """Each x and c, if it is an alldifferent over terms `x + c` of distinct variables."""
    if not isinstance(condition, AllDifferent):
        return None
    terms: list[tuple[Variable, int]] = []
    for term in condition.terms:
        match term:
            case Variable():
                terms.append((term, 0))
            case Sum((1,), (Variable() as x,), int(offset)):
                terms.append((x, offset))
            case _:
                return None
    return terms if len(dict(terms)) == len(terms) else None


def renamed(expression: AnyExpression, names: Mapping[Variable, Variable]) -> AnyExpression:
    """The same expression over other variables."""

    def rebuild(part: object) -> object:
        if type(part) is Variable:
            return names[part]
        if type(part) is Table:
            return Table(renamed_all(part.terms), part.rows)
        if type(part) is Global:
            return part._replace(arguments=tuple(map(renamed_all, part.arguments)))
        if isinstance(part, tuple):
            return tuple.__new__(type(part), map(rebuild, part))
        return part

    def renamed_all(parts: tuple[Expression, ...]) -> tuple[Expression, ...]:
        return cast("tuple[Expression, ...]", rebuild(parts))

    return cast("AnyExpression", rebuild(expression))
