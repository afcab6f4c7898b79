"""Short ways to write the expressions of a decomposition."""

from collections.abc import Iterable

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import (
    Arithmetic,
    Comparison,
    Condition,
    Expression,
    Logic,
    Sum,
    Variable,
)


def domain_of(term: Expression) -> IntSet:
    """A decomposition's terms are variables and integers."""
    if isinstance(term, Variable):
        return term.domain
    assert isinstance(term, int)
    return IntSet.between(term, term)


def equal(left: Expression, right: Expression) -> Condition:
    return Comparison("=", left, right)


def unequal(left: Expression, right: Expression) -> Condition:
    return Comparison("!=", left, right)


def less(left: Expression, right: Expression) -> Condition:
    return Comparison("<", left, right)


def at_most(left: Expression, right: Expression) -> Condition:
    return Comparison("<=", left, right)


def either(*conditions: Condition) -> Condition:
    return Logic("or", conditions)


def both(*conditions: Condition) -> Condition:
    return Logic("and", conditions)


def total(terms: Iterable[Expression]) -> Expression:
    parts = tuple(terms)
    return Sum((1,) * len(parts), parts) if parts else 0


def clamped(term: Expression, low: int, high: int) -> Expression:
    """The nearest value within the bounds, to index a list with whatever the term is."""
    return Arithmetic("min", (Arithmetic("max", (term, low)), high))
