"""z = xs[i], for a list of variables indexed from `first`.

An index goes when its variable shares no value with z, and z keeps within the bounds of those that
stay. Once the index is fixed, its variable and z have one domain. Linear in the index's domain.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    contains,
    gap_from,
    is_fixed,
    is_true,
    range_of,
    root_max,
    root_min,
    value_from,
)
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, hull, length, no_range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_MOST,
    CHANGED,
    FAILED,
    LINEAR_COST,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import MOST_OPTIONS, Choice, Inequality, at_most


@cython.final
@cython.cclass
class Element(Propagator):
    index: Var
    z: Var
    first: Int
    items: vector[Var]

    def __init__(self, store: Store, xs: Sequence[int], first: Int, index: int, z: int) -> None:
        self.post(store, LINEAR_COST)
        self.index = self.attach(index, CHANGED)
        self.z = self.attach(z, CHANGED)
        self.first = first
        for x in xs:
            self.items.push_back(self.attach(x, CHANGED))

    def inequalities(self) -> list[Inequality]:
        return [row for (row,) in self.choices()] if is_fixed(self.index) else []

    def choices(self) -> list[Choice]:
        if self.index.size > MOST_OPTIONS:
            return []
        xs = [
            self.items[at].id
            for at in range(length(self.items))
            if contains(self.index, self.first + at)
        ]
        return [[at_most((sign, self.z.id), (sign, x)) for x in xs] for sign in (1, -1) if xs]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        index, z = self.index, self.z
        if not self.store.narrow(
            index, Range(self.first, self.first + length(self.items) - 1), self.id
        ):
            return FAILED
        reach = no_range()
        at = index.min
        while at <= index.max:
            x = self.items[at - self.first]
            common = _first_common_value(x, z)
            if common != BEYOND:
                reach = hull(reach, Range(common, x.max))
            elif not self.store.remove(index, at, self.id):
                return FAILED
            at = value_from(index, at + 1)
        if not self.store.narrow(z, reach, self.id):
            return FAILED
        if is_fixed(index):
            x = self.items[index.min - self.first]
            if not (self._keep_within(x, z) and self._keep_within(z, x)):
                return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _keep_within(self, x: Var, other: Var) -> cython.bint:
        if not self.store.narrow(x, range_of(other), self.id):
            return False
        gap = gap_from(other, x.min)
        while gap.low <= x.max:
            if not self.store.remove_range(x, gap.low, gap.high, self.id):
                return False
            gap = gap_from(other, gap.high + 1)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        index, z, count = self.index, self.z, length(self.items)
        if atom.var == index and atom.kind == UNEQUAL and 0 <= atom.value - self.first < count:
            x = self.items[atom.value - self.first]
            return index != z and index != x and self._is_alone(index) and graph.cite_disjoint(x, z)
        if graph.was_fixed(index) and 0 <= index.min - self.first < count:
            x = self.items[index.min - self.first]
            if atom.var == x or atom.var == z:
                other = z if atom.var == x else x
                return graph.cite_if_held(Atom(other, atom.kind, atom.value)) and graph.cite_domain(
                    index
                )
        if atom.var != z or atom.kind > AT_MOST:
            return False
        low, high = (
            max(graph.low(index), self.first),
            min(graph.high(index), self.first + count - 1),
        )
        for at in range(
            max(root_min(index), self.first), min(root_max(index) + 1, self.first + count)
        ):
            wanted = Atom(self.items[at - self.first], atom.kind, atom.value)
            if is_true(wanted) and graph.position_of(wanted) < 0:
                continue
            if low <= at <= high and graph.had(index, at):
                if not graph.cite_if_held(wanted):
                    return False
            else:
                graph.cite(Atom(index, UNEQUAL, at))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_alone(self, index: Var) -> cython.bint:
        """Whether the index is no item, so that a removal from it can have only one cause."""
        for at in range(length(self.items) if self.repeats_a_variable else 0):
            if self.items[at] == index:
                return False
        return True


@cython.cfunc
@cython.exceptval(check=False)
def _first_common_value(x: Var, y: Var) -> Int:
    value = value_from(x, y.min)
    while value != BEYOND and not contains(y, value):
        value = value_from(x, value_from(y, value))
    return value
