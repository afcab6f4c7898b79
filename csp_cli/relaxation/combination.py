"""From the LP's multipliers to one row in integers, which every solution keeps whatever they are.

They are scaled and rounded, and the pool's rows are summed with them in 128 bits. The sum is then
divided by a power of two, with each factor rounded the safe way, so that it fits in a word.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.relaxation.combination import WIDE_REACH, Multiplier, Wide
from cython.cimports.csp_cli.relaxation.pool import Part, Pool
from cython.cimports.libc.math import fabs, floor
from cython.cimports.libcpp.vector import vector

LARGEST_TOTAL = cython.declare(cython.double, 4e17)


class Combination:
    def __init__(self, pool: Pool, auditor: Any) -> None:
        self.pool, self.auditor = pool, auditor
        self.multipliers = vector[Multiplier]()  # positive for a row's upper limit
        self.sums = vector[Wide]()  # by column; zeros between uses
        self.touched = vector[cython.int]()  # the columns that may have a sum
        self.limit = 0

    def add_up(self) -> cython.int:
        """Leave the row as the pool's total and limit. It has no real column, nor a fixed one."""
        pool = self.pool
        self.sums.resize(length(pool.bounds))
        self.touched.clear()
        self.limit = 0
        if not self._round_multipliers():
            self.multipliers.clear()
        for each in self.multipliers:
            row, weight = cython.address(pool.rows[each.row]), cython.cast(Wide, each.value)
            self.limit += weight * (row.high if weight > 0 else row.low)
            for part in pool.parts[each.row]:
                if not self.sums[part.column]:
                    self.touched.push_back(part.column)
                self.sums[part.column] += weight * part.factor
            pool.lp.steps += 20 + 3 * length(pool.parts[each.row])
        shift = self._shrink()
        if self.auditor is not None:
            self._audit(shift)
        return 0

    def _round_multipliers(self) -> cython.bint:
        """False if there is no scale to give them, as when one is not a number."""
        reach: cython.double = 0
        for each in self.multipliers:
            reach += fabs(each.value) * self.pool.rows[each.row].reach
        if not 1e-200 < reach < 1e200:
            return False
        # Rounding a weight of at least a half at most doubles it.
        scale = WIDE_REACH / 2 / reach
        for at in range(length(self.multipliers)):
            self.multipliers[at].value = floor(self.multipliers[at].value * scale + 0.5)
        return True

    def _shrink(self) -> cython.int:
        """Each column is measured from the bound at which it adds least. Returns the power of 2."""
        pool = self.pool
        reach: cython.double = fabs(cython.cast(cython.double, self.limit))
        for column in self.touched:
            span = pool.bounds[column]
            size = fabs(cython.cast(cython.double, self.sums[column]))
            reach += size * max(-span.low, span.high, 1)
        shift: cython.int = 0
        while reach > LARGEST_TOTAL:
            reach, shift = reach / 2, shift + 1
        pool.total.clear()
        pool.limit = 0
        for column in self.touched:
            span, exact = pool.bounds[column], self.sums[column]
            self.sums[column] = 0
            start = span.low if exact > 0 else span.high
            self.limit -= exact * start
            factor = cython.cast(Int, exact >> shift if exact > 0 else -(-exact >> shift))
            if factor and span.low < span.high and not pool.is_real[column]:
                pool.total.push_back(Part(column, factor))
                pool.limit += factor * start
        pool.limit += cython.cast(Int, self.limit >> shift)
        pool.lp.steps += 12 * length(self.touched)
        return shift

    def _audit(self, shift: int) -> None:
        multiples = [(each.row, each.value) for each in self.multipliers]
        total = {part.column: part.factor for part in self.pool.total}
        self.auditor.check_sum(multiples, shift, total, self.pool.limit)
