"""Adds constraints to a flat model, in normal form. Every front end, and presolve, goes through it.

A clause is gathered in `members`. A row is gathered by `begin_row`, `add_term` and `end_row`, or
by `load_row`, and stays loaded until the next. Literals must come from `FlatModel.literal`.
"""

from collections.abc import Callable, Iterable
from typing import Any

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import (
    Call,
    LinearRow,
    Lit,
    LiteralSet,
    Summand,
    are_same,
    as_tuple,
    complement,
    constant_literal,
    is_always,
    is_never,
    literal_of,
    precedes,
)
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL, UNEQUAL
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.forms import Form, Row, row_of
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.atoms import TRUE, Literal

# Just under 2^61, by more than the rounding of a long sum of doubles.
LARGEST_REACH = cython.declare(cython.double, 2.3e18)
# Repeats in a longer clause are found by sorting it.
SHORT_CLAUSE = cython.declare(Int, 16)


class Builder:
    """One that `simplifies` takes fixed variables out of rows, narrows a domain in place of adding
    a bound, and makes clauses of a row over two Booleans. Otherwise each constraint stays as it
    was written, so that a removal can be traced to it."""

    def __init__(self, flat: FlatModel, simplifies: bool, poll: Callable[[], None]) -> None:
        self.flat = flat
        self.poll = poll  # for long work to call
        self.origin = -1
        self.simplifies = simplifies
        self.members = vector[Lit]()
        self.terms = vector[Summand]()
        self.slots = vector[cython.int]()  # by variable: where its term may be
        self.relation, self.constant = AT_MOST, 0
        self.reach = 0.0  # no partial sum of the row is larger
        self.large_row: Row | None = None  # in place of `terms`, if it does not fit in a word
        self.numbered: dict[Any, int] = {}

    def literal(self, x: cython.int, kind: cython.int, value: Any) -> Literal:
        """The value may be of any size."""
        return as_tuple(self.flat.literal(x, kind, min(max(value, 1 - BEYOND), BEYOND - 1)))

    def require_any(self, literals: Iterable[Literal]) -> None:
        written = list(literals)  # Making one may use this builder.
        self.members.clear()
        for literal in written:
            self.members.push_back(literal_of(literal))
        self.add_clause()

    def require_row(self, row: Row, guard: Literal = TRUE) -> None:
        self.load_row(row[0], row[1], row[2])
        self.add_row(literal_of(guard))

    def require_call(self, predicate: Predicate, xs: Iterable[int], guard: Literal = TRUE) -> None:
        arguments = vector[cython.int]()
        for x in xs:
            arguments.push_back(x)
        number = self.number_of(predicate)
        self.add_call(number, arguments.data(), length(arguments), literal_of(guard))

    def add_clause(self) -> cython.int:
        if not self.simplify_members():
            return 0
        flat, size = self.flat, length(self.members)
        if self.simplifies and size == 0:
            flat.is_infeasible = True
        elif self.simplifies and size == 1 and self.members[0].kind != UNEQUAL:
            x, kind, value = self.members[0].var, self.members[0].kind, self.members[0].value
            low = -BEYOND if kind == AT_MOST else value
            flat.narrow(x, low, BEYOND if kind == AT_LEAST else value)
        else:
            flat.clauses.push_back(LiteralSet(length(flat.literals), size, self.origin))
            for member in self.members:
                flat.literals.push_back(member)
        return 0

    def add_binary(self, one: Lit, other: Lit) -> cython.int:
        self.members.assign(1, one)
        self.members.push_back(other)
        return self.add_clause()

    def add_at_most_one(self) -> cython.int:
        flat = self.flat
        start = length(flat.literals)
        for member in self.members:
            if not is_never(member):
                flat.literals.push_back(member)
        size = length(flat.literals) - start
        if size > 2:
            flat.at_most_ones.push_back(LiteralSet(start, size, self.origin))
            return 0
        one, other = constant_literal(False), constant_literal(False)
        if size == 2:
            one, other = flat.literals[start], flat.literals[start + 1]
        flat.literals.resize(start)
        return self.add_binary(complement(one), complement(other))

    def tie_any(self, head: Lit, both_ways: cython.bint) -> cython.int:
        """head -> any of the members, and perhaps the converse."""
        parts = vector[Lit]()
        if both_ways:
            parts = self.members
        self.members.push_back(complement(head))
        self.add_clause()
        for part in parts:
            self.add_binary(head, complement(part))
        return 0

    def begin_row(self, relation: cython.int, constant: Int) -> cython.void:
        self.terms.clear()
        self.relation, self.constant, self.reach = relation, constant, magnitude(constant)
        self.large_row = None

    def add_term(self, factor: Int, x: cython.int) -> cython.bint:
        """False if the row might no longer fit in a word. It must then be given to `load_row`."""
        low, high = self.flat.variables[x].low, self.flat.variables[x].high
        self.reach += cython.cast(cython.double, magnitude(factor)) * max(-low, high, 1)
        if self.reach > LARGEST_REACH:
            return False
        if x >= length(self.slots):
            self.slots.resize(length(self.flat.variables) + length(self.slots))
        slot: Int = self.slots[x]
        if low == high and (self.simplifies or x == 0):
            self.constant -= factor * low
        elif slot < length(self.terms) and self.terms[slot].var == x:
            self.terms[slot].factor += factor
        else:
            self.slots[x] = length(self.terms)
            self.terms.push_back(Summand(x, factor))
        return True

    def end_row(self) -> cython.void:
        """Put it in lowest terms."""
        common: Int = 0
        kept: Int = 0
        for at in range(length(self.terms)):
            rest = magnitude(self.terms[at].factor)
            self.terms[kept] = self.terms[at]
            kept += rest != 0
            while rest and common != 1:
                common, rest = rest, common % rest
        self.terms.resize(kept)
        if common > 1 and self.relation != AT_MOST and self.constant % common:
            self.terms.clear()
            self.constant = 1
        elif common > 1:
            self.constant //= common
            for at in range(kept):
                self.terms[at].factor //= common

    def load_row(self, coefficients: dict[int, Any], relation: str, constant: Any) -> cython.int:
        """For any of the six relations, and numbers of any size, fractions included."""
        kind: cython.int = EQUAL if relation == "=" else UNEQUAL if relation == "!=" else AT_MOST
        sign: Int = -1 if relation == ">" or relation == ">=" else 1
        is_strict: cython.bint = relation == "<" or relation == ">"
        if self._load_words(coefficients, kind, sign, sign * constant - is_strict):
            return 0
        written: Any = relation
        row = row_of(Form({x: a for x, a in coefficients.items() if a}, -constant), written)
        if len(row.coefficients) < 2:
            # Its one factor is 1 or -1, so a constant past every bound is as good as any other.
            self.begin_row(kind, min(max(row.constant, 1 - BEYOND), BEYOND - 1))
            for x, factor in row.coefficients.items():
                self.terms.push_back(Summand(x, factor))
        elif not self._load_words(row.coefficients, kind, 1, row.constant):
            self.large_row = row
        return 0

    def negate_row(self) -> cython.int:
        if self.large_row is not None:
            self.large_row = self.large_row.opposite()
        elif self.relation == AT_MOST:
            self.constant = -self.constant - 1
            for at in range(length(self.terms)):
                self.terms[at].factor = -self.terms[at].factor
        else:
            self.relation ^= 1
        return 0

    def add_row(self, guard: Lit) -> cython.int:
        flat, size = self.flat, length(self.terms)
        if is_never(guard):
            return 0
        if self.large_row is not None:
            coefficients, relation, constant = self.large_row
            predicate = Predicate("large_row", (tuple(coefficients.values()), relation, constant))
            self.require_call(predicate, coefficients, as_tuple(guard))
            return 0
        if size < 2:
            return self.add_binary(complement(guard), self.row_as_literal())
        if size == 2 and self.simplifies:
            x, y = flat.variables[self.terms[0].var], flat.variables[self.terms[1].var]
            if x.high - x.low == 1 and y.high - y.low == 1:
                return self._add_row_as_clauses(guard)
        start = length(flat.summands)
        flat.rows.push_back(
            LinearRow(start, size, self.origin, self.relation, self.constant, guard)
        )
        for term in self.terms:
            flat.summands.push_back(term)
        return 0

    def tie_row(self, head: Lit) -> cython.int:
        """head <-> the row, which is left negated."""
        self.add_row(head)
        self.negate_row()
        return self.add_row(complement(head))

    def is_row_a_literal(self) -> cython.bint:
        return self.large_row is None and length(self.terms) < 2

    def row_as_literal(self) -> Lit:
        if self.terms.empty():
            if self.relation == AT_MOST:
                return constant_literal(self.constant >= 0)
            return constant_literal((self.constant == 0) == (self.relation == EQUAL))
        sign = self.terms[0].factor
        kind: cython.int = AT_LEAST if self.relation == AT_MOST and sign < 0 else self.relation
        return self.flat.literal(self.terms[0].var, kind, sign * self.constant)

    def number_of(self, predicate: Any) -> cython.int:
        """Its place in the model's predicates. Those with no constants are listed once."""
        number = None if predicate[1] else self.numbered.get(predicate)
        if number is None:
            number = len(self.flat.predicates)
            self.flat.predicates.append(predicate)
            if not predicate[1]:
                self.numbered[predicate] = number
        return number

    def add_call(
        self, predicate: cython.int, xs: cython.pointer[cython.int], count: Int, guard: Lit
    ) -> cython.int:
        flat = self.flat
        if not is_never(guard):
            flat.calls.push_back(Call(length(flat.arguments), count, self.origin, predicate, guard))
            for at in range(count):
                flat.arguments.push_back(xs[at])
        return 0

    def simplify_members(self) -> cython.bint:
        """Drop the false and the repeated. False if the clause always holds."""
        members, size = self.members.data(), length(self.members)
        if size > SHORT_CLAUSE:
            sort(self.members.begin(), self.members.end(), precedes)
        kept: Int = 0
        for at in range(size):
            member = members[at]
            if is_always(member):
                return False
            is_new: cython.bint = not is_never(member)
            for other in range(max(kept - SHORT_CLAUSE, 0), kept):
                if members[other].var == member.var:
                    if are_same(members[other], complement(member)):
                        return False
                    is_new &= not are_same(members[other], member)
            members[kept] = member
            kept += is_new
        self.members.resize(kept)
        return True

    def _load_words(
        self, coefficients: dict[int, Any], relation: cython.int, sign: Int, constant: Any
    ) -> cython.bint:
        if not _is_word(constant):
            return False
        self.begin_row(relation, constant)
        for x, factor in coefficients.items():
            if not (_is_word(factor) and self.add_term(sign * cython.cast(Int, factor), x)):
                return False
        self.end_row()
        return True

    def _add_row_as_clauses(self, guard: Lit) -> cython.int:
        """Over two variables of two values each. It stays arc consistent: a clause rules out each
        value that has no support, and another each remaining pair that breaks the row."""
        flat, first, second = self.flat, self.terms[0], self.terms[1]
        x, y = flat.variables[first.var], flat.variables[second.var]
        broken: cython.int = 0  # a bit for each pair
        pair: cython.int
        for pair in range(4):
            total = first.factor * (x.low + (pair >> 1)) + second.factor * (y.low + (pair & 1))
            if self.relation == AT_MOST:
                holds = total <= self.constant
            else:
                holds = (total == self.constant) == (self.relation == EQUAL)
            if not holds:
                broken |= 1 << pair
        for pair in range(4):
            if not broken >> pair & 1:
                continue
            not_one = flat.literal(first.var, UNEQUAL, x.low + (pair >> 1))
            not_other = flat.literal(second.var, UNEQUAL, y.low + (pair & 1))
            one_has_support: cython.bint = not broken >> (pair ^ 1) & 1
            other_has_support: cython.bint = not broken >> (pair ^ 2) & 1
            # Two pairs have each value, and the first of them adds its clause.
            if not (one_has_support or pair & 1):
                self.add_binary(complement(guard), not_one)
            if not (other_has_support or pair & 2):
                self.add_binary(complement(guard), not_other)
            if one_has_support and other_has_support:
                self.members.assign(1, complement(guard))
                self.members.push_back(not_one)
                self.members.push_back(not_other)
                self.add_clause()
        return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_word(number: Any) -> cython.bint:
    return type(number) is int and -(2**61) < number < 2**61
