"""What is known of a term's values before any search."""

from fractions import Fraction
from math import lcm, prod

from csp_cli.base.limits import MAX_VALUE
from csp_cli.model.expressions import (
    Arithmetic,
    Conditional,
    Element,
    Expression,
    Number,
    Sum,
    Variable,
)

Bounds = tuple[Number, Number]

_LARGEST_EXPONENT = MAX_VALUE.bit_length() + 1


def bounds_of(term: Expression) -> Bounds:
    """Between which it lies wherever it is defined. A power stops a little past MAX_VALUE."""
    match term:
        case int() | Fraction():
            return term, term
        case Variable():
            return term.real or ((term.domain.min, term.domain.max) if term.domain else (0, 0))
        case Sum(coefficients, terms, constant):
            ends = [
                [a * end for end in bounds_of(x)] for a, x in zip(coefficients, terms, strict=True)
            ]
            return constant + sum(map(min, ends)), constant + sum(map(max, ends))
        case Arithmetic(operator, operands):
            return _calculated(operator, list(map(bounds_of, operands)))
        case Conditional() | Element():
            lows, highs = zip(*map(bounds_of, _options(term)), strict=True)
            return min(lows), max(highs)
    return 0, 1


def denominator_of(term: Expression) -> int:
    """A number that makes it whole, if it has no real variable."""
    match term:
        case Fraction():
            return term.denominator
        case Sum(coefficients, terms, constant):
            parts = [
                a.denominator * denominator_of(x) for a, x in zip(coefficients, terms, strict=True)
            ]
            return lcm(constant.denominator, *parts)
        case Arithmetic("*", operands):
            return prod(map(denominator_of, operands))
        case Arithmetic("^", (base, int(exponent))):
            return int(denominator_of(base) ** min(max(exponent, 0), _LARGEST_EXPONENT))
        case Arithmetic(_, operands):
            return lcm(*map(denominator_of, operands))
        case Conditional() | Element():
            return lcm(*map(denominator_of, _options(term)))
    return 1


def _options(term: Conditional | Element) -> tuple[Expression, ...]:
    return (term.items or (0,)) if isinstance(term, Element) else term[1:]


def _calculated(operator: str, operands: list[Bounds]) -> Bounds:
    lows, highs = zip(*operands, strict=True)
    sizes = [max(-low, high) for low, high in operands]
    match operator:
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "*":
            size = prod(sizes)
        case "^":
            size = max(sizes[0], 1) ** int(min(max(highs[1], 0), _LARGEST_EXPONENT))
        case _:
            size = sizes[operator == "mod"]
    return 0 if operator == "abs" or min(lows) >= 0 else -size, size
