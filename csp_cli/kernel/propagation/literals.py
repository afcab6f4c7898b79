"""32-bit handles for atoms, made as they are needed, so that a wide domain costs nothing.

An even literal is `x >= v` or `x = v`, and the odd one after it is its negation.
"""

import cython
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, negation
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, EQUAL, OUTSIDE, Atom, Mark
from cython.cimports.libcpp.vector import vector


class Literals:
    def __init__(self, variables: Int) -> None:
        self.atoms = vector[Atom]()
        # By variable, and sorted by value: its even literals of each of the two kinds.
        self.bounds = vector[vector[Mark]]()
        self.values = vector[vector[Mark]]()
        self.bounds.resize(variables)
        self.values.resize(variables)
        self.free = vector[cython.int]()

    def handle(self, atom: Atom) -> cython.int:
        """The atom must be neither true nor false at the root."""
        x = atom.var
        odd: cython.int = atom.kind & 1
        if odd:
            atom = negation(atom)
        if atom.kind == EQUAL and has_two_values(x):
            odd ^= atom.value == x.base
            atom = Atom(x, AT_LEAST, x.top)
        marks = cython.address(self.values[x.id])
        if atom.kind == AT_LEAST:
            marks = cython.address(self.bounds[x.id])
        at = self.first_mark(marks, atom.value)
        if at == length(marks[0]) or marks[0][at].value != atom.value:
            if self.free.empty():
                self.free.push_back(length(self.atoms))
                self.atoms.resize(length(self.atoms) + 2)
            literal = self.free.back()
            self.free.pop_back()
            self.atoms[literal], self.atoms[literal + 1] = atom, negation(atom)
            marks.insert(marks.begin() + at, Mark(atom.value, literal))
        found: cython.int = marks[0][at].item
        return found + odd

    def first_mark(self, marks: cython.pointer[vector[Mark]], value: Int) -> Int:
        """The place of the first whose value is at least this one."""
        high = length(marks[0])
        if not high or value <= marks[0][0].value:
            return 0
        # The values are distinct, and often consecutive, so the place is at most this, or just
        # this.
        high = min(high, value - marks[0][0].value)
        if marks[0][high - 1].value < value:
            return high
        low: Int = 0
        while low < high:
            middle = (low + high) >> 1
            if marks[0][middle].value < value:
                low = middle + 1
            else:
                high = middle
        return low

    def release(self, literal: cython.int) -> cython.int:
        """Forget an even literal that no clause has. Its kind is OUTSIDE until it is reused."""
        atom = self.atoms[literal]
        marks = cython.address(self.values[atom.var.id])
        if atom.kind == AT_LEAST:
            marks = cython.address(self.bounds[atom.var.id])
        marks.erase(marks.begin() + self.first_mark(marks, atom.value))
        self.atoms[literal].kind = OUTSIDE
        self.free.push_back(literal)
        return 0
