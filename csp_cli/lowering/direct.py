"""The commonest constraints, posted without building forms for them.

A flattened model is mostly linear rows, clauses, and those tied to a literal. Anything else, or
anything whose numbers are not small, is declined, and goes the general way.
"""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.domain import is_false, is_same, is_true, negation
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL, UNEQUAL, Atom
from cython.cimports.csp_cli.lowering.row_reader import RowReader, atom_of, is_small
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import TRUE
from csp_cli.lowering.arithmetic import MOST_OPERANDS
from csp_cli.lowering.forms import Row
from csp_cli.lowering.network import Network
from csp_cli.lowering.rows import post_sum, require_row
from csp_cli.model import expressions
from csp_cli.model.expressions import Arithmetic, Comparison, Logic, Variable
from csp_cli.propagators.arithmetic.absolute import Absolute
from csp_cli.propagators.arithmetic.min_max import MinMax
from csp_cli.propagators.arithmetic.product import Product
from csp_cli.propagators.clause import Clause
from csp_cli.propagators.extensional.constant_element import ConstantElement
from csp_cli.propagators.extensional.element import Element
from csp_cli.propagators.linear.antifunctional import AntiFunctional
from csp_cli.propagators.linear.equality import Equality
from csp_cli.propagators.linear.monotonic import Monotonic

# Bound at the C level, which spares a lookup in the module at each use.
_COMPARISON = cython.declare(object, Comparison)
_LOGIC = cython.declare(object, Logic)


