"""Conditions, flattened: either required, perhaps under a guard, or tied to a literal."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.helpers import Helpers
from cython.cimports.csp_cli.flat.types import (
    Lit,
    as_tuple,
    complement,
    constant_literal,
    is_always,
    literal_of,
)
from cython.cimports.csp_cli.kernel.state.numbers import length
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.forms import Form, row_of
from csp_cli.flat.records import TooLarge
from csp_cli.flattening.arithmetic import excuse_clipping
from csp_cli.flattening.protocol import Provisos
from csp_cli.flattening.relations import Relations
from csp_cli.flattening.terms import Terms
from csp_cli.kernel.state.atoms import Literal
from csp_cli.model.expressions import (
    Arithmetic,
    Comparison,
    Condition,
    Conditional,
    Element,
    Expression,
    Logic,
    Sum,
    Variable,
)

# Bound at the C level, which spares a lookup in the module at each use.
_ARITHMETIC = cython.declare(object, Arithmetic)
_COMPARISON = cython.declare(object, Comparison)
_LOGIC = cython.declare(object, Logic)
_SUM = cython.declare(object, Sum)
_VARIABLE = cython.declare(object, Variable)


@cython.final
@cython.cclass
class Flattener:
    """Without `matching`, alldifferent is as strong as its pairs. `for_search` adds constraints
    that are implied, and that help a search."""

    builder = cython.declare(Builder, visibility="readonly")
    helpers = cython.declare(Helpers, visibility="readonly")
    terms: Any
    relations: Any

    def __init__(self, builder: Builder, matching: bool = True, for_search: bool = False) -> None:
        self.builder, self.helpers = builder, Helpers(builder)
        self.terms = Terms(self)
        self.relations = Relations(self, matching, for_search)

    def require(self, condition: Condition) -> None:
        self._require(condition, constant_literal(True))
        if self.helpers.clipped:
            raise TooLarge

    def require_linear(
        self, constraints: Sequence[Any], numbers: Any, check: Callable[[], None]
    ) -> list[int]:
        """Flatten the constraints that are logic over linear rows. Returns the others' numbers."""
        others = []
        for number in numbers:
            condition = constraints[number][0]
            if _is_linear_logic(condition):
                self.builder.origin = number
                self._require(condition, constant_literal(True))
            else:
                others.append(number)
            if not number & 63:
                check()
        return others

    def require_if_row(self, comparison: Any) -> int:
        """How many variables a linear comparison has. -1 for any other, which is left alone."""
        if type(comparison) is not _COMPARISON or not (
            _is_linear(comparison[1]) and _is_linear(comparison[2])
        ):
            return -1
        self._load_row(comparison, None)
        self.builder.add_row(constant_literal(True))
        return length(self.builder.terms)

    def literal(self, condition: Condition) -> Literal:
        """True exactly when the condition holds."""
        return as_tuple(self._literal(condition))

    def form(self, term: Expression, provisos: Provisos) -> Form:
        """The term as linear in variables and helpers."""
        if type(term) is _VARIABLE:
            return Form({term.index + 1: 1})  # type: ignore[union-attr, operator]
        coefficients: dict[int, Any] = {}
        constant = self._collect(term, 1, coefficients, provisos)
        return Form({x: factor for x, factor in coefficients.items() if factor}, constant)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _require(self, condition: Any, guard: Lit) -> cython.int:
        if type(condition) is _COMPARISON:
            return self._require_comparison(condition, guard)
        if type(condition) is _LOGIC:
            return self._require_logic(condition, guard)
        if is_always(guard) and type(condition) is not bool:
            self.relations.require(condition)
            return 0
        return self.builder.add_binary(complement(guard), self._literal(condition))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _require_comparison(self, comparison: Any, guard: Lit) -> cython.int:
        if _is_absolute_disequation(comparison):
            # Two disequations remove values, where the bounds of an absolute value would not.
            _, absolute, size = comparison
            self._require_comparison(("!=", absolute[1][0], size), guard)
            return self._require_comparison(("!=", absolute[1][0], -size), guard)
        provisos: Provisos = None if is_always(guard) else []
        self._load_row(comparison, provisos)
        self.builder.add_row(guard)
        for proviso in provisos or ():
            self.builder.add_binary(complement(guard), literal_of(proviso))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _require_logic(self, logic: Any, guard: Lit) -> cython.int:
        operator, operands = cython.cast(tuple, logic)
        if operator == "and":
            for each in operands:
                self._require(each, guard)
            return 0
        if operator == "or":
            self._load_members(operands, False)
            return self.builder.tie_any(guard, False)
        if is_always(guard):
            if operator == "->":
                return self._require(operands[1], self._literal(operands[0]))
            if operator == "<->":
                first, second = operands[::-1] if _is_atom(operands[1]) else operands
                return self._tie(self._literal(first), second)
            if operator == "not" and self._forbids(operands[0]):
                return 0
        return self.builder.add_binary(complement(guard), self._literal(logic))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _forbids(self, condition: Any) -> cython.bint:
        """Require that it is false, if that can be done with no literal for it."""
        if type(condition) is not _COMPARISON:
            return self.relations.forbids(condition)  # type: ignore[no-any-return]
        provisos: list[Literal] = []
        form = self.form(condition[1], provisos).minus(self.form(condition[2], provisos))
        is_defined = self.helpers.all_of(provisos)
        self.builder.require_row(row_of(form, condition[0]).opposite(), is_defined)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _tie(self, head: Lit, condition: Any) -> cython.int:
        """head <-> the condition, with no second literal where that can be avoided."""
        builder = self.builder
        if type(condition) is _COMPARISON and _is_linear(condition[1]) and _is_linear(condition[2]):
            self._load_row(condition, None)
            return builder.tie_row(head)
        if type(condition) is _LOGIC and (condition[0] == "or" or condition[0] == "and"):
            self._load_members(condition[1], condition[0] == "and")
            return builder.tie_any(complement(head) if condition[0] == "and" else head, True)
        other = self._literal(condition)
        builder.members.assign(1, other)
        return builder.tie_any(head, True)

    @cython.cfunc
    @cython.exceptval(check=True)
    def _literal(self, condition: Any) -> Lit:
        if type(condition) is bool:
            return constant_literal(condition)
        if type(condition) is _LOGIC:
            return self._literal_of_logic(condition)
        provisos: list[Literal] = []
        if type(condition) is _COMPARISON:
            self._load_row(condition, provisos)
            core = self.helpers.literal_of_row()
        else:
            core = literal_of(self.relations.literal(condition, provisos))
        return literal_of(self.helpers.all_of([as_tuple(core), *provisos])) if provisos else core

    @cython.cfunc
    @cython.exceptval(check=True)
    def _literal_of_logic(self, logic: Any) -> Lit:
        operator, operands = cython.cast(tuple, logic)
        if operator == "not":
            return complement(self._literal(operands[0]))
        self._load_members(operands, operator == "and")
        members = cython.address(self.builder.members)
        if operator == "<->":
            return self._choice(members[0][0], members[0][1], complement(members[0][1]))
        if operator == "if":
            return self._choice(members[0][0], members[0][1], members[0][2])
        if operator == "->":
            members[0][0] = complement(members[0][0])
        any_holds = self.helpers.literal_of_any()
        return complement(any_holds) if operator == "and" else any_holds

    @cython.cfunc
    @cython.exceptval(check=True)
    def _choice(self, condition: Lit, then: Lit, otherwise: Lit) -> Lit:
        result, builder = self.helpers.boolean(), self.builder
        for case in range(4):
            branch = otherwise if case & 2 else then
            builder.members.assign(1, condition if case & 2 else complement(condition))
            builder.members.push_back(branch if case & 1 else complement(branch))
            builder.members.push_back(complement(result) if case & 1 else result)
            builder.add_clause()
        return result

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _load_members(self, conditions: Any, negate: cython.bint) -> cython.int:
        literals = vector[Lit]()
        for each in conditions:
            literal = self._literal(each)
            literals.push_back(complement(literal) if negate else literal)
        self.builder.members.swap(literals)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _load_row(self, comparison: Any, provisos: Any) -> cython.int:
        """With no list for provisos, the comparison has to hold."""
        relation, left, right = cython.cast(tuple, comparison)
        coefficients: dict[int, Any] = {}
        constant = self._collect(left, 1, coefficients, provisos)
        constant += self._collect(right, -1, coefficients, provisos)
        if provisos is None and self.helpers.clipped:
            form = Form({x: factor for x, factor in coefficients.items() if factor}, constant)
            excuse_clipping(self.helpers, row_of(form, relation))
        return self.builder.load_row(coefficients, relation, -constant)

    @cython.cfunc
    def _collect(self, term: Any, factor: Any, total: dict[int, Any], provisos: Any) -> Any:
        """Add factor * term to the coefficients, and return its constant part."""
        if type(term) is _VARIABLE:
            _add(total, term.index + 1, factor)
            return 0
        if type(term) is _SUM:
            factors, parts, constant = cython.cast(tuple, term)
            constant *= factor
            for at in range(len(parts)):
                constant += self._collect(parts[at], factor * factors[at], total, provisos)
            return constant
        if not isinstance(term, tuple):
            return factor * term
        if type(term) is _ARITHMETIC or type(term) is Element or type(term) is Conditional:
            coefficients, constant = self.terms.compound(term, provisos)
        else:
            coefficients, constant = self.helpers.indicator(as_tuple(self._literal(term)))
        for x, coefficient in cython.cast(dict, coefficients).items():
            _add(total, x, factor * coefficient)
        return factor * constant


