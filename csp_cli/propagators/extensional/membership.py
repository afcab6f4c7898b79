"""guard -> x in a constant set. Every constraint over one variable comes to this.

Domain consistent, in time linear in the set's intervals.
"""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_false, is_true, value_from
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    CONSTANT_COST,
    ENTAILED,
    FAILED,
    FIXPOINT,
    Atom,
    Var,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import TRUE, Literal


@cython.final
@cython.cclass
class Member(Propagator):
    x: Var
    guard: Atom
    ranges: vector[Range]

    def __init__(
        self, store: Store, x: int, intervals: Iterable[tuple[int, int]], guard: Literal = TRUE
    ) -> None:
        self.post(store, CONSTANT_COST)
        self.x = self.attach(x, CHANGED if guard != TRUE else 0)
        self.guard = self.attach_atom(guard, False)
        for low, high in intervals:
            self.ranges.push_back(Range(low, high))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        if is_true(self.guard):
            return (
                ENTAILED
                if self.store.restrict(self.x, cython.address(self.ranges), self.id)
                else FAILED
            )
        for each in self.ranges:
            if value_from(self.x, each.low) <= each.high:
                return FIXPOINT
        return self.refute(self.guard)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        return atom.var == self.x and not self.repeats_a_variable and graph.cite_if_held(self.guard)
