"""The commonest kinds of expression, as compiled objects that are called with each binding.

Each deals with integers and plain variables itself, and leaves all else, errors included, to the
general function that it is given or names.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.model.nodes import node2, node3

from csp_cli.frontends.csp.expansion.terms import arithmetic, conditions
from csp_cli.frontends.csp.expansion.terms.indexing import Indexer
from csp_cli.frontends.csp.expansion.terms.values import Array, as_number
from csp_cli.model.expressions import Arithmetic, Comparison, Logic, Sum, Variable

# Bound at the C level, which spares a lookup in the module at each use.
_ARRAY = cython.declare(object, Array)
_VARIABLE = cython.declare(object, Variable)


@cython.cclass
class Quick:
    """Its subclasses call each other without Python's calling protocol."""

    def __call__(self, bound: Any) -> Any:
        return self.at(bound)

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        raise NotImplementedError


@cython.cfunc
@cython.exceptval(-1, check=False)
def _is_small(number: Any) -> cython.bint:
    """Whether it is an integer too small for a product of two to near the limit on constants."""
    return type(number) is int and -(2**30) < number < 2**30


@cython.cfunc
@cython.inline
def _expand(part: Any, bound: Any) -> Any:
    return cython.cast(Quick, part).at(bound) if isinstance(part, Quick) else part(bound)


@cython.final
@cython.cclass
class Constant(Quick):
    value: Any

    def __init__(self, value: Any) -> None:
        self.value = value

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        return self.value


@cython.final
@cython.cclass
class BoundName(Quick):
    slot: cython.int

    def __init__(self, slot: cython.int) -> None:
        self.slot = slot

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        return bound[self.slot]


@cython.final
@cython.cclass
class AsNumber(Quick):
    part: Any
    where: Any

    def __init__(self, part: Any, where: Any) -> None:
        self.part, self.where = part, where

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        value = _expand(self.part, bound)
        is_plain = type(value) is _VARIABLE or type(value) is int or type(value) is Sum
        return value if is_plain else as_number(value, self.where)


@cython.final
@cython.cclass
class Picked(Quick):
    """`m[i, j]`. `where` has the arguments of its Indexer."""

    array: Any
    indices: list[Any]
    where: Any

    def __init__(self, array: Any, indices: list[Any], where: tuple[Any, ...]) -> None:
        self.array, self.indices, self.where = array, indices, where

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        cell = array = _expand(self.array, bound)
        indices = [_expand(each, bound) for each in self.indices]
        for index in indices:
            if type(index) is not int or type(cell) is not _ARRAY:
                return Indexer(*self.where).pick(array, indices)
            position, items = index - cell.start, cell.items
            if not 0 <= position < len(items):
                return Indexer(*self.where).pick(array, indices)
            cell = items[position]
        return cell


@cython.final
@cython.cclass
class Added(Quick):
    """A few operands of any kind, each with the sign 1 or -1."""

    signs: list[int]
    terms: list[Any]
    where: Any
    shared: Any  # the last coefficients, which a loop mostly repeats

    def __init__(self, signs: list[int], terms: list[Any], where: Any) -> None:
        self.signs, self.terms, self.where = signs, terms, where

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        operands = [_expand(each, bound) for each in self.terms]
        coefficients: list[Any] = []
        terms: list[Any] = []
        constant: Any = 0
        for at in range(len(operands)):
            operand, sign = operands[at], self.signs[at]
            if type(operand) is _VARIABLE:
                coefficients.append(sign)
                terms.append(operand)
            elif type(operand) is int:
                constant += sign * operand
            elif type(operand) is Sum and type(operand[2]) is int:
                coefficients += operand[0] if sign == 1 else [-each for each in operand[0]]
                terms += operand[1]
                constant += sign * operand[2]
            elif type(operand) is Arithmetic:
                coefficients.append(sign)
                terms.append(operand)
            else:
                return arithmetic.added(self.signs, operands, self.where)
        if not _is_small(constant) or (len(terms) == 1 and not constant):
            return arithmetic.added(self.signs, operands, self.where)
        if not terms:
            return constant
        if (made := tuple(coefficients)) != self.shared:
            self.shared = made
        return node3(Sum, self.shared, tuple(terms), constant)


@cython.final
@cython.cclass
class Multiplied(Quick):
    left: Any
    right: Any
    where: Any

    def __init__(self, left: Any, right: Any, where: Any) -> None:
        self.left, self.right, self.where = left, right, where

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        left, right = _expand(self.left, bound), _expand(self.right, bound)
        if _is_small(left):
            if type(right) is _VARIABLE:
                return right if left == 1 else node3(Sum, (left,), (right,), 0)
            if _is_small(right):
                return left * right
        elif type(left) is _VARIABLE and _is_small(right):
            return left if right == 1 else node3(Sum, (right,), (left,), 0)
        elif type(left) is _VARIABLE and type(right) is _VARIABLE:
            return node2(Arithmetic, "*", (left, right))
        return arithmetic.product((left, right), self.where)


@cython.final
@cython.cclass
class Compared(Quick):
    relation: Any
    left: Any
    right: Any

    def __init__(self, relation: str, left: Any, right: Any) -> None:
        self.relation, self.left, self.right = relation, left, right

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        left, right = _expand(self.left, bound), _expand(self.right, bound)
        if type(left) is _VARIABLE or isinstance(left, tuple):
            return node3(Comparison, self.relation, left, right)
        return conditions.comparison(self.relation, left, right)


@cython.final
@cython.cclass
class Joined(Quick):
    """By `and` or by `or`."""

    connective: Any
    operands: list[Any]

    def __init__(self, connective: str, operands: list[Any]) -> None:
        self.connective, self.operands = connective, operands

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        operands = [_expand(each, bound) for each in self.operands]
        for operand in operands:
            if type(operand) is bool:
                return conditions.junction(self.connective, operands)
        return node2(Logic, self.connective, tuple(operands))


@cython.final
@cython.cclass
class Listed(Quick):
    """The list of what each part expands to."""

    parts: list[Any]

    def __init__(self, parts: Sequence[Any]) -> None:
        self.parts = list(parts)

    @cython.cfunc
    def at(self, bound: Any) -> Any:
        return [_expand(each, bound) for each in self.parts]