@cython.cfunc
@cython.exceptval(-1, check=False)
def _add(total: dict[int, Any], x: Any, factor: Any) -> cython.int:
    earlier = total.get(x)
    total[x] = factor if earlier is None else earlier + factor
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_linear_logic(condition: Any) -> cython.bint:
    if type(condition) is _COMPARISON:
        if _is_absolute_disequation(condition):
            return _is_linear(condition[1][1][0])
        return _is_linear(condition[1]) and _is_linear(condition[2])
    if type(condition) is not _LOGIC:
        return type(condition) is bool
    for each in condition[1]:
        if not _is_linear_logic(each):
            return False
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_linear(term: Any) -> cython.bint:
    if type(term) is not _SUM:
        return not isinstance(term, tuple)
    for each in cython.cast(tuple, term)[1]:
        if type(each) is not _VARIABLE:
            return False
    return True


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_atom(condition: Any) -> cython.bint:
    return (
        type(condition) is _COMPARISON
        and type(condition[1]) is _VARIABLE
        and type(condition[2]) is int
    )


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_absolute_disequation(comparison: Any) -> cython.bint:
    """`abs(...) != c`, for a positive c."""
    relation, left, right = cython.cast(tuple, comparison)
    is_absolute = type(left) is _ARITHMETIC and left[0] == "abs"
    return is_absolute and relation == "!=" and type(right) is int and right > 0
