"""Recognising the conditions whose own propagators remove every value that has no support."""

from csp_cli.model.expressions import (
    Arithmetic,
    Comparison,
    Condition,
    Element,
    Expression,
    Logic,
    Membership,
    Sum,
    Table,
    Variable,
)


def is_plain(condition: Condition) -> bool:
    """Whether it is linear, or a set or table over bare variables: it then needs no helper."""
    match condition:
        case Comparison(_, left, right) | Logic("not", (Comparison(_, left, right),)):
            return _is_linear(left) and _is_linear(right)
        case Membership(term):
            return type(term) is Variable
        case Table(terms) | Logic("not", (Table(terms),)):
            return not any(isinstance(term, tuple) for term in terms)
    return isinstance(condition, bool)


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
