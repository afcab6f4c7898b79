"""Compact-Table's reversible sparse bitset: the rows of a table that are still possible.

A group is a fixed set of rows, such as those with x = 3. A rare one is stored as its non-zero
words alone, so memory stays linear in the table however many values it has.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.state.numbers import (
    ALL_BITS,
    Int,
    Word,
    bit,
    bits_through,
    length,
    popcount,
    words_for,
)
from cython.cimports.csp_cli.kernel.state.trail import Trail
from cython.cimports.libcpp.vector import vector


class RowSet:
    def __init__(self, trail: Trail, rows: Int) -> None:
        self.trail = trail
        self.words = vector[Word](words_for(rows), ALL_BITS)
        if rows:
            self.words[(rows - 1) >> 6] = bits_through(rows - 1)
        self.mask = vector[Word](words_for(rows), 0)
        # The places of the words that are not zero come first.
        self.live = vector[Int]()
        for at in range(words_for(rows)):
            self.live.push_back(at)
        self.live_words = words_for(rows)
        trail.add_ordering(self.live.data(), self.live_words)
        # Each group's entries: a word's place, and the group's bits there.
        self.group_starts = vector[Int](1, 0)
        self.group_words = vector[Int]()
        self.group_bits = vector[Word]()
        self.residues = vector[Int]()  # by group: the entry that last met the set

    def add_group(self, rows: Sequence[int]) -> Int:
        """Number a group of rows, which are sorted."""
        start = length(self.group_words)
        dense = len(rows) >= length(self.words) // 2
        for at in range(length(self.words) if dense else 0):
            self.group_words.push_back(at)
            self.group_bits.push_back(0)
        row: Int
        for row in rows:
            if not dense and (
                length(self.group_words) == start or self.group_words.back() != row >> 6
            ):
                self.group_words.push_back(row >> 6)
                self.group_bits.push_back(0)
            self.group_bits[start + (row >> 6) if dense else length(self.group_bits) - 1] |= bit(
                row
            )
        self.group_starts.push_back(length(self.group_words))
        self.residues.push_back(start)
        return length(self.residues) - 1

    def clear_mask(self) -> cython.void:
        for at in range(self.live_words):
            self.mask[self.live[at]] = 0

    def add_to_mask(self, group: Int) -> cython.void:
        start = self.group_starts[group]
        if self._is_dense(group):
            for at in range(self.live_words):
                self.mask[self.live[at]] |= self.group_bits[start + self.live[at]]
        else:
            for entry in range(start, self.group_starts[group + 1]):
                self.mask[self.group_words[entry]] |= self.group_bits[entry]

    def apply_mask(self, keep: cython.bint) -> cython.int:
        """Keep only the rows in the mask, or else drop them."""
        live_words = self.live_words
        for at in range(live_words - 1, -1, -1):
            place = self.live[at]
            word = self.words[place] & (self.mask[place] if keep else ~self.mask[place])
            if word != self.words[place]:
                self.trail.assign_word(cython.address(self.words[place]), word)
                if not word:
                    live_words -= 1
                    self.live[at], self.live[live_words] = self.live[live_words], place
        if live_words != self.live_words:
            self.trail.assign(cython.address(self.live_words), live_words)
        return 0

    def meets(self, group: Int) -> cython.bint:
        entry = self.residues[group]
        if self.words[self.group_words[entry]] & self.group_bits[entry]:
            return True
        start, dense = self.group_starts[group], self._is_dense(group)
        for at in range(self.live_words if dense else self.group_starts[group + 1] - start):
            entry = start + (self.live[at] if dense else at)
            if self.words[self.group_words[entry]] & self.group_bits[entry]:
                self.residues[group] = entry
                return True
        return False

    def count_in(self, group: Int) -> Int:
        total: Int = 0
        for entry in range(self.group_starts[group], self.group_starts[group + 1]):
            total += popcount(self.words[self.group_words[entry]] & self.group_bits[entry])
        return total

    def count(self) -> Int:
        total: Int = 0
        for at in range(self.live_words):
            total += popcount(self.words[self.live[at]])
        return total

    def _is_dense(self, group: Int) -> cython.bint:
        return self.group_starts[group + 1] - self.group_starts[group] == length(self.words)
