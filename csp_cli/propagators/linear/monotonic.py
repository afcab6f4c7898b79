"""guard -> ax >= by + c, for a and b of either sign: AC-5's monotonic class.

Domain consistent in constant time. Each side is best supported by one end of the other's domain,
so only that end is watched.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_false, is_true
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, ceil_div, floor_div
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CONSTANT_COST,
    ENTAILED,
    FIXPOINT,
    LOWERED,
    RAISED,
    Atom,
    Term,
)
from cython.cimports.csp_cli.propagators.linear.slack import cite_excess

from csp_cli.kernel.propagation.inequalities import Inequality
from csp_cli.kernel.state.atoms import TRUE, Literal


@cython.final
@cython.cclass
class Monotonic(Propagator):
    a: Int
    b: Int
    c: Int
    guard: Atom

    def __init__(
        self, store: Store, a: Int, x: int, b: Int, y: int, c: Int, guard: Literal = TRUE
    ) -> None:
        self.post(store, CONSTANT_COST)
        self.attach(x, LOWERED if a > 0 else RAISED)
        self.attach(y, RAISED if b > 0 else LOWERED)
        self.a, self.b, self.c = a, b, c
        self.guard = self.attach_atom(guard, False)

    def inequalities(self) -> list[Inequality]:
        row = {self.scope[0].id: -self.a, self.scope[1].id: self.b}
        return [(row, -self.c)] if is_true(self.guard) else []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        self.store.checks += 2
        x, y, a, b = self.scope[0], self.scope[1], self.a, self.b
        left = Range(a * x.min, a * x.max) if a > 0 else Range(a * x.max, a * x.min)
        right = Range(b * y.min, b * y.max) if b > 0 else Range(b * y.max, b * y.min)
        if left.high < right.low + self.c:
            return self.refute(self.guard)
        if left.low >= right.high + self.c:
            return ENTAILED
        if not is_true(self.guard):
            return FIXPOINT
        if a > 0:
            self.store.set_min(x, ceil_div(right.low + self.c, a), self.id)
        else:
            self.store.set_max(x, floor_div(-right.low - self.c, -a), self.id)
        if b > 0:
            self.store.set_max(y, floor_div(left.high - self.c, b), self.id)
        else:
            self.store.set_min(y, ceil_div(self.c - left.high, -b), self.id)
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        terms = cython.declare(Term[2])  # type: ignore[misc]
        terms[0], terms[1] = Term(self.scope[0], -self.a), Term(self.scope[1], self.b)
        return self.cite_guard(graph, self.guard, atom) and cite_excess(
            graph, terms, 2, 1, -self.c, atom
        )
