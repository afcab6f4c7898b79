"""guard -> x = y.

Domain consistent where one of the two is within a word, or fixed; otherwise on their bounds.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    is_false,
    is_fixed,
    is_same,
    is_true,
    negation,
    range_of,
    window,
)
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import is_empty, meet
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    CHANGED,
    CONSTANT_COST,
    ENTAILED,
    FAILED,
    FIXPOINT,
    Atom,
)

from csp_cli.kernel.propagation.inequalities import Inequality, at_most, both_ways
from csp_cli.kernel.state.atoms import TRUE, Literal


@cython.final
@cython.cclass
class Equality(Propagator):
    guard: Atom

    def __init__(self, store: Store, x: int, y: int, guard: Literal = TRUE) -> None:
        self.post(store, CONSTANT_COST)
        self.attach(x, CHANGED)
        self.attach(y, CHANGED)
        self.guard = self.attach_atom(guard, False)

    def inequalities(self) -> list[Inequality]:
        return (
            both_ways(*at_most((1, self.scope[0].id), (1, self.scope[1].id)))
            if is_true(self.guard)
            else []
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y = self.scope[0], self.scope[1]
        if is_false(self.guard):
            return ENTAILED
        common = meet(range_of(x), range_of(y))
        is_narrow = common.high - common.low < 64
        if is_empty(common) or (is_narrow and not window(x, common.low) & window(y, common.low)):
            return self.refute(self.guard)
        if not is_true(self.guard):
            return FIXPOINT
        if not (
            self.store.narrow(x, range_of(y), self.id)
            and self.store.narrow(y, range_of(x), self.id)
        ):
            return FAILED
        if is_narrow:
            left, right = window(x, common.low), window(y, common.low)
            if not (
                self.store.remove_bits(x, common.low, left & ~right, self.id)
                and self.store.remove_bits(y, common.low, right & ~left, self.id)
            ):
                return FAILED
        if is_fixed(x) and is_fixed(y) and x.min == y.min:
            return ENTAILED
        return FIXPOINT if is_narrow else AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        if self.repeats_a_variable or not self.cite_guard(graph, self.guard, atom):
            return False
        if is_same(atom, negation(self.guard)):
            return graph.cite_disjoint(self.scope[0], self.scope[1])
        other = self.scope[1] if atom.var == self.scope[0] else self.scope[0]
        return graph.cite_if_held(Atom(other, atom.kind, atom.value))
