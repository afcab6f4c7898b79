"""Linear rows for a flat model's calls. A predicate with no method here has none."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from csp_cli.base.intset import IntSet
from csp_cli.flat.forms import Form, combination
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.atoms import TRUE, Literal
from csp_cli.relaxation.cuts.crowding import relax_distinct
from csp_cli.relaxation.program import ONE, ZERO, LinearProgram, total

if TYPE_CHECKING:
    from csp_cli.propagators.extensional.relation import Relation

Variables = list[int]

_MOST_TUPLES = 1000


def wants_values(predicate: Predicate, xs: Variables, guard: Literal) -> Variables:
    """The variables that should have a column for each value."""
    name, constants = predicate
    if name in ("element", "constant_element"):
        return [xs[-2]]
    if name == "global_constraint":
        return xs[: sum(constants[1][: constants[0].lists_by_value])]
    is_listed = name == "table" and constants[1] and len(constants[0]) <= _MOST_TUPLES
    return xs if is_listed or name in ("alldifferent", "binary_table", "member") else []


class CallRows:
    """A method for each predicate, as in `posting/calls.py`."""

    def __init__(self, program: LinearProgram) -> None:
        self._program, self._variable = program, program.variable

    def defines(self, predicate: Predicate, xs: Variables) -> bool:
        """Ask before any row. The result of a look-up in constants needs no column or row."""
        program = self._program
        if predicate.name != "constant_element" or xs[0] not in program.by_value:
            return False
        goal, result = program.columns[0][0], xs[1]
        if result in program.equals or result == goal or result in program.by_value:
            return False
        program.equals[result] = partial(self._looked_up, xs[0], *predicate.constants)
        return True

    def add(self, predicate: Predicate, xs: Variables, guard: Literal) -> None:
        self._program.poll()
        if predicate.name == "member":
            self.member(xs, predicate.constants[0], self._program.literal(guard))
        elif guard == TRUE and (method := getattr(self, predicate.name, None)):
            method(xs, *predicate.constants)

    def member(self, xs: Variables, values: IntSet, guard: Form) -> None:
        program, [x] = self._program, xs
        if x in program.by_value:
            inside = [test for value, test in program.tests_of(x).items() if value in values]
            program.require_at_most(guard, total(inside))
        elif values:
            program.require_at_most(Form({}, values.min), self._variable(x), guard)
            program.require_at_most(self._variable(x), Form({}, values.max), guard)

    def binary_table(self, xs: Variables, relation: "Relation") -> None:
        """A value needs one of its supports."""
        program = self._program
        if program.by_value.issuperset(xs):
            others, columns = program.tests_of(xs[1]), relation.columns()
            supports = relation.rows()
            for value, test in program.tests_of(xs[0]).items():
                bits = supports.get(value, 0)
                allowed = [others.get(v, ZERO) for at, v in enumerate(columns) if bits >> at & 1]
                program.require_at_most(test, total(allowed))

    def equal(self, xs: Variables) -> None:
        self._program.require_equal(*map(self._variable, xs))

    def constant_element(self, xs: Variables, keys: Sequence[int], values: Sequence[int]) -> None:
        if xs[0] in self._program.by_value:
            self._program.require_equal(self._variable(xs[1]), self._looked_up(xs[0], keys, values))

    def element(self, xs: Variables, first: int) -> None:
        program, (*items, index, result) = self._program, xs
        if index not in program.by_value:
            return
        tests, whole = program.tests_of(index), self._variable(result)
        chosen = [
            (items[at - first], test) for at, test in tests.items() if 0 <= at - first < len(items)
        ]
        for item, test in chosen:
            program.require_equal(whole, self._variable(item), test)
        program.require_at_most(combination([(program.bounds(x)[0], t) for x, t in chosen]), whole)
        program.require_at_most(whole, combination([(program.bounds(x)[1], t) for x, t in chosen]))

    def table(self, xs: Variables, rows: Sequence[Sequence[int]], allowed: bool) -> None:
        """The convex hull: a share for each row, of which each variable is the weighted mean."""
        program = self._program
        if not allowed or len(rows) > _MOST_TUPLES:
            return
        tests = {at: program.tests_of(x) for at, x in enumerate(xs) if x in program.by_value}
        live = [row for row in rows if all(row[at] in own for at, own in tests.items())]
        # Where one variable tells the rows apart, as a grid's cell does, its tests are the shares.
        key = next((at for at in tests if len({row[at] for row in live}) == len(live)), None)
        shares = [program.real(0, 1) if key is None else tests[key][row[key]] for row in live]
        program.require_equal(total(shares), ONE)
        for at, x in enumerate(xs):
            cells = [(row[at], share) for row, share in zip(live, shares, strict=True)]
            if at in tests:
                program.require_shares(x, cells)
            else:
                program.require_equal(self._variable(x), combination(cells))

    def maximum(self, xs: Variables) -> None:
        self._extreme(list(map(self._variable, xs)))

    def minimum(self, xs: Variables) -> None:
        self._extreme([self._variable(x).times(-1) for x in xs])

    def absolute(self, xs: Variables) -> None:
        program, (x, size) = self._program, map(self._variable, xs)
        low, high = program.bounds(xs[0])
        program.require_at_most(x, size)
        program.require_at_most(x.times(-1), size)
        if low < high:  # It lies below the chord.
            chord = combination([(abs(high) - abs(low), x)], high * abs(low) - low * abs(high))
            program.require_at_most(size.times(high - low), chord)

    def product(self, xs: Variables) -> None:
        """McCormick's envelope (1976)."""
        program, (x, y, z) = self._program, map(self._variable, xs)
        for side, a in enumerate(program.bounds(xs[0])):
            for other_side, b in enumerate(program.bounds(xs[1])):
                plane = combination([(b, x), (a, y)], -a * b)
                program.require_at_most(*((plane, z) if side == other_side else (z, plane)))

    def power(self, xs: Variables) -> None:
        """A square lies above the line through any two neighbouring points."""
        program, (low, high) = self._program, self._program.bounds(xs[0])
        if program.bounds(xs[1]) == (2, 2):
            x, square = self._variable(xs[0]), self._variable(xs[2])
            for at in range(low, high, 1 + (high - low) // 50):
                program.require_at_most(combination([(2 * at + 1, x)], -at * (at + 1)), square)
            program.require_at_most(square, combination([(low + high, x)], -low * high))

    def quotient(self, xs: Variables, divisor: int) -> None:
        rest = self._variable(xs[0]).minus(self._variable(xs[1]).times(divisor))
        self._program.require_at_most(ZERO, rest)
        self._program.require_at_most(rest, Form({}, divisor - 1))

    def alldifferent(self, xs: Variables, offsets: Sequence[int], matching: bool) -> None:
        terms = list(zip(xs, offsets, strict=True))
        if self._program.by_value.issuperset(xs):
            self._program.require_distinct(terms)
        else:
            relax_distinct(self._program, terms)

    def global_constraint(
        self, xs: Variables, definition: Any, sizes: Sequence[int], constants: Sequence[Any]
    ) -> None:
        if definition.relax:
            definition.relax(self._program, *definition.of_call(xs, sizes, constants))

    def _looked_up(self, index: int, keys: Sequence[int], values: Sequence[int]) -> Form:
        table = dict(zip(keys, values, strict=True))
        tests = self._program.tests_of(index)
        return combination([(table[key], test) for key, test in tests.items() if key in table])

    def _extreme(self, forms: list[Form]) -> None:
        """The last is the greatest of the others."""
        program, (*parts, result) = self._program, forms
        for part in parts:
            program.require_at_most(part, result)
        lows = [program.span(part)[0] for part in parts]
        program.require_at_most(result, combination([(1, p) for p in parts], max(lows) - sum(lows)))