@cython.final
@cython.cclass
class Direct(RowReader):
    network: Any
    literals: Any  # the place of the literal made for each row, if constraints may share them

    def __init__(self, network: Network, variables: Sequence[Variable], sharing: bool) -> None:
        RowReader.__init__(self, network, variables)
        self.network = network
        self.literals = {} if sharing else None

    def require_all(self, constraints: Sequence[Any], check: Callable[[], None]) -> list[int]:
        """Post what can be, and return the numbers of the rest."""
        declined = []
        number: Int
        for number in range(len(constraints)):
            condition, _, _, has_reals = cython.cast(tuple, constraints[number])
            self.store.origin = number
            if has_reals or not self._require(condition):
                declined.append(number)
            if not number & 63:
                check()
        return declined

    def require_as_written(self, comparison: Any) -> int:
        """Post a row, whatever its domains. Returns how many variables it has, or -1 to decline."""
        self.as_written = True
        if not self._read_row(comparison):
            return -1
        self._post_row(self.always)
        return length(self.terms)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _require(self, condition: Any) -> cython.bint:
        """False if it is declined. Nothing but helpers has then been posted."""
        if type(condition) is _COMPARISON:
            if self._read_row(condition):
                self._post_row(self.always)
                return True
            return self._post_function(condition)
        if type(condition) is not _LOGIC:
            return False
        operator, operands = cython.cast(tuple, condition)
        if operator == "or":
            return (self._read_atoms(operands) or self._reify(operands)) and self._post_clause()
        if operator == "<->":
            first, second = operands
            return self._tie(second, first, True) or self._tie(first, second, True)
        if operator != "->":
            return False
        if self._tie(operands[0], operands[1], False):
            return True
        return self._reify(operands) and self._post_either(negation(self.atoms[0]), self.atoms[1])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _reify(self, conditions: Any) -> cython.bint:
        """Read atoms, with a new literal for each row among the conditions."""
        for each in conditions:
            is_row: cython.bint = type(each) is _COMPARISON and self._read_row(each)
            if not (is_row or self._read_atom(each)):
                return False
        found = vector[Atom]()
        for each in conditions:
            if not self._read_atom(each):
                self._read_row(each)
                self._make_literal()
            found.push_back(self.atom)
        self.atoms.swap(found)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _make_literal(self) -> cython.bint:
        """Make `atom` true exactly when the row holds."""
        row = [self.relation, self.constant]
        for term in self.terms:
            row += [term.var.id, term.factor]
        key = tuple(row)
        known = self.literals.get(key) if self.literals else None
        place = known or self.store.new_variable(((0, 1),))
        self.atom = Atom(self.store.var(place), AT_LEAST, 1)
        if not known:
            self._post_row(self.atom)
            self._negate_row()
            self._post_row(negation(self.atom))
            if self.literals is not None:
                self.literals[key] = place
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _tie(self, switch: Any, condition: Any, both_ways: cython.bint) -> cython.bint:
        """switch -> condition, and perhaps the converse."""
        if not self._read_atom(switch):
            return False
        guard = self.atom
        if type(condition) is _LOGIC:
            operator, operands = cython.cast(tuple, condition)
            is_or: cython.bint = operator == "or"
            if not ((is_or or operator == "and") and self._read_atoms(operands)):
                return False
            # guard <-> and(atoms) is not guard <-> or(not atoms).
            head = guard if is_or else negation(guard)
            for at in range(length(self.atoms)):
                if not is_or:
                    self.atoms[at] = negation(self.atoms[at])
                if both_ways or not is_or:
                    self._post_either(head, negation(self.atoms[at]))
            if is_or or both_ways:
                self.atoms.push_back(negation(head))
                self._post_clause()
        elif self._read_atom(condition):
            self._post_either(negation(guard), self.atom)
            if both_ways:
                self._post_either(guard, negation(self.atom))
        elif type(condition) is _COMPARISON and self._read_row(condition):
            self._post_row(guard)
            if both_ways:
                self._negate_row()
                self._post_row(negation(guard))
        else:
            return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _post_either(self, one: Atom, other: Atom) -> cython.bint:
        if is_true(one) or is_true(other):
            return True
        literals = [] if is_false(one) else [_literal(one)]
        if not (is_false(other) or is_same(one, other)):
            literals.append(_literal(other))
        Clause(self.store, literals)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _post_clause(self) -> cython.bint:
        literals: dict[Any, None] = {}
        for atom in self.atoms:
            if is_true(atom):
                return True
            if not is_false(atom):
                literals[_literal(atom)] = None
        Clause(self.store, literals)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _post_row(self, switch: Atom) -> cython.bint:
        if is_false(switch):
            return True
        guard = TRUE if is_true(switch) else _literal(switch)
        if length(self.terms) == 2:
            x, a = self.terms[0].var, self.terms[0].factor
            y, b = self.terms[1].var, self.terms[1].factor
            if x.size == 2 and y.size == 2 and not self.as_written:
                return self._post_as_clauses(switch)
            if self.relation == AT_MOST:
                Monotonic(self.store, -a, x.id, b, y.id, -self.constant, guard)
                return True
            if self.relation == UNEQUAL and guard is TRUE:
                AntiFunctional(self.store, a, x.id, -b, y.id, self.constant)
                return True
            if self.relation == EQUAL and a == -b and not self.constant and guard is not TRUE:
                Equality(self.store, x.id, y.id, guard)
                return True
        relation: Any = (
            "<=" if self.relation == AT_MOST else "=" if self.relation == EQUAL else "!="
        )
        coefficients = {term.var.id: term.factor for term in self.terms}
        if length(self.terms) > 2:
            post_sum(self.store, coefficients, relation, self.constant, guard)
        else:
            require_row(self.network, Row(coefficients, relation, self.constant), guard)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _post_as_clauses(self, guard: Atom) -> cython.bint:
        """Over two variables of two values each. It stays arc consistent: a clause rules out each
        value that has no support, and another each remaining pair that breaks the row."""
        x, y = self.terms[0].var, self.terms[1].var
        broken: cython.int = 0  # a bit for each pair
        pair: cython.int
        for pair in range(4):
            one: Int = x.max if pair & 2 else x.min
            other: Int = y.max if pair & 1 else y.min
            total: Int = self.terms[0].factor * one + self.terms[1].factor * other
            if self.relation == AT_MOST:
                holds = total <= self.constant
            else:
                holds = (total == self.constant) == (self.relation == EQUAL)
            if not holds:
                broken |= 1 << pair
        for pair in range(4):
            if not broken >> pair & 1:
                continue
            not_one = atom_of(x, UNEQUAL, x.max if pair & 2 else x.min)
            not_other = atom_of(y, UNEQUAL, y.max if pair & 1 else y.min)
            one_has_support: cython.bint = not broken >> (pair ^ 1) & 1
            other_has_support: cython.bint = not broken >> (pair ^ 2) & 1
            # Two pairs have each value, and the first of them posts its clause.
            if not (one_has_support or pair & 1):
                self._post_either(negation(guard), not_one)
            if not (other_has_support or pair & 2):
                self._post_either(negation(guard), not_other)
            if one_has_support and other_has_support:
                self.atoms.assign(1, negation(guard))
                self.atoms.push_back(not_one)
                self.atoms.push_back(not_other)
                self._post_clause()
        return True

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
            # The two rows differ only in the constant's sign, so both are read or neither.
            for each in (result, -result):
                if result <= 0 or not self._read_row(("!=", term[1][0], each)):
                    return False
                self._post_row(self.always)
            return True
        if relation != "=" or type(result) is not Variable:
            return False
        z: int = self.places[result.index].id
        if type(term) is Arithmetic:
            return self._post_arithmetic(term[0], self._operands(term[1]), z)
        if type(term) is not expressions.Element or len(term.indices) != 1 or not term.items:
            return False
        index, span = self._operands(term.indices), term.ranges[0]
        if index is None or index[0] == z or not is_small(span.start):
            return False
        if all([is_small(item) for item in term.items]):
            ConstantElement(self.store, span, term[0], index[0], z)  # type: ignore[arg-type]
        elif items := self._operands(term.items):
            Element(self.store, items, span.start, index[0], z)
        else:
            return False
        return True

    def _post_arithmetic(self, operator: str, xs: list[int] | None, z: int) -> bool:
        if xs is None or z in xs or len(xs) > MOST_OPERANDS:
            return False
        if operator == "min" or operator == "max":
            MinMax(self.store, list(dict.fromkeys(xs)), z, 1 if operator == "max" else -1)
        elif operator == "abs":
            Absolute(self.store, xs[0], z)
        elif operator == "*" and len(xs) == 2 and xs[0] != xs[1]:
            if all([self.store.bounds(x) == (0, 1) for x in (*xs, z)]):
                Clause(self.store, [(xs[0], AT_MOST, 0), (xs[1], AT_MOST, 0), (z, AT_LEAST, 1)])
                Clause(self.store, [(xs[0], AT_LEAST, 1), (z, AT_MOST, 0)])
                Clause(self.store, [(xs[1], AT_LEAST, 1), (z, AT_MOST, 0)])
            else:
                Product(self.store, xs[0], xs[1], z)
        else:
            return False
        return True

    def _operands(self, terms: Any) -> list[int] | None:
        if not all([type(each) is Variable or is_small(each) for each in terms]):
            return None
        constant = self.network.constant
        return [
            constant(each) if type(each) is int else self.places[each.index].id for each in terms
        ]


@cython.cfunc
def _literal(atom: Atom) -> Any:
    return atom.var.id, atom.kind, atom.value
