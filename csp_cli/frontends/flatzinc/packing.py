"""Reads linear and Boolean predicates straight into typed arrays. `builtins` takes all the rest."""

from typing import Any

import cython
from cython.cimports.csp_cli.frontends.flatzinc.packing import Argument, Operand
from cython.cimports.csp_cli.frontends.flatzinc.scanner import Scanner, is_digit, is_letter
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

LARGEST_REACH = cython.declare(cython.double, 1e18)
LARGEST_WEIGHT = cython.declare(cython.double, 1e9)

# The ways in which a predicate's arguments are laid out, before any guard: how many there are, and
# how many of the first are arrays.
COMPARISON = cython.declare(cython.int, 0)
LINEAR = cython.declare(cython.int, 1)
CLAUSE = cython.declare(cython.int, 2)
ARRAY = cython.declare(cython.int, 3)
PAIR = cython.declare(cython.int, 4)
_ARGUMENTS = (2, 0), (3, 2), (2, 2), (1, 1), (2, 0)
# With what is added to the constant.
_RELATIONS = {
    "eq": (SUM_EQUAL, 0), "ne": (SUM_UNEQUAL, 0), "le": (SUM_AT_MOST, 0), "lt": (SUM_AT_MOST, -1),
}  # fmt: skip
_PLAIN = {
    **{
        f"{kind}{infix}_{name}": (layout, *relation)
        for kind in ("int", "bool")
        for infix, layout in (("", COMPARISON), ("_lin", LINEAR))
        for name, relation in _RELATIONS.items()
    },
    "bool2int": (COMPARISON, SUM_EQUAL, 0),
    "bool_not": (COMPARISON, SUM_UNEQUAL, 0),
    "bool_clause": (CLAUSE, ANY_OF, 0),
}
# These have a guard under their own name.
_GIVING_A_TRUTH = {
    "bool_xor": (COMPARISON, SUM_UNEQUAL, 0),
    "array_bool_or": (ARRAY, ANY_OF, 0),
    "array_bool_and": (ARRAY, ALL_OF, 0),
    "bool_or": (PAIR, ANY_OF, 0),
    "bool_and": (PAIR, ALL_OF, 0),
}
_PREDICATES: dict[bytes, Any] = {
    (name + suffix).encode(): (
        *form,
        *_ARGUMENTS[form[0]],
        bool(suffix) or name in _GIVING_A_TRUTH,
        suffix != "_imp",
    )
    for name, form in (_PLAIN | _GIVING_A_TRUTH).items()
    for suffix in ("", "_reif", "_imp")
}


