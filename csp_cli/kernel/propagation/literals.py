"""32-bit numbers for atoms, made on first use, so that a wide domain costs nothing.

Literals come in pairs. The even one is `x >= v` or `x = v`, and the odd one is its negation. This
is the lazy literal generation of Feydy and Stuckey (2009).
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.literals import first_mark
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, negation
from cython.cimports.csp_cli.kernel.state.numbers import length
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, EQUAL, OUTSIDE, Atom, Mark
from cython.cimports.libcpp.vector import vector


class Literals:
    def __init__(self) -> None:
        self.atoms = vector[Atom]()  # by pair: the atom of its even literal
        self.free = vector[cython.int]()  # released pairs

    def of_atom(self, atom: Atom) -> cython.int:
        """The atom must be neither true nor false at the root."""
        x = atom.var
        odd: cython.int = atom.kind & 1
        if odd:
            atom = negation(atom)
        if has_two_values(x):
            if not x.literal:
                x.literal = self._new_pair(Atom(x, AT_LEAST, x.top))
            return x.literal + (odd ^ (atom.kind == EQUAL and atom.value == x.base))
        marks = cython.address(x.detail.value_literals)
        if atom.kind == AT_LEAST:
            marks = cython.address(x.detail.bound_literals)
        at = first_mark(marks, atom.value)
        if at == length(marks[0]) or marks[0][at].value != atom.value:
            marks.insert(marks.begin() + at, Mark(atom.value, self._new_pair(atom)))
        even: cython.int = marks[0][at].item
        return even + odd

    def release(self, pair: cython.int) -> cython.int:
        """Forget an integer's pair that is in no clause. Its kind is OUTSIDE until it is reused."""
        atom = self.atoms[pair]
        marks = cython.address(atom.var.detail.value_literals)
        if atom.kind == AT_LEAST:
            marks = cython.address(atom.var.detail.bound_literals)
        marks.erase(marks.begin() + first_mark(marks, atom.value))
        self.atoms[pair].kind = OUTSIDE
        self.free.push_back(pair)
        return 0

    def _new_pair(self, atom: Atom) -> cython.int:
        """Return its even literal."""
        if self.free.empty():
            self.atoms.push_back(atom)
            return 2 * (length(self.atoms) - 1)
        pair: cython.int = self.free.back()
        self.free.pop_back()
        self.atoms[pair] = atom
        return 2 * pair
