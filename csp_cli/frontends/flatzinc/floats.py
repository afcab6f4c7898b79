"""FlatZinc's floats as exact reals, in linear constraints.

The signatures add two letters to those of `builtins`: `r` a number, `f` a number or a variable.
"""

from fractions import Fraction
from functools import partial
from math import isinf
from typing import Any

from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Comparison, Condition, RealRange, Sum, Variable

ONLY_LINEAR = (
    "floats may stand in linear constraints that must always hold, in int2float and in the"
    " objective; for anything else, scale them to integers"
)

# MiniZinc works in doubles and writes 16 digits, of which the last may be wrong.
_ROUNDING = Fraction(2, 10**15)
_TRUSTED_DIGITS = 13
_SMALL_DENOMINATOR = 10**5


def read_float(text: bytes) -> Fraction:
    """What a literal stands for: 0.1 is 1/10, and 0.3333333333333333 is 1/3.

    Raises ValueError if it is too large for a double.
    """
    double = float(text)
    if isinf(double):
        raise ValueError("this float is too large")
    written = Fraction(repr(double))
    short = Fraction(f"{double:.{_TRUSTED_DIGITS}g}")
    if short == written or written.denominator == 1:
        return written
    # A large number has few digits after the point, and is near many fractions by chance.
    simple = written.limit_denominator(max(_SMALL_DENOMINATOR // (int(abs(double)) + 1), 1000))
    for meant in (short, simple):
        if abs(meant - written) <= abs(written) * _ROUNDING:
            return meant
    return written


def rounded_outward(bounds: RealRange) -> RealRange:
    """For bounds that MiniZinc worked out, whose rounding must not cut off a solution."""
    low, high = [
        end if _is_short(end) else end + side * abs(end) * _ROUNDING
        for side, end in zip((-1, 1), bounds, strict=True)
    ]
    return RealRange(low, high)


def _is_short(number: Fraction) -> bool:
    return number.denominator == 1 or abs(number.numerator) < 10**_TRUSTED_DIGITS


def _row(relation: Any, coefficients: Any, terms: Any, right: Any) -> Condition:
    if len(coefficients) != len(terms):
        raise ValueError("needs a coefficient for each variable")
    weights: dict[Variable, Any] = {}
    limit = 0
    for weight, term in [*zip(coefficients, terms, strict=True), (-1, right)]:
        if type(term) is Variable:
            weights[term] = weights.get(term, 0) + weight
        else:
            limit -= weight * term
    weights = {x: weight for x, weight in weights.items() if weight}
    if not weights:
        return holds(Comparison(relation, 0, limit), ())
    return Comparison(relation, Sum(tuple(weights.values()), tuple(weights)), limit)


def _compare(relation: str, left: Any, right: Any) -> Condition:
    return _row(relation, (1,), (left,), right)


def _times(a: Any, b: Any, product: Any) -> Condition:
    factor, term = (b, a) if type(a) is Variable else (a, b)
    if type(factor) is Variable:
        raise ValueError("multiplies two variables, and floats must be linear")
    return _row("=", (factor,), (term,), product)


def _divided(dividend: Any, divisor: Any, quotient: Any) -> Condition:
    if type(divisor) is Variable:
        raise ValueError("divides by a variable, and floats must be linear")
    return divisor != 0 and _times(divisor, quotient, dividend)


_RELATIONS = {"eq": "=", "ne": "!=", "le": "<=", "lt": "<"}
FLOAT_BUILTINS: dict[str, tuple[str, Any]] = {
    **{f"float_{name}": ("ff", partial(_compare, sign)) for name, sign in _RELATIONS.items()},
    **{f"float_lin_{name}": ("RFf", partial(_row, sign)) for name, sign in _RELATIONS.items()},
    "float_plus": ("fff", lambda a, b, c: _row("=", (1, 1), (a, b), c)),
    "float_times": ("fff", _times),
    "float_div": ("fff", _divided),
    "int2float": ("vf", partial(_compare, "=")),
}
