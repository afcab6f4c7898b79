"""Passing bounds along long chains of short rows, in one go.

On `x[1] < x[2] < ... < x[n]` the queue moves every maximum by one in each of n waves. Taking the
bounds in topological order, as Goldberg and Radzik do for shortest paths, moves each just once. It
draws only what propagation would, and so leaves the fixed point as it is.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import SHORTCUT
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import Inequality

LONGEST_ROW = cython.declare(Int, 8)
MOST_ROUNDS = cython.declare(Int, 4)


@cython.final
@cython.cclass
class Sweep:
    """Bound 2x is the maximum of x, and bound 2x + 1 the maximum of -x."""

    store: Store
    tops: vector[Int]  # by bound
    readers: vector[vector[Int]]  # by bound: the rows whose slack depends on it
    # Row r has the terms from starts[r] to starts[r + 1], each a positive factor of x or -x.
    starts: vector[Int]
    constants: vector[Int]
    factors: vector[Int]
    targets: vector[Int]  # the bound that the term is limited in
    has_moved: cython.bint

    def __init__(self, store: Store, rows: list[Inequality]) -> None:
        self.store = store
        for index in range(len(store)):
            self.tops.push_back(store.var(index).max)
            self.tops.push_back(-store.var(index).min)
        self.readers.resize(length(self.tops))
        self.starts.push_back(0)
        for coefficients, constant in rows:
            if len(coefficients) <= LONGEST_ROW and self._fits(coefficients, constant):
                self._add(coefficients, constant)
            store.spend(LONGEST_ROW)

    def _fits(self, coefficients: dict[int, Any], constant: Any) -> bool:
        reach = [abs(constant)]
        for x, factor in coefficients.items():
            end: Int = max(self.tops[2 * x], self.tops[2 * x + 1], 1)
            reach.append(abs(factor) * end)
        return bool(sum(reach) <= 2**61)

    def _add(self, coefficients: dict[int, Any], constant: Int) -> None:
        for x, factor in coefficients.items():
            target: Int = 2 * x + (factor < 0)
            self.readers[target ^ 1].push_back(length(self.constants))
            self.targets.push_back(target)
            self.factors.push_back(abs(factor))
        self.constants.push_back(constant)
        self.starts.push_back(length(self.targets))

    def run(self) -> bool:
        """Narrow the store. False if a row cannot hold."""
        order = vector[Int]()
        for _ in range(MOST_ROUNDS):
            self.has_moved = False
            self._list_last_first(cython.address(order))
            # Both ways, as an equation carries a bound in either direction.
            for step in range(-length(order), length(order)):
                for row in self.readers[order[step if step >= 0 else ~step]]:
                    if not self._tighten(row):
                        # Fail in the store, or learning would analyse the conflict before this.
                        return self.store.set_max(self.store.var(0), -1, SHORTCUT)
                self.store.spend(1)
            if not self.has_moved:
                break
        for index in range(len(self.store)):
            x = self.store.var(index)
            if not (
                self.store.set_max(x, self.tops[2 * index], SHORTCUT)
                and self.store.set_min(x, -self.tops[2 * index + 1], SHORTCUT)
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _list_last_first(self, order: cython.pointer[vector[Int]]) -> cython.int:
        """The bounds in depth-first postorder: each after those that it limits."""
        order[0].clear()
        seen = vector[cython.char](length(self.tops), 0)
        pending = vector[Int]()  # A bound's complement marks the end of its visit.
        for first in range(length(self.tops)):
            pending.push_back(first)
            while not pending.empty():
                bound: Int = pending.back()
                pending.pop_back()
                if bound < 0:
                    order[0].push_back(~bound)
                elif not seen[bound]:
                    seen[bound] = 1
                    pending.push_back(~bound)
                    for row in self.readers[bound]:
                        self._push_limited(row, bound, cython.address(pending))
                self.store.spend(1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _push_limited(
        self, row: Int, bound: Int, pending: cython.pointer[vector[Int]]
    ) -> cython.int:
        """Of a longer row, only the bounds that it presses on, or every chain would be a cycle."""
        slack, is_pair = self._slack(row), self.starts[row + 1] - self.starts[row] == 2
        for at in range(self.starts[row], self.starts[row + 1]):
            target = self.targets[at]
            width = self.tops[target] + self.tops[target ^ 1]
            if target != bound ^ 1 and (is_pair or slack // self.factors[at] <= width):
                pending[0].push_back(target)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _slack(self, row: Int) -> Int:
        slack: Int = self.constants[row]
        for at in range(self.starts[row], self.starts[row + 1]):
            slack += self.factors[at] * self.tops[self.targets[at] ^ 1]
        return slack

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _tighten(self, row: Int) -> cython.bint:
        slack = self._slack(row)
        if slack < 0:
            return False
        for at in range(self.starts[row], self.starts[row + 1]):
            target = self.targets[at]
            top: Int = slack // self.factors[at] - self.tops[target ^ 1]
            if top < self.tops[target]:
                self.tops[target], self.has_moved = top, True
        return True
