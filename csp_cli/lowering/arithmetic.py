"""Helpers for the operations that are not linear, each bounded from its operands.

The operands are already within the operation's domain: no divisor can be zero.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from csp_cli.lowering.forms import Form, Row, form_of
from csp_cli.lowering.network import Network, TooLarge
from csp_cli.lowering.rows import require_row, variable_for
from csp_cli.model.expressions import Number
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_INTERVALS, MAX_POWER_BITS, MAX_VALUE
from csp_cli.propagators.arithmetic.absolute import Absolute
from csp_cli.propagators.arithmetic.division import Division
from csp_cli.propagators.arithmetic.min_max import MinMax
from csp_cli.propagators.arithmetic.power import Power
from csp_cli.propagators.arithmetic.product import Product
from csp_cli.propagators.arithmetic.quotient import Quotient
from csp_cli.propagators.arithmetic.remainder import Remainder
from csp_cli.propagators.extensional.constant_element import ConstantElement
from csp_cli.propagators.extensional.element import Element

MOST_OPERANDS = 500
_FAN_OUT = 50


def product(network: Network, left: Form, right: Form) -> Form:
    if not left.coefficients:
        return right.times(left.constant)
    if not right.coefficients:
        return left.times(right.constant)
    if left == right:
        return power(network, left, Form({}, 2))
    (a, x), (b, y) = _as_multiple(network, left), _as_multiple(network, right)
    corners = [p * q for p in network.bounds(x) for q in network.bounds(y)]
    z = network.helper(min(corners), max(corners))
    Product(network.store, x, y, z)
    return Form({z: a * b})


def power(network: Network, base: Form, exponent: Form) -> Form:
    if exponent.coefficients:
        x, factor = variable_for(network, base), Fraction(1)
    else:
        multiple, x = _as_multiple(network, base)
        size = max(abs(multiple.numerator), multiple.denominator)
        if (size.bit_length() - 1) * exponent.constant > MAX_POWER_BITS:
            raise TooLarge
        factor = Fraction(multiple) ** int(exponent.constant)
    e = variable_for(network, exponent)
    (low, high), (least, most) = network.bounds(x), network.bounds(e)
    # The extremes are at the ends or at zero, under the least exponent or one of the two greatest.
    # Past 64 an exponent's parity is all that matters.
    exponents = {max(least, 0), max(least, most - 1, 0), max(most, 0)}
    corners = [
        value ** min(each, 64 + each % 2)
        for value in (low, high, min(max(low, 0), high))
        for each in exponents
    ]
    z = network.helper(min(corners), max(corners))
    Power(network.store, x, e, z)
    return Form({z: factor if factor.denominator > 1 else int(factor)})


def divide(network: Network, dividend: Form, divisor: Form, remainder: bool) -> Form:
    if divisor.coefficients:
        x, y = variable_for(network, dividend), variable_for(network, divisor)
        reach = max(map(abs, network.bounds(x)))
        low, high = network.bounds(y)
        q, r = network.helper(-reach, reach), network.helper(min(low + 1, 0), max(high - 1, 0))
        Division(network.store, x, y, q, r)
        return form_of(r if remainder else q)
    size, sign = abs(int(divisor.constant)), 1 if divisor.constant > 0 else -1
    if size > MAX_VALUE:
        raise TooLarge
    # Negating both operands keeps the quotient and negates the remainder.
    x = variable_for(network, dividend.times(sign))
    low, high = network.bounds(x)
    if remainder:
        r = network.helper(0, size - 1)
        Remainder(network.store, x, size, r, network.max_intervals)
        if high - low > MAX_INTERVALS:
            # Redundant, but a linear row shows the parity that bounds alone would creep after.
            q = network.helper(low // size, high // size)
            require_row(network, Row({x: 1, q: -size, r: -1}, "=", 0))
        return Form({r: sign})
    q = network.helper(low // size, high // size)
    Quotient(network.store, x, size, q)
    return form_of(q)


def absolute(network: Network, operand: Form) -> Form:
    factor, x = _as_multiple(network, operand)
    low, high = network.bounds(x)
    z = network.helper(max(low, -high, 0), max(-low, high))
    Absolute(network.store, x, z)
    return Form({z: max(factor, -factor)})


def extremum(network: Network, operands: Sequence[Form], largest: bool) -> Form:
    unit, whole = in_common_unit(operands)
    xs = list(dict.fromkeys(variable_for(network, form) for form in whole))
    # Each change has a propagator read all of its operands, so a long list becomes a tree.
    while len(xs) > MOST_OPERANDS:
        groups = [xs[at : at + _FAN_OUT] for at in range(0, len(xs), _FAN_OUT)]
        xs = [_extremum_of(network, group, largest) for group in groups]
    return Form({_extremum_of(network, xs, largest): unit})


def _extremum_of(network: Network, xs: list[int], largest: bool) -> int:
    lows, highs = zip(*map(network.bounds, xs), strict=True)
    pick = max if largest else min
    z = network.helper(pick(lows), pick(highs))
    MinMax(network.store, xs, z, 1 if largest else -1)
    return z


def element(network: Network, items: Sequence[Form], first: int, index: int) -> Form:
    """The item at an index that counts from `first`."""
    if abs(first) > MAX_VALUE:
        raise TooLarge
    unit, whole = in_common_unit(items)
    if any(form.coefficients for form in whole):
        xs = [variable_for(network, form) for form in whole]
        lows, highs = zip(*map(network.bounds, xs), strict=True)
        z = network.helper(min(lows), max(highs))
        Element(network.store, xs, first, index, z)
    else:
        values = [int(form.constant) for form in whole]
        z = network.variable(IntSet.of(values))
        ConstantElement(network.store, range(first, first + len(values)), values, index, z)
    return Form({z: unit})


def in_common_unit(forms: Sequence[Form]) -> tuple[Number, Sequence[Form]]:
    """A fraction, and the forms as whole multiples of it."""
    scale = lcm(*[form.denominator for form in forms])
    return (1, forms) if scale == 1 else (Fraction(1, scale), [each.times(scale) for each in forms])


def _as_multiple(network: Network, form: Form) -> tuple[Number, int]:
    """The form as a factor and a variable."""
    if len(form.coefficients) == 1 and form.constant == 0:
        [(x, factor)] = form.coefficients.items()
        return factor, x
    unit, [whole] = in_common_unit([form])
    return unit, variable_for(network, whole)
