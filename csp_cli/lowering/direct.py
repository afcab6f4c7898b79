"""The commonest constraints, posted without building forms for them.

A flattened model is mostly linear rows, clauses, and those tied to a literal. Anything else, or
anything whose numbers are not small, is declined, and goes the general way.
"""

from collections.abc import Sequence
from math import gcd
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.domain import is_false, is_fixed, is_true
from cython.cimports.csp_cli.kernel.numbers import Int, magnitude
from cython.cimports.csp_cli.kernel.store import Store
from cython.cimports.csp_cli.kernel.types import AT_LEAST, AT_MOST, EQUAL, UNEQUAL, Atom, Var
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel import atoms
from csp_cli.kernel.atoms import FALSE, TRUE, Literal
from csp_cli.lowering.forms import Form, Row, row_of
from csp_cli.lowering.network import Network
from csp_cli.lowering.rows import ROW_PROPAGATORS, require_row
from csp_cli.model import expressions
from csp_cli.model.expressions import Arithmetic, Comparison, Logic, Sum, Variable
from csp_cli.propagators.absolute import Absolute
from csp_cli.propagators.clause import Clause
from csp_cli.propagators.element import Element
from csp_cli.propagators.equality import Equality
from csp_cli.propagators.extremum import Extremum
from csp_cli.propagators.lookup import Lookup
from csp_cli.propagators.monotonic import Monotonic
from csp_cli.propagators.product import Product

SMALL = cython.declare(Int, 2**30)
_AT_MOST: Any = "<="
_KINDS = {
    "=": (atoms.EQUAL, 0),
    "!=": (atoms.UNEQUAL, 0),
    "<=": (atoms.AT_MOST, 0),
    ">=": (atoms.AT_LEAST, 0),
    "<": (atoms.AT_MOST, -1),
    ">": (atoms.AT_LEAST, 1),
}


