"""Singleton arc consistency by greedy branches, the likeliest failures first.

A branch assigns one unproved value after another. While it stays consistent, every value that is
alone in its domain there is proved, since assigning just that one could only remove less.

A removal voids most proofs, so it pays to make all removals before proving the sturdy majority.
Probes fail when they leave some domain tiny. Each value therefore keeps the domains that its last
probe left, at first from one cheap wave of propagation, and the values whose kept domains have
since shrunk most dangerously are probed first, starting from those domains. In a dense
network the binary tables are first revised all at once, as a matrix.
"""

import cython
from cython.cimports.csp_cli.consistency.prober import Prober
from cython.cimports.csp_cli.consistency.support_matrix import SupportMatrix
from cython.cimports.csp_cli.kernel.state.domain import (
    is_fixed,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    Word,
    length,
)
from cython.cimports.csp_cli.kernel.state.types import Var
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector

from csp_cli.consistency.support_matrix import matrix_if_dense

# After a removal a sweep goes on for an eighth as far again, and this many places more.
LOOK_AHEAD = cython.declare(Int, 40)
# This many failures in a row suggest that there is no solution.
COLLAPSE = cython.declare(Int, 3)
# A branch shorter than this did not repay the failure that ended it.
WORTHWHILE_DEPTH = cython.declare(Int, 6)
LONGEST_REST = cython.declare(Int, 256)
MOST_KEPT_WORDS = cython.declare(Int, 2**21)


@cython.final
@cython.cclass
class GreedySac:
    prober: Prober
    matrix: SupportMatrix | None
    removals: Int
    proved_after: vector[Int]  # by value: how many removals its last proof had seen, or -1
    kept: vector[Word]  # by value, a row of what it left; empty if that would be too large
    untested: vector[Int]  # by value: the danger in its row until it is first probed, and then 0
    order: vector[Range]  # (minus the danger not yet probed, value) for the unproved values
    left: vector[Word]
    sturdiest: Int  # the place in the order that branches have worked back to
    rest: Int
    resting: Int

    def __init__(self, prober: Prober) -> None:
        self.prober = prober
        self.proved_after.assign(prober.count, -1)
        self.left.resize(prober.width)
        self.untested.resize(prober.count)
        if prober.count * prober.width <= MOST_KEPT_WORDS:
            self.kept.resize(prober.count * prober.width)
            self.matrix = matrix_if_dense(prober)

    def run(self) -> bool:
        prober = self.prober
        for value in range(0 if self.kept.empty() else prober.count):
            if prober.is_open(value):
                prober.glance(value, self._row(value))
                self.untested[value] = 1 + prober.danger(value, self._row(value))
        while self._plan():
            if not self._sweep():
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _plan(self) -> cython.bint:
        """Order the values that need a proof. False if there are none."""
        prober = self.prober
        prober.record(self.left.data())
        self.order.clear()
        for value in range(prober.count):
            if not self._needs_proof(value):
                continue
            if self.kept.empty():
                self.order.push_back(Range(self.proved_after[value], value))
                continue
            danger = self.untested[value] + prober.added_danger(self._row(value), self.left.data())
            prober.store.spend(prober.width)
            if danger:
                self.order.push_back(Range(-danger, value))
            else:
                self.proved_after[value] = self.removals
        sort(self.order.begin(), self.order.end(), _comes_first)
        self.sturdiest = length(self.order) - 1
        return not self.order.empty()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _sweep(self) -> cython.bint:
        prober = self.prober
        place: Int = 0
        end = length(self.order)
        failures_in_a_row: Int = 0
        while place < end:
            value = self.order[place].high
            if self._needs_proof(value):
                removals_before = self.removals
                if not self._settle(value, place):
                    return False
                failures_in_a_row = failures_in_a_row + 1 if self.removals > removals_before else 0
                if failures_in_a_row and not self.kept.empty():
                    end = min(end, place + place // 8 + LOOK_AHEAD)
                if failures_in_a_row >= COLLAPSE and not self._attack(prober.owners[value], place):
                    return False
            place += 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _attack(self, x: Var, place: Int) -> cython.bint:
        """When all that is tried fails, the quickest end is to empty one domain."""
        at = self.prober.places[x.id]
        for value in range(self.prober.starts[at], self.prober.starts[at + 1]):
            if self._needs_proof(value) and not self._settle(value, place):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _settle(self, value: Int, place: Int) -> cython.bint:
        """Prove the value or remove it. False on a wipe-out."""
        survives = self._probe(value)
        if survives:
            self._extend_branch(place)
        self.prober.engine.pop()
        self.removals += not survives
        return survives or self.prober.discard(value)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _probe(self, value: Int) -> cython.bint:
        prober = self.prober
        if self.kept.empty():
            return prober.assume(value)
        row = self._row(value)
        if self.matrix is not None:
            prober.record(self.left.data())
            for at in range(prober.width):
                row[at] &= self.left[at]
            if not self.matrix.close(row):
                prober.open_level()
                return False
        at_fixed_point = self.matrix is not None or not self.untested[value]
        if not (prober.resume_row(row) if at_fixed_point else prober.assume_row(row)):
            return False
        prober.record(row)
        self.untested[value] = 0
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _extend_branch(self, place: Int) -> cython.int:
        """With a value assumed, add the sturdiest ones past this place while that holds."""
        prober = self.prober
        depth: Int = 0
        if self.resting:
            self.resting -= 1
        else:
            while self.sturdiest > place and not self._is_unproved(self.order[self.sturdiest].high):
                self.sturdiest -= 1
            for later in range(self.sturdiest, place, -1):
                if self._needs_proof(self.order[later].high):
                    if not prober.assume(self.order[later].high):
                        prober.engine.pop()
                        break
                    depth += 1
            self.rest = 0 if depth >= WORTHWHILE_DEPTH else min(2 * self.rest + 1, LONGEST_REST)
            self.resting = self.rest
        self._note_proofs(depth + 1)
        for _ in range(depth):
            prober.engine.pop()
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _note_proofs(self, levels: Int) -> cython.void:
        """Each variable that the top levels have fixed has its value proved."""
        trail = self.prober.store.trail
        first = trail.levels[length(trail.levels) - levels].snapshots
        for at in range(first, length(trail.snapshots)):
            x = trail.snapshots[at].var
            if is_fixed(x):
                value = self.prober.number_of(x, x.min)
                if value >= 0:
                    self.proved_after[value] = self.removals

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_unproved(self, value: Int) -> cython.bint:
        return self.proved_after[value] != self.removals

    @cython.cfunc
    @cython.exceptval(check=False)
    def _needs_proof(self, value: Int) -> cython.bint:
        return self._is_unproved(value) and self.prober.is_open(value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _row(self, value: Int) -> cython.pointer[Word]:
        return self.kept.data() + value * self.prober.width


@cython.cfunc
@cython.exceptval(check=False)
def _comes_first(a: Range, b: Range) -> cython.bint:
    return a.low < b.low or (a.low == b.low and a.high < b.high)


def greedy_sac(prober: Prober) -> bool:
    return GreedySac(prober).run()
