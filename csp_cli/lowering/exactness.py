"""Which conditions over three or more variables lose nothing by being decomposed.

Each piece of a decomposition is domain consistent, apart from a linear equation. Where no variable
is in two pieces they form a tree, and are then as strong as the whole.
"""

from collections.abc import Sequence

from csp_cli.lowering.shapes import is_piecewise, is_plain, without_negation
from csp_cli.model.expressions import (
    Comparison,
    Condition,
    Expression,
    Global,
    Logic,
    Membership,
    Number,
    Sum,
    Variable,
)
from csp_cli.model.traversal import is_whole


def decomposes_exactly(condition: Condition) -> bool:
    match without_negation(condition):
        case Comparison(relation, left, right):
            parts = [*_weighted_terms(left), *_weighted_terms(right)]
            subjects = [_tested_variable(term) or term for _, term in parts]
            # A sum that moves in steps of one reaches every value between its bounds.
            leaps = sum(abs(factor) != 1 or not _is_zero_or_one(term) for factor, term in parts)
            is_row_exact = relation != "=" or (leaps <= 1 and is_whole(left) and is_whole(right))
            return is_row_exact and (_are_distinct_variables(subjects) or is_piecewise(condition))
        case Global(definition, arguments) as constraint:
            terms = [term for each in arguments for term in each if type(term) is not int]
            is_exact = definition.filters_exactly(*constraint.in_order())
            return is_exact and _are_distinct_variables(terms)
        case Logic() if not is_plain(condition):
            return _are_distinct_variables(_leaves(condition))
    return is_plain(condition)


def _weighted_terms(side: Expression) -> list[tuple[Number, Expression]]:
    if isinstance(side, Sum):
        return list(zip(side.coefficients, side.terms, strict=True))
    return [(1, side)] if isinstance(side, tuple | Variable) else []


def _is_zero_or_one(term: Expression) -> bool:
    if isinstance(term, Variable):
        return not term.domain or term.domain.max - term.domain.min <= 1
    return _tested_variable(term) is not None


def _tested_variable(condition: Expression) -> Variable | None:
    """The x of `x = 3`, `x <= 3` or `x in {1, 3}`."""
    match condition:
        case Comparison(_, Variable() as x, int()) | Membership(Variable() as x):
            return x
    return None


def _leaves(condition: Condition) -> list[Expression | None]:
    """The variable that each leaf of a formula tests, or None for a leaf of another kind."""
    if isinstance(condition, Logic) and condition.operator != "if":
        return [leaf for operand in condition.operands for leaf in _leaves(operand)]
    return [] if isinstance(condition, bool) else [_tested_variable(condition)]


def _are_distinct_variables(terms: Sequence[Expression | None]) -> bool:
    return all(type(each) is Variable for each in terms) and len(set(terms)) == len(terms)