class Packer:
    def __init__(self, scanner: Scanner) -> None:
        self.scanner, self.packed = scanner, Packed()
        # By variable: how far its values are from 0. The reader adds each.
        self.magnitudes = vector[cython.float]()
        self.operands = vector[Operand]()
        self.arguments = vector[Argument]()
        self.current = PackedConstraint(0, 0, 0, 0, 0, 0, 0)
        self.reach = 0.0

    def pack(self, name: bytes, number: cython.int) -> cython.bint:
        """Read up to and past the closing bracket. False, with the scanner anywhere, if the
        arguments are not of the usual kinds, are too large, or are better folded."""
        predicate = _PREDICATES.get(name)
        if predicate is None or not self._read_arguments():
            return False
        layout, shape, shift, count, arrays, has_guard, is_reified = cython.cast(tuple, predicate)
        if length(self.arguments) != cython.cast(Int, count) + cython.cast(Int, has_guard):
            return False
        for at in range(length(self.arguments)):
            if self.arguments[at].is_array != (at < cython.cast(Int, arrays)):
                return False
        guard = self.operands.back() if has_guard else Operand(-1, 1, 1)
        if guard.magnitude >= LARGEST_REACH or (guard.variable < 0 and guard.value != 1):
            return False
        start, self.reach = length(self.packed.terms), 0
        self.current = PackedConstraint(shift, number, start, 0, guard.variable, shape, is_reified)
        if not self._pack_terms(layout) or length(self.packed.terms) == start:
            self.packed.terms.resize(start)
            return False
        self.current.size = length(self.packed.terms) - start
        self.packed.constraints.push_back(self.current)
        return True

    def _read_arguments(self) -> cython.bint:
        scanner = self.scanner
        self.operands.clear()
        self.arguments.clear()
        while self.arguments.empty() or scanner.takes(ord(",")):
            self.arguments.push_back(Argument(length(self.operands), 0, scanner.takes(ord("["))))
            argument = cython.address(self.arguments.back())
            if not argument.is_array:
                if not self._read_operands(True):
                    return False
            elif not scanner.takes(ord("]")):
                while self._read_operands(False):
                    if not scanner.takes(ord(",")):
                        break
                else:
                    return False
                if not scanner.takes(ord("]")):
                    return False
            argument.size = length(self.operands) - argument.start
        return scanner.takes(ord(")"))

    def _read_operands(self, may_be_many: cython.bint) -> cython.bint:
        """A plain integer or a name, which may be that of an array if it `may_be_many`."""
        scanner = self.scanner
        first = scanner.peek()
        start: Int = scanner.at
        text: cython.p_const_uchar = scanner.text
        if is_letter(first):
            while is_letter(text[scanner.at]) or is_digit(text[scanner.at]):
                scanner.at += 1
            name: cython.p_const_char = cython.cast(cython.p_const_char, text + start)
            symbol = scanner.symbols.slot_of(name, scanner.at - start)
            if symbol[0].size and symbol[0].variable >= 0:
                self.operands.push_back(Operand(symbol[0].variable, 0, symbol[0].magnitude))
                return True
            meaning = scanner.symbols.find(name, scanner.at - start)
            if type(meaning) is not tuple or not may_be_many:
                return self._take_object(meaning)
            self.arguments.back().is_array = True
            for each in cython.cast(tuple, meaning):
                if not self._take_object(each):
                    return False
            return True
        sign: Int = -1 if first == ord("-") else 1
        value: Int = 0
        start += sign < 0
        scanner.at = start
        while is_digit(text[scanner.at]) and scanner.at < start + 17:
            value = 10 * value + text[scanner.at] - ord("0")
            scanner.at += 1
        self.operands.push_back(Operand(-1, sign * value, value))
        return scanner.at > start  # The caller sees to it that the number ends here.

    def _take_object(self, meaning: Any) -> cython.bint:
        if type(meaning) is Variable:
            index: cython.int = meaning.index
            self.operands.push_back(Operand(index, 0, self.magnitudes[index]))
        elif type(meaning) is int and -(2**60) < meaning < 2**60:
            self.operands.push_back(Operand(-1, meaning, abs(meaning)))
        else:
            return False
        return True

    def _pack_terms(self, layout: cython.int) -> cython.bint:
        arguments, operands = self.arguments.data(), self.operands.data()
        if layout == COMPARISON:
            return self._add(1, operands[0]) and self._add(-1, operands[1])
        if layout == CLAUSE:
            return self._add_tests(arguments[0], 1) and self._add_tests(arguments[1], 0)
        if layout != LINEAR:
            return self._add_tests(arguments[0] if layout == ARRAY else Argument(0, 2, True), 1)
        size = arguments[0].size
        if arguments[1].size != size:
            return False
        for at in range(size):
            is_modest = operands[at].variable < 0 and operands[at].magnitude < LARGEST_WEIGHT
            if not (is_modest and self._add(operands[at].value, operands[size + at])):
                return False
        return self._add(-1, operands[2 * size])

    def _add(self, weight: Int, term: Operand) -> cython.bint:
        self.reach += max(weight, -weight, 1) * term.magnitude
        if self.reach >= LARGEST_REACH:
            return False
        if term.variable < 0:
            self.current.constant -= weight * term.value
        else:
            self.packed.terms.push_back(PackedTerm(term.variable, weight))
        return True

    def _add_tests(self, truths: Argument, value: cython.int) -> cython.bint:
        for at in range(truths.start, truths.start + truths.size):
            if self.operands[at].variable < 0 or self.operands[at].magnitude >= LARGEST_REACH:
                return False
            self.packed.terms.push_back(PackedTerm(self.operands[at].variable, value))
        return True
