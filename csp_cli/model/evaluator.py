"""The meaning of an expression under a full assignment.

This is the definition that the propagators are judged by, so it shares no code with them.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod

from csp_cli.base.limits import MAX_POWER_BITS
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

Assignment = Sequence[Number] | Mapping[int, Number]

_RELATIONS: dict[str, Callable[[Number, Number], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Undefined(Exception):
    """A division by zero, an index out of range or a negative exponent."""


def holds(condition: Condition, assignment: Assignment) -> bool:
    """Whether the condition is true, given each variable's value by index."""
    try:
        if type(condition) is Comparison:  # Most are, and `match` is slow.
            relation, left, right = condition
            return _RELATIONS[relation](value(left, assignment), value(right, assignment))
        match condition:
            case Logic():
                return _connective_holds(condition, assignment)
            case Membership(term, values, inside):
                number = value(term, assignment)
                return (number.denominator == 1 and int(number) in values) == inside
            case AllDifferent(terms):
                return len({value(term, assignment) for term in terms}) == len(terms)
            case Table(terms, rows):
                return tuple([value(term, assignment) for term in terms]) in rows
            case Global(definition, arguments, constants):
                lists = [[int(value(term, assignment)) for term in each] for each in arguments]
                return bool(definition.holds(*definition.in_order(lists, constants)))
    except Undefined:
        return False
    return condition is True


def value(expression: Expression, assignment: Assignment) -> Number:
    """The number that the expression stands for.

    Raises Undefined where it has none, and OverflowError for a power too large to work out.
    """
    if isinstance(expression, Variable):
        return assignment[expression.index]
    if isinstance(expression, int):
        return expression
    if isinstance(expression, Sum):
        coefficients, terms, constant = expression
        if len(terms) == 1:
            return coefficients[0] * value(terms[0], assignment) + constant
        return _weighted_sum(coefficients, [value(term, assignment) for term in terms]) + constant
    match expression:
        case Arithmetic(name, operands):
            return _calculate(name, [value(operand, assignment) for operand in operands])
        case Conditional(condition, then, otherwise):
            return value(then if holds(condition, assignment) else otherwise, assignment)
        case Element(items, ranges, indices):
            position = 0
            for span, index in zip(ranges, indices, strict=True):
                at = int(value(index, assignment))
                if at not in span:
                    raise Undefined
                position = position * len(span) + at - span.start
            return value(items[position], assignment)
        case tuple():
            return int(holds(expression, assignment))
    return expression


def _weighted_sum(weights: Sequence[Number], numbers: list[Number]) -> Number:
    if Fraction not in map(type, numbers):
        return sum(map(operator.mul, weights, numbers))  # type: ignore[no-any-return]
    # Over one denominator, since adding fractions one by one costs a gcd each time.
    ratios = [number.as_integer_ratio() for number in numbers]
    common = lcm(*[denominator for _, denominator in ratios])
    whole = [numerator * (common // denominator) for numerator, denominator in ratios]
    return Fraction(sum(map(operator.mul, weights, whole)), common)


def _connective_holds(logic: Logic, assignment: Assignment) -> bool:
    truths = (holds(operand, assignment) for operand in logic.operands)
    match logic.operator:
        case "and":
            return all(truths)
        case "or":
            return any(truths)
        case "not":
            return not next(truths)
        case "->":
            return not next(truths) or next(truths)
        case "<->":
            return next(truths) == next(truths)
        case "if":
            return holds(logic.operands[1 if next(truths) else 2], assignment)


def _calculate(name: str, operands: list[Number]) -> Number:
    match name, operands:
        case "*", _:
            return prod(operands)
        case "min", _:
            return min(operands)
        case "max", _:
            return max(operands)
        case "abs", [number]:
            return max(number, -number)
        case "div", [dividend, divisor] if divisor != 0:
            return dividend // divisor
        case "mod", [dividend, divisor] if divisor != 0:
            return dividend % divisor
        case "^", [base, exponent] if exponent >= 0:
            bits = max(abs(base.numerator), base.denominator).bit_length() - 1
            if bits * exponent > MAX_POWER_BITS:
                raise OverflowError("a power is too large to work out")
            power: Number = base ** int(exponent)
            return power
    raise Undefined
