"""Each change to a domain with its reason, and the domains as they were at any point of that.

An entry is the atom that was stated. What more that did to the variable, such as a bound that moved
past holes or a value left alone, follows as IMPLIED entries. So every atom that holds became true
at one position, or else at the root. A variable with two values has just its one entry.

An explanation is worked out long after the change. The propagator reads the past through `low`,
`high` and `had`, which answer for the time just before `position`, and `cite`s the atoms it used.
This is lazy explanation (Gent, Miguel and Moore, 2010).
"""

import cython
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    has_two_values,
    is_fixed,
    is_true,
    root_max,
    root_min,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    CHECKED,
    Int,
    Word,
    bit,
    bits_from,
    bits_through,
    length,
)
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    IMPLIED,
    UNEQUAL,
    WORD,
    Atom,
    Cause,
    Inference,
    Var,
)
from cython.cimports.csp_cli.kernel.state.wide import is_hole
from cython.cimports.libcpp.vector import vector

ROOT = cython.declare(cython.int, -1)
NARROW = cython.declare(Int, 2048)


class ImplicationGraph:
    def __init__(self) -> None:
        self.entries = vector[Inference]()
        self.level = 0  # how many levels are open above the root
        # The change that would have emptied a domain. Its variable is NULL if there was none.
        self.refused = Inference(Atom(cython.NULL, 0, 0), 0, 0, 0, 0, 0)
        self.position = 0
        self.stated = self.refused.atom  # at `position`; what is to be explained may be weaker
        self.causes = vector[Cause]()
        self.scratch = vector[Int]()

    def record(self, atom: Atom, last: Int, reason: Int, old_min: Int, old_max: Int) -> cython.int:
        """Call after the change."""
        x, kind = atom.var, atom.kind
        if has_two_values(x):
            self._append(atom, last, reason, 0, cython.address(x.last_fixed))
        else:
            if kind == AT_LEAST:
                self._append(atom, last, reason, old_min, cython.address(x.detail.last_raised))
                old_min = atom.value
            elif kind == AT_MOST:
                self._append(atom, last, reason, old_max, cython.address(x.detail.last_lowered))
                old_max = atom.value
            elif kind == EQUAL:
                self._append(atom, last, reason, 0, cython.address(x.last_fixed))
            else:
                self._append_hole(atom, last, reason)
            if x.min > old_min:
                implied = Atom(x, AT_LEAST, x.min)
                self._append(implied, x.min, IMPLIED, old_min, cython.address(x.detail.last_raised))
            if x.max < old_max:
                implied = Atom(x, AT_MOST, x.max)
                self._append(
                    implied, x.max, IMPLIED, old_max, cython.address(x.detail.last_lowered)
                )
            if is_fixed(x) and kind != EQUAL:
                self._append(Atom(x, EQUAL, x.min), x.min, IMPLIED, 0, cython.address(x.last_fixed))
        if not self.level:
            self.take_as_root(x)
        return 0

    def truncate(self, size: Int) -> cython.void:
        while length(self.entries) > size:
            entry = cython.address(self.entries.back())
            x, kind = entry.atom.var, entry.atom.kind
            if kind == EQUAL or has_two_values(x):
                x.last_fixed = ROOT
            elif kind == AT_LEAST:
                x.detail.last_raised = entry.previous
            elif kind == AT_MOST:
                x.detail.last_lowered = entry.previous
            else:
                x.detail.last_hole = entry.previous
                if not x.detail.removed_at.empty():
                    for value in range(entry.atom.value, entry.last + 1):
                        x.detail.removed_at[value - x.base] = ROOT
            self.entries.pop_back()
        self.refused.atom.var = cython.NULL

    def take_as_root(self, x: Var) -> cython.void:
        x.last_fixed = ROOT
        if not has_two_values(x):
            detail = x.detail
            detail.root_min, detail.root_max, detail.root_bits = x.min, x.max, x.bits
            detail.last_raised = detail.last_lowered = detail.last_hole = ROOT

    def position_of(self, atom: Atom) -> Int:
        """Where an atom that is true now became so, or -1 for the root."""
        x, value = atom.var, atom.value
        if atom.kind == EQUAL:
            return x.last_fixed
        if has_two_values(x):
            if atom.kind == UNEQUAL:
                return x.last_fixed if x.base <= value <= x.top else ROOT
            excludes_a_value = value > x.base if atom.kind == AT_LEAST else value < x.top
            return x.last_fixed if excludes_a_value else ROOT
        detail = x.detail
        at: Int = ROOT
        if atom.kind == AT_LEAST:
            if value > detail.root_min:
                at = detail.last_raised
                while self.entries[at].old >= value:
                    at = self.entries[at].previous
        elif atom.kind == AT_MOST:
            if value < detail.root_max:
                at = detail.last_lowered
                while self.entries[at].old <= value:
                    at = self.entries[at].previous
        elif detail.root_min <= value <= detail.root_max:
            at = self._position_of_absence(x, value)
        return at

    def low(self, x: Var) -> Int:
        if has_two_values(x):
            return x.min if x.last_fixed < self.position else x.base
        value, at = x.min, x.detail.last_raised
        while at >= self.position:
            value, at = self.entries[at].old, self.entries[at].previous
        return value

    def high(self, x: Var) -> Int:
        if has_two_values(x):
            return x.max if x.last_fixed < self.position else x.top
        value, at = x.max, x.detail.last_lowered
        while at >= self.position:
            value, at = self.entries[at].old, self.entries[at].previous
        return value

    def least(self, x: Var, sign: Int) -> Int:
        """The lower bound of sign * x, for a sign of 1 or -1."""
        return self.low(x) if sign > 0 else -self.high(x)

    def had(self, x: Var, value: Int) -> cython.bint:
        return contains(x, value) or self.position_of(Atom(x, UNEQUAL, value)) >= self.position

    def was_fixed(self, x: Var) -> cython.bint:
        return is_fixed(x) and x.last_fixed < self.position

    def held(self, atom: Atom) -> cython.bint:
        return is_true(atom) and self.position_of(atom) < self.position

    def window(self, x: Var, start: Int) -> Word:
        """A bit for each of the 64 values from `start` that x had."""
        first, last = max(self.low(x), start), min(self.high(x), start + 63)
        if first > last:
            return 0
        word: Word = bits_from(first - start) & bits_through(last - start)
        if has_two_values(x):
            return word
        if x.form != WORD:
            for value in range(first, last + 1):
                if not self.had(x, value):
                    word ^= bit(value - start)
            return word
        left, at = x.detail.root_bits, x.detail.last_hole
        while at >= 0:
            if at < self.position:
                left &= ~bit(self.entries[at].atom.value - x.base)
            at = self.entries[at].previous
        return word & (left >> (start - x.base) if start >= x.base else left << (x.base - start))

    def cite(self, atom: Atom) -> cython.bint:
        """Name an atom that held as a cause. True, so that an explanation can end with it."""
        at = self.position_of(atom)
        if CHECKED and not self.held(atom):
            raise AssertionError("an explanation cites an atom that did not hold")
        if at >= 0:
            self.causes.push_back(Cause(atom, at))
        return True

    def cite_if_held(self, atom: Atom) -> cython.bint:
        return self.held(atom) and self.cite(atom)

    def cite_holes(self, x: Var, low: Int, high: Int) -> cython.bint:
        """Every removal of single values or runs of them that reaches into low..high."""
        at = ROOT if has_two_values(x) else x.detail.last_hole
        while at >= 0:
            entry = cython.address(self.entries[at])
            if at < self.position and entry.atom.value <= high and entry.last >= low:
                self.causes.push_back(Cause(entry.atom, at))
            at = entry.previous
        return True

    def cite_domain(self, x: Var) -> cython.bint:
        if self.was_fixed(x):
            return self.cite(Atom(x, EQUAL, x.min))
        low, high = self.low(x), self.high(x)
        self.cite(Atom(x, AT_LEAST, low))
        self.cite(Atom(x, AT_MOST, high))
        return self.cite_holes(x, low, high)

    def cite_disjoint(self, x: Var, y: Var) -> cython.bint:
        """Why two variables that had no value in common could not be equal."""
        for _ in range(2):
            if self.high(x) < self.low(y):
                split = min(
                    root_min(y) if root_min(y) > self.high(x) else self.low(y), root_max(x) + 1
                )
                return self.cite(Atom(x, AT_MOST, split - 1)) and self.cite(
                    Atom(y, AT_LEAST, split)
                )
            x, y = y, x
        for _ in range(2):
            if self.was_fixed(x):
                return self.cite(Atom(x, EQUAL, x.min)) and self.cite(Atom(y, UNEQUAL, x.min))
            x, y = y, x
        return self.cite_domain(x) and self.cite_domain(y)

    def _append(
        self, atom: Atom, last: Int, reason: Int, old: Int, latest: cython.pointer[cython.int]
    ) -> cython.int:
        self.entries.push_back(Inference(atom, last, reason, old, latest[0], self.level))
        latest[0] = length(self.entries) - 1
        return 0

    def _append_hole(self, atom: Atom, last: Int, reason: Int) -> cython.int:
        x = atom.var
        if self.level and x.top - x.base < NARROW:
            if x.detail.removed_at.empty():
                x.detail.removed_at.assign(x.top - x.base + 1, ROOT)
            for value in range(atom.value, last + 1):
                x.detail.removed_at[value - x.base] = length(self.entries)
        return self._append(atom, last, reason, 0, cython.address(x.detail.last_hole))

    def _position_of_absence(self, x: Var, value: Int) -> Int:
        at = x.detail.last_hole
        if not x.detail.removed_at.empty():
            at = x.detail.removed_at[value - x.base]
        while at >= 0 and not self.entries[at].atom.value <= value <= self.entries[at].last:
            at = self.entries[at].previous
        if at >= 0:
            return at
        if not x.detail.root_bits & bit(value - x.base) if x.form == WORD else is_hole(x, value):
            return ROOT
        if value < x.min:
            return self.position_of(Atom(x, AT_LEAST, value + 1))
        return self.position_of(Atom(x, AT_MOST, value - 1))
