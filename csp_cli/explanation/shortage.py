"""Constraints whose totals do not add up: some need more of a sum than the others allow.

The rows are kept as they were written, so that the totals are in the user's units. An LP proposes
how often to count each, and fractions prove it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, lcm
from typing import NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.flat.forms import Form, combination
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, UNEQUAL
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import (
    MIRRORS,
    Comparison,
    Condition,
    Expression,
    Logic,
    Membership,
    Number,
    Sum,
    Variable,
)
from csp_cli.model.model import Constraint
from csp_cli.model.results import Total
from csp_cli.relaxation.farkas import proposed_ray
from csp_cli.relaxation.program import LARGEST, NO_LIMIT, ONE, LinearProgram, total

_MOST_VALUES = 100
_LARGEST_DENOMINATOR = 10_000
_TERMS_OF_A_TOTAL = 3
# By relation: the kind of atom, and what to add to the value.
_ATOMS = {
    "=": (EQUAL, 0), "!=": (UNEQUAL, 0), "<=": (AT_MOST, 0),
    "<": (AT_MOST, -1), ">=": (AT_LEAST, 0), ">": (AT_LEAST, 1),
}  # fmt: skip


class Shortage(NamedTuple):
    """By constraint's place: what it allows of the sum, or if `needs`, what it needs."""

    amounts: dict[int, Fraction]
    needs: set[int]
    from_domains: Fraction  # what they allow, or if negative, what they need
    has_long_row: bool


class _Written(NamedTuple):
    """A constraint's row in the LP is its own times `scale`."""

    place: int
    constant: Number
    scale: int
    terms: int


class _NotLinear(Exception):
    pass


def shortage_in(constraints: Sequence[Constraint], budget: Budget) -> Shortage | None:
    rows = _Rows(constraints, budget)
    program, ray = rows.program, proposed_ray(rows.program)
    sizes = [abs(ray[row]) * rows.written[row].scale for row in ray if row in rows.written]
    unit = min(sizes, default=0.0)
    weights: dict[int, Fraction] = {}
    allowed = Fraction(0)
    for row, multiplier in ray.items() if unit else ():
        scale = rows.written[row].scale if row in rows.written else 1
        weight = Fraction(multiplier * scale / unit).limit_denominator(_LARGEST_DENOMINATOR) / scale
        _, low, high = program.rows[row]
        if weight and abs(limit := high if weight > 0 else low) < NO_LIMIT:
            weights[row] = weight
            allowed += weight * limit
    left = combination(
        [(weight, Form(dict(program.rows[row][0]))) for row, weight in weights.items()]
    )
    excess = program.span(left)[0] - allowed
    if excess <= 0:
        return None
    used = {rows.written[row]: weight for row, weight in weights.items() if row in rows.written}
    signed = {each.place: weight * each.scale * each.constant for each, weight in used.items()}
    needs = {each.place for each, weight in used.items() if weight < 0}
    amounts = {place: -amount if place in needs else amount for place, amount in signed.items()}
    has_long_row = any(each.terms >= _TERMS_OF_A_TOTAL for each in used)
    return Shortage(amounts, needs, -excess - sum(signed.values()), has_long_row)


def totals_of(constraints: Sequence[Constraint], budget: Budget) -> list[Total]:
    """By label, or else by statement. There are none unless they read as amounts of something."""
    shortage = shortage_in(constraints, budget)
    if shortage is None or not shortage.has_long_row:
        return []
    # The numbers behind names are no amounts.
    if any(_adds_names(constraints[place].condition) for place in shortage.amounts):
        return []
    groups: defaultdict[tuple[bool, object], list[int]] = defaultdict(list)
    for place in shortage.amounts:
        origin = constraints[place].origin
        groups[place in shortage.needs, origin.label or origin.location].append(place)
    totals = [
        Total(constraints[places[0]], len(places), needs, _plain(amount))
        for (needs, _), places in groups.items()
        for amount in [sum([shortage.amounts[place] for place in places], Fraction(0))]
    ]
    if rest := shortage.from_domains:
        totals.append(Total(None, 0, rest < 0, _plain(abs(rest))))
    is_natural = all(each.amount >= 0 for each in totals) and len(totals) > 1
    return sorted(totals, key=lambda each: not each.needs) if is_natural else []


