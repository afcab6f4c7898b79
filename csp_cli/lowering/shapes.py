"""Recognising the conditions whose own propagators remove every value that has no support."""

from collections import defaultdict
from itertools import repeat

from csp_cli.model.expressions import (
    OPPOSITES,
    Arithmetic,
    Comparison,
    Condition,
    Element,
    Expression,
    Logic,
    Membership,
    Number,
    Sum,
    Table,
    Variable,
)


def is_plain(condition: Condition) -> bool:
    """Whether it is linear, or a set or table over bare variables: it then needs no helper."""
    if type(condition) is Comparison:  # Most are, and `match` is slow.
        return _is_linear(condition.left) and _is_linear(condition.right)
    match condition:
        case Logic("not", (Comparison(_, left, right),)):
            return _is_linear(left) and _is_linear(right)
        case Membership(term):
            return type(term) is Variable
        case Table(terms) | Logic("not", (Table(terms),)):
            return not any(isinstance(term, tuple) for term in terms)
    return isinstance(condition, bool)


def without_negation(condition: Condition) -> Condition:
    """`not x < y` as `x >= y`. Only for linear sides: undefined ones would make both false."""
    match condition:
        case Logic("not", (Comparison(relation, left, right),)) if is_plain(condition):
            return Comparison(OPPOSITES[relation], left, right)
    return condition


def is_table(condition: Condition) -> bool:
    match condition:
        case Table() | Logic("not", (Table(),)):
            return True
    return False


def is_basic(condition: Condition) -> bool:
    """Whether a plain condition is one of those that arc consistency decides: it has one
    variable, or is `ax = by + c` or `ax <= by + c` with a and b not negative."""
    match without_negation(condition):
        case Comparison(relation, left, right):
            total: dict[Expression, Number] = defaultdict(int)
            for sign, side in ((1, left), (-1, right)):
                factors = side.coefficients if isinstance(side, Sum) else repeat(1)
                for factor, term in zip(factors, _summands(side), strict=False):
                    total[term] += sign * factor
            signs = sorted([factor > 0 for factor in total.values() if factor])
            return len(signs) < 2 or (signs == [False, True] and relation != "!=")
    return isinstance(condition, Membership | bool)


def is_piecewise(condition: Condition) -> bool:
    """Whether it is linear in parts such as `x mod 3`, `y div 8` and `price[i]`, which have no
    variable in common. Their propagators then form a tree, which is as strong as the whole."""
    match condition:
        case Comparison(_, left, right):
            parts = _summands(left) + _summands(right)
        case Membership(Arithmetic() | Element() as term):
            parts = (term,)
        case _:
            return False
    subjects = [_subject(part) for part in parts]
    return None not in subjects and len(set(subjects)) == len(subjects)


def is_shifted_variable(term: Expression) -> bool:
    """Whether it is `x + c` or a whole constant."""
    match term:
        case Variable() | int() | Sum((1,), (Variable(),), int()):
            return True
    return False


def _is_linear(term: Expression) -> bool:
    if type(term) is Sum:
        return all(type(each) is Variable for each in term.terms)
    return not isinstance(term, tuple)


def _summands(term: Expression) -> tuple[Expression, ...]:
    if type(term) is Sum:
        return term.terms
    return (term,) if isinstance(term, tuple | Variable) else ()


def _subject(part: Expression) -> Variable | None:
    match part:
        case Variable():
            return part
        case Arithmetic("div" | "mod", (Variable() as x, int())):
            return x
        case Element(items, _, (Variable() as x,)):
            return None if any(isinstance(item, tuple | Variable) for item in items) else x
    return None
