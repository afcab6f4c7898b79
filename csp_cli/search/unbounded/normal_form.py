"""A condition as `and` and `or` over rows, as far as it is linear in some variables.

A row is `Sum(weights, variables) <= limit`, or `<` if it has a real variable. What is neither a
row, an `and` nor an `or` is left as it was.
"""

from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import combinations
from math import ceil, floor, gcd
from typing import Any, NamedTuple

from csp_cli.bounding.bounds import ways
from csp_cli.model.expressions import (
    OPPOSITES,
    AllDifferent,
    Arithmetic,
    Comparison,
    Condition,
    Element,
    Expression,
    Logic,
    Membership,
    Number,
    Relation,
    Sum,
    Variable,
)
from csp_cli.model.traversal import variables_of

_MOST_PAIRED = 50


class Row(NamedTuple):
    weights: dict[Variable, Number]
    limit: Number
    is_strict: bool


def normal_form(condition: Condition, over: Collection[Variable], truth: bool = True) -> Condition:
    """Of the condition, or of its denial."""
    if any(x in over for x in variables_of(condition)):
        if isinstance(condition, Logic):
            return any_of(
                all_of(normal_form(part, over, each) for part, each in way)
                for way in ways(condition, truth)
            )
        if isinstance(condition, Comparison):
            relation, left, right = condition
            if linear := _linear(Sum((1, -1), (left, right))):
                return _rows(relation if truth else OPPOSITES[relation], *linear)
        if (plainer := _spelled_out(condition)) is not None:
            return normal_form(plainer, over, truth)
    return condition if truth else Logic("not", (condition,))


def as_row(condition: Condition) -> Row | None:
    match condition:
        case Comparison(
            "<=" | "<" as relation, Sum(weights, terms, 0), int() | Fraction() as limit
        ):
            by_variable = {x: a for x, a in zip(terms, weights, strict=True) if type(x) is Variable}
            return (
                Row(by_variable, limit, relation == "<") if len(by_variable) == len(terms) else None
            )
    return None


def parts_of(operator: str, condition: Condition) -> tuple[Condition, ...]:
    """Its operands if it has this operator, or else itself."""
    is_joined = isinstance(condition, Logic) and condition.operator == operator
    return condition.operands if isinstance(condition, Logic) and is_joined else (condition,)


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _joined("and", conditions)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _joined("or", conditions)


def _joined(operator: Any, conditions: Iterable[Condition]) -> Condition:
    neutral: bool = operator == "and"
    parts = [
        part for each in conditions for part in parts_of(operator, each) if part is not neutral
    ]
    if any(type(part) is bool for part in parts):
        return not neutral
    return Logic(operator, tuple(parts)) if len(parts) > 1 else parts[0] if parts else neutral


def _linear(term: Expression) -> tuple[dict[Variable, Number], Number] | None:
    weights: dict[Variable, Number] = {}
    constant: Number = 0
    pending: list[tuple[Number, Expression]] = [(1, term)]
    for weight, part in pending:
        match part:
            case Variable():
                weights[part] = weights.get(part, 0) + weight
            case int() | Fraction():
                constant += weight * part
            case Sum(coefficients, terms, offset):
                constant += weight * offset
                pending += [(weight * a, each) for a, each in zip(coefficients, terms, strict=True)]
            case Arithmetic("*", (int(factor), other) | (other, int(factor))):
                pending.append((weight * factor, other))
            case _:
                return None
    return {x: a for x, a in weights.items() if a}, constant


def _rows(relation: Relation, weights: dict[Variable, Number], constant: Number) -> Condition:
    """The weighted sum and the constant, so related to 0."""
    if relation == "=":
        return all_of([_rows("<=", weights, constant), _rows(">=", weights, constant)])
    if relation == "!=":
        return any_of([_rows("<", weights, constant), _rows(">", weights, constant)])
    sign, is_strict = 1 if relation[0] == "<" else -1, len(relation) == 1
    factors: Any = [sign * a for a in weights.values()]
    limit = -sign * constant
    if not weights:
        return limit > 0 if is_strict else limit >= 0
    if not any(x.real or type(a) is not int for x, a in weights.items()):
        unit = gcd(*factors)
        factors = [a // unit for a in factors]
        limit, is_strict = (ceil(limit) - 1 if is_strict else floor(limit)) // unit, False
    return Comparison("<" if is_strict else "<=", Sum(tuple(factors), tuple(weights)), limit)


def _spelled_out(condition: Condition) -> Condition | None:
    """The same, in comparisons with less inside them."""
    match condition:
        case Membership(Variable() as x, values, inside):
            member = any_of(
                all_of([Comparison(">=", x, low), Comparison("<=", x, high)])
                for low, high in values.intervals
            )
            return member if inside else Logic("not", (member,))
        case AllDifferent(terms) if 1 < len(terms) <= _MOST_PAIRED:
            return all_of(Comparison("!=", *pair) for pair in combinations(terms, 2))
        case Comparison("=", Arithmetic("abs", (x,)), result):
            return Comparison("=", Arithmetic("max", (x, Sum((-1,), (x,)))), result)
        case Comparison("=", Arithmetic("min" | "max" as operator, operands), result):
            within: Relation = "<=" if operator == "max" else ">="
            reached = any_of(Comparison(within, result, x) for x in operands)
            return all_of([*[Comparison(within, x, result) for x in operands], reached])
        case Comparison("=", Element(items, (indices,), (index,)), result):
            return any_of(
                all_of([Comparison("=", index, at), Comparison("=", item, result)])
                for at, item in zip(indices, items, strict=True)
            )
    return None