def _adds_names(condition: Condition) -> bool:
    sides = (condition.left, condition.right) if isinstance(condition, Comparison) else ()
    terms = [term for side in sides for _, term in _terms_of(side, 1)]
    return any(type(term) is Variable and term.enumeration for term in terms)


def _plain(amount: Fraction) -> Number:
    return amount.numerator if amount.denominator == 1 else amount


class _Rows:
    """The constraints that are linear in variables, and in tests on one variable."""

    def __init__(self, constraints: Sequence[Constraint], budget: Budget) -> None:
        self._store = Store(budget.check)
        self.program = LinearProgram(self._store, 0)
        self.written: dict[int, _Written] = {}  # by row
        self._places: dict[Variable, int] = {}
        self._reals: dict[Variable, Form] = {}
        for place, constraint in enumerate(constraints):
            self.program.poll()
            try:
                self._add(place, constraint.condition)
            except _NotLinear:
                continue
        self.program.tie_literals()

    def _add(self, place: int, condition: Condition) -> None:
        if isinstance(condition, Logic) and condition.operator == "or":
            condition = Comparison(">=", Sum((1,) * len(condition.operands), condition.operands), 1)
        if not isinstance(condition, Comparison) or condition.relation == "!=":
            raise _NotLinear
        relation, left, right = condition
        terms = list(_terms_of(Sum((1, -1), (left, right)), 1))
        signs = Counter(factor > 0 for factor, term in terms if term is not None)
        sign = 1 if signs[True] >= signs[False] else -1
        written = relation if sign > 0 else MIRRORS[relation]
        constant = -sign * sum([factor for factor, term in terms if term is None])
        form = combination([(sign * a, self._form(term)) for a, term in terms if term is not None])
        is_whole = form.denominator == 1 and not any(
            term in self._reals for _, term in terms if type(term) is Variable
        )
        if is_whole and written in ("<", ">"):
            constant = ceil(constant) - 1 if written == "<" else floor(constant) + 1
        scale = lcm(form.denominator, constant.denominator)
        factors = {column: int(a * scale) for column, a in form.coefficients.items()}
        limit = int((constant - form.constant) * scale)
        if max([abs(limit), *map(abs, factors.values())]) <= LARGEST:
            self.written[len(self.program.rows)] = _Written(place, constant, scale, signs.total())
            low, high = (
                (-NO_LIMIT if "<" in written else limit),
                (NO_LIMIT if ">" in written else limit),
            )
            self.program.rows.append((factors, low, high))

    def _form(self, term: Expression) -> Form:
        program = self.program
        match term:
            case bool():
                return Form({}, int(term))
            case Variable(real=None):
                return program.variable(self._place_of(term))
            case Variable(real=(low, high)) if -LARGEST < low <= high < LARGEST:
                if term not in self._reals:
                    self._reals[term] = program.real(floor(low), ceil(high))
                return self._reals[term]
            case Comparison(relation, Variable(real=None) as x, int(value)) if abs(value) < LARGEST:
                kind, step = _ATOMS[relation]
                return program.literal((self._place_of(x), kind, value + step))
            case Membership(Variable(real=None) as x, values, inside) if (
                x.domain.size <= _MOST_VALUES
            ):
                tests = program.tests_of(self._place_of(x)).items()
                return total([test for value, test in tests if (value in values) == inside])
            case Logic("not", (operand,)):
                return ONE.minus(self._form(operand))
        raise _NotLinear

    def _place_of(self, x: Variable) -> int:
        if x not in self._places:
            if not x.domain or max(-x.domain.min, x.domain.max) > LARGEST:
                raise _NotLinear
            self._places[x] = self._store.new_variable(x.domain.intervals)
            self.program.by_value.update([self._places[x]] * (x.domain.size <= _MOST_VALUES))
        return self._places[x]


def _terms_of(term: Expression, weight: Number) -> Iterator[tuple[Number, Expression | None]]:
    """Each with its factor. A constant has None."""
    if isinstance(term, Sum):
        yield weight * term.constant, None
        for factor, part in zip(term.coefficients, term.terms, strict=True):
            yield from _terms_of(part, weight * factor)
    elif isinstance(term, int | Fraction):
        yield weight * term, None
    else:
        yield weight, term
