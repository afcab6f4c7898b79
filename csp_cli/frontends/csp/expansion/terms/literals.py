"""The values of numbers and of lists of integers, as written."""

from fractions import Fraction

from csp_cli.base.limits import MAX_CONSTANT_DIGITS
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import Array, constant_too_large, tidy
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Number


def number_in(node: Node) -> Number:
    written = node.word
    if len(written) > MAX_CONSTANT_DIGITS:
        raise constant_too_large(node)
    if written.isdigit():
        return int(written)
    digits, _, exponent = written.lower().replace("−", "-").replace("–", "-").partition("e")
    power = int(exponent or 0)
    if abs(power) > 2 * MAX_CONSTANT_DIGITS:
        raise constant_too_large(node)
    return tidy(Fraction(digits) * Fraction(10) ** power, node)


def integers_in(node: Node, meter: Meter) -> Array:
    """`[1, 2]` or `[[1, 2], [3]]`."""
    inside = "".join(node.word.split())[1:-1].removesuffix(",")
    if inside[0] != "[":
        return Array(tuple(map(int, meter.paced(inside.split(",")))))
    rows = meter.paced(inside[1:-1].split("],["))
    return Array.of([Array(tuple(map(int, row.split(",")))) for row in rows], node)
