"""Puts linear and Boolean predicates in a Model's typed arrays. `builtins` takes all the rest."""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.model.packed import (
    ALL_OF,
    ANY_OF,
    SUM_AT_MOST,
    SUM_EQUAL,
    SUM_UNEQUAL,
    Packed,
    PackedConstraint,
    PackedTerm,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.model.expressions import Variable

_VARIABLE = cython.declare(object, Variable)
LARGEST_REACH = cython.declare(cython.double, 1e18)

# How a predicate's arguments are laid out, and how many there are without a guard.
COMPARISON = cython.declare(cython.int, 0)
LINEAR = cython.declare(cython.int, 1)
CLAUSE = cython.declare(cython.int, 2)
ARRAY = cython.declare(cython.int, 3)
PAIR = cython.declare(cython.int, 4)
_ARGUMENTS = 2, 3, 2, 1, 2
# With what is added to the constant.
_RELATIONS = {
    "eq": (SUM_EQUAL, 0),
    "ne": (SUM_UNEQUAL, 0),
    "le": (SUM_AT_MOST, 0),
    "lt": (SUM_AT_MOST, -1),
}
_PREDICATES = {
    **{
        f"{kind}{infix}_{name}": (layout, *relation)
        for kind in ("int", "bool")
        for infix, layout in (("", COMPARISON), ("_lin", LINEAR))
        for name, relation in _RELATIONS.items()
    },
    "bool2int": (COMPARISON, SUM_EQUAL, 0),
    "bool_not": (COMPARISON, SUM_UNEQUAL, 0),
    "bool_xor": (COMPARISON, SUM_UNEQUAL, 0),
    "bool_clause": (CLAUSE, ANY_OF, 0),
    "array_bool_or": (ARRAY, ANY_OF, 0),
    "array_bool_and": (ARRAY, ALL_OF, 0),
    "bool_or": (PAIR, ANY_OF, 0),
    "bool_and": (PAIR, ALL_OF, 0),
}


def layout_of(name: str, count: int) -> tuple[int, ...] | None:
    """For a predicate that takes so many arguments. None if it is never packed."""
    plain = _PREDICATES.get(name.removesuffix("_reif").removesuffix("_imp"))
    return plain and (*plain, count > _ARGUMENTS[plain[0]], not name.endswith("_imp"))


class Packer:
    def __init__(self) -> None:
        self.packed = Packed()
        # By variable: how far its values are from 0. The reader adds each.
        self.magnitudes = vector[cython.double]()
        self.current = PackedConstraint(0, 0, 0, 0, 0, 0, 0)
        self.reach = 0.0

    def pack(
        self, layout: tuple[Any, ...], arguments: list[Any], number: cython.int
    ) -> cython.bint:
        """False for arguments that are of the wrong kind, too large, or better folded."""
        kind, shape, shift, has_guard, is_reified = layout
        start, guard = length(self.packed.terms), -1
        if has_guard and not (type(arguments[-1]) is int and arguments[-1] == 1):
            guard = self._index_of(arguments[-1])
            if guard < 0:
                return False
        self.current, self.reach = (
            PackedConstraint(shift, number, start, 0, guard, shape, is_reified),
            0,
        )
        if not self._pack_terms(kind, arguments) or length(self.packed.terms) == start:
            self.packed.terms.resize(start)
            return False
        self.current.size = length(self.packed.terms) - start
        self.packed.constraints.push_back(self.current)
        return True

    def _pack_terms(self, kind: cython.int, arguments: list[Any]) -> cython.bint:
        if kind == COMPARISON:
            return self._add(1, arguments[0]) and self._add(-1, arguments[1])
        if kind == CLAUSE:
            return self._add_tests(arguments[0], 1) and self._add_tests(arguments[1], 0)
        if kind != LINEAR:
            return self._add_tests(arguments[0] if kind == ARRAY else tuple(arguments[:2]), 1)
        weights, terms = arguments[0], arguments[1]
        if type(weights) is not tuple or type(terms) is not tuple or len(weights) != len(terms):
            return False
        for at in range(len(terms)):
            if not self._add(weights[at], terms[at]):
                return False
        return self._add(-1, arguments[2])

    def _add(self, weight: Any, term: Any) -> cython.bint:
        if type(weight) is not int or not -(2**30) < weight < 2**30:
            return False
        factor: Int = weight
        if type(term) is int and -(2**60) < term < 2**60:
            value: Int = term
            self.reach += abs(cython.cast(cython.double, factor) * value)
            self.current.constant -= factor * value if self.reach < LARGEST_REACH else 0
            return self.reach < LARGEST_REACH
        index = self._index_of(term)
        if index < 0:
            return False
        self.reach += abs(factor) * self.magnitudes[index]
        self.packed.terms.push_back(PackedTerm(index, factor))
        return self.reach < LARGEST_REACH

    def _add_tests(self, truths: Any, value: cython.int) -> cython.bint:
        if type(truths) is not tuple:
            return False
        for truth in cython.cast(tuple, truths):
            index = self._index_of(truth)
            if index < 0:
                return False
            self.packed.terms.push_back(PackedTerm(index, value))
        return True

    def _index_of(self, term: Any) -> Int:
        """-1 unless it is an integer variable with modest bounds."""
        if type(term) is not _VARIABLE:
            return -1
        index: Int = term.index
        return index if self.magnitudes[index] < LARGEST_REACH else -1
