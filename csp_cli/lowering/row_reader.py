"""Comparisons over plain variables and small numbers, read as atoms or as linear rows."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.domain import is_fixed, negation
from cython.cimports.csp_cli.kernel.state.numbers import Int, length, magnitude
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    UNEQUAL,
    Atom,
    Term,
    Var,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import TRUE
from csp_cli.lowering.network import Network
from csp_cli.model.expressions import Comparison, Sum, Variable

# Bound at the C level, which spares a lookup in the module at each use.
_COMPARISON = cython.declare(object, Comparison)
_SUM = cython.declare(object, Sum)
_VARIABLE = cython.declare(object, Variable)


class RowReader:
    """Each `_read` says whether it could. What it read is then in `atom`, in `atoms`, or in the
    row `terms relation constant`."""

    def __init__(self, network: Network, variables: Sequence[Variable]) -> None:
        self.store = network.store
        self.atom = self.always = Atom(self.store.var(TRUE[0]), TRUE[1], TRUE[2])
        self.atoms = vector[Atom]()
        self.terms = vector[Term]()
        self.relation, self.constant = AT_MOST, 0
        self.reach = 0.0  # of the row's sum
        self.as_written = False  # whether a fixed variable keeps its term
        self.slots = vector[cython.int](len(self.store), 0)  # by place: where its term may be
        self.places = vector[Var]()  # by the model's variable
        for place in range(1, len(variables) + 1):
            self.places.push_back(self.store.var(place))
        for alias, leader in network.aliases.items():
            self.places[alias - 1] = self.store.var(leader)

    def _read_atoms(self, conditions: Any) -> cython.bint:
        self.atoms.clear()
        for each in conditions:
            if not self._read_atom(each):
                return False
            self.atoms.push_back(self.atom)
        return True

    def _read_atom(self, condition: Any) -> cython.bint:
        if type(condition) is not _COMPARISON:
            self.atom = self.always if condition is True else negation(self.always)
            return condition is True or condition is False
        relation, left, right = cython.cast(tuple, condition)
        if type(left) is not _VARIABLE or not is_small(right):
            return False
        kind = _kind(relation)
        step: Int = 0 if not _is_strict(relation) else 1 if kind == AT_LEAST else -1
        self.atom = atom_of(self.places[left.index], kind, cython.cast(Int, right) + step)
        return True

    def _read_row(self, comparison: Any) -> cython.bint:
        """In lowest terms, with fixed variables taken into the constant."""
        relation, left, right = cython.cast(tuple, comparison)
        kind = _kind(relation)
        sign: Int = -1 if kind == AT_LEAST else 1
        self.relation = AT_MOST if kind == AT_LEAST else kind
        self.constant = -1 if _is_strict(relation) else 0
        self.reach = 0
        self.terms.clear()
        if not (self._read_side(left, sign) and self._read_side(right, -sign)):
            return False
        common: Int = 0
        kept: Int = 0
        for at in range(length(self.terms)):
            if self.terms[at].factor:
                common = _gcd(common, magnitude(self.terms[at].factor))
                self.terms[kept] = self.terms[at]
                kept += 1
        self.terms.resize(kept)
        if common > 1 and self.relation != AT_MOST and self.constant % common:
            self.terms.clear()
            self.constant = 1
        elif common > 1:
            self.constant //= common
            for at in range(kept):
                self.terms[at].factor //= common
        return True

    def _read_side(self, side: Any, sign: Int) -> cython.bint:
        if type(side) is _VARIABLE:
            return self._add_term(sign, side)
        offset = side
        if type(side) is _SUM:
            factors, terms, offset = cython.cast(tuple, side)
            for at in range(len(terms)):
                if type(terms[at]) is not _VARIABLE or not is_small(factors[at]):
                    return False
                if not self._add_term(sign * cython.cast(Int, factors[at]), terms[at]):
                    return False
        if type(offset) is not int or not -(2**52) < offset < 2**52:
            return False
        self.constant -= sign * cython.cast(Int, offset)
        return True

    def _add_term(self, factor: Int, variable: Any) -> cython.bint:
        x: Var = self.places[variable.index]
        self.reach += cython.cast(cython.double, magnitude(factor)) * max(-x.min, x.max, 1)
        if self.reach > 1e18:
            return False
        slot: Int = self.slots[x.id]
        if is_fixed(x) and not self.as_written:
            self.constant -= factor * x.min
        elif slot < length(self.terms) and self.terms[slot].var == x:
            self.terms[slot].factor += factor
        else:
            self.slots[x.id] = length(self.terms)
            self.terms.push_back(Term(x, factor))
        return True

    def _negate_row(self) -> cython.void:
        if self.relation != AT_MOST:
            self.relation ^= 1
            return
        self.constant = -self.constant - 1
        for at in range(length(self.terms)):
            self.terms[at].factor = -self.terms[at].factor


def atom_of(x: Var, kind: cython.int, value: Int) -> Atom:
    """As a bound where it can be, which wakes less."""
    if kind >= EQUAL and x.max - x.min == 1 and x.min <= value <= x.max:
        is_high: cython.bint = (value == x.max) == (kind == EQUAL)
        return Atom(x, AT_LEAST, x.max) if is_high else Atom(x, AT_MOST, x.min)
    return Atom(x, kind, value)


def is_small(number: Any) -> cython.bint:
    return type(number) is int and -(2**30) < number < 2**30


@cython.cfunc
@cython.exceptval(-1, check=False)
def _kind(relation: str) -> cython.int:
    first: cython.int = ord(relation[0])
    if first == ord("=") or first == ord("!"):
        return EQUAL if first == ord("=") else UNEQUAL
    return AT_MOST if first == ord("<") else AT_LEAST


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_strict(relation: str) -> cython.bint:
    return len(relation) == 1 and ord(relation[0]) != ord("=")


@cython.cfunc
@cython.exceptval(check=False)
def _gcd(a: Int, b: Int) -> Int:
    while b:
        a, b = b, a % b
    return a
