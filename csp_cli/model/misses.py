"""How far an assignment is from meeting a condition, in words: "needs 3, has 2"."""

from collections import defaultdict
from fractions import Fraction

from csp_cli.model.evaluator import Assignment, Undefined, holds, value
from csp_cli.model.expressions import (
    MIRRORS,
    AllDifferent,
    Comparison,
    Condition,
    Expression,
    Global,
    Logic,
    Membership,
    Number,
    Variable,
)
from csp_cli.model.traversal import variables_of

_DEMANDS = {
    ">=": "needs",
    "=": "needs",
    "<=": "allows",
    ">": "needs more than",
    "<": "allows less than",
}
_MOST_VARIABLES = 4


def miss_of(condition: Condition, assignment: Assignment) -> str:
    """For one that does not hold. It is empty if there is nothing brief to say."""
    try:
        return _sides(condition, assignment) or _values(condition, assignment)
    except (Undefined, OverflowError):
        return ", ".join(filter(None, ["a term has no value", _values(condition, assignment)]))


def as_decimal(number: Number) -> str:
    """Such as 12.5, if a few digits give it exactly, and otherwise such as 1/3."""
    scaled = abs(Fraction(number)) * 10**6
    if number.denominator == 1 or scaled.denominator != 1:
        return str(number)
    whole, part = divmod(scaled.numerator, 10**6)
    return f"{'-' * (number < 0)}{whole}.{part:06}".rstrip("0")


def _sides(condition: Condition, assignment: Assignment) -> str:
    match condition:
        case Comparison(relation, left, right):
            if not variables_of(left, at_most=1):
                left, right, relation = right, left, MIRRORS[relation]
            has, needs = (_spelled(value(side, assignment), left) for side in (left, right))
            if relation == "!=":
                return f"needs anything but {needs}, has {has}"
            return f"{_DEMANDS[relation]} {needs}, has {has}"
        case Membership(term, values, inside) if values.size <= 10 or len(values.intervals) < 5:
            is_named = type(term) is Variable and term.enumeration and values.size <= 10
            listed = " or ".join([_spelled(each, term) for each in values]) if is_named else values
            has = _spelled(value(term, assignment), term)
            return f"needs {'' if inside else 'anything but '}{listed}, has {has}"
        case Logic("->", (_, conclusion)):
            return _sides(conclusion, assignment)
        case Logic("and", parts):
            return miss_of(next(each for each in parts if not holds(each, assignment)), assignment)
        case AllDifferent(terms):
            takers: defaultdict[Number, list[Expression]] = defaultdict(list)
            for term in terms:
                takers[value(term, assignment)].append(term)
            number, sharing = next(each for each in takers.items() if len(each[1]) > 1)
            names = [x.label for each in sharing[:2] for x in variables_of(each, at_most=1)]
            if all(type(each) is Variable for each in sharing[:2]):
                return f"{' and '.join(names)} are both {_spelled(number, sharing[0])}"
            return f"two terms are equal, with {' and '.join(names)}"
        case Global(definition, arguments, constants) if definition.miss:
            lists = [[int(value(term, assignment)) for term in each] for each in arguments]
            return str(definition.miss(*definition.in_order(lists, constants)))
    return ""


def _values(condition: Condition, assignment: Assignment) -> str:
    xs = variables_of(condition, at_most=_MOST_VARIABLES + 1)
    pairs = [f"{x.label} = {_spelled(assignment[x.index], x)}" for x in xs]
    return "has " + ", ".join(pairs) if 0 < len(xs) <= _MOST_VARIABLES else ""


def _spelled(number: Number, like: Expression) -> str:
    if type(like) is Variable and like.boolean and number in (0, 1):
        return "true" if number else "false"
    names = like.enumeration.members if type(like) is Variable and like.enumeration else ()
    is_member = number.denominator == 1 and 1 <= number <= len(names)
    return names[int(number) - 1] if is_member else as_decimal(number)
