"""A basis as sparse LU factors, with updates in product form (Dantzig and Orchard-Hays, 1954).

Pivots are singletons where there are any, and otherwise in the shortest column and its shortest row
whose entry is large enough (Markowitz, 1957). A column of the basis is known by its *place*.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.relaxation.factors import Entry, Eta, Pivot
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.vector import vector

NEGLIGIBLE = cython.declare(cython.double, 1e-13)
SINGULAR = cython.declare(cython.double, 1e-10)
STABLE_SHARE = cython.declare(cython.double, 0.1)  # of the largest entry in the column
MOST_UPDATES = cython.declare(Int, 100)


class Factors:
    def __init__(self) -> None:
        # What is left to eliminate: by place, and by row the places that may have an entry.
        self.columns = vector[vector[Entry]]()
        self.patterns = vector[vector[cython.int]]()
        self.counts = vector[cython.int]()
        self.row_is_done = vector[cython.char]()
        self.place_is_done = vector[cython.char]()
        self.open_places = vector[cython.int]()
        self.short_columns = vector[cython.int]()
        self.short_rows = vector[cython.int]()
        self.slots = vector[cython.int]()  # by row: its entry in the column being changed, or -1
        # U without its pivots, both by place and by row.
        self.above = vector[vector[Entry]]()
        self.beside = vector[vector[Entry]]()
        self.pivots = vector[Pivot]()
        self.lower = vector[Eta]()
        self.updates = vector[Eta]()
        self.entries = vector[Entry]()
        self.work = 0
        self.size = 0  # the entries of L and U

    def begin(self, count: Int) -> cython.int:
        """The caller then fills the `columns`."""
        if length(self.columns) < count:
            self.columns.resize(count)
            self.patterns.resize(count)
            self.above.resize(count)
            self.beside.resize(count)
        for at in range(count):
            self.columns[at].clear()
            self.patterns[at].clear()
            self.above[at].clear()
            self.beside[at].clear()
        self.counts.assign(count, 0)
        self.slots.assign(count, -1)
        self.row_is_done.assign(count, False)
        self.place_is_done.assign(count, False)
        self.pivots.clear()
        self.lower.clear()
        self.updates.clear()
        self.entries.clear()
        self.size = count
        self.work += 20 * count
        return 0

    def factorise(self) -> cython.bint:
        """False if the basis is singular. Some rows and places then have no pivot."""
        self._take_unit_columns()
        while not self.open_places.empty():
            pivot = self._next_pivot()
            if pivot.row >= 0:
                self._eliminate(pivot)
        self.size += length(self.entries)
        self.work += 12 * self.size
        return length(self.pivots) == length(self.counts)

    def solve(
        self, by_row: cython.pointer[cython.double], by_place: cython.pointer[cython.double]
    ) -> cython.void:
        """B * by_place = by_row, which is left as zeros."""
        entries, work = self.entries.data(), 2 * length(self.pivots)
        for eta in self.lower:
            value = by_row[eta.index]
            if value:
                for at in range(eta.start, eta.end):
                    by_row[entries[at].index] -= value * entries[at].value
                work += eta.end - eta.start
        for rank in range(length(self.pivots) - 1, -1, -1):
            pivot = self.pivots[rank]
            value = by_row[pivot.row]
            by_row[pivot.row] = by_place[pivot.place] = 0
            if fabs(value) > NEGLIGIBLE:
                value = by_place[pivot.place] = value * pivot.value
                for entry in self.above[pivot.place]:
                    by_row[entry.index] -= value * entry.value
                work += 4 + length(self.above[pivot.place])
        for eta in self.updates:
            if fabs(by_place[eta.index]) > NEGLIGIBLE:
                value = by_place[eta.index] = by_place[eta.index] * eta.pivot
                for at in range(eta.start, eta.end):
                    by_place[entries[at].index] -= value * entries[at].value
                work += eta.end - eta.start
        self.work += work

    def solve_transposed(
        self, by_place: cython.pointer[cython.double], by_row: cython.pointer[cython.double]
    ) -> cython.void:
        """by_row * B = by_place, which is left as zeros."""
        entries, work = self.entries.data(), 2 * length(self.pivots) + length(self.entries)
        for rank in range(length(self.updates) - 1, -1, -1):
            eta = self.updates[rank]
            value = by_place[eta.index]
            for at in range(eta.start, eta.end):
                value -= by_place[entries[at].index] * entries[at].value
            by_place[eta.index] = value * eta.pivot
        for pivot in self.pivots:
            value = by_place[pivot.place]
            by_place[pivot.place] = by_row[pivot.row] = 0
            if fabs(value) > NEGLIGIBLE:
                value = by_row[pivot.row] = value * pivot.value
                for entry in self.beside[pivot.row]:
                    by_place[entry.index] -= value * entry.value
                work += 4 + length(self.beside[pivot.row])
        for rank in range(length(self.lower) - 1, -1, -1):
            eta = self.lower[rank]
            value = by_row[eta.index]
            for at in range(eta.start, eta.end):
                value -= by_row[entries[at].index] * entries[at].value
            by_row[eta.index] = value
        self.work += work

    def replace(self, place: cython.int, column: cython.pointer[cython.double]) -> cython.int:
        """The new column is given as `solve` has transformed it."""
        start = length(self.entries)
        for at in range(length(self.pivots)):
            if fabs(column[at]) > NEGLIGIBLE and at != place:
                self.entries.push_back(Entry(at, column[at]))
        self.updates.push_back(Eta(place, start, length(self.entries), 1 / column[place]))
        self.work += length(self.pivots)
        return 0

    def is_worn(self) -> cython.bint:
        """Whether the updates now cost more than new factors would."""
        count = length(self.updates)
        grown = length(self.entries) - self.updates[0].start if count else 0
        return count >= MOST_UPDATES or count * grown > 30 * self.size

    def _take_unit_columns(self) -> cython.int:
        """Most of a basis is usually slacks, whose rows go straight into U."""
        self.open_places.clear()
        self.short_columns.clear()
        self.short_rows.clear()
        for place in range(length(self.counts)):
            column = cython.address(self.columns[place])
            if length(column[0]) == 1 and not self.row_is_done[column.back().index]:
                only = column.back()
                if fabs(only.value) > SINGULAR:
                    self.pivots.push_back(Pivot(only.index, place, 1 / only.value))
                    self.row_is_done[only.index] = self.place_is_done[place] = True
                    continue
            self.open_places.push_back(place)
        for place in self.open_places:
            column = cython.address(self.columns[place])
            kept: Int = 0
            for entry in column[0]:
                if self.row_is_done[entry.index]:
                    self.above[place].push_back(entry)
                    self.beside[entry.index].push_back(Entry(place, entry.value))
                    self.size += 1
                else:
                    column[0][kept] = entry
                    kept += 1
                    self.patterns[entry.index].push_back(place)
                    self.counts[entry.index] += 1
            column.resize(kept)
            if kept == 1:
                self.short_columns.push_back(place)
        for row in range(length(self.counts)):
            if self.counts[row] == 1:
                self.short_rows.push_back(row)
        return 0

    def _next_pivot(self) -> Pivot:
        """Its row is -1 if the column that was tried has none."""
        while not self.short_columns.empty():
            place = self.short_columns.back()
            self.short_columns.pop_back()
            if not self.place_is_done[place]:
                return self._pivot_in(place)
        while not self.short_rows.empty():
            row = self.short_rows.back()
            self.short_rows.pop_back()
            for place in self.patterns[row]:
                if not self.place_is_done[place] and not self.row_is_done[row]:
                    return self._pivot_in(place)
        chosen: cython.int = -1
        fewest: Int = 1 << 30
        at = length(self.open_places)
        while at and fewest > 2:
            at -= 1
            place = self.open_places[at]
            if self.place_is_done[place]:
                self.open_places[at] = self.open_places.back()
                self.open_places.pop_back()
            elif length(self.columns[place]) < fewest:
                chosen, fewest = place, length(self.columns[place])
            self.work += 2
        return self._pivot_in(chosen) if chosen >= 0 else Pivot(-1, -1, 0)

    def _pivot_in(self, place: cython.int) -> Pivot:
        self.place_is_done[place] = True
        largest: cython.double = 0
        for entry in self.columns[place]:
            largest = max(largest, fabs(entry.value))
        best = Pivot(-1, place, 0)
        for entry in self.columns[place]:
            is_stable: cython.bint = fabs(entry.value) >= max(STABLE_SHARE * largest, SINGULAR)
            if is_stable and (best.row < 0 or self.counts[entry.index] < self.counts[best.row]):
                best = Pivot(entry.index, place, 1 / entry.value)
        return best

    def _eliminate(self, pivot: Pivot) -> cython.int:
        """A pivot's value is kept as its reciprocal."""
        self.pivots.push_back(pivot)
        self.row_is_done[pivot.row] = True
        start = length(self.entries)
        for entry in self.columns[pivot.place]:
            if entry.index != pivot.row:
                self.entries.push_back(Entry(entry.index, entry.value * pivot.value))
                self.counts[entry.index] -= 1
                if self.counts[entry.index] == 1:
                    self.short_rows.push_back(entry.index)
        if length(self.entries) > start:
            self.lower.push_back(Eta(pivot.row, start, length(self.entries), 1))
        for place in self.patterns[pivot.row]:
            if self.place_is_done[place]:
                continue
            column = cython.address(self.columns[place])
            at: Int = 0
            while column[0][at].index != pivot.row:
                at += 1
            value = column[0][at].value
            column[0][at] = column.back()
            column.pop_back()
            self.work += at
            if fabs(value) > NEGLIGIBLE:
                self.above[place].push_back(Entry(pivot.row, value))
                self.beside[pivot.row].push_back(Entry(place, value))
                self.size += 1
                if length(self.entries) > start:
                    self._subtract(place, value, start)
            if length(column[0]) == 1:
                self.short_columns.push_back(place)
        return 0

    def _subtract(self, place: cython.int, factor: cython.double, start: cython.int) -> cython.int:
        """Take from a column a multiple of L's newest, whose entries begin at `start`."""
        column = cython.address(self.columns[place])
        for at in range(length(column[0])):
            self.slots[column[0][at].index] = at
        for at in range(start, length(self.entries)):
            row, change = self.entries[at].index, factor * self.entries[at].value
            if self.slots[row] >= 0:
                column[0][self.slots[row]].value -= change
            else:
                column.push_back(Entry(row, -change))
                self.patterns[row].push_back(place)
                self.counts[row] += 1
        for entry in column[0]:
            self.slots[entry.index] = -1
        self.work += 4 * length(column[0])
        return 0
