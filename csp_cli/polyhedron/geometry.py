"""Points and rows, in exact numbers. A column is a variable's index in the model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import mul
from typing import Any, NamedTuple

from flint import fmpq

from csp_cli.model.expressions import Number, RealRange

# The least and the greatest value allowed. None is no limit.
Limits = tuple[fmpq | None, fmpq | None]
Span = tuple[fmpq, fmpq]

ZERO, ONE = fmpq(0), fmpq(1)


def exact(number: Number) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def approximate(number: fmpq) -> float:
    """The nearest float. `float(number)` needs python-flint 0.9."""
    return int(number.p) / int(number.q)


def span_of(real: RealRange) -> Span:
    return exact(real.min), exact(real.max)


def meet(all_limits: Iterable[Limits]) -> Limits:
    lows, highs = zip((None, None), *all_limits, strict=True)
    return (
        max([low for low in lows if low is not None], default=None),
        min([high for high in highs if high is not None], default=None),
    )


def clamped(value: fmpq, limits: Limits) -> fmpq:
    low, high = limits
    if low is not None and value < low:
        return low
    return high if high is not None and value > high else value


class Point:
    """Whole numerators over one denominator, so that a row costs no gcd for each term."""

    __slots__ = ("denominator", "numerators", "values")

    def __init__(self, values: dict[int, fmpq]) -> None:
        self.values = values
        common = self.denominator = lcm(*{int(value.q) for value in values.values()})
        self.numerators = {column: int((value * common).p) for column, value in values.items()}


def mixture(points: Sequence[Point], weights: Sequence[int]) -> Point:
    """A convex combination: the weighted mean."""
    pairs = [
        (fmpq(w, sum(weights)), point.values) for w, point in zip(weights, points, strict=True)
    ]
    return Point({c: sum([w * values[c] for w, values in pairs], ZERO) for c in points[0].values})


class Direction(NamedTuple):
    """Whole coefficients with no common factor. The columns rise, and the first is positive."""

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]

    def at(self, point: Point) -> fmpq:
        numerators = map(point.numerators.__getitem__, self.columns)
        return fmpq(sum(map(mul, self.coefficients, numerators)), point.denominator)

    def terms(self) -> Iterator[tuple[int, int]]:
        return zip(self.columns, self.coefficients, strict=True)


class Linear(NamedTuple):
    """factor * direction + constant. The factor is not zero."""

    direction: Direction
    factor: fmpq
    constant: fmpq

    @classmethod
    def of(cls, coefficients: Mapping[int, Number], constant: Number = 0) -> Linear:
        columns = sorted(filter(coefficients.__getitem__, coefficients))
        whole: list[Any] = list(map(coefficients.__getitem__, columns))
        scale = 1
        if Fraction in map(type, whole):
            scale = lcm(*[a.denominator for a in whole])
            whole = [int(a * scale) for a in whole]
        common = (gcd(*whole) or 1) * (-1 if whole and whole[0] < 0 else 1)
        direction = Direction(tuple(columns), tuple([a // common for a in whole]))
        return cls(direction, fmpq(common, scale), exact(constant))

    def at(self, point: Point) -> fmpq:
        return self.factor * self.direction.at(point) + self.constant

    def negated(self) -> Linear:
        return Linear(self.direction, -self.factor, -self.constant)

    def slopes(self) -> dict[int, fmpq]:
        return {column: self.factor * a for column, a in self.direction.terms()}

    def at_most(self, value: fmpq) -> Row:
        limit = (value - self.constant) / self.factor
        return Row(self.direction, (None, limit) if self.factor > 0 else (limit, None))

    def equal_to(self, value: fmpq) -> Row:
        limit = (value - self.constant) / self.factor
        return Row(self.direction, (limit, limit))


class Row(NamedTuple):
    direction: Direction
    limits: Limits

    def holds_at(self, point: Point) -> bool:
        value = self.direction.at(point)
        return clamped(value, self.limits) is value

    def sides(self) -> Iterator[tuple[int, fmpq]]:
        """Each (sign, bound) such that sign * direction <= bound."""
        low, high = self.limits
        if low is not None:
            yield -1, -low
        if high is not None:
            yield 1, high
