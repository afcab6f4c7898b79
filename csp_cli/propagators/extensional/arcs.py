"""AC-3 and AC-4: the instances of AC-5 for a constraint of which nothing is known but its pairs.

An arc keeps each value of x supported in y; a constraint is two arcs. Both are domain consistent.
`propagate` is AC-5's ArcCons, and `on_removal` its LocalArcCons.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    value_from,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    bit,
    length,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    Var,
)
from cython.cimports.csp_cli.propagators.extensional.relation import Axis, Relation
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector


@cython.cclass
class PairTest:
    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, a: Int, b: Int) -> cython.bint:
        return True


@cython.final
@cython.cclass
class RowTest(PairTest):
    """pa + qb against a constant."""

    p: Int
    q: Int
    constant: Int
    when_below: cython.bint
    when_equal: cython.bint
    when_above: cython.bint

    def __init__(self, p: Int, q: Int, relation: str, constant: Int) -> None:
        self.p, self.q, self.constant = p, q, constant
        self.when_below = relation != "="
        self.when_equal = relation != "!="
        self.when_above = relation == "!="

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, a: Int, b: Int) -> cython.bint:
        total = self.p * a + self.q * b
        if total == self.constant:
            return self.when_equal
        return self.when_below if total < self.constant else self.when_above


@cython.final
@cython.cclass
class MatrixTest(PairTest):
    own: Axis
    other: Axis

    def __init__(self, relation: Relation, reverse: bool) -> None:
        self.own = relation.second if reverse else relation.first
        self.other = relation.first if reverse else relation.second

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, a: Int, b: Int) -> cython.bint:
        row, column = self.own.position(a), self.other.position(b)
        return self.own.supports[row * self.own.width + (column >> 6)] & bit(column) != 0


@cython.final
@cython.cclass
class Arc3(Propagator):
    """Whatever left y, seek a support for every value of x from the start: O(ed³) in all."""

    x: Var
    y: Var
    test: PairTest

    def __init__(self, store: Store, x: int, y: int, test: PairTest) -> None:
        self.post(store, LINEAR_COST)
        self.x, self.y, self.test = self.attach(x, 0), self.attach(y, CHANGED), test

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y = self.x, self.y
        a = x.min
        while a <= x.max:
            checks: Int = 1
            b = y.min
            while b <= y.max and not self.test.allows(a, b):
                b = value_from(y, b + 1)
                checks += b <= y.max
            self.store.checks += checks
            self.store.spend(checks)
            if b > y.max and not self.store.remove(x, a, self.id):
                return FAILED
            a = value_from(x, a + 1)
        return FIXPOINT


@cython.final
@cython.cclass
class Arc4(Propagator):
    """Test every pair once, count each value's supports, and count down as they go: O(ed²)."""

    x: Var
    y: Var
    x_values: vector[Int]
    counts: vector[Int]  # by place in x_values
    y_values: vector[Int]
    counted_off: vector[Int]  # by place in y_values
    starts: vector[Int]  # by place in y_values, into `supported`
    supported: vector[cython.int]  # places in x_values

    def __init__(self, store: Store, x: int, y: int, test: PairTest) -> None:
        self.post(store, LINEAR_COST)
        self.x, self.y = self.attach(x, 0), self.attach(y, 0)
        self.listen(self.y, CHANGED, 0)
        self.x_values, self.y_values = _values_of(self.x), _values_of(self.y)
        self.counts.assign(self.x.size, 0)
        self.counted_off.assign(self.y.size, False)
        self._list_supports(test)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        for at in range(length(self.x_values)):
            if not self.counts[at] and not self.store.remove(self.x, self.x_values[at], self.id):
                return FAILED
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        values = self.y_values.begin()
        at: Int = lower_bound(values, self.y_values.end(), low) - values
        while at < length(self.y_values) and self.y_values[at] <= high:
            gone = not self.counted_off[at] and not contains(self.y, self.y_values[at])
            if gone and not self._count_off(at):
                return False
            at += 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _count_off(self, at: Int) -> cython.bint:
        self.store.trail.assign(cython.address(self.counted_off[at]), True)
        for entry in range(self.starts[at], self.starts[at + 1]):
            place = self.supported[entry]
            self.store.trail.assign(cython.address(self.counts[place]), self.counts[place] - 1)
            if not self.counts[place] and not self.store.remove(
                self.x, self.x_values[place], self.id
            ):
                return False
        self.store.spend(self.starts[at + 1] - self.starts[at])
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _list_supports(self, test: PairTest) -> cython.int:
        self.starts.push_back(0)
        for b in self.y_values:
            for place in range(length(self.x_values)):
                if test.allows(self.x_values[place], b):
                    self.counts[place] += 1
                    self.supported.push_back(place)
            self.starts.push_back(length(self.supported))
            self.store.checks += length(self.x_values)
            self.store.spend(length(self.x_values))
        self.supported.shrink_to_fit()
        return 0


@cython.cfunc
def _values_of(x: Var) -> vector[Int]:
    values = vector[Int]()
    value = x.min
    while value <= x.max:
        values.push_back(value)
        value = value_from(x, value + 1)
    return values
