"""The bounded dual simplex method, in floating point. Nothing that it says is trusted.

It prices by dual steepest edge (Forrest and Goldfarb, 1992). Its ratio test flips bounds, and takes
the largest pivot among near ties (Koberstein, 2005). Every bound is finite, so any basis can be
made dual feasible, and there is no first phase.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, length
from cython.cimports.csp_cli.relaxation.factors import Entry, Factors
from cython.cimports.csp_cli.relaxation.simplex import (
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
    Basis,
    Candidate,
)
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.vector import vector

PRIMAL_TOLERANCE = cython.declare(cython.double, 1e-8)
DUAL_TOLERANCE = cython.declare(cython.double, 1e-11)
SMALLEST_PIVOT = cython.declare(cython.double, 1e-9)
TINY = cython.declare(cython.double, 1e-13)


class DualSimplex:
    """Minimises over `size` columns. Row i says that its entries sum to variable size + i, its
    *slack*, whose reduced cost is the row's dual value. All columns come before any row."""

    def __init__(self) -> None:
        self.size = 0
        self.factors = Factors()
        self.is_factorised = False
        self.rows = vector[vector[Entry]]()
        self.columns = vector[vector[Entry]]()
        # By place in the basis: its variable, and the squared norm of its row of the inverse.
        self.basic = vector[cython.int]()
        self.weights = vector[cython.double]()
        # By variable. One that is not basic has the place -1, and is at a bound.
        self.costs = vector[cython.double]()
        self.lows = vector[cython.double]()
        self.highs = vector[cython.double]()
        self.values = vector[cython.double]()
        self.reduced = vector[cython.double]()
        self.places = vector[cython.int]()
        self.is_high = vector[cython.char]()
        # By row: what moves of nonbasic variables have added, and basic ones have yet to follow.
        self.shifts = vector[cython.double]()
        self.has_shifts = False
        # The pivot row of the inverse, and of the tableau where that is not zero.
        self.rho = vector[cython.double]()
        self.alphas = vector[cython.double]()
        self.touched = vector[cython.int]()
        self.candidates = vector[Candidate]()
        self.flips = 0  # so many of the candidates are to change bounds
        self.column = vector[cython.double]()
        self.tau = vector[cython.double]()
        self.scratch = vector[cython.double]()  # zeros between uses
        self.saved: Basis
        self.steps = self.pivots = self.factorisations = 0
        self.objective = 0.0
        self.ray_sign = 0.0  # after INFEASIBLE, this multiple of `rho` shows it

    def add_column(
        self, cost: cython.double, low: cython.double, high: cython.double
    ) -> cython.int:
        self.size += 1
        self.columns.resize(self.size)
        self.costs.push_back(cost)
        self.reduced.push_back(cost)
        self.lows.push_back(low)
        self.highs.push_back(high)
        self.is_high.push_back(cost < 0)
        self.values.push_back(high if cost < 0 else low)
        self.places.push_back(-1)
        return 0

    def add_row(
        self, entries: cython.pointer[vector[Entry]], low: cython.double, high: cython.double
    ) -> cython.int:
        count = length(self.rows)
        for entry in entries[0]:
            self.columns[entry.index].push_back(Entry(count, entry.value))
        self.rows.push_back(entries[0])
        self.basic.push_back(self.size + count)
        self.weights.push_back(1)
        self.places.push_back(count)
        self.lows.push_back(low)
        self.highs.push_back(high)
        self.values.push_back(0)
        self.reduced.push_back(0)
        self.is_high.push_back(False)
        self.is_factorised = False
        self.steps += 50 + 10 * length(entries[0])
        return 0

    def keep_rows(self, kept: cython.pointer[vector[cython.char]]) -> cython.int:
        """The slack of each other row must be basic."""
        renamed = vector[cython.int](length(self.places), -1)
        for j in range(self.size):
            self.columns[j].clear()
            renamed[j] = j
        count: Int = 0
        for i in range(length(self.rows)):
            if kept[0][i]:
                self.rows[count].swap(self.rows[i])
                for entry in self.rows[count]:
                    self.columns[entry.index].push_back(Entry(count, entry.value))
                new, old = self.size + count, self.size + i
                self.lows[new], self.highs[new] = self.lows[old], self.highs[old]
                self.is_high[new], renamed[old] = self.is_high[old], new
                count += 1
        self.rows.resize(count)
        self.places.assign(self.size + count, -1)
        place: Int = 0
        for old_place in range(length(self.basic)):
            j = renamed[self.basic[old_place]]
            if j >= 0:
                self.basic[place], self.places[j] = j, place
                self.weights[place] = self.weights[old_place]
                place += 1
        self.basic.resize(count)
        self.weights.resize(count)
        self.lows.resize(self.size + count)
        self.highs.resize(self.size + count)
        self.values.resize(self.size + count)
        self.reduced.resize(self.size + count)
        self.is_high.resize(self.size + count)
        return self._factorise()

    def set_bounds(self, j: cython.int, low: cython.double, high: cython.double) -> cython.void:
        self.lows[j], self.highs[j] = low, high
        if self.places[j] < 0 and self.is_factorised:
            if fabs(self.reduced[j]) > DUAL_TOLERANCE:
                self.is_high[j] = self.reduced[j] < 0
            self._move(j, high if self.is_high[j] else low)

    def solve(self, most_work: Int, most_pivots: Int, cutoff: cython.double) -> cython.int:
        """UNFINISHED if the work or the pivots are spent, or the objective passes the cutoff."""
        deadline, last_pivot = self.work() + most_work, self.pivots + most_pivots
        while True:
            if not self.is_factorised or (self.factors.is_worn() and most_pivots == BEYOND):
                self._factorise()
            self._apply_shifts()
            place = self._leaving_place()
            if place < 0:
                return OPTIMAL
            if self.work() > deadline or self.pivots >= last_pivot or self.objective > cutoff:
                return UNFINISHED
            leaving = self.basic[place]
            above = self.values[leaving] - self.highs[leaving]
            self.load_inverse_row(place)
            self._price(1 if above > 0 else -1)
            entering = self._ratio_test(max(above, self.lows[leaving] - self.values[leaving]))
            if entering < 0:
                self.ray_sign = -1 if above > 0 else 1
                return INFEASIBLE
            self._load_column(entering)
            # The pivot is now known from its row and from its column, which should agree.
            pivot, is_fresh = self.column[place], self.factors.updates.empty()
            if fabs(pivot - self.alphas[entering]) < (0.5 if is_fresh else 1e-5) * fabs(pivot):
                self._pivot(place, entering, above > 0)
            elif not is_fresh:
                self.is_factorised = False
            elif self.weights[place] < 1e30:
                self.weights[place] *= 1e10  # Other rows go first.
            else:
                return UNFINISHED

    def probe(
        self,
        j: cython.int,
        low: cython.double,
        high: cython.double,
        pivots: Int,
        cutoff: cython.double,
    ) -> cython.double:
        """The objective after a few pivots under other bounds, at most the cutoff. The LP is left
        as it was, which must be solved."""
        factors, saved = self.factors, cython.address(self.saved)
        saved.basic, saved.places, saved.is_high = self.basic, self.places, self.is_high
        saved.values, saved.reduced, saved.weights = self.values, self.reduced, self.weights
        old_low, old_high, old_objective = self.lows[j], self.highs[j], self.objective
        updates, entries, made = (
            length(factors.updates),
            length(factors.entries),
            self.factorisations,
        )
        self.set_bounds(j, low, high)
        is_infeasible: cython.bint = self.solve(BEYOND >> 1, pivots, cutoff) == INFEASIBLE
        reached = cutoff if is_infeasible else min(self.objective, cutoff)
        self.basic.swap(saved.basic)
        self.places.swap(saved.places)
        self.is_high.swap(saved.is_high)
        self.values.swap(saved.values)
        self.reduced.swap(saved.reduced)
        self.weights.swap(saved.weights)
        self.lows[j], self.highs[j], self.objective = old_low, old_high, old_objective
        self.steps += length(self.values)
        if made == self.factorisations and self.is_factorised:
            factors.updates.resize(updates)
            factors.entries.resize(entries)
        else:
            self._factorise()
        return reached

    def drop_columns(self, is_dropped: cython.pointer[vector[cython.char]]) -> cython.int:
        """Take from the rows these columns, which are fixed for good and not basic."""
        for i in range(length(self.rows)):
            row = cython.address(self.rows[i])
            kept: Int = 0
            for entry in row[0]:
                if is_dropped[0][entry.index]:
                    self.lows[self.size + i] -= entry.value * self.lows[entry.index]
                    self.highs[self.size + i] -= entry.value * self.lows[entry.index]
                    self.columns[entry.index].clear()
                else:
                    row[0][kept] = entry
                    kept += 1
            row.resize(kept)
        return self._factorise()

    def load_inverse_row(self, place: cython.int) -> cython.int:
        """Into `rho`. No row may have been added since the last `solve`."""
        self.scratch[place] = 1
        self.factors.solve_transposed(self.scratch.data(), self.rho.data())
        return 0

    def work(self) -> Int:
        return self.steps + self.factors.work

    def _pivot(self, place: cython.int, entering: cython.int, is_above: cython.bint) -> cython.int:
        leaving, pivot = self.basic[place], self.column[place]
        for at in range(self.flips):
            j = self.candidates[at].index
            self.is_high[j] = not self.is_high[j]
            self._move(j, self.highs[j] if self.is_high[j] else self.lows[j])
        self._apply_shifts()
        self._update_weights(place)
        bound = self.highs[leaving] if is_above else self.lows[leaving]
        step = (self.values[leaving] - bound) / pivot
        for at in range(length(self.basic)):
            if self.column[at]:
                self.values[self.basic[at]] -= step * self.column[at]
        self.values[entering] += step
        self.values[leaving], self.is_high[leaving] = bound, is_above
        self.objective += step * self.reduced[entering]
        theta = self.reduced[entering] / pivot
        if (theta < 0) == is_above:
            theta = 0  # The reduced cost had the wrong sign, within the tolerance.
        for j in self.touched:
            self.reduced[j] -= theta * self.alphas[j]
        self.reduced[leaving], self.reduced[entering] = -theta, 0
        self.factors.replace(place, self.column.data())
        self.basic[place], self.places[entering], self.places[leaving] = entering, place, -1
        self.pivots += 1
        self.steps += 100 + length(self.basic) + length(self.touched)
        return 0

    def _move(self, j: cython.int, value: cython.double) -> cython.void:
        change = value - self.values[j]
        if not change:
            return
        self.values[j], self.has_shifts = value, True
        self.objective += change * self.reduced[j]
        if j >= self.size:
            self.shifts[j - self.size] -= change
            return
        for entry in self.columns[j]:
            self.shifts[entry.index] += change * entry.value
        self.steps += length(self.columns[j])

    def _apply_shifts(self) -> cython.void:
        if self.has_shifts:
            self.has_shifts = False
            self.factors.solve(self.shifts.data(), self.tau.data())
            for at in range(length(self.basic)):
                self.values[self.basic[at]] -= self.tau[at]

    def _leaving_place(self) -> cython.int:
        best: cython.double = 0
        chosen: cython.int = -1
        for at in range(length(self.basic)):
            j = self.basic[at]
            value = self.values[j]
            excess = max(value - self.highs[j], self.lows[j] - value)
            if excess > PRIMAL_TOLERANCE + 1e-12 * fabs(value):
                score = excess * excess / self.weights[at]
                if score > best:
                    best, chosen = score, at
        self.steps += 2 * length(self.basic)
        return chosen

    def _price(self, sign: cython.double) -> cython.int:
        """Work out the tableau's row from `rho`, and list the variables that can repair it."""
        alphas, places = self.alphas.data(), self.places.data()
        for j in self.touched:
            alphas[j] = 0
        self.touched.clear()
        for i in range(length(self.rows)):
            factor = self.rho[i]
            if fabs(factor) > TINY:
                if places[self.size + i] < 0:
                    alphas[self.size + i] = -factor
                    self.touched.push_back(self.size + i)
                for entry in self.rows[i]:
                    old = alphas[entry.index]
                    if not old:
                        self.touched.push_back(entry.index)
                    # Never exactly 0 again, so that it is listed once.
                    alphas[entry.index] = (old + factor * entry.value) or 1e-100
                self.steps += 2 * length(self.rows[i])
        self.candidates.clear()
        for j in self.touched:
            if places[j] >= 0:
                alphas[j] = 0
            elif self.lows[j] < self.highs[j]:
                side = 1 - 2 * self.is_high[j]
                if side * sign * alphas[j] > SMALLEST_PIVOT:
                    self.candidates.push_back(Candidate(j, fabs(alphas[j]), side * self.reduced[j]))
        self.steps += length(self.rows) + 6 * length(self.touched)
        return 0

    def _ratio_test(self, infeasibility: cython.double) -> cython.int:
        """The variable to enter, or -1. Groups of near ties are passed while the row is not met."""
        candidates, count = self.candidates.data(), length(self.candidates)
        passed: Int = 0
        chosen: cython.int = -1
        steepest: cython.double = 0
        while passed < count:
            limit: cython.double = 1e300
            for at in range(passed, count):
                if candidates[at].room + DUAL_TOLERANCE < limit * candidates[at].slope:
                    limit = (max(candidates[at].room, 0) + DUAL_TOLERANCE) / candidates[at].slope
            start = passed
            best = Candidate(-1, 0, 0)
            for at in range(start, count):
                each = candidates[at]
                if not each.room > limit * each.slope * (1 + 1e-12):
                    candidates[at] = candidates[passed]
                    candidates[passed] = each
                    passed += 1
                    infeasibility -= each.slope * (self.highs[each.index] - self.lows[each.index])
                    if each.slope > best.slope:
                        best = each
            self.steps += 3 * (count - start)
            # A small pivot gives way to a shorter step.
            steepest = max(steepest, best.slope)
            if best.slope >= 0.01 * steepest:
                chosen, self.flips = best.index, start
            if infeasibility <= PRIMAL_TOLERANCE or passed == start:
                return chosen
        return -1

    def _load_column(self, j: cython.int) -> cython.void:
        if j >= self.size:
            self.scratch[j - self.size] = -1
        else:
            for entry in self.columns[j]:
                self.scratch[entry.index] = entry.value
        self.factors.solve(self.scratch.data(), self.column.data())

    def _update_weights(self, place: cython.int) -> cython.void:
        own: cython.double = 0
        for i in range(length(self.basic)):
            self.scratch[i] = self.rho[i]
            own += self.rho[i] * self.rho[i]
        self.factors.solve(self.scratch.data(), self.tau.data())
        reciprocal = 1 / self.column[place]
        for at in range(length(self.basic)):
            if self.column[at]:
                ratio = self.column[at] * reciprocal
                weight = self.weights[at] + ratio * (ratio * own - 2 * self.tau[at])
                self.weights[at] = weight if weight > 1e-4 else 1e-4
        self.weights[place] = max(own * reciprocal * reciprocal, 1e-8)
        self.steps += 3 * length(self.basic)

    def _factorise(self) -> cython.int:
        factors, count = self.factors, length(self.rows)
        while True:
            factors.begin(count)
            for place in range(count):
                j = self.basic[place]
                if j < self.size:
                    factors.columns[place] = self.columns[j]
                else:
                    factors.columns[place].push_back(Entry(j - self.size, -1))
            if factors.factorise():
                break
            self._replace_dependent_columns()
        self.is_factorised = True
        self.factorisations += 1
        self.shifts.assign(count, 0)
        self.scratch.assign(count, 0)
        self.rho.resize(count)
        self.column.resize(count)
        self.tau.resize(count)
        self.alphas.resize(max(length(self.alphas), self.size + count))
        return self._recompute()

    def _replace_dependent_columns(self) -> cython.int:
        """Each gives its place to the slack of a row that has no pivot."""
        has_pivot = vector[cython.char](length(self.basic), False)
        for pivot in self.factors.pivots:
            has_pivot[pivot.place] = True
        for place in range(length(self.basic)):
            if not has_pivot[place]:
                self.places[self.basic[place]] = -1
        row: Int = 0
        for place in range(length(self.basic)):
            if not has_pivot[place]:
                while self.factors.row_is_done[row]:
                    row += 1
                self.basic[place], self.places[self.size + row] = self.size + row, place
                self.weights[place] = 1
                row += 1
        return 0

    def _recompute(self) -> cython.int:
        """The reduced costs, the values and the objective, from the basis alone."""
        count = length(self.rows)
        for place in range(count):
            j = self.basic[place]
            self.scratch[place] = self.costs[j] if j < self.size else 0.0
        self.factors.solve_transposed(self.scratch.data(), self.reduced.data() + self.size)
        for j in range(self.size):
            self.reduced[j] = self.costs[j]
        for i in range(count):
            dual = self.reduced[self.size + i]
            if dual:
                for entry in self.rows[i]:
                    self.reduced[entry.index] -= dual * entry.value
                self.steps += length(self.rows[i])
        self.objective = 0
        for j in range(self.size + count):
            self.values[j] = 0
            if self.places[j] >= 0:
                self.reduced[j] = 0
            else:
                self.set_bounds(j, self.lows[j], self.highs[j])
        self._apply_shifts()
        self.steps += 6 * (self.size + count)
        return 0
