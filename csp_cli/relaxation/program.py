"""A linear program in integers, and the encoding of variables and literals as its columns."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import gcd
from typing import Any

from csp_cli.flat.forms import Form, combination
from csp_cli.kernel.state.atoms import AT_LEAST, EQUAL, Literal, negated
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Number

# The factor of each column, and the limits of the sum.
Row = tuple[dict[int, int], int, int]
# Given a value for each column: forms that are positive there, and in no solution.
Separator = Callable[[Sequence[float]], Iterable[Form]]

# The kinds of column that are not an atom as 0 or 1. These match columns.pxd.
WHOLE_VARIABLE, REAL = 4, 5
NO_LIMIT = 2**62
LARGEST = 10**17
ONE, ZERO = Form({}, 1), Form({}, 0)


class LinearProgram:
    """Minimise `offset` plus the `costs`, which is at most the goal. The store is at its root.

    A variable in `by_value` has a column for each value, and one in `equals` is another's form.
    The goal is column 0, and is the constant 0 if there is none.
    """

    def __init__(self, store: Store, goal: int) -> None:
        self._store = store
        self.columns: list[Literal] = [(goal, WHOLE_VARIABLE, 0)]
        self.spans = [store.bounds(goal)]
        self.rows: list[Row] = []
        self.size = 0  # their entries
        self.costs: dict[int, int] = {}
        self.offset = 0
        self.is_goal_exact = True  # whether it equals the cost
        self.separators: list[Separator] = []
        self.by_value: set[int] = set()
        self.equals: dict[int, Callable[[], Form]] = {}
        self._variables: dict[int, Form] = {goal: Form({0: 1})} if goal else {}
        self._values: dict[int, dict[int, Form]] = {}
        # The literals of the other variables, with their columns.
        self._atoms: dict[int, dict[Literal, int]] = {}
        self._reals: set[int] = set()

    def poll(self, work: int = 200) -> None:
        """Count a step of uncompiled work."""
        self._store.spend(work)

    def minimise(self, cost: Form) -> None:
        self.costs = {column: int(factor) for column, factor in cost.coefficients.items()}
        self.offset = int(cost.constant)

    def real(self, low: int, high: int) -> Form:
        """A new column that the store has no variable for, and that need not be whole."""
        self._reals.add(len(self.columns))
        return self._column((0, REAL, 0), low, high)

    def bounds(self, x: int) -> tuple[int, int]:
        return self._store.bounds(x)

    def values(self, x: int) -> list[int]:
        return [v for low, high in self._store.intervals(x) for v in range(low, high + 1)]

    def variable(self, x: int) -> Form:
        if x not in self._variables:
            low, high = self.bounds(x)
            if low == high:
                form = Form({}, low)
            elif x in self.equals:
                form = self.equals.pop(x)()
            else:
                form = self._column((x, WHOLE_VARIABLE, 0), low, high)
            # A form that led back to x has given it a column, which then has to equal the form.
            if self._variables.setdefault(x, form) is not form:
                self.require_equal(self._variables[x], form)
        return self._variables[x]

    def literal(self, literal: Literal) -> Form:
        """1 where it holds, and 0 elsewhere."""
        x, kind, value = literal
        if kind & 1:
            return ONE.minus(self.literal(negated(literal)))
        low, high = self.bounds(x)
        if value > high or (kind == EQUAL and value < low):
            return ZERO
        if low == high or (kind == AT_LEAST and value <= low):
            return ONE
        if high - low == 1:
            is_high = self.variable(x) if not low else self.variable(x).minus(Form({}, low))
            return is_high if value == high else ONE.minus(is_high)
        if x in self.by_value:
            tests = self.tests_of(x)
            if kind == EQUAL:
                return tests.get(value, ZERO)
            return combination([(1, form) for each, form in tests.items() if each >= value])
        atoms = self._atoms.setdefault(x, {})
        if literal not in atoms:
            [atoms[literal]] = self._column(literal, 0, 1).coefficients
        return Form({atoms[literal]: 1})

    def tests_of(self, x: int) -> dict[int, Form]:
        """`x = v` for each of its values."""
        if x not in self._values:
            values = self.values(x)
            if values[-1] - values[0] < 2:
                return {v: self.literal((x, EQUAL, v)) for v in values}
            self._values[x] = {v: self._column((x, EQUAL, v), 0, 1) for v in values}
            self.require_equal(total(self._values[x].values()), ONE)
            self.poll()
        return self._values[x]

    def span(self, form: Form) -> tuple[Number, Number]:
        least = most = form.constant
        for column, factor in form.coefficients.items():
            low, high = self.spans[column]
            least += factor * (low if factor > 0 else high)
            most += factor * (high if factor > 0 else low)
        return least, most

    def require_at_most(self, left: Form, right: Form, guard: Form = ONE) -> None:
        """Where the guard is 1. The big M is as small as the bounds allow."""
        excess = left.minus(right)
        most = self.span(excess)[1]
        if most > 0 and guard != ZERO:
            guarded = excess if guard == ONE else combination([(1, excess), (most, guard)], -most)
            self._add(guarded, False)

    def require_equal(self, left: Form, right: Form, guard: Form = ONE) -> None:
        if guard == ONE:
            self._add(left.minus(right), True)
        else:
            self.require_at_most(left, right, guard)
            self.require_at_most(right, left, guard)

    def require_count(self, xs: Iterable[int], value: int, count: int) -> None:
        self.require_equal(
            total([self.literal((x, EQUAL, value)) for x in xs]), self.variable(count)
        )

    def require_distinct(self, terms: list[tuple[int, int]], but: int | None = None) -> None:
        """The sums x + offset differ, unless they are `but`. Each x must be `by_value`."""
        takers = defaultdict(list)
        for x, offset in terms:
            for value, test in self.tests_of(x).items():
                takers[value + offset].append(test)
        is_tight = len(takers) == len(terms) and but not in takers
        for value, tests in takers.items():
            if value != but:
                (self.require_equal if is_tight else self.require_at_most)(total(tests), ONE)

    def require_shares(self, x: int, shares: Iterable[tuple[int, Form]]) -> None:
        """Each test `x = v` is the sum of the shares that are listed with v."""
        by_value = defaultdict(list)
        for value, share in shares:
            by_value[value].append(share)
        for value, test in self.tests_of(x).items():
            self.require_equal(test, total(by_value[value]))

    def tie_literals(self) -> None:
        """Call last: the rows that tie each variable's column to those of its literals."""
        tied: set[int] = set()
        while pending := [x for x in self._atoms if x not in tied]:
            tied.update(pending)
            for x in pending:
                self.variable(x)
        for x, atoms in list(self._atoms.items()):
            self._tie(x, atoms)
        for x, tests in list(self._values.items()):
            if x in self._variables:
                self.require_equal(self._variables[x], combination(list(tests.items())))

    def _tie(self, x: int, atoms: dict[Literal, int]) -> None:
        (low, high), whole = self.bounds(x), self.variable(x)
        tests = [(v, Form({c: 1})) for (_, kind, v), c in atoms.items() if kind == EQUAL]
        if tests:
            self.require_at_most(total([form for _, form in tests]), ONE)
            self.require_at_most(combination([(v - low, form) for v, form in tests], low), whole)
            self.require_at_most(whole, combination([(v - high, form) for v, form in tests], high))
        steps = sorted([(v, c) for (_, kind, v), c in atoms.items() if kind == AT_LEAST])
        if steps:
            values, forms = [v for v, _ in steps], [Form({c: 1}) for _, c in steps]
            rises = zip(values, [low, *values], forms, strict=False)
            self.require_at_most(combination([(v - u, form) for v, u, form in rises], low), whole)
            rises = zip([*values[1:], high + 1], values, forms, strict=True)
            most = combination([(v - u, form) for v, u, form in rises], values[0] - 1)
            self.require_at_most(whole, most)
            for weaker, stronger in pairwise(forms):
                self.require_at_most(stronger, weaker)

    def _column(self, meaning: Literal, low: int, high: int) -> Form:
        self.columns.append(meaning)
        self.spans.append((low, high))
        return Form({len(self.columns) - 1: 1})

    def _add(self, form: Form, is_equation: bool) -> None:
        """form <= 0, or = 0. Leaving a row out is always safe."""
        self.poll(200 + 20 * len(form.coefficients))
        terms: dict[int, Any] = form.coefficients
        limit: Any = -form.constant
        if self._reals:
            scale = form.denominator
            terms, limit = (
                {c: int(factor * scale) for c, factor in terms.items()},
                int(limit * scale),
            )
        may_round = not is_equation and self._reals.isdisjoint(terms)
        common = gcd(*terms.values(), 0 if may_round else limit)
        if common > 1:
            terms, limit = {c: factor // common for c, factor in terms.items()}, limit // common
        if terms and max(abs(limit), *map(abs, terms.values())) <= LARGEST:
            self.size += len(terms)
            self.rows.append((terms, limit if is_equation else -NO_LIMIT, limit))


def value_at(form: Form, point: Sequence[float]) -> float:
    return float(sum([a * point[c] for c, a in form.coefficients.items()], form.constant))


def total(forms: Iterable[Form]) -> Form:
    return combination([(1, form) for form in forms])
