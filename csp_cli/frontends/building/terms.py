"""Arithmetic and logic. A condition counts 0 or 1, and any term but 0 is true."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_CONSTRAINTS
from csp_cli.model.expressions import (
    Arithmetic,
    Comparison,
    Condition,
    Conditional,
    Element,
    Expression,
    Logic,
    Membership,
    Relation,
    Sum,
    Variable,
)
from csp_cli.model.extents import bounds_of
from csp_cli.model.traversal import children

Terms = Sequence[Expression]

_MOST_NESTED_CHOICES = 1000


def afford(parts: int) -> None:
    """Before a constraint is broken into so many."""
    if parts > MAX_CONSTRAINTS:
        raise ModelError(f"this constraint has more parts than the limit of {MAX_CONSTRAINTS:,}")


def least(term: Expression) -> int:
    return int(bounds_of(term)[0])


def values_of(term: Expression) -> IntSet:
    """All that it can be, and perhaps more."""
    return term.domain if isinstance(term, Variable) else IntSet.between(*map(int, bounds_of(term)))


def all_values_of(terms: Terms) -> IntSet:
    return IntSet([each for own in set(map(values_of, terms)) for each in own.intervals])


def total(terms: Terms, weights: Terms | None = None) -> Expression:
    coefficients: list[int] = []
    parts: list[Expression] = []
    constant = 0
    for term, weight in zip(terms, [1] * len(terms) if weights is None else weights, strict=True):
        if not isinstance(weight, int):
            term, weight = (weight, term) if isinstance(term, int) else (product([term, weight]), 1)
        if isinstance(term, int):
            constant += weight * term
        elif isinstance(term, Sum):
            coefficients += [int(weight * each) for each in term.coefficients]
            parts += term.terms
            constant += int(weight * term.constant)
        else:
            coefficients.append(weight)
            parts.append(term)
    if coefficients == [1] and not constant:
        return parts[0]
    return Sum(tuple(coefficients), tuple(parts), constant) if parts else constant


def difference(left: Expression, right: Expression) -> Expression:
    return total([left, right], [1, -1])


def product(terms: Terms) -> Expression:
    if len(terms) == 2 and any([isinstance(each, int) for each in terms]):
        return total(terms[:1], terms[1:])
    return Arithmetic("*", tuple(terms)) if terms else 1


def absolute(term: Expression) -> Expression:
    return abs(term) if isinstance(term, int) else Arithmetic("abs", (term,))


def quotient(dividend: Expression, divisor: Expression) -> Expression:
    """Rounded towards zero."""
    if least(dividend) >= 0 and least(divisor) >= 0:
        return Arithmetic("div", (dividend, divisor))
    signs = Logic("<->", (Comparison(">=", dividend, 0), Comparison(">=", divisor, 0)))
    return _signed(signs, Arithmetic("div", (absolute(dividend), absolute(divisor))))


def remainder(dividend: Expression, divisor: Expression) -> Expression:
    """With the sign of the dividend."""
    size = divisor if least(divisor) >= 0 else absolute(divisor)
    if least(dividend) >= 0:
        return Arithmetic("mod", (dividend, size))
    return _signed(Comparison(">=", dividend, 0), Arithmetic("mod", (absolute(dividend), size)))


def _signed(is_positive: Condition, size: Expression) -> Expression:
    # Both signs repeat the operands, so each division inside another multiplies the work.
    pending, choices = [size], 0
    while pending and choices <= _MOST_NESTED_CHOICES:
        part = pending.pop()
        choices += type(part) is Conditional
        pending += children(part)
    if pending:
        raise ModelError(
            "too many divisions of signed numbers are inside one another",
            hint="give an inner one a variable of its own",
        )
    return Conditional(is_positive, size, total([size], [-1]))


def item(items: Terms, index: Expression, first: int = 0) -> Expression:
    return Element(tuple(items), (range(first, first + len(items)),), (index,))


def truth(term: Expression) -> Condition:
    if isinstance(term, int):
        return term != 0
    if isinstance(term, Variable) and bounds_of(term) == (0, 1):
        return Comparison("=", term, 1)
    if isinstance(term, Condition):
        return term
    return Comparison("!=", term, 0)


def negation(condition: Condition) -> Condition:
    return not condition if isinstance(condition, bool) else Logic("not", (condition,))


def every(conditions: Iterable[Condition]) -> Condition:
    parts = tuple([each for each in conditions if each is not True])
    return Logic("and", parts) if len(parts) > 1 else parts[0] if parts else True


def some(conditions: Iterable[Condition]) -> Condition:
    parts = tuple([each for each in conditions if each is not False])
    return Logic("or", parts) if len(parts) > 1 else parts[0] if parts else False


def odd(conditions: Sequence[Condition]) -> Condition:
    if len(conditions) < 2:
        return some(conditions)
    half = len(conditions) // 2
    return Logic("<->", (odd(conditions[:half]), negation(odd(conditions[half:]))))


def chain(relation: Relation, terms: Terms) -> Condition:
    return every([Comparison(relation, *pair) for pair in pairwise(terms)])


def within(term: Expression, values: IntSet, inside: bool = True) -> Condition:
    if values.size == 1:
        return Comparison("=" if inside else "!=", term, values.min)
    return Membership(term, values, inside)


def conjuncts(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, Logic) and condition.operator == "and":
        for each in condition.operands:
            yield from conjuncts(each)
    elif condition is not True:
        yield condition
