"""ax != by + c: AC-5's anti-functional class.

Domain consistent in constant time. A value conflicts with at most one of the other variable's, so
nothing can go until one side is fixed.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_fixed
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, floor_div
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CONSTANT_COST,
    ENTAILED,
    FAILED,
    FIXED,
    FIXPOINT,
    UNEQUAL,
    Atom,
    Var,
)

from csp_cli.kernel.propagation.inequalities import Choice, at_most, either_side


@cython.final
@cython.cclass
class AntiFunctional(Propagator):
    x: Var
    y: Var
    a: Int
    b: Int
    c: Int

    def __init__(self, store: Store, a: Int, x: int, b: Int, y: int, c: Int) -> None:
        self.post(store, CONSTANT_COST)
        self.x = self.attach(x, FIXED)
        self.y = self.attach(y, FIXED)
        self.a, self.b, self.c = a, b, c

    def disequations(self) -> list[Choice]:
        return [either_side(*at_most((self.a, self.x.id), (self.b, self.y.id), self.c))]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_fixed(self.x):
            return self._avoid(self.b, self.y, self.a * self.x.min - self.c)
        if is_fixed(self.y):
            return self._avoid(self.a, self.x, self.b * self.y.min + self.c)
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _avoid(self, factor: Int, x: Var, product: Int) -> cython.int:
        self.store.checks += 1
        value = floor_div(product, factor)
        if value * factor != product or self.store.remove(x, value, self.id):
            return ENTAILED
        return FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        other = self.y if atom.var == self.x else self.x
        return atom.kind == UNEQUAL and graph.was_fixed(other) and graph.cite_domain(other)
