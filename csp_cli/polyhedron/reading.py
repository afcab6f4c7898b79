"""A model's constraints as rows and disequations."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.model.evaluator import value
from csp_cli.model.expressions import Arithmetic, Comparison, Expression, Number, Sum, Variable
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import degree_of
from csp_cli.polyhedron.disequations import Disequation, Polynomial, columns_of
from csp_cli.polyhedron.geometry import ZERO, Linear, Row


class Parts(NamedTuple):
    """What one constraint comes to. A strict row is both."""

    row: Row | None
    disequation: Disequation | None

    @property
    def columns(self) -> Sequence[int]:
        if self.row:
            return self.row.direction.columns
        return columns_of(self.disequation) if self.disequation else ()


def parts_of(constraint: Constraint) -> Parts | None:
    """None for a constraint over integers alone, unless it is a linear row."""
    if not isinstance(constraint.condition, Comparison):
        return None
    relation, left, right = constraint.condition
    difference = Sum((1, -1), (left, right))
    linear = linear_of(difference)
    if relation == "!=":
        if not constraint.has_reals:
            return None
        return Parts(None, linear or Polynomial(difference, constraint.origin.location))
    if linear is None:
        return None
    if relation == "=":
        return Parts(linear.equal_to(ZERO), None)
    if relation in (">", ">="):
        linear = linear.negated()
    strict = relation in ("<", ">")
    if constraint.has_reals:
        return Parts(linear.at_most(ZERO), linear if strict else None)
    return Parts(rounded_inward(linear.at_most(ZERO), strict), None)


def all_parts(constraints: Iterable[Constraint], budget: Budget) -> list[Parts]:
    found = []
    for constraint in constraints:
        budget.check()
        if parts := parts_of(constraint):
            found.append(parts)
    return found


def linear_of(expression: Expression) -> Linear | None:
    coefficients: dict[int, Number] = {}
    constant: Number = 0
    pending: list[tuple[Number, Expression]] = [(1, expression)]
    for weight, term in pending:
        if type(term) is Variable:
            term = Sum((1,), (term,))
        if type(term) is int:
            constant += weight * term
        elif type(term) is Sum:
            constant += weight * term.constant
            for a, part in zip(term.coefficients, term.terms, strict=True):
                if type(part) is Variable:
                    coefficients[part.index] = coefficients.get(part.index, 0) + weight * a
                else:
                    pending.append((weight * a, part))
        elif (degree := degree_of(term)) == 0:
            constant += weight * value(term, defaultdict(int))
        elif degree == 1 and isinstance(term, Arithmetic):
            # A power of 1, or a product whose other factors are powers of 0.
            [varying] = [each for each in term.operands if degree_of(each)]
            others = [
                value(each, defaultdict(int)) for each in term.operands if each is not varying
            ]
            pending.append((weight * prod(others), varying))
        else:
            return None
    return Linear.of(coefficients, constant)


def rounded_inward(row: Row, strict: bool) -> Row:
    """Over integers the left side is whole, so its limit may as well be."""
    [(sign, bound)] = row.sides()
    limit = fmpq(sign * (bound.ceil() - 1 if strict else bound.floor()))
    return Row(row.direction, (None, limit) if sign > 0 else (limit, None))
