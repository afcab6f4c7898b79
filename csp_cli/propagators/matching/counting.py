"""How many of xs take a value: `Count` for one value, and `Cardinality` for several at once.

A count lies between the variables that are fixed to the value and those that still have it. At
either end, the open ones must all avoid the value or all take it. That is domain consistent for one
constant value over distinct variables, and costs time linear in the domains.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    is_fixed,
    is_true,
    range_of,
    value_from,
)
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    hull,
    is_empty,
    length,
    meet,
    no_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    CHANGED,
    EQUAL,
    FAILED,
    HEAVY_COST,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector

MOST_CANDIDATES = cython.declare(Int, 64)


@cython.cclass
class Tally(Propagator):
    xs: vector[Var]

    def __init__(self, store: Store, xs: Sequence[int]) -> None:
        self.post(store, HEAVY_COST)
        for x in xs:
            self.xs.push_back(self.attach(x, CHANGED))

    @cython.cfunc
    @cython.exceptval(check=False)
    def tally(self, value: Int) -> Range:
        found = Range(0, 0)
        for x in self.xs:
            if contains(x, value):
                found.low += is_fixed(x)
                found.high += 1
        return found

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def enforce(self, value: Int, count: Var, found: Range) -> cython.bint:
        """`found` may be out of date, as long as it was right once on this branch."""
        if not self.store.narrow(count, found, self.id):
            return False
        if found.low == found.high or (count.max > found.low and count.min < found.high):
            return True
        found = self.tally(value)
        if not self.store.narrow(count, found, self.id):
            return False
        kind: cython.int = UNEQUAL if count.max == found.low else EQUAL
        for x in self.xs:
            if not is_fixed(x) and contains(x, value):
                self.store.enforce(Atom(x, kind, value), self.id)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def cite_tally(
        self, graph: ImplicationGraph, value: Int, count: Var, atom: Atom
    ) -> cython.bint:
        """Either too many would have the value, or too few, once the atom is denied."""
        too_many: cython.bint = atom.kind == UNEQUAL or atom.kind == AT_LEAST
        limit = atom.value - 1 if too_many else atom.value + 1
        if atom.kind > AT_MOST:
            limit = graph.high(count) if too_many else graph.low(count)
            graph.cite(Atom(count, AT_MOST if too_many else AT_LEAST, limit))
        wanted: Int = limit + 1 if too_many else length(self.xs) - limit + 1
        for x in self.xs:
            wanted -= x == atom.var and atom.kind > AT_MOST
        # Those that hold at the root are free, so they are counted first.
        for is_free in range(1, -1, -1):
            for x in self.xs:
                each = Atom(x, EQUAL if too_many else UNEQUAL, value)
                if wanted > 0 and (x != atom.var or atom.kind <= AT_MOST) and is_true(each):
                    at = graph.position_of(each)
                    if (at < 0) == is_free and at < graph.position:
                        wanted -= graph.cite(each)
        return wanted <= 0


@cython.final
@cython.cclass
class Count(Tally):
    """The value may be a variable. While it is open and has few values, each of them is tried."""

    value: Var
    count: Var

    def __init__(self, store: Store, xs: Sequence[int], value: int, count: int) -> None:
        Tally.__init__(self, store, xs)
        self.value, self.count = self.attach(value, CHANGED), self.attach(count, BOUNDS)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        y, count = self.value, self.count
        if is_fixed(y):
            return AGAIN if self.enforce(y.min, count, self.tally(y.min)) else FAILED
        reach = Range(0, length(self.xs))
        if y.size <= MOST_CANDIDATES:
            reach, value = no_range(), y.min
            while value <= y.max:
                found = self.tally(value)
                if not is_empty(meet(found, range_of(count))):
                    reach = hull(reach, found)
                elif not self.store.remove(y, value, self.id):
                    return FAILED
                value = value_from(y, value + 1)
        return AGAIN if self.store.narrow(count, reach, self.id) else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        y = self.value
        if not graph.was_fixed(y) or (
            atom.var != self.count if atom.kind <= AT_MOST else atom.value != y.min
        ):
            return False
        return graph.cite_domain(y) and self.cite_tally(graph, y.min, self.count, atom)


@cython.final
@cython.cclass
class Cardinality(Tally):
    """The values are distinct, and sorted. That the counts add up is left to a row beside it."""

    values: vector[Int]
    counts: vector[Var]
    found: vector[Range]

    def __init__(
        self, store: Store, xs: Sequence[int], values: Sequence[int], counts: Sequence[int]
    ) -> None:
        Tally.__init__(self, store, xs)
        for value, count in zip(values, counts, strict=True):
            self.values.push_back(value)
            self.counts.push_back(self.attach(count, BOUNDS))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        self.found.assign(length(self.values), Range(0, 0))
        for x in self.xs:
            at = self._place(x.min)
            while at < length(self.values) and self.values[at] <= x.max:
                self.found[at].low += is_fixed(x)
                self.found[at].high += contains(x, self.values[at])
                at += 1
            self.store.spend(length(self.values) // 4)
        for at in range(length(self.values)):
            if not self.enforce(self.values[at], self.counts[at], self.found[at]):
                return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self, value: Int) -> Int:
        return lower_bound(self.values.begin(), self.values.end(), value) - self.values.begin()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        cited = length(graph.causes)
        for at in range(length(self.values)):
            value, count = self.values[at], self.counts[at]
            if count == atom.var if atom.kind <= AT_MOST else value == atom.value:
                if self.cite_tally(graph, value, count, atom):
                    return True
                graph.causes.resize(cited)
        return False
