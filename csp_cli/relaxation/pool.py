"""The relaxation's rows in integers, of which the LP has those that have been violated.

Any multiples of them add up to a row that every solution keeps. So an error in the LP, which only
picks the multiples, can make that row weak but not wrong.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length, magnitude
from cython.cimports.csp_cli.relaxation.factors import Entry
from cython.cimports.csp_cli.relaxation.pool import Multiple, Part, PoolRow
from cython.cimports.csp_cli.relaxation.simplex import DualSimplex, Ranked, comes_first
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

LARGEST_ROW = cython.declare(cython.double, 1e17)
VIOLATION = cython.declare(cython.double, 1e-6)
# A cut is forgotten once it has been out of the LP at so many clearings.
OLDEST_CUT = cython.declare(cython.int, 8)


class Pool:
    """Row 0 is the objective's, and is never given to the LP."""

    def __init__(self) -> None:
        self.lp = DualSimplex()
        self.bounds = vector[Range]()  # by column, at the root
        self.is_real = vector[cython.char]()
        self.rows = vector[PoolRow]()
        self.parts = vector[vector[Part]]()
        self.active = vector[cython.int]()  # by row of the LP
        # `add_up` turns the multiples into a total, which is at most the limit.
        self.multiples = vector[Multiple]()
        self.total = vector[Part]()
        self.limit = 0
        # By column: a row such as `x <= 100 * open`, or 0. Only cuts are ever numbered again.
        self.variable_bounds = vector[cython.int]()
        self.dropped = 0  # columns
        self.slots = vector[cython.int]()  # by column: where its part of the total may be

    def add_column(self, cost: cython.double, span: Range, is_real: cython.bint) -> cython.int:
        self.bounds.push_back(span)
        self.is_real.push_back(is_real)
        self.slots.push_back(0)
        self.variable_bounds.push_back(0)
        return self.lp.add_column(cost, span.low, span.high)

    def add(
        self, parts: cython.pointer[vector[Part]], low: Int, high: Int, is_cut: cython.bint
    ) -> cython.bint:
        """False if it is left out, as too large."""
        reach: cython.double = 2
        largest: Int = 1
        has_reals: cython.bint = False
        for part in parts[0]:
            span = self.bounds[part.column]
            reach += fabs(part.factor) * max(-span.low, span.high, 1)
            largest = max(largest, magnitude(part.factor))
            has_reals |= self.is_real[part.column] != 0
        if reach > LARGEST_ROW:
            return False
        least: Int = 0
        most: Int = 0
        for part in parts[0]:
            span = self.bounds[part.column]
            least += part.factor * (span.low if part.factor > 0 else span.high)
            most += part.factor * (span.high if part.factor > 0 else span.low)
        if high < least or low > most:  # A limit that cannot be met stays just out of reach.
            low = high = least - 1 if high < least else most + 1
        else:
            low, high = max(low, least), min(high, most)
        self.rows.push_back(PoolRow(low, high, reach, 1.0 / largest, 0, False, is_cut, has_reals))
        self.parts.push_back(parts[0])
        for at in range(2 if length(parts[0]) == 2 and not is_cut and low < high else 0):
            x, switch = parts[0][at], parts[0][1 - at]
            if (
                x.factor == 1
                and switch.factor < 0
                and self._is_switch(switch.column)
                and not self._is_switch(x.column)
            ):
                self.variable_bounds[x.column] = length(self.rows) - 1
        return True

    def is_variable_bound(self, row: cython.int) -> cython.bint:
        if length(self.parts[row]) != 2:
            return False
        one, other = self.parts[row][0].column, self.parts[row][1].column
        return self.variable_bounds[one] == row or self.variable_bounds[other] == row

    def _is_switch(self, column: cython.int) -> cython.bint:
        return self.bounds[column].high - self.bounds[column].low == 1 and not self.is_real[column]

    def add_row(self, terms: dict[int, int], low: int, high: int) -> bool:
        """The limits must fit in a word, and so must the factors."""
        parts = vector[Part]()
        for column, factor in terms.items():
            parts.push_back(Part(column, factor))
        return self.add(cython.address(parts), low, high, False)

    def activate(self, row: cython.int) -> cython.int:
        own = cython.address(self.rows[row])
        own.is_active, own.age = True, 0
        entries = vector[Entry]()
        for part in self.parts[row]:
            entries.push_back(Entry(part.column, part.factor * own.scale))
        self.active.push_back(row)
        return self.lp.add_row(cython.address(entries), own.low * own.scale, own.high * own.scale)

    def activate_violated(self, most: Int) -> Int:
        """Give the LP the rows that its point breaks most, and say how many."""
        broken = vector[Ranked]()
        for row in range(1, length(self.rows)):
            own = cython.address(self.rows[row])
            if not own.is_active:
                value = self.activity(row)
                excess = max(value - own.high, own.low - value) * own.scale
                if excess > VIOLATION:
                    broken.push_back(Ranked(-excess, row))
        sort(broken.begin(), broken.end(), comes_first)
        for at in range(min(most, length(broken))):
            self.activate(broken[at].index)
        return min(most, length(broken))

    def note_use(self) -> cython.void:
        """After a solve: age the rows that are slack."""
        for at in range(length(self.active)):
            row = cython.address(self.rows[self.active[at]])
            row.age = row.age + 1 if self.lp.places[self.lp.size + at] >= 0 else 0
        self.lp.steps += 2 * length(self.active)

    def retire_idle_rows(self, age: cython.int) -> cython.int:
        """Take from the LP the inequalities that have been slack after so many solves."""
        kept, staying = vector[cython.char](), vector[cython.int]()
        for at in range(length(self.active)):
            row = cython.address(self.rows[self.active[at]])
            is_basic: cython.bint = self.lp.places[self.lp.size + at] >= 0
            row.is_active = row.age < age or row.low == row.high or not is_basic
            kept.push_back(row.is_active)
            if row.is_active:
                staying.push_back(self.active[at])
            else:
                row.age = 0
        if length(staying) < length(self.active):
            self.active.swap(staying)
            self.lp.keep_rows(cython.address(kept))
        return self._forget_old_cuts()

    def drop_fixed_columns(self) -> cython.int:
        """Once many are fixed at the root, take them out of the rows, so that pivots skip them."""
        lp, is_dropped = self.lp, vector[cython.char]()
        fixed: Int = 0
        for column in range(lp.size):
            is_constant: cython.bint = self.bounds[column].low == self.bounds[column].high
            is_constant &= lp.places[column] < 0 and column > 0
            is_dropped.push_back(is_constant)
            fixed += is_dropped.back()
        if 10 * (fixed - self.dropped) <= lp.size - self.dropped:
            return 0
        self.dropped = fixed
        for number in range(length(self.rows)):
            row, parts = cython.address(self.rows[number]), cython.address(self.parts[number])
            kept: Int = 0
            for part in parts[0]:
                if is_dropped[part.column]:
                    row.low -= part.factor * self.bounds[part.column].low
                    row.high -= part.factor * self.bounds[part.column].low
                else:
                    parts[0][kept] = part
                    kept += 1
            lp.steps += 6 * length(parts[0])
            parts.resize(kept)
            row.reach = max(row.reach, fabs(row.low), fabs(row.high))
        return lp.drop_columns(cython.address(is_dropped))

    def weight_of_cuts(self) -> cython.double:
        """The LP's entries, as a multiple of what it would have with no cuts."""
        every: cython.double = 1
        plain: cython.double = 1
        for row in self.active:
            every += 10 + length(self.parts[row])
            plain += 0 if self.rows[row].is_cut else 10 + length(self.parts[row])
        return every / plain

    def activity(self, row: cython.int) -> cython.double:
        value: cython.double = 0
        for part in self.parts[row]:
            value += part.factor * self.lp.values[part.column]
        self.lp.steps += 6 + 2 * length(self.parts[row])
        return value

    def add_up(self) -> cython.int:
        """The caller keeps the sum of each weight times its row's reach below 2^61."""
        self.total.clear()
        self.limit = 0
        for multiple in self.multiples:
            row = cython.address(self.rows[multiple.row])
            self.limit += multiple.weight * (row.high if multiple.weight > 0 else row.low)
            for part in self.parts[multiple.row]:
                self.add_term(part.column, multiple.weight * part.factor)
            self.lp.steps += 3 * length(self.parts[multiple.row])
        return self.drop_zeros()

    def add_term(self, column: cython.int, factor: Int) -> cython.int:
        slot = self.slots[column]
        if slot < length(self.total) and self.total[slot].column == column:
            self.total[slot].factor += factor
        else:
            self.slots[column] = length(self.total)
            self.total.push_back(Part(column, factor))
        return 0

    def drop_zeros(self) -> cython.int:
        kept: Int = 0
        for part in self.total:
            self.total[kept], self.slots[part.column] = part, kept
            kept += part.factor != 0
        self.total.resize(kept)
        return 0

    def row_at(self, row: cython.int) -> tuple[dict[int, int], int, int]:
        terms = {part.column: part.factor for part in self.parts[row]}
        return terms, self.rows[row].low, self.rows[row].high

    def column_at(self, column: cython.int) -> tuple[int, int, bool]:
        """Its bounds at the root, and whether it is real."""
        return self.bounds[column].low, self.bounds[column].high, bool(self.is_real[column])

    def _forget_old_cuts(self) -> cython.int:
        renamed = vector[cython.int](length(self.rows), 0)
        count: Int = 0
        for row in range(length(self.rows)):
            own = self.rows[row]
            own.age += own.is_cut and not own.is_active
            if own.is_active or own.age < OLDEST_CUT:
                self.rows[count], renamed[row] = own, count
                self.parts[count].swap(self.parts[row])
                count += 1
        self.rows.resize(count)
        self.parts.resize(count)
        for at in range(length(self.active)):
            self.active[at] = renamed[self.active[at]]
        self.lp.steps += 10 * count
        return 0
