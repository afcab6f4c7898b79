"""Feasibility jump (Luteberget and Sartor, 2023), over rows whose terms may be atoms.

Every variable has a value. A step takes a violated row, and one of its variables jumps to the value
that most lowers the weighted violation of all rows. If none does, that row gains weight.
"""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.kernel.state.domain import contains, value_from
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL, OUTSIDE
from cython.cimports.csp_cli.search.local.jump import Incidence, WeightedRow
from cython.cimports.libcpp.algorithm import lower_bound, sort, unique
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import Literal

# The kind of a term that is the variable itself.
ITSELF = OUTSIDE
VARIABLES_TRIED, BREAKPOINTS_TRIED = cython.declare(Int, 10), cython.declare(Int, 30)
FEW_VALUES = cython.declare(Int, 32)


class FeasibilityJump:
    """It only reads the store's domains, and must be run at the root."""

    def __init__(self, store: Store, seed: int) -> None:
        self.store, self.random = store, RandomGenerator(seed)
        self.incidences: vector[Incidence]  # by row
        self.columns: vector[vector[Incidence]]  # the same, by variable
        self.rows: vector[WeightedRow]
        self.violated: vector[cython.int]
        self.values: vector[Int]
        self.candidates: vector[Int]  # rising values of the variable that is being tried
        self.costs: vector[cython.double]  # of each of those
        self.increment = 1.0
        self.destination = self.steps = self.jumps = 0
        self.fewest_violated = BEYOND
        self.columns.resize(len(store))
        for x in range(len(store)):
            var = store.var(x)
            self.values.push_back(value_from(var, var.min + self._below(var.max - var.min + 1)))

    def add_row(
        self, terms: Iterable[tuple[Literal, int]], relation: int, constant: int, guard: Literal
    ) -> None:
        """The relation is AT_MOST, EQUAL or UNEQUAL. No sum may overflow."""
        row = WeightedRow(length(self.incidences), 0, relation, -1, True, -constant, 1, 1)
        for (x, kind, value), factor in [*terms, (guard, 0)] if guard[0] else terms:
            each = Incidence(x, length(self.rows), kind, value, factor)
            self.incidences.push_back(each)
            self.columns[each.variable].push_back(each)
            row.size += 1
            row.surplus += _share_at(each, self.values[each.variable])
            row.applies = each.factor != 0 or _is_met_by(each, self.values[each.variable])
            # A violation is measured in the largest term's typical moves.
            stride = 1 + self.store.size(x) // FEW_VALUES if kind == ITSELF else 1
            row.unit = row.weight = min(row.unit, 1 / max(abs(factor) * stride, 1))
        self.rows.push_back(row)
        self._review(length(self.rows) - 1)
        self.store.spend(20 * row.size)

    def assignment(self) -> list[Literal]:
        """Of the variables that are in some row."""
        used = [x for x in range(length(self.values)) if not self.columns[x].empty()]
        return [(x, EQUAL, self.values[x]) for x in used]

    def run(self, work: Int) -> cython.bint:
        """True once no row is violated."""
        for x in range(length(self.values)):
            var = self.store.var(x)
            if not contains(var, self.values[x]):
                self._move(x, value_from(var, min(max(self.values[x], var.min), var.max)))
        while not self.violated.empty() and work > 0:
            self.steps = 10
            self._step()
            self.fewest_violated = min(self.fewest_violated, length(self.violated))
            self.store.spend(self.steps)
            work -= self.steps
        return self.violated.empty()

    def _step(self) -> cython.int:
        row = cython.address(self.rows[self.violated[self._below(length(self.violated))]])
        best: cython.double = -1e300
        chosen, tried, offset = 0, VARIABLES_TRIED, self._below(max(row.size, 1))
        destination: Int = 0
        for at in range(row.size):
            each = self.incidences[row.start + (at + offset) % row.size]
            if tried and self._may_help(each, row):
                tried -= 1
                gain = self._best_gain(each.variable)
                if gain > best:
                    best, chosen, destination = gain, each.variable, self.destination
        self.steps += row.size
        noise = 1e-9 * self.increment
        # It often crosses a plateau, and seldom climbs: weights cannot free a row from itself.
        chance: cython.double = 1 if best > noise else 0.5 if best > -noise else 0.002
        if best > -1e299 and self.random.uniform() < chance:
            self.jumps += 1
            return self._move(chosen, destination)
        self._raise_weight(row)
        return 0

    def _may_help(self, each: Incidence, row: cython.pointer[WeightedRow]) -> cython.bint:
        value = self.values[each.variable]
        var = cython.address(self.store.domains[each.variable])
        is_open: cython.bint = var.size > 1
        if not (is_open and each.factor and row.surplus):
            return is_open
        must_fall: cython.bint = (each.factor > 0) == (row.surplus > 0)
        if each.kind == OUTSIDE:
            end: Int = var.min if must_fall else var.max
            return value != end
        return _is_met_by(each, value) == must_fall

    def _best_gain(self, x: cython.int) -> cython.double:
        """Of a jump to another value, which is left in `destination`."""
        self._list_candidates(x)
        column, count = cython.address(self.columns[x]), length(self.candidates)
        self.costs.assign(count, 0)
        first: Int = 0
        for at in range(1, length(column[0]) + 1):
            if at == length(column[0]) or column[0][at].row != column[0][first].row:
                self._add_costs(column.data() + first, at - first)
                first = at
        least: cython.double = 1e300
        present: cython.double = 0
        offset = self._below(count)
        for step in range(count):
            at = (step + offset) % count
            if self.candidates[at] == self.values[x]:
                present = self.costs[at]
            elif self.costs[at] < least:
                least, self.destination = self.costs[at], self.candidates[at]
        self.steps += 2 * count
        return present - least

    def _list_candidates(self, x: cython.int) -> cython.int:
        """Every value; or of a wide domain, those at which a violated row would change."""
        var, candidates = self.store.var(x), cython.address(self.candidates)
        candidates.clear()
        has_tests: cython.bint = self.columns[x].back().kind != OUTSIDE
        if var.size <= FEW_VALUES or (has_tests and var.size <= length(self.columns[x])):
            value = var.min
            while value <= var.max:
                candidates.push_back(value)
                value = value_from(var, value + 1)
            return 0
        candidates.push_back(self.values[x])
        candidates.push_back(var.min + self._below(var.max - var.min + 1))
        for each in self.columns[x]:
            row = cython.address(self.rows[each.row])
            if row.place >= 0 and length(candidates[0]) < BREAKPOINTS_TRIED:
                point = each.value
                if each.kind == OUTSIDE:
                    point = self.values[x] - row.surplus // each.factor
                for near in range(point - 1, point + 2):
                    candidates.push_back(min(max(near, var.min), var.max))
        for at in range(length(candidates[0])):
            candidates[0][at] = value_from(var, candidates[0][at])
        sort(candidates.begin(), candidates.end())
        candidates.erase(unique(candidates.begin(), candidates.end()), candidates.end())
        return 0

    def _add_costs(self, first: cython.pointer[Incidence], count: Int) -> cython.int:
        """Those of one row, given all that one variable has to do with it."""
        row, value = cython.address(self.rows[first.row]), self.values[first.variable]
        rest = row.surplus
        for at in range(count):
            rest -= _share_at(first[at], value)
        self.steps += 2
        if count == 1 and first.kind == EQUAL and first.factor:
            # It costs the same at all values but one, and only differences matter.
            begin, end = self.candidates.begin(), self.candidates.end()
            own: Int = lower_bound(begin, end, first.value) - begin
            if row.applies and own < length(self.costs) and self.candidates[own] == first.value:
                self.costs[own] += _penalty(row, rest + first.factor) - _penalty(row, rest)
            return 0
        for place in range(length(self.candidates)):
            surplus, applies = rest, row.applies
            for at in range(count):
                surplus += _share_at(first[at], self.candidates[place])
                if not first[at].factor:
                    applies = _is_met_by(first[at], self.candidates[place])
            self.costs[place] += _penalty(row, surplus) if applies else 0
        self.steps += count * length(self.candidates) // 2
        return 0

    def _move(self, x: cython.int, value: Int) -> cython.int:
        for each in self.columns[x]:
            row = cython.address(self.rows[each.row])
            row.surplus = row.surplus - _share_at(each, self.values[x]) + _share_at(each, value)
            if not each.factor:
                row.applies = _is_met_by(each, value)
            self._review(each.row)
        self.values[x] = value
        self.steps += 2 * length(self.columns[x])
        return 0

    def _review(self, number: cython.int) -> cython.int:
        row = cython.address(self.rows[number])
        is_violated: cython.bint = row.applies and _violation(row.relation, row.surplus) > 0
        if is_violated and row.place < 0:
            row.place = length(self.violated)
            self.violated.push_back(number)
        elif row.place >= 0 and not is_violated:
            self.violated[row.place] = self.violated.back()
            self.rows[self.violated.back()].place = row.place
            self.violated.pop_back()
            row.place = -1
        return 0

    def _raise_weight(self, row: cython.pointer[WeightedRow]) -> cython.void:
        """A heavy row gains faster, as others may be in far larger units. The increment grows, so
        that old weights fade."""
        row.weight = min(row.weight + max(self.increment * row.unit, 0.05 * row.weight), 1e100)
        self.increment *= 1 + min(8.0 / length(self.rows), 0.01)
        if self.increment > 1.2:
            for at in range(length(self.rows)):
                each = cython.address(self.rows[at])
                each.weight = each.unit + (each.weight - each.unit) / self.increment
            self.increment = 1
            self.steps += length(self.rows)

    def _below(self, limit: Int) -> Int:
        return cython.cast(Int, self.random.word() >> 1) % limit


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_met_by(each: Incidence, value: Int) -> cython.bint:
    if each.kind > AT_MOST:
        return (value == each.value) == (each.kind == EQUAL)
    return value >= each.value if each.kind == AT_LEAST else value <= each.value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _share_at(each: Incidence, value: Int) -> Int:
    if each.kind == OUTSIDE:
        return each.factor * value
    return each.factor if _is_met_by(each, value) else 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _violation(relation: cython.int, surplus: Int) -> Int:
    if relation == AT_MOST:
        return max(surplus, 0)
    return max(surplus, -surplus) if relation == EQUAL else 0 if surplus else 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _penalty(row: cython.pointer[WeightedRow], surplus: Int) -> cython.double:
    weight: cython.double = row.weight
    return weight * _violation(row.relation, surplus)
