"""The values of numbers and of lists of integers, as written."""

from fractions import Fraction

from csp_cli.language.syntax import Span
from csp_cli.language.values import Array, constant_too_large, tidy
from csp_cli.model.expressions import Number
from csp_cli.model.limits import MAX_CONSTANT_DIGITS


def number_in(span: Span) -> Number:
    written = span.written
    if len(written) > MAX_CONSTANT_DIGITS:
        raise constant_too_large(span)
    if written.isdigit():
        return int(written)
    digits, _, exponent = written.lower().replace("−", "-").replace("–", "-").partition("e")
    power = int(exponent or 0)
    if abs(power) > 2 * MAX_CONSTANT_DIGITS:
        raise constant_too_large(span)
    return tidy(Fraction(digits) * Fraction(10) ** power, span)


def integer_list_in(span: Span) -> Array:
    """`[1, 2]` or `[[1, 2], [3]]`."""
    inside = "".join(span.written.split())[1:-1].removesuffix(",")
    if inside[0] != "[":
        return _row(inside)
    return Array.of([_row(row) for row in inside[1:-1].split("],[")], span)


def _row(integers: str) -> Array:
    return Array(tuple(map(int, integers.split(","))))
