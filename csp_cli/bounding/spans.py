"""Exact interval arithmetic. The only floats are the two infinities, which stand for no bound."""

from collections.abc import Iterable
from fractions import Fraction
from math import floor, inf
from typing import Any, TypeAlias

from csp_cli.model.expressions import Variable

# An int, a Fraction or an infinity.
End: TypeAlias = Any
Span: TypeAlias = tuple[End, End]

EVERYTHING: Span = (-inf, inf)
_LONGEST_POWER = 512  # in bits


def is_finite(end: End) -> bool:
    return type(end) is not float


def declared_span(x: Variable) -> Span:
    """Any span will do for an empty domain, as there is then no solution."""
    return x.real or ((x.domain.min, x.domain.max) if x.domain else (0, 0))


def hull(spans: Iterable[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    return min(lows), max(highs)


def magnitude(span: Span) -> End:
    return max(-span[0], span[1])


def plus(a: End, b: End) -> End:
    """Python would turn the finite one into a float, which can overflow."""
    return a if type(a) is float else b if type(b) is float else a + b


def times(a: End, b: End) -> End:
    if type(a) is float or type(b) is float:
        return 0 if not (a and b) else inf if (a > 0) == (b > 0) else -inf
    return a * b


def total(one: Span, other: Span) -> Span:
    return plus(one[0], other[0]), plus(one[1], other[1])


def scaled(span: Span, factor: End) -> Span:
    low, high = span if factor == 1 else (times(span[0], factor), times(span[1], factor))
    return (low, high) if factor >= 0 else (high, low)


def product(one: Span, other: Span) -> Span:
    corners = [times(a, b) for a in one for b in other]
    return min(corners), max(corners)


def absolute(span: Span) -> Span:
    return max(span[0], -span[1], 0), magnitude(span)


def reciprocal(end: End) -> End:
    return 0 if not is_finite(end) else end if abs(end) == 1 else 1 / Fraction(end)


def ratio(dividend: Span, divisor: Span) -> Span:
    """Of the exact quotient by a whole number other than 0."""
    sides = [(max(divisor[0], 1), divisor[1]), (divisor[0], min(divisor[1], -1))]
    parts = [product(dividend, (reciprocal(b), reciprocal(a))) for a, b in sides if a <= b]
    return hull(parts or [(0, 0)])


def quotient(dividend: Span, divisor: Span) -> Span:
    low, high = [floor(end) if is_finite(end) else end for end in ratio(dividend, divisor)]
    return low, high


def remainder(dividend: Span, divisor: Span) -> Span:
    low, high = min(plus(divisor[0], 1), 0), max(plus(divisor[1], -1), 0)
    return low, min(high, dividend[1]) if dividend[0] >= 0 else high


def power(base: Span, exponent: Span) -> Span:
    """Of whole numbers, where the exponent is not negative."""
    least, most = max(exponent[0], 0), max(exponent[1], 0)
    smallest, largest = absolute(base)
    if largest <= 1:
        high: End = 1
    elif is_finite(largest) and times(int(largest).bit_length(), most) <= _LONGEST_POWER:
        high = largest**most
    else:
        high = inf
    if base[0] < 0 and (least != most or least % 2):
        return -high, high
    if not smallest:
        return 0, high
    return smallest ** min(least, _LONGEST_POWER // int(smallest).bit_length()), high
