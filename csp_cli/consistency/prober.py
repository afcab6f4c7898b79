"""What the singleton levels share: try a value, see what survives, and remove it if it fails."""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    is_fixed,
    value_from,
    window,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Word,
    bit,
    bits_from,
    bits_through,
    length,
    lowest_bit,
    popcount,
    words_for,
)
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    DECIDED,
    EQUAL,
    FIXED,
    REFUTED,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector


class Prober:
    """Numbers the values that some variables have now. A row is `width` words, a bit for each."""

    def __init__(self, engine: Engine, variables: Sequence[int]) -> None:
        self.engine = engine
        self.store = engine.store
        self.variables = vector[Var]()
        self.starts = vector[Int](1, 0)  # by place in `variables`: its first value's number
        self.owners = vector[Var]()  # by number
        self.values = vector[Int]()  # by number
        self.places = vector[Int](len(self.store), -1)  # by variable
        for index in variables:
            self.places[index] = length(self.variables)
            x = self.store.var(index)
            # Numbering small gaps too lets a domain be read a word at a time.
            padded = x.max - x.min < 2 * x.size
            value = x.min
            while value <= x.max:
                self.owners.push_back(x)
                self.values.push_back(value)
                value = value + 1 if padded else value_from(x, value + 1)
            self.variables.push_back(x)
            self.starts.push_back(length(self.values))
        self.count = length(self.values)
        self.width = words_for(self.count)
        self.probes = 0
        # A row says nothing of helpers, so the propagators on those have to find them again.
        self.rerun = vector[cython.int]()
        propagator: Propagator
        for propagator in self.store.queue.propagators:
            for x in propagator.scope:
                if self.places[x.id] < 0 and not is_fixed(x):
                    self.rerun.push_back(propagator.id)
                    break

    def number_of(self, x: Var, value: Int) -> Int:
        """The number of one of x's values, or -1 if x is not probed."""
        place, first = self.places[x.id], self.values.begin()
        if place < 0:
            return -1
        return (
            lower_bound(first + self.starts[place], first + self.starts[place + 1], value) - first
        )

    def is_left(self, value: Int) -> cython.bint:
        return contains(self.owners[value], self.values[value])

    def is_open(self, value: Int) -> cython.bint:
        """Whether it is left, and not the only one: to assume it would change something."""
        return not is_fixed(self.owners[value]) and self.is_left(value)

    def open_level(self) -> cython.int:
        """Begin a probe."""
        self.probes += 1
        self.store.spend(10 + self.width)
        return self.engine.push()

    def assume(self, value: Int) -> cython.bint:
        """Assign the value on a new level, which the caller pops whatever the outcome."""
        self.open_level()
        return self.engine.impose(Atom(self.owners[value], EQUAL, self.values[value]), DECIDED)

    def assume_row(self, row: cython.pointer[Word]) -> cython.bint:
        """Likewise, keeping only the values in a row."""
        self.open_level()
        return self.keep_only(row)

    def discard(self, value: Int) -> cython.bint:
        return self.engine.impose(Atom(self.owners[value], UNEQUAL, self.values[value]), REFUTED)

    def record(self, row: cython.pointer[Word]) -> cython.void:
        """Write which values are left."""
        for at in range(self.width):
            row[at] = 0
        for place in range(length(self.variables)):
            x, start, end = self.variables[place], self.starts[place], self.starts[place + 1]
            if self.values[end - 1] - self.values[start] < end - start:
                while start < end:
                    row[start >> 6] |= window(x, self.values[start]) << (start & 63)
                    start = (start | 63) + 1
            else:
                for value in range(start, end):
                    if contains(x, self.values[value]):
                        row[value >> 6] |= bit(value)

    def keep_only(self, row: cython.pointer[Word]) -> cython.bint:
        """Remove the values that the row lacks, and propagate."""
        return self._remove_others(row) and self.engine.propagate()

    def resume_row(self, row: cython.pointer[Word]) -> cython.bint:
        """As `assume_row`, for a row that was a fixed point: only its later losses are news."""
        self.open_level()
        if not self._remove_others(row):
            return False
        queue = self.store.queue
        queue.drop_queued()
        for propagator in self.rerun:
            queue.schedule(propagator)
        for place in range(length(self.variables)):
            if self.variables[place].size != self._size_in(row, row, place):
                queue.wake_watchers(self.variables[place], FIXED | CHANGED)
        return self.engine.propagate()

    def _remove_others(self, row: cython.pointer[Word]) -> cython.bint:
        for place in range(length(self.variables)):
            x, start, end = self.variables[place], self.starts[place], self.starts[place + 1]
            if self.values[end - 1] - self.values[start] < end - start:
                while start < end:
                    gone = window(x, self.values[start]) & (~row[start >> 6] >> (start & 63))
                    if gone and not self.store.remove_bits(x, self.values[start], gone, REFUTED):
                        return False
                    start = (start | 63) + 1
            else:
                for value in range(start, end):
                    kept = row[value >> 6] & bit(value)
                    if not kept and not self.store.remove(x, self.values[value], REFUTED):
                        return False
        return True

    def glance(self, value: Int, row: cython.pointer[Word]) -> cython.int:
        """Write what the value's own constraints leave: all that a probe would leave, and more."""
        self.store.spend(10 + self.width)
        self.engine.push()
        self.store.fix(self.owners[value], self.values[value], DECIDED)
        self.engine.propagate_one_wave()
        self.record(row)
        return self.engine.pop()

    def danger(self, value: Int, row: cython.pointer[Word]) -> Int:
        """A guess at how near a value's row is to failing. It doubles as a domain shrinks."""
        total: Int = 0
        for place in range(length(self.variables)):
            if self.variables[place] != self.owners[value]:
                total += _danger_at(self._size_in(row, row, place))
        return total

    def added_danger(self, row: cython.pointer[Word], left: cython.pointer[Word]) -> Int:
        """How much `danger` would rise if the row kept only what is left; 0 if it lost nothing."""
        total: Int = 0
        counted_to: Int = 0
        for at in range(self.width):
            lost = row[at] & ~left[at]
            while lost:
                value = 64 * at + lowest_bit(lost)
                lost &= lost - 1
                if value >= counted_to:
                    place = self.places[self.owners[value].id]
                    counted_to = self.starts[place + 1]
                    total += 1 + _danger_at(self._size_in(row, left, place))
                    total -= _danger_at(self._size_in(row, row, place))
        return total

    def _size_in(self, row: cython.pointer[Word], other: cython.pointer[Word], place: Int) -> Int:
        """How many of a variable's values are in both rows."""
        start, end = self.starts[place], self.starts[place + 1]
        size: Int = 0
        while start < end:
            last = min(start | 63, end - 1)
            size += popcount(
                row[start >> 6] & other[start >> 6] & bits_from(start) & bits_through(last)
            )
            start = last + 1
        return size


@cython.cfunc
@cython.exceptval(check=False)
def _danger_at(size: Int) -> Int:
    return 1 << max(30 - size, 0)
