"""The variables, and the only ways to change them.

Each mutator takes the reason for the change, and returns False if it would empty the domain.
Outside compiled code a variable is its index, and an atom is a tuple.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.time import monotonic_ns
from cython.cimports.csp_cli.kernel.state.domain import contains, run_end, value_from, value_through
from cython.cimports.csp_cli.kernel.state.numbers import (
    ALL_BITS,
    Int,
    Range,
    Word,
    bit,
    bits_from,
    bits_through,
    highest_bit,
    length,
    lowest_bit,
    popcount,
    words_for,
)
from cython.cimports.csp_cli.kernel.state.queue import PropagationQueue
from cython.cimports.csp_cli.kernel.state.trail import Trail
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    BITSET,
    DECIDED,
    EQUAL,
    FIXED,
    HOLED,
    INTERVAL,
    LOWERED,
    OUTSIDE,
    RAISED,
    SPARSE,
    UNEQUAL,
    WORD,
    Atom,
    Detail,
    Domain,
    Var,
)
from cython.cimports.csp_cli.kernel.state.wide import count_between, cut
from cython.cimports.libcpp.deque import deque
from cython.cimports.libcpp.vector import vector

# A bitset is quicker than a map of holes. One this small costs no more than a few holes would;
# larger ones share a fixed allowance, so that memory never follows the width.
SMALL_BITSET_WORDS = cython.declare(Int, 16)
LARGE_BITSET_WORDS = cython.declare(Int, 2**11)
BITSET_WORD_ALLOWANCE = cython.declare(Int, 2**21)

# A run of values up to this long is recorded value by value, which a nogood can then name.
SHORT_RUN = cython.declare(Int, 64)
WORK_BETWEEN_POLLS = cython.declare(Int, 50_000)
NANOSECONDS_BETWEEN_POLLS = cython.declare(Int, 50_000_000)


class Store:
    """`poll` is called every so often and may raise. `origin` marks each new constraint.

    Variable 0 is the constant 0, which gives the atoms for true and false.
    """

    def __init__(self, poll: object = None) -> None:
        self.trail = Trail()
        self.queue = PropagationQueue()
        self.domains: deque[Domain]  # a deque never moves its items
        self.details: deque[Detail]
        self.changes = 0
        self.checks = 0  # pairs of values tested, or supports worked out
        self.bitset_words = 0
        self.work_before_poll = WORK_BETWEEN_POLLS
        self.work_before = 0  # all that was spent up to the last poll
        self.polled_at = monotonic_ns()
        self.recording = False
        self.graph = self.trail.graph
        self.poll = poll
        self.origin = -1
        self.new_variable(((0, 0),))

    def __len__(self) -> int:
        return length(self.domains)

    def new_variable(self, intervals: tuple[tuple[int, int], ...]) -> int:
        """Add a variable over sorted, separate intervals, of which there is at least one."""
        x = self.add_variable(intervals[0][0], intervals[len(intervals) - 1][1])
        for at in range(1, len(intervals)):
            self.remove_range(x, intervals[at - 1][1] + 1, intervals[at][0] - 1, DECIDED)
        return x.id

    def add_variable(self, low: Int, high: Int) -> Var:
        """Add a variable over low..high, which is not empty."""
        assert self.trail.depth == 0, "variables are made at depth 0"
        self.domains.resize(length(self.domains) + 1)
        x: Var = cython.address(self.domains.back())
        x.id = length(self.domains) - 1
        x.min, x.max, x.base, x.top, x.size = low, high, low, high, high - low + 1
        if x.size > 2:
            self.details.resize(length(self.details) + 1)
            x.detail = cython.address(self.details.back())
        x.form = WORD if x.size <= 64 else INTERVAL
        x.bits = bits_through(x.size - 1)
        x.touched = True
        x.last_user = -1
        self.graph.take_as_root(x)
        return x

    def start_log(self) -> None:
        """Record every change in the implication graph, with the present domains as the root's."""
        self.recording = True
        for index in range(length(self.domains)):
            self.graph.take_as_root(cython.address(self.domains[index]))

    def stop_log(self) -> None:
        """Call at the root. The implication graph is emptied."""
        self.recording = False
        self.graph.truncate(0)

    def bounds(self, index: Int) -> tuple[int, int]:
        x = self.var(index)
        return x.min, x.max

    def size(self, index: Int) -> int:
        return self.var(index).size

    def intervals(self, index: Int) -> list[tuple[int, int]]:
        x = self.var(index)
        found = []
        first = x.min
        while first <= x.max:
            last = run_end(x, first)
            found.append((first, last))
            first = value_from(x, last + 1)
        return found

    def unfixed(self) -> list[int]:
        return [at for at in range(length(self.domains)) if self.domains[at].size > 1]

    def total_size(self, first: Int, count: Int) -> int:
        """How many values some consecutive variables have between them."""
        return sum([self.var(index).size for index in range(first, first + count)])

    def minima(self, first: Int, count: Int) -> list[int]:
        """The minima of consecutive variables: their values, once they are fixed."""
        return [self.var(index).min for index in range(first, first + count)]

    def var(self, index: Int) -> Var:
        if not 0 <= index < length(self.domains):
            raise IndexError(index)
        x: Var = cython.address(self.domains[index])
        return x

    def set_min(self, x: Var, value: Int, reason: Int) -> cython.bint:
        if value <= x.min or value > x.max:
            return value <= x.min or self._refuse(Atom(x, AT_LEAST, value), reason)
        old = x.min
        self._raise_min(x, value)
        if self.recording:
            self.graph.record(Atom(x, AT_LEAST, value), value, reason, old, x.max)
        return True

    def set_max(self, x: Var, value: Int, reason: Int) -> cython.bint:
        if value >= x.max or value < x.min:
            return value >= x.max or self._refuse(Atom(x, AT_MOST, value), reason)
        old = x.max
        self._lower_max(x, value)
        if self.recording:
            self.graph.record(Atom(x, AT_MOST, value), value, reason, x.min, old)
        return True

    def fix(self, x: Var, value: Int, reason: Int) -> cython.bint:
        if not contains(x, value):
            return self._refuse(Atom(x, EQUAL, value), reason)
        if x.size > 1:
            self._before_change(x)
            low, high = x.min, x.max
            x.min, x.max, x.size, x.bits = value, value, 1, bit(value - x.base)
            events = FIXED | (RAISED if value > low else 0) | (LOWERED if value < high else 0)
            self.queue.wake(x, events, low, high)
            if self.recording:
                self.graph.record(Atom(x, EQUAL, value), value, reason, low, high)
        return True

    def remove(self, x: Var, value: Int, reason: Int) -> cython.bint:
        if x.form != WORD or value <= x.min or value >= x.max:
            return self.remove_range(x, value, value, reason)
        if x.bits & bit(value - x.base):
            self._before_change(x)
            x.bits ^= bit(value - x.base)
            x.size -= 1
            self.queue.wake(x, HOLED, value, value)
            if self.recording:
                self.graph.record(Atom(x, UNEQUAL, value), value, reason, x.min, x.max)
        return True

    def remove_range(self, x: Var, low: Int, high: Int, reason: Int) -> cython.bint:
        if low > high or low > x.max or high < x.min:
            return True
        return (
            self._cut_and_record(x, low, high, reason)
            if self.recording
            else self._cut(x, low, high)
        )

    def remove_bits(self, x: Var, start: Int, gone: Word, reason: Int) -> cython.bint:
        """Remove start + i for each bit i. x must have all those values."""
        if x.form == WORD and gone & (gone - 1) and not self.recording:
            # As one change, which wakes each propagator once.
            gone = gone << (start - x.base) if start >= x.base else gone >> (x.base - start)
            if gone == x.bits:
                return False
            self._before_change(x)
            low, high = x.min, x.max
            x.bits ^= gone
            x.min, x.max = x.base + lowest_bit(x.bits), x.base + highest_bit(x.bits)
            x.size = popcount(x.bits)
            events = FIXED if x.size == 1 else HOLED
            events |= (RAISED if x.min > low else 0) | (LOWERED if x.max < high else 0)
            self.queue.wake(x, events, x.base + lowest_bit(gone), x.base + highest_bit(gone))
            return True
        while gone:
            if not self.remove(x, start + lowest_bit(gone), reason):
                return False
            gone &= gone - 1
        return True

    def narrow(self, x: Var, limits: Range, reason: Int) -> cython.bint:
        return self.set_min(x, limits.low, reason) and self.set_max(x, limits.high, reason)

    def restrict(self, x: Var, ranges: cython.pointer[vector[Range]], reason: Int) -> cython.bint:
        """Keep only what lies in the ranges, which are sorted by their starts and may overlap."""
        reached = x.min - 1
        for each in ranges[0]:
            if not self.remove_range(x, reached + 1, each.low - 1, reason):
                return False
            reached = max(reached, each.high)
        return self.set_max(x, reached, reason)

    def enforce(self, atom: Atom, reason: Int) -> cython.bint:
        if atom.kind == AT_LEAST:
            return self.set_min(atom.var, atom.value, reason)
        if atom.kind == AT_MOST:
            return self.set_max(atom.var, atom.value, reason)
        if atom.kind == EQUAL:
            return self.fix(atom.var, atom.value, reason)
        return self.remove(atom.var, atom.value, reason)

    def spend(self, work: Int) -> cython.int:
        """Account for work done. Compiled loops see neither Ctrl-C nor the clock without this."""
        self.work_before_poll -= work
        if self.work_before_poll < 0:
            self.work_before += WORK_BETWEEN_POLLS - self.work_before_poll
            self.work_before_poll = WORK_BETWEEN_POLLS
            self._poll_now()
        return 0

    def poll_if_overdue(self) -> cython.int:
        """A step over a domain with very many holes takes far longer than its work says."""
        if monotonic_ns() - self.polled_at > NANOSECONDS_BETWEEN_POLLS:
            self._poll_now()
        return 0

    def _poll_now(self) -> cython.int:
        self.polled_at = monotonic_ns()
        PyErr_CheckSignals()
        if callable(self.poll):
            self.poll()
        return 0

    def work(self) -> Int:
        """All that has been spent: a clock that runs the same on every machine."""
        return self.work_before + WORK_BETWEEN_POLLS - self.work_before_poll

    def _before_change(self, x: Var) -> cython.int:
        self.changes += 1
        if x.saved_at != self.trail.depth:
            self.trail.save_domain(x)
        if not x.touched:
            self.trail.touch(x)
        return 0

    def _raise_min(self, x: Var, value: Int) -> cython.int:
        self._before_change(x)
        old, new = x.min, value_from(x, value)
        if x.form == WORD:
            x.bits &= bits_from(new - x.base)
            x.size = popcount(x.bits)
        elif x.size == x.max - old + 1:
            x.size -= new - old
        else:
            x.size -= count_between(x, old, value - 1)
        x.min = new
        return self.queue.wake(x, RAISED | FIXED if x.size == 1 else RAISED, old, value - 1)

    def _lower_max(self, x: Var, value: Int) -> cython.int:
        self._before_change(x)
        old, new = x.max, value_through(x, value)
        if x.form == WORD:
            x.bits &= bits_through(new - x.base)
            x.size = popcount(x.bits)
        elif x.size == old - x.min + 1:
            x.size -= old - new
        else:
            x.size -= count_between(x, value + 1, old)
        x.max = new
        return self.queue.wake(x, LOWERED | FIXED if x.size == 1 else LOWERED, value + 1, old)

    def _cut(self, x: Var, low: Int, high: Int) -> cython.bint:
        if low <= x.min:
            if high >= x.max:
                return False
            self._raise_min(x, high + 1)
        elif high >= x.max:
            self._lower_max(x, low - 1)
        elif value_from(x, low) <= high:
            self._before_change(x)
            if x.form == WORD:
                x.bits &= ~(bits_from(low - x.base) & bits_through(high - x.base))
                x.size = popcount(x.bits)
            else:
                if x.form == INTERVAL:
                    self._allow_holes(x)
                x.size -= count_between(x, low, high)
                cut(self.trail, x, low, high)
            self.queue.wake(x, HOLED, low, high)
        return True

    def _cut_and_record(self, x: Var, low: Int, high: Int, reason: Int) -> cython.bint:
        """An entry names only values that were there."""
        first = value_from(x, low)
        while first <= high and first <= x.max:
            last = min(run_end(x, first), high) if first < high else first
            last = first if last - first < SHORT_RUN else last
            atom = Atom(x, UNEQUAL if first == last else OUTSIDE, first)
            old_min, old_max = x.min, x.max
            if not self._cut(x, first, last):
                return first == last and self._refuse(atom, reason)
            self.graph.record(atom, last, reason, old_min, old_max)
            first = value_from(x, last + 1)
        return True

    def _refuse(self, atom: Atom, reason: Int) -> cython.bint:
        if self.recording:
            self.graph.refused.atom, self.graph.refused.reason = atom, reason
        return False

    def _allow_holes(self, x: Var) -> cython.int:
        """Give an INTERVAL a form that can have holes. It keeps that form after backtracking."""
        words = words_for(x.top - x.base + 1)
        affordable = self.bitset_words + words <= BITSET_WORD_ALLOWANCE
        if words <= SMALL_BITSET_WORDS or (words <= LARGE_BITSET_WORDS and affordable):
            x.detail.words.assign(words, ALL_BITS)
            self.bitset_words += words
            x.form = BITSET
        else:
            x.form = SPARSE
        return 0
