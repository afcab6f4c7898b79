"""Builds the Model's arithmetic: constants are folded, and linear parts become one flat Sum.

Nothing that holds a variable is dropped, not even times zero, since it may be undefined.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Literal, cast

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_CONSTANT_DIGITS
from csp_cli.frontends.csp.expansion.terms.values import (
    Value,
    as_constant,
    as_number,
    as_set,
    as_whole,
    constant_too_large,
    is_condition,
    is_number,
    tidy,
)
from csp_cli.frontends.csp.syntax.tree import Node, Span
from csp_cli.model.expressions import Arithmetic, Expression, Number, Sum, Variable

_BITS_IN_A_DIGIT = 4  # Rounded up: `tidy` applies the limit exactly, once that is cheap.


def linear(weights: Iterable[Number], operands: Iterable[Expression], where: Span) -> Expression:
    """The sum of each weight times its operand."""
    coefficients: list[Number] = []
    terms: list[Expression] = []
    constant: Number = 0
    for weight, operand in zip(weights, operands, strict=False):
        if type(operand) is int or type(operand) is Fraction:
            constant += weight * operand
        elif type(operand) is Sum:
            if weight == 1:
                coefficients += operand.coefficients
            else:
                coefficients += [tidy(weight * each, where) for each in operand.coefficients]
            terms += operand.terms
            constant += weight * operand.constant
        else:
            coefficients.append(weight)
            terms.append(operand)
            continue
        if type(constant) is Fraction:  # Denominators can grow with every term.
            constant = tidy(constant, where)
    if constant:
        constant = tidy(constant, where)
    if not terms:
        return constant
    # A lone condition stays in its Sum, which marks it as a number.
    if not constant and coefficients == [1] and not is_condition(terms[0]):
        return terms[0]
    return Sum(tuple(coefficients), tuple(terms), constant)


def added(signs: Sequence[int], operands: Sequence[Value], node: Node) -> Value:
    """`a + b - c`, or one set without the others."""
    places = node.children
    if isinstance(operands[0], IntSet) and len(signs) > 1 and max(signs[1:]) < 0:
        return reduce(IntSet.__sub__, map(as_set, operands, places))
    return linear(signs, list(map(as_number, operands, places)), node)


def product(operands: Iterable[Expression], where: Span) -> Expression:
    weight: Number = 1
    factors: list[Expression] = []
    for operand in operands:
        if is_number(operand):
            weight = tidy(weight * operand, where)
        elif type(operand) is Sum and len(operand.terms) == 1 and not operand.constant:
            weight = tidy(weight * operand.coefficients[0], where)
            factors += operand.terms
        else:
            factors.append(operand)
    if not factors:
        return weight
    term = factors[0] if len(factors) == 1 else Arithmetic("*", tuple(factors))
    if type(term) is Variable:
        return term if weight == 1 else Sum((weight,), (term,))
    return linear((weight,), (term,), where)


def reciprocal(divisor: Value, where: Span) -> Number:
    hint = "write 'div' to divide and round down, or multiply both sides instead"
    number = as_constant(as_number(divisor, where), where, "a divisor after '/'", hint)
    _refuse_zero(number, where)
    return tidy(1 / Fraction(cast("Number", as_number(number, where))), where)


def division(
    operator: Literal["div", "mod"], left: Value, right: Value, operands: Sequence[Span]
) -> Expression:
    role = f"an operand of '{operator}'"
    dividend = as_whole(left, operands[0], role)
    divisor = as_whole(right, operands[1], role)
    _refuse_zero(divisor, operands[1])
    if type(dividend) is int and type(divisor) is int:
        return dividend // divisor if operator == "div" else dividend % divisor
    return Arithmetic(operator, (dividend, divisor))


def power(left: Value, right: Value, operands: Sequence[Span], where: Span) -> Expression:
    exponent = as_whole(right, operands[1], "an exponent")
    if type(exponent) is not int:
        base = as_whole(left, operands[0], "the base under a variable exponent")
        return Arithmetic("^", (base, exponent))
    base = as_number(left, operands[0])
    if not is_number(base) or exponent < 0:
        return Arithmetic("^", (base, exponent))
    bits = max(abs(base.numerator), base.denominator).bit_length() - 1
    if bits * exponent > _BITS_IN_A_DIGIT * MAX_CONSTANT_DIGITS:
        raise constant_too_large(where)
    return tidy(base**exponent, where)


def absolute(operand: Expression) -> Expression:
    if is_number(operand):
        return -operand if operand < 0 else operand
    return Arithmetic("abs", (operand,))


def extreme(operator: Literal["min", "max"], operands: Sequence[Expression]) -> Expression:
    numbers = [operand for operand in operands if is_number(operand)]
    if len(numbers) < len(operands):
        return Arithmetic(operator, tuple(operands))
    return min(numbers) if operator == "min" else max(numbers)


def _refuse_zero(divisor: Value, where: Span) -> None:
    if isinstance(divisor, int) and divisor == 0:
        because = "" if where.written == "0" else f": '{where}' is 0"
        raise where.error(f"division by zero{because}")
