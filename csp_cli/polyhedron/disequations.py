"""Functions that must not be zero: linear ones, and polynomials as they were written."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from math import prod
from typing import Any, cast

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.limits import MAX_POWER_BITS, MAX_TERM_PAIRS
from csp_cli.model.expressions import Arithmetic, Expression, Number, Sum, Variable
from csp_cli.model.traversal import variables_of
from csp_cli.polyhedron.elimination import Step, substitute
from csp_cli.polyhedron.geometry import ONE, Linear, Point, exact


class Polynomial:
    """It is never multiplied out, unless it seems to be zero all over a region."""

    def __init__(self, expression: Expression, location: Location) -> None:
        self.columns = [variable.index for variable in variables_of(expression)]
        self._expression = expression
        self._location = location

    def at(self, point: Point) -> fmpq:
        return fmpq(self.over(point.values))

    def over(self, values: Mapping[int, Any]) -> Any:
        """Its value where the columns are numbers, or polynomials in other unknowns."""
        return self._value(self._expression, values)

    def _value(self, term: Expression, values: Mapping[int, Any]) -> Any:
        match term:
            case Variable():
                return values[term.index]
            case Sum(coefficients, parts, constant):
                pairs = zip(coefficients, parts, strict=True)
                return sum([exact(a) * self._value(x, values) for a, x in pairs], exact(constant))
            case Arithmetic("^", (base, int(exponent))):
                factors = [self._value(base, values)] * exponent
            case Arithmetic("*", parts):
                factors = [self._value(part, values) for part in parts]
            case _:
                return exact(cast("Number", term))
        return reduce(self._times, factors, ONE)

    def _times(self, left: Any, right: Any) -> Any:
        if prod([len(x) for x in (left, right) if isinstance(x, fmpq_mpoly)]) > MAX_TERM_PAIRS:
            raise ModelError(
                "this polynomial seems to be zero wherever the rows hold, but to prove it would"
                f" pass the limit of {MAX_TERM_PAIRS:,} terms",
                self._location,
            )
        if isinstance(left, fmpq) and left.height_bits() > MAX_POWER_BITS:
            raise ModelError(
                "a power is too large to work out: it is past the limit", self._location
            )
        return left * right


Disequation = Linear | Polynomial


def columns_of(disequation: Disequation) -> Sequence[int]:
    return disequation.direction.columns if isinstance(disequation, Linear) else disequation.columns


def broken_by(point: Point, disequations: Iterable[Disequation]) -> Iterator[Disequation]:
    return (each for each in disequations if not each.at(point))


def vanishes(disequation: Disequation, steps: Sequence[Step], free: Sequence[int]) -> bool:
    """Whether it is zero for all values of the free columns, when the steps give the others."""
    needed, taken = set(columns_of(disequation)), []
    for column, (terms, total) in reversed(steps):
        if column in needed:
            needed.update(terms)
            taken.append((column, (terms, total)))
    unknowns = [column for column in free if column in needed]
    symbols = fmpq_mpoly_ctx.get(("t", len(unknowns))).gens() if unknowns else ()
    values = substitute(reversed(taken), dict(zip(unknowns, symbols, strict=True)))
    if isinstance(disequation, Polynomial):
        return bool(disequation.over(values) == 0)
    slopes = disequation.slopes().items()
    return bool(sum([a * values[column] for column, a in slopes], disequation.constant) == 0)
