"""Branching on the point of the LP.

A proof goes by pseudo-costs, which strong branching starts off (Achterberg, Koch and Martin, 2005).
A dive rounds what is nearest to whole, or to the best solution (Berthold, 2006).
"""

import cython
from cython.cimports.csp_cli.kernel.state.domain import contains
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, EQUAL, Atom
from cython.cimports.csp_cli.relaxation.columns import REAL, WHOLE_VARIABLE
from cython.cimports.csp_cli.relaxation.relaxation import Relaxation
from cython.cimports.csp_cli.relaxation.simplex import INFEASIBLE, OPTIMAL, Ranked, comes_first
from cython.cimports.csp_cli.search.branching.lp_brancher import PseudoCost
from cython.cimports.libc.math import fabs, floor
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

WHOLE = cython.declare(cython.double, 1e-5)
RELIABLE = cython.declare(cython.double, 2)
MOST_PROBES = cython.declare(Int, 8)
PIVOTS_OF_A_PROBE = cython.declare(Int, 20)


class LpBrancher:
    def __init__(self, relaxation: Relaxation, random: RandomGenerator) -> None:
        self.relaxation, self.random = relaxation, random
        self.dives = False
        # By *way*: twice a column, plus 1 for upwards.
        self.pseudo_costs = vector[PseudoCost](2 * relaxation.lp.size, PseudoCost(0, 0))
        self.average = PseudoCost(1e-6, 1e-3)
        self.way, self.distance, self.objective_before = -1, 0.0, 0.0  # of the last branch
        self.probing_work = 0
        self.point = vector[cython.double]()
        self.fractional = vector[Ranked]()
        self.cursor = 0  # while a whole point is being taken, the next column; or else 0

    def decision(self, guide: cython.pointer[Int]) -> Atom:
        """Its variable is NULL if the store has the LP's point. `guide` may be NULL."""
        relaxation = self.relaxation
        self._list_fractional()
        if self.fractional.empty():
            self.cursor = 1
            return self.completion()
        way: Int
        if self.dives or not relaxation.has_goal:
            way = self._nearest_to_whole(guide)
        else:
            way = self._by_pseudo_costs()
            if guide != cython.NULL:
                way = way & ~1 | (self._wanted(way >> 1, guide) > self.point[way >> 1])
        value = self.point[way >> 1]
        bound = cython.cast(Int, floor(value)) + (way & 1)
        self.way, self.distance = way, fabs(bound - value)
        return relaxation.columns.bound_on(way >> 1, way & 1 == 1, bound)

    def completion(self) -> Atom:
        """The next step towards a whole point. The LP need not be asked between them."""
        columns = self.relaxation.columns
        while 0 < self.cursor < length(self.point):
            column = self.cursor
            self.cursor += 1
            own, span = columns.atoms[column], columns.bounds_of(column)
            if own.kind == REAL or span.low == span.high:
                continue
            value = floor(self.point[column] + 0.5)
            nearest = cython.cast(Int, value) if fabs(value) < 1e18 else span.low
            nearest = min(max(nearest, span.low), span.high)
            if own.kind != WHOLE_VARIABLE:
                if nearest:
                    return own
            elif contains(own.var, nearest):
                return Atom(own.var, EQUAL, nearest)
            else:
                self.cursor = 0
                return Atom(own.var, AT_LEAST, nearest)
        self.cursor = 0
        return Atom(cython.NULL, 0, 0)

    def note_solve(self) -> cython.void:
        if self.way >= 0 and self.relaxation.status != INFEASIBLE:
            rise = self.relaxation.lp.objective - self.objective_before
            self._record(self.way, rise / self.distance)
        self.way = -1

    def forget(self) -> cython.void:
        """The search has gone back."""
        self.way, self.cursor = -1, 0

    def _list_fractional(self) -> cython.int:
        lp, columns = self.relaxation.lp, self.relaxation.columns
        self.objective_before = lp.objective
        self.point = lp.values
        self.point.resize(lp.size)
        self.fractional.clear()
        for column in lp.basic:
            if 0 < column < lp.size and columns.atoms[column].kind != REAL:
                span, value = columns.bounds[column], self.point[column]
                if WHOLE < value - floor(value) < 1 - WHOLE and span.low < value < span.high:
                    self.fractional.push_back(Ranked(0, column))
        lp.steps += lp.size + 4 * length(lp.basic)
        return 0

    def _by_pseudo_costs(self) -> Int:
        """The column whose two rises have the greatest product, and the way that rises less."""
        relaxation, least = self.relaxation, 1e-3 * self.average.total / self.average.count
        for at in range(length(self.fractional)):
            column = self.fractional[at].index
            down, up = self._rise(column, False), self._rise(column, True)
            self.fractional[at].key = -max(down, least) * max(up, least)
        sort(self.fractional.begin(), self.fractional.end(), comes_first)
        best: cython.double = -1
        chosen: Int = 2 * self.fractional[0].index
        probes: Int = 0
        is_solved: cython.bint = relaxation.status == OPTIMAL and not relaxation.is_stale
        for each in self.fractional:
            column = each.index
            count = min(
                self.pseudo_costs[2 * column].count, self.pseudo_costs[2 * column + 1].count
            )
            is_affordable: cython.bint = is_solved and 3 * self.probing_work < relaxation.lp.work()
            if count < RELIABLE and probes < MOST_PROBES and is_affordable:
                probes += 1
                down, up = self._probe(column, False), self._probe(column, True)
            else:
                down, up = self._rise(column, False), self._rise(column, True)
            score = max(down, least) * max(up, least)
            if score > best:
                best, chosen = score, 2 * column + (up <= down + least)
        return chosen

    def _probe(self, column: Int, goes_up: cython.bint) -> cython.double:
        """Strong branching: the rise after a few pivots."""
        relaxation, lp = self.relaxation, self.relaxation.lp
        span, value = relaxation.columns.bounds[column], self.point[column]
        bound, before = floor(value) + goes_up, lp.work()
        low, high = bound if goes_up else span.low, span.high if goes_up else bound
        rise = lp.probe(column, low, high, PIVOTS_OF_A_PROBE, relaxation.cutoff()) - lp.objective
        self.probing_work += lp.work() - before
        relaxation.charge()
        self._record(2 * column + goes_up, rise / fabs(bound - value))
        return rise if rise > 0 else 0.0

    def _nearest_to_whole(self, guide: cython.pointer[Int]) -> Int:
        """A 0/1 column is rounded up, which settles more than rounding it down does."""
        best: cython.double = 1e300
        chosen: Int = 0
        for each in self.fractional:
            value, span = self.point[each.index], self.relaxation.columns.bounds[each.index]
            above = value - floor(value)
            is_binary: cython.bint = span.high - span.low == 1
            goes_up: cython.bint = is_binary or above > 0.5
            if guide != cython.NULL:
                goes_up = self._wanted(each.index, guide) > value
            score = (
                (1 - above if goes_up else above) + 0.05 * self.random.uniform() + (not is_binary)
            )
            if score < best:
                best, chosen = score, 2 * each.index + goes_up
        return chosen

    def _wanted(self, column: Int, guide: cython.pointer[Int]) -> cython.double:
        own = self.relaxation.columns.atoms[column]
        value = guide[own.var.id]
        if own.kind == WHOLE_VARIABLE:
            return value
        return value == own.value if own.kind == EQUAL else value >= own.value

    def _rise(self, column: Int, goes_up: cython.bint) -> cython.double:
        own = self.pseudo_costs[2 * column + goes_up]
        known = own if own.count else self.average
        above = self.point[column] - floor(self.point[column])
        return known.total / known.count * (1 - above if goes_up else above)

    def _record(self, way: Int, rise: cython.double) -> cython.void:
        rise = rise if rise > 0 else 0.0
        rise = min(rise, 1e6 * self.average.total / self.average.count + 1e6)
        own = self.pseudo_costs[way]
        self.pseudo_costs[way] = PseudoCost(own.total + rise, own.count + 1)
        self.average = PseudoCost(self.average.total + rise, self.average.count + 1)
