"""Helpers for the operations that are not linear, each bounded from its operands.

The operands are already within the operation's domain: no divisor can be zero.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_INTERVALS, MAX_POWER_BITS, MAX_VALUE
from csp_cli.flat.forms import Form, Row, form_of
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate, TooLarge
from csp_cli.kernel.state.atoms import AT_LEAST
from csp_cli.model.expressions import Number

MOST_OPERANDS = 500
_FAN_OUT = 50
_PRODUCT = Predicate("product")


def product(helpers: Helpers, left: Form, right: Form) -> Form:
    if not left.coefficients:
        return right.times(left.constant)
    if not right.coefficients:
        return left.times(right.constant)
    if left == right:
        return power(helpers, left, Form({}, 2))
    (a, x), (b, y) = _as_multiple(helpers, left), _as_multiple(helpers, right)
    (p, q), (r, s) = helpers.flat.bounds(x), helpers.flat.bounds(y)
    if p == r == 0 and q == s == 1:
        return helpers.indicator(helpers.all_of([(x, AT_LEAST, 1), (y, AT_LEAST, 1)])).times(a * b)
    corners = p * r, p * s, q * r, q * s
    z = helpers.result_of(_PRODUCT, [x, y] if x < y else [y, x], min(corners), max(corners))
    return Form({z: a * b})


def power(helpers: Helpers, base: Form, exponent: Form) -> Form:
    if exponent.coefficients:
        x, factor = helpers.variable_for(base), Fraction(1)
    else:
        multiple, x = _as_multiple(helpers, base)
        size = max(abs(multiple.numerator), multiple.denominator)
        if (size.bit_length() - 1) * exponent.constant > MAX_POWER_BITS:
            raise TooLarge
        factor = Fraction(multiple) ** int(exponent.constant)
    e = helpers.variable_for(exponent)
    (low, high), (least, most) = helpers.flat.bounds(x), helpers.flat.bounds(e)
    # The extremes are at the ends or at zero, under the least exponent or one of the two greatest.
    # Past 64 an exponent's parity is all that matters.
    exponents = {max(least, 0), max(least, most - 1, 0), max(most, 0)}
    corners = [
        value ** min(each, 64 + each % 2)
        for value in (low, high, min(max(low, 0), high))
        for each in exponents
    ]
    z = helpers.result_of(Predicate("power"), [x, e], min(corners), max(corners))
    return Form({z: factor if factor.denominator > 1 else int(factor)})


def divide(helpers: Helpers, dividend: Form, divisor: Form, remainder: bool) -> Form:
    if divisor.coefficients:
        x, y = helpers.variable_for(dividend), helpers.variable_for(divisor)
        return form_of(_quotient_and_remainder(helpers, x, y)[remainder])
    size, sign = abs(int(divisor.constant)), 1 if divisor.constant > 0 else -1
    if size > MAX_VALUE:
        raise TooLarge
    # Negating both operands keeps the quotient and negates the remainder.
    x = helpers.variable_for(dividend.times(sign))
    low, high = helpers.flat.bounds(x)
    if not remainder:
        return form_of(
            helpers.result_of(Predicate("quotient", (size,)), [x], low // size, high // size)
        )
    variables_before = len(helpers.flat)
    r = helpers.result_of(Predicate("remainder", (size,)), [x], 0, size - 1)
    if r >= variables_before and high - low > MAX_INTERVALS:
        # Redundant, but a linear row shows the parity that bounds alone would creep after.
        q = helpers.integer(low // size, high // size)
        helpers.builder.require_row(Row({x: 1, q: -size, r: -1}, "=", 0))
    return Form({r: sign})


def _quotient_and_remainder(helpers: Helpers, x: int, y: int) -> tuple[int, int]:
    key = "division", x, y
    if key not in helpers.known:
        reach, (low, high) = max(map(abs, helpers.flat.bounds(x))), helpers.flat.bounds(y)
        q, r = helpers.integer(-reach, reach), helpers.integer(min(low + 1, 0), max(high - 1, 0))
        helpers.builder.require_call(Predicate("division"), [x, y, q, r])
        helpers.known[key] = q, r
    results: tuple[int, int] = helpers.known[key]
    return results


def absolute(helpers: Helpers, operand: Form) -> Form:
    factor, x = _as_multiple(helpers, operand)
    low, high = helpers.flat.bounds(x)
    z = helpers.result_of(Predicate("absolute"), [x], max(low, -high, 0), max(-low, high))
    return Form({z: max(factor, -factor)})


def min_or_max(helpers: Helpers, operands: Sequence[Form], largest: bool) -> Form:
    unit, whole = in_common_unit(operands)
    xs = list(dict.fromkeys(map(helpers.variable_for, whole)))
    # Each change has a propagator read all of its operands, so a long list becomes a tree.
    while len(xs) > MOST_OPERANDS:
        groups = [xs[at : at + _FAN_OUT] for at in range(0, len(xs), _FAN_OUT)]
        xs = [_min_or_max_of(helpers, group, largest) for group in groups]
    return Form({_min_or_max_of(helpers, xs, largest): unit})


def _min_or_max_of(helpers: Helpers, xs: list[int], largest: bool) -> int:
    lows, highs = zip(*map(helpers.flat.bounds, xs), strict=True)
    pick, name = (max, "maximum") if largest else (min, "minimum")
    return helpers.result_of(Predicate(name), xs, pick(lows), pick(highs))


def element(helpers: Helpers, items: Sequence[Form], first: int, index: int) -> Form:
    """The item at an index that counts from `first`."""
    if abs(first) > MAX_VALUE:
        raise TooLarge
    unit, whole = in_common_unit(items)
    if any(form.coefficients for form in whole):
        xs = list(map(helpers.variable_for, whole))
        lows, highs = zip(*map(helpers.flat.bounds, xs), strict=True)
        z = helpers.result_of(Predicate("element", (first,)), [*xs, index], min(lows), max(highs))
        return Form({z: unit})
    values = tuple([int(form.constant) for form in whole])
    predicate = Predicate("constant_element", (range(first, first + len(values)), values))
    if (predicate, index) not in helpers.known:
        z = helpers.known[predicate, index] = helpers.over(IntSet.of(values))
        helpers.builder.require_call(predicate, [index, z])
    return Form({helpers.known[predicate, index]: unit})


def in_common_unit(forms: Sequence[Form]) -> tuple[Number, Sequence[Form]]:
    """A fraction, and the forms as whole multiples of it."""
    scale = lcm(*[form.denominator for form in forms])
    return (1, forms) if scale == 1 else (Fraction(1, scale), [each.times(scale) for each in forms])


def excuse_clipping(helpers: Helpers, row: Row) -> None:
    """Accept the clipped helpers that a required row keeps in range, as `x^y = 1024` does."""
    for sign in {"<=": (1,), "=": (1, -1), "!=": ()}[row.relation]:
        rising = {x: 1 if a * sign > 0 else -1 for x, a in row.coefficients.items()}
        if any((x, -side) in helpers.clipped for x, side in rising.items()):
            continue
        least = helpers.bounds_of(Form(dict(row.coefficients)).times(sign))[0]
        slack = sign * row.constant - least
        for x, side in rising.items():
            start = helpers.flat.bounds(x)[side < 0]
            if side * start + slack // abs(row.coefficients[x]) < MAX_VALUE:
                helpers.clipped.discard((x, side))


def _as_multiple(helpers: Helpers, form: Form) -> tuple[Number, int]:
    """The form as a factor and a variable."""
    if len(form.coefficients) == 1 and form.constant == 0:
        [(x, factor)] = form.coefficients.items()
        return factor, x
    unit, [whole] = in_common_unit([form])
    return unit, helpers.variable_for(whole)