@cython.final
@cython.cclass
class Direct:
    network: Any
    store: Store
    places: vector[Int]  # by the model's variable

    def __init__(self, network: Network, variables: Sequence[Variable]) -> None:
        self.network = network
        self.store = network.store
        for variable in variables:
            self.places.push_back(network.place(variable))

    def require(self, condition: Any) -> bool:
        """False if it is declined. Nothing has then been posted."""
        kind = type(condition)
        if kind is Comparison:
            if row := self._row(condition):
                self._post_row(row, TRUE)
                return True
            return self._post_function(condition)
        if kind is not Logic:
            return False
        operator, operands = condition
        if operator == "or":
            literals = self._literals(operands)
            if literals is not None:
                self._post_clause(literals)
            return literals is not None
        if operator == "<->":
            return self._tie(operands[1], operands[0], True) or self._tie(
                operands[0], operands[1], True
            )
        return operator == "->" and self._tie(operands[0], operands[1], False)

    def _tie(self, switch: Any, condition: Any, both_ways: bool) -> bool:
        """switch -> condition, and perhaps the converse."""
        guard = self._literal(switch)
        if guard is None:
            return False
        if type(condition) is Logic and condition[0] in ("or", "and"):
            literals = self._literals(condition[1])
            if literals is None:
                return False
            is_or = condition[0] == "or"
            if is_or or both_ways:
                wide = [_negated(guard), *literals] if is_or else [guard, *map(_negated, literals)]
                self._post_clause(wide)
            for each in literals if both_ways or not is_or else ():
                self._post_clause([guard, _negated(each)] if is_or else [_negated(guard), each])
        elif (literal := self._literal(condition)) is not None:
            self._post_clause([_negated(guard), literal])
            if both_ways:
                self._post_clause([guard, _negated(literal)])
        elif type(condition) is Comparison and (row := self._row(condition)):
            self._post_row(row, guard)
            if both_ways:
                self._post_row(row.opposite(), _negated(guard))
        else:
            return False
        return True

    def _literals(self, conditions: Any) -> list[Literal] | None:
        literals = [self._literal(each) for each in conditions]
        return None if None in literals else literals  # type: ignore[return-value]

    def _literal(self, condition: Any) -> Literal | None:
        if type(condition) is not Comparison:
            return TRUE if condition is True else FALSE if condition is False else None
        relation, left, right = condition
        if type(left) is not Variable or type(right) is not int or not -SMALL < right < SMALL:
            return None
        kind, step = _KINDS[relation]
        return self._atom(self.store.var(self.places[left.index]), kind, right + step)

    @cython.cfunc
    def _atom(self, x: Var, kind: cython.int, value: Int) -> Literal:
        atom = Atom(x, kind, value)
        if is_true(atom) or is_false(atom):
            return TRUE if is_true(atom) else FALSE
        # As a bound where it can be, which wakes less.
        if kind >= EQUAL and x.max - x.min == 1:
            is_high: cython.bint = (value == x.max) == (kind == EQUAL)
            atom = Atom(x, AT_LEAST, x.max) if is_high else Atom(x, AT_MOST, x.min)
        return x.id, atom.kind, atom.value

    def _post_clause(self, literals: list[Literal]) -> None:
        if TRUE not in literals:
            Clause(self.store, [each for each in dict.fromkeys(literals) if each is not FALSE])

    def _row(self, comparison: Any) -> Row | None:
        """In lowest terms, with fixed variables taken into the constant."""
        relation, left, right = comparison
        sign: Int = -1 if relation == ">" or relation == ">=" else 1
        coefficients: dict[int, int] = {}
        constant: Int = -1 if relation == "<" or relation == ">" else 0
        reach: cython.double = 0
        factor: Int
        for side in (left, right):
            kind = type(side)
            if kind is not Sum and kind is not Variable and kind is not int:
                return None
            factors, terms, offset = (
                side if kind is Sum else ((), (), side) if kind is int else ((1,), (side,), 0)
            )
            if type(offset) is not int or not -(2**52) < offset < 2**52:
                return None
            constant -= sign * cython.cast(Int, offset)
            for at in range(len(terms)):
                number, term = factors[at], terms[at]
                if (
                    type(term) is not Variable
                    or type(number) is not int
                    or not -SMALL < number < SMALL
                ):
                    return None
                factor = number
                x = self.store.var(self.places[term.index])
                reach += cython.cast(cython.double, magnitude(factor)) * max(-x.min, x.max, 1)
                if reach > 1e18:
                    return None
                if is_fixed(x):
                    constant -= sign * factor * x.min
                elif total := coefficients.get(x.id, 0) + sign * factor:
                    coefficients[x.id] = total
                else:
                    coefficients.pop(x.id, None)
            sign = -sign
        if relation != "=" and relation != "!=":
            relation = _AT_MOST
        if gcd(*coefficients.values()) > 1:
            return row_of(Form(dict(coefficients), -constant), relation)
        return tuple.__new__(Row, (coefficients, relation, constant))

    def _post_row(self, row: Row, guard: Literal) -> None:
        coefficients, relation, constant = row
        if guard is FALSE:
            return
        if len(coefficients) > 2:
            ROW_PROPAGATORS[relation](self.store, coefficients, constant, guard)
        elif len(coefficients) < 2:
            require_row(self.network, row, guard)
        else:
            (x, a), (y, b) = coefficients.items()
            if max(self.store.var(x).size, self.store.var(y).size) == 2:
                self._post_as_clauses(row, guard)
            elif relation == "<=":
                Monotonic(self.store, -a, x, b, y, -constant, guard)
            elif relation == "=" and a == -b and not constant and guard is not TRUE:
                Equality(self.store, x, y, guard)
            else:
                require_row(self.network, row, guard)

    def _post_as_clauses(self, row: Row, guard: Literal) -> None:
        """One for each pair of the two variables' two values that breaks the row."""
        (x, a), (y, b) = row.coefficients.items()
        for one in self.store.bounds(x):
            for other in self.store.bounds(y):
                excess = a * one + b * other - row.constant
                if excess > 0 if row.relation == "<=" else (excess == 0) != (row.relation == "="):
                    first = self._atom(self.store.var(x), UNEQUAL, one)
                    second = self._atom(self.store.var(y), UNEQUAL, other)
                    self._post_clause([_negated(guard), first, second])

    def _post_function(self, comparison: Any) -> bool:
        """z = f(...) over plain operands needs no helper, and abs(...) != c is two rows."""
        relation, term, result = comparison
        if type(term) is Variable and relation == "=":
            term, result = result, term
        if (
            type(term) is Arithmetic
            and term[0] == "abs"
            and relation == "!="
            and type(result) is int
        ):
            rows = [self._row(("!=", term[1][0], each)) for each in (result, -result)]
            for row in rows if result > 0 and None not in rows else ():
                self._post_row(row, TRUE)  # type: ignore[arg-type]
            return result > 0 and None not in rows
        if relation != "=" or type(result) is not Variable:
            return False
        z = self.places[result.index]
        if type(term) is Arithmetic:
            return self._post_arithmetic(term[0], self._operands(term[1]), z)
        if type(term) is not expressions.Element or len(term.indices) != 1 or not term.items:
            return False
        index, span = self._operands(term.indices), term.ranges[0]
        if index is None or index[0] == z or abs(span.start) > SMALL:
            return False
        if all([type(item) is int and -SMALL < item < SMALL for item in term.items]):
            Lookup(self.store, span, term[0], index[0], z)  # type: ignore[arg-type]
        elif items := self._operands(term.items):
            Element(self.store, items, span.start, index[0], z)
        else:
            return False
        return True

    def _post_arithmetic(self, operator: str, xs: list[int] | None, z: int) -> bool:
        if xs is None or z in xs:
            return False
        if operator == "min" or operator == "max":
            Extremum(self.store, list(dict.fromkeys(xs)), z, 1 if operator == "max" else -1)
        elif operator == "abs":
            Absolute(self.store, xs[0], z)
        elif operator == "*" and len(xs) == 2 and xs[0] != xs[1]:
            if all([self.store.bounds(x) == (0, 1) for x in (*xs, z)]):
                self._post_clause([(xs[0], AT_MOST, 0), (xs[1], AT_MOST, 0), (z, AT_LEAST, 1)])
                self._post_clause([(xs[0], AT_LEAST, 1), (z, AT_MOST, 0)])
                self._post_clause([(xs[1], AT_LEAST, 1), (z, AT_MOST, 0)])
            else:
                Product(self.store, xs[0], xs[1], z)
        else:
            return False
        return True

    def _operands(self, terms: Any) -> list[int] | None:
        if not all(
            [
                type(each) is Variable or (type(each) is int and -SMALL < each < SMALL)
                for each in terms
            ]
        ):
            return None
        constant = self.network.constant
        return [constant(each) if type(each) is int else self.places[each.index] for each in terms]


def _negated(literal: Literal) -> Literal:
    if literal is TRUE or literal is FALSE:
        return FALSE if literal is TRUE else TRUE
    x, kind, value = literal
    return x, kind ^ 1, value + (-1 if kind == AT_LEAST else kind == AT_MOST)
