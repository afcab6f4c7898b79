"""Builds the Model's conditions, folding what is constant."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms.values import Value, as_number, is_condition, is_number
from csp_cli.frontends.csp.syntax.tree import Span
from csp_cli.model.expressions import (
    Comparison,
    Condition,
    Conditional,
    Expression,
    Logic,
    Membership,
    Number,
    Relation,
)

_COMPARE: dict[Relation, Callable[[Number, Number], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def comparison(relation: Relation, left: Expression, right: Expression) -> Condition:
    if is_number(left) and is_number(right):
        return _COMPARE[relation](left, right)
    return Comparison(relation, left, right)


def membership(term: Expression, values: IntSet, inside: bool) -> Condition:
    if is_number(term):
        return (type(term) is int and term in values) == inside
    return Membership(term, values, inside)


def negation(operand: Condition) -> Condition:
    return not operand if type(operand) is bool else Logic("not", (operand,))


def junction(connective: Literal["and", "or"], operands: Iterable[Condition]) -> Condition:
    """Stops taking operands at the first one that settles it."""
    decisive = connective == "or"
    undecided = []
    for operand in operands:
        if operand is decisive:
            return decisive
        if type(operand) is not bool:
            undecided.append(operand)
    if len(undecided) > 1:
        return Logic(connective, tuple(undecided))
    return undecided[0] if undecided else not decisive


def implication(premise: Condition, conclusion: Condition) -> Condition:
    if type(premise) is bool or type(conclusion) is bool:
        return junction("or", (negation(premise), conclusion))
    return Logic("->", (premise, conclusion))


def equivalence(left: Condition, right: Condition) -> Condition:
    if type(left) is bool:
        return right if left else negation(right)
    if type(right) is bool:
        return left if right else negation(left)
    return Logic("<->", (left, right))


def parity(operands: Sequence[Condition]) -> Condition:
    """Whether an odd number hold. It is a balanced tree, so that its length is not depth."""
    if len(operands) == 1:
        return operands[0]
    middle = len(operands) // 2
    return negation(equivalence(parity(operands[:middle]), parity(operands[middle:])))


def choice(test: Condition, then: Value, otherwise: Value, branches: Iterable[Span]) -> Expression:
    """An `if` whose test is not constant."""
    if is_condition(then) and is_condition(otherwise):
        return Logic("if", (test, then, otherwise))
    first, second = branches
    return Conditional(test, as_number(then, first), as_number(otherwise, second))
