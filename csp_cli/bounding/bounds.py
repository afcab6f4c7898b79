"""Bounds that the constraints put on variables that were declared with none.

Each constraint is read forwards, for the span of each term, and then backwards, for what that
leaves its variables. A choice is tried each way, and keeps the hull.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from math import ceil, floor, inf, isqrt
from typing import NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.bounding import spans
from csp_cli.bounding.spans import EVERYTHING, End, Span, is_finite, plus, scaled
from csp_cli.model.expressions import (
    OPPOSITES,
    Arithmetic,
    Comparison,
    Condition,
    Conditional,
    Element,
    Expression,
    Global,
    Logic,
    Membership,
    Relation,
    Sum,
    Table,
    Variable,
)
from csp_cli.model.traversal import degree_of, is_whole, variables_of

_EITHER_SIDE: tuple[Relation, ...] = "<", ">"

# Bounds can creep for ever. After this many readings of each constraint, on average, only a bound
# that becomes finite is passed on.
_READINGS, _SPARE_READINGS = 4, 200
# Bounds are rounded outward to stay below this, and so are their denominators.
_HUGE = 2**256


class Bounds(NamedTuple):
    """Every solution lies within the `spans`. `is_empty` says that there is none."""

    spans: dict[Variable, Span]
    is_empty: bool = False


class _Empty(Exception):
    """What was required cannot hold."""


def derive_bounds(
    conditions: Sequence[Condition], known: Mapping[Variable, Span], budget: Budget
) -> Bounds:
    """A variable whose span is not `known` has that of its domain."""
    narrower = _Narrower(dict(known), budget)
    readers = defaultdict(list)
    for number, condition in enumerate(conditions):
        for x in variables_of(condition):
            readers[x].append(number)
    queue, waiting = deque(range(len(conditions))), set(range(len(conditions)))
    allowance = _READINGS * len(conditions) + _SPARE_READINGS
    while queue:
        budget.check()
        waiting.remove(number := queue.popleft())
        allowance -= 1
        narrower.changes = {}
        try:
            narrower.require(conditions[number])
        except _Empty:
            return Bounds(narrower.settled, True)
        for x, span in narrower.changes.items():
            before = narrower.settled.get(x, span)
            narrower.settled[x] = span
            if allowance > 0 or sum(map(is_finite, span)) > sum(map(is_finite, before)):
                queue += [each for each in readers[x] if each not in waiting]
                waiting.update(readers[x])
    return Bounds(narrower.settled)


class _Narrower:
    """Reads one constraint at a time. What that narrows is in `changes`."""

    def __init__(self, settled: dict[Variable, Span], budget: Budget) -> None:
        self.settled = settled
        self.changes: dict[Variable, Span] = {}
        self._budget = budget

    def require(self, condition: Condition, truth: bool = True) -> None:
        match condition:
            case Comparison(relation, left, right):
                difference = Sum((1, -1), (left, right))
                if truth:
                    self._compare(relation, difference)
                # Unless it is a polynomial, it may be false by being undefined.
                elif degree_of(difference) is not None:
                    self._compare(OPPOSITES[relation], difference)
            case Logic():
                self._either([partial(self._require_all, way) for way in ways(condition, truth)])
            case Membership(term, values, True) if truth and values:
                self._restrict(term, (values.min, values.max))
            case Table(terms, rows) if truth and rows:
                for term, column in zip(terms, zip(*rows, strict=True), strict=True):
                    self._restrict(term, (min(column), max(column)))
            case Global() if truth:
                for argument, low, high in condition.definition.spans(*condition.in_order()):
                    for term in argument:
                        self._restrict(term, (low, inf if high is None else high))
            case bool() if condition != truth:
                raise _Empty

    def _require_all(self, parts: Iterable[tuple[Condition, bool]]) -> None:
        for condition, truth in parts:
            self.require(condition, truth)

    def _either(self, attempts: Sequence[Callable[[], None]]) -> None:
        self._budget.check()
        before, outcomes = self.changes, []
        for attempt in attempts:
            self.changes = dict(before)
            try:
                attempt()
            except _Empty:
                continue
            outcomes.append(self.changes)
        if not outcomes:
            raise _Empty
        self.changes = before
        for x in outcomes[0]:
            if all(x in each for each in outcomes):
                self._narrow(x, spans.hull([each[x] for each in outcomes]))

    def _compare(self, relation: Relation, difference: Sum) -> None:
        if relation == "!=":
            self._either([partial(self._compare, each, difference) for each in _EITHER_SIDE])
        elif relation in ("<", ">"):
            excess = difference if relation == ">" else Sum((-1,), (difference,))
            if self._span(excess)[1] <= 0:
                raise _Empty
            self._restrict(excess, (int(is_whole(difference)), inf))
        else:
            self._restrict(difference, {"=": (0, 0), "<=": (-inf, 0), ">=": (0, inf)}[relation])

    def _span(self, term: Expression) -> Span:
        """Of the values that it has where it is defined."""
        match term:
            case Variable():
                return self.changes.get(term) or self.settled.get(term) or spans.declared_span(term)
            case int() | Fraction():
                return term, term
            case Sum(coefficients, terms, constant):
                parts = map(scaled, map(self._span, terms), coefficients)
                return reduce(spans.total, parts, (constant, constant))
            case Arithmetic():
                return self._span_of_operation(term) if is_whole(term) else EVERYTHING
            case Conditional(_, then, otherwise):
                return spans.hull([self._span(then), self._span(otherwise)])
            case Element(items):
                return spans.hull(map(self._span, items or (0,)))
        return 0, 1

    def _span_of_operation(self, term: Arithmetic) -> Span:
        operands = list(map(self._span, term.operands))
        match term.operator:
            case "*" if _is_square(term):
                return spans.power(operands[0], (2, 2))
            case "*":
                return reduce(spans.product, operands)
            case "min" | "max":
                low, high = map(min if term.operator == "min" else max, zip(*operands, strict=True))
                return low, high
            case "abs":
                return spans.absolute(operands[0])
        operation = {"div": spans.quotient, "mod": spans.remainder, "^": spans.power}
        return operation[term.operator](*operands)

    def _restrict(self, term: Expression, target: Span) -> None:
        """The term is defined, and its value is within the target."""
        if type(term) is Variable:
            return self._narrow(term, target)
        if type(term) is Sum:
            return self._restrict_sum(term, target)
        low, high = self._span(term)
        target = max(low, target[0]), min(high, target[1])
        if target[0] > target[1]:
            raise _Empty
        match term:
            case Arithmetic() if is_whole(term):
                self._restrict_operands(term, target)
            case Conditional(condition, then, otherwise):
                cases = [(condition, True, then), (condition, False, otherwise)]
                self._either([partial(self._restrict_case, *each, target) for each in cases])
            case Element(items, (indices,), (index,)):
                pairs = zip(indices, items, strict=True)
                cases = [(Comparison("=", index, at), True, item) for at, item in pairs]
                self._either([partial(self._restrict_case, *each, target) for each in cases])
        return None

    def _restrict_case(self, case: Condition, truth: bool, term: Expression, target: Span) -> None:
        self.require(case, truth)
        self._restrict(term, target)

    def _restrict_sum(self, term: Sum, target: Span) -> None:
        parts = list(map(scaled, map(self._span, term.terms), term.coefficients))
        lows, highs = [low for low, _ in parts], [high for _, high in parts]
        least, most = reduce(plus, lows, term.constant), reduce(plus, highs, term.constant)
        if least > target[1] or most < target[0]:
            raise _Empty
        others = zip(_others(lows, term.constant), _others(highs, term.constant), strict=True)
        for a, part, own, (low, high) in zip(*term[:2], parts, others, strict=True):
            left = plus(target[0], -high), plus(target[1], -low)
            is_news = left[0] > own[0] or left[1] < own[1] or isinstance(part, tuple)
            if a and is_news:
                self._restrict(part, scaled(left, spans.reciprocal(a)))

    def _restrict_operands(self, term: Arithmetic, target: Span) -> None:
        low, high = target
        size = spans.magnitude(target)
        match term:
            case Arithmetic("abs", (x,)):
                self._either([partial(self._restrict, x, scaled(target, s)) for s in (1, -1)])
            case Arithmetic("min" | "max", operands):
                for x in operands:
                    self._restrict(x, (low, inf) if term.operator == "min" else (-inf, high))
                self._either([partial(self._restrict, x, target) for x in operands])
            case Arithmetic("*", (x, _)) | Arithmetic("^", (x, 2)) if _is_square(term):
                roots = isqrt(floor(low)), isqrt(floor(high)) if is_finite(high) else inf
                self._restrict(Arithmetic("abs", (x,)), roots)
            case Arithmetic("*", (x, y)):
                for one, other in ((x, y), (y, x)):
                    divisor = self._span(other)
                    if not (low <= 0 <= high and divisor[0] <= 0 <= divisor[1]):
                        self._restrict(one, spans.ratio(target, divisor))
            case Arithmetic("div", (x, y)):
                divisor = self._span(y)
                rest = spans.remainder(EVERYTHING, divisor)
                self._restrict(x, spans.total(spans.product(target, divisor), rest))
            case Arithmetic("^", (base, exponent)) if is_finite(size):
                bits, least = ceil(size).bit_length(), self._span(exponent)[0]
                if least >= 1:
                    self._restrict(base, scaled((-1, 1), 2 ** -(-bits // least)))
                if spans.absolute(self._span(base))[0] >= 2:
                    self._restrict(exponent, (0, bits))

    def _narrow(self, x: Variable, target: Span) -> None:
        before = self._span(x)
        if target[0] > before[1] or target[1] < before[0]:
            raise _Empty
        low = max(before[0], _lower_bound(target[0], x))
        high = min(before[1], -_lower_bound(-target[1], x))
        if low > high:
            raise _Empty
        if (low, high) != before:
            self.changes[x] = low, high


def ways(logic: Logic, truth: bool) -> list[list[tuple[Condition, bool]]]:
    """The ways for it to have this truth. Each gives a truth to some of its operands."""
    operands = logic.operands
    match logic.operator:
        case "not":
            return [[(operands[0], not truth)]]
        case "and" | "or" if (logic.operator == "and") == truth:
            return [[(each, truth) for each in operands]]
        case "and" | "or":
            return [[(each, truth)] for each in operands]
        case "->":
            parts = [(operands[0], not truth), (operands[1], truth)]
            return [[each] for each in parts] if truth else [parts]
        case "<->":
            return [[(operands[0], each), (operands[1], each == truth)] for each in (True, False)]
    return [[(operands[0], each), (operands[2 - each], truth)] for each in (True, False)]


def _is_square(term: Arithmetic) -> bool:
    first, *rest = term.operands
    return rest == [2] if term.operator == "^" else len(rest) == 1 and rest[0] is first


def _lower_bound(end: End, x: Variable) -> End:
    if end < -_HUGE:
        return -inf
    if not x.real:
        return ceil(min(end, _HUGE))
    return min(end if end.denominator < _HUGE else Fraction(floor(end * 2**64), 2**64), _HUGE)


def _others(ends: list[End], constant: End) -> list[End]:
    """For each of some ends on one side, the sum of the constant and all the others."""
    infinite = [end for end in ends if not is_finite(end)]
    finite = sum(filter(is_finite, ends), constant)
    if not infinite:
        return [finite - end for end in ends]
    return [infinite[0] if is_finite(end) or len(infinite) > 1 else finite for end in ends]
