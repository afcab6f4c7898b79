"""The cuts of one round, of which the deepest that are not nearly parallel join the pool."""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, floor_div, length, magnitude
from cython.cimports.csp_cli.relaxation.pool import Part, Pool, common_divisor
from cython.cimports.csp_cli.relaxation.simplex import Ranked, comes_first
from cython.cimports.libc.math import sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

LARGEST_FACTOR = cython.declare(Int, 10**9)
LEAST_EFFICACY = cython.declare(cython.double, 1e-4)
MOST_PARALLEL = cython.declare(cython.double, 0.9)


class CutSelection:
    def __init__(self, pool: Pool, auditor: Any) -> None:
        self.pool, self.auditor = pool, auditor
        self.longest = 0  # of the cuts that come from rounding
        self.cuts = vector[vector[Part]]()
        self.limits = vector[Int]()
        self.ranking = vector[Ranked]()

    def offer(self, is_rounded: cython.bint) -> cython.bint:
        """Note the pool's total and limit as a cut, in lowest terms, if it is a good one.

        Its sums must fit in a word.
        """
        pool, cut = self.pool, vector[Part]()
        limit = pool.limit
        common: Int = 0
        for part in pool.total:
            span = pool.bounds[part.column]
            if span.low == span.high:
                limit -= part.factor * span.low
            else:
                cut.push_back(part)
                common = common_divisor(common, magnitude(part.factor))
        for part in cut:
            if pool.is_real[part.column]:  # Then the limit cannot be rounded down.
                common = common_divisor(common, magnitude(limit))
        limit = floor_div(limit, max(common, 1))
        violation: cython.double = -limit
        norm: cython.double = 1e-9
        largest: Int = 0
        for at in range(length(cut)):
            cut[at].factor //= common
            factor: cython.double = cut[at].factor
            violation += factor * pool.lp.values[cut[at].column]
            norm += factor * factor
            largest = max(largest, magnitude(cut[at].factor))
        pool.lp.steps += 30 * length(pool.total)
        if violation < LEAST_EFFICACY * sqrt(norm) or largest > LARGEST_FACTOR:
            return False
        self.ranking.push_back(Ranked(-violation / sqrt(norm), length(self.cuts)))
        self.cuts.push_back(cut)
        self.limits.push_back(limit)
        if self.auditor is not None:
            self._audit_last(is_rounded)
        return True

    def _audit_last(self, is_rounded: bool) -> None:
        terms = {part.column: part.factor for part in self.cuts.back()}
        self.auditor.check_cut(terms, self.limits.back(), is_rounded)

    def offer_row(self, terms: dict[int, int], limit: int) -> bool:
        pool = self.pool
        reach = sum([abs(a) * max(map(abs, pool.column_at(c))) for c, a in terms.items()])
        if reach + abs(limit) + sum(map(abs, terms.values())) > BEYOND // 4:
            return False
        pool.total.clear()
        for column, factor in terms.items():
            pool.total.push_back(Part(column, factor))
        pool.limit = limit
        return self.offer(False)

    def add_best(self, most: Int) -> Int:
        """End the round, and say how many were added."""
        pool = self.pool
        sort(self.ranking.begin(), self.ranking.end(), comes_first)
        taken, norms = vector[cython.int](), vector[cython.double]()
        dense = vector[cython.double](length(pool.bounds), 0)
        for each in self.ranking:
            if length(taken) == most:
                break
            cut = cython.address(self.cuts[each.index])
            norm: cython.double = 0
            for part in cut[0]:
                dense[part.column] = part.factor
                norm += dense[part.column] * dense[part.column]
            is_new: cython.bint = True
            for rank in range(length(taken)):
                product: cython.double = 0
                for part in self.cuts[taken[rank]]:
                    product += part.factor * dense[part.column]
                is_new &= product < MOST_PARALLEL * sqrt(norm * norms[rank])
                pool.lp.steps += length(self.cuts[taken[rank]])
            for part in cut[0]:
                dense[part.column] = 0
            if is_new and pool.add(cut, -BEYOND, self.limits[each.index], True):
                pool.activate(length(pool.rows) - 1)
                taken.push_back(each.index)
                norms.push_back(norm)
        self.cuts.clear()
        self.limits.clear()
        self.ranking.clear()
        return length(taken)
