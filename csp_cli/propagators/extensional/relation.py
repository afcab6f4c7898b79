"""A relation between two small domains, as a matrix of bits. Many constraints may share one."""

from collections.abc import Iterable, Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    value_from,
    window,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    Int,
    Word,
    bit,
    length,
    words_for,
)
from cython.cimports.csp_cli.kernel.state.types import (
    DECIDED,
    EQUAL,
    Atom,
    Var,
)
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector

from csp_cli.base.intset import IntSet


class Axis:
    """One variable's side: its values, and for each a row of `width` words over the other's."""

    def __init__(self, domain: IntSet) -> None:
        # Padding small gaps lets a domain be read a word at a time.
        self.consecutive = domain.max - domain.min < 2 * domain.size + 64
        self.values = vector[Int]()
        for value in range(domain.min, domain.max + 1) if self.consecutive else domain:
            self.values.push_back(value)
        self.width = 0
        self.supports = vector[Word]()

    def position(self, value: Int) -> Int:
        """The place of the first value that is at least this one."""
        if self.consecutive:
            return min(max(value - self.values[0], 0), length(self.values))
        return lower_bound(self.values.begin(), self.values.end(), value) - self.values.begin()

    def present(self, x: Var, words: cython.pointer[Word]) -> cython.void:
        """Write a bit for each position, set where x has the value."""
        for at in range(words_for(length(self.values))):
            words[at] = window(x, self.values[0] + 64 * at) if self.consecutive else 0
        for at in range(0 if self.consecutive else length(self.values)):
            if contains(x, self.values[at]):
                words[at >> 6] |= bit(at)


class Relation:
    """It starts with every pair allowed, or with none."""

    def __init__(self, first: IntSet, second: IntSet, allowed: bool = False) -> None:
        self.first, self.second = Axis(first), Axis(second)
        axis: Axis
        other: Axis
        for axis, other in ((self.first, self.second), (self.second, self.first)):
            axis.width = words_for(length(other.values))
            axis.supports.assign(length(axis.values) * axis.width, 0)
        rows, columns = vector[Int](), vector[Int]()
        for a in first if allowed else ():
            rows.push_back(self.first.position(a))
        for b in second if allowed else ():
            columns.push_back(self.second.position(b))
        for row in rows:
            for column in columns:
                self.set_pair(row, column, True)

    def set_pairs(self, pairs: Iterable[Sequence[Any]], allowed: bool) -> None:
        """The values must be in the two domains."""
        for a, b in pairs:
            self.set_pair(self.first.position(a), self.second.position(b), allowed)

    def allow_solutions(self, engine: Engine, x_index: int, y_index: int) -> None:
        """Allow each pair that the engine accepts, once propagation has fixed all else."""
        x, y = engine.store.var(x_index), engine.store.var(y_index)
        a = x.min if engine.propagate() else BEYOND
        while a <= x.max:
            engine.push()
            b = y.min if engine.impose(Atom(x, EQUAL, a), DECIDED) else BEYOND
            while b <= y.max:
                engine.push()
                if engine.impose(Atom(y, EQUAL, b), DECIDED):
                    self.set_pair(self.first.position(a), self.second.position(b), True)
                engine.pop()
                b = value_from(y, b + 1)
            engine.pop()
            a = value_from(x, a + 1)

    def rows(self) -> dict[int, int]:
        """For each first value that is in some pair, a bit for each column that it allows."""
        axis = self.first
        # From a list, so that the words are Python's integers and shift past 64 bits.
        words = list(axis.supports)
        rows: dict[int, int] = {}
        for at, value in enumerate(list(axis.values)):
            own = words[at * axis.width : (at + 1) * axis.width]
            if any(own):
                rows[value] = sum([word << 64 * place for place, word in enumerate(own)])
        return rows

    def columns(self) -> list[int]:
        """The second value that each column stands for."""
        return list(self.second.values)

    def set_pair(self, row: Int, column: Int, allowed: cython.bint) -> cython.void:
        across = cython.address(self.first.supports[row * self.first.width + (column >> 6)])
        down = cython.address(self.second.supports[column * self.second.width + (row >> 6)])
        across[0] = across[0] | bit(column) if allowed else across[0] & ~bit(column)
        down[0] = down[0] | bit(row) if allowed else down[0] & ~bit(row)
