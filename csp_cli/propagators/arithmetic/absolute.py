"""z = abs(x).

Bounds reasoning on each side of zero, in constant time. The values nearer zero than z can be are
removed from the middle of x.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import at_least, value_from, value_through
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Range, magnitude
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    CHANGED,
    CONSTANT_COST,
    FAILED,
    UNEQUAL,
    Atom,
)

from csp_cli.kernel.propagation.inequalities import Choice, Inequality, at_most


@cython.final
@cython.cclass
class Absolute(Propagator):
    def __init__(self, store: Store, x: int, z: int) -> None:
        self.post(store, CONSTANT_COST)
        self.attach(x, CHANGED)
        self.attach(z, BOUNDS)

    def inequalities(self) -> list[Inequality]:
        x, z = self.variables()
        return [({x: sign, z: -1}, 0) for sign in (1, -1) if x != z]

    def choices(self) -> list[Choice]:
        x, z = self.variables()
        return [[at_most((1, z), (sign, x)) for sign in (1, -1)]]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, z = self.scope[0], self.scope[1]
        nearest = min(value_from(x, 0), -value_through(x, 0))
        consistent = (
            self.store.narrow(z, Range(nearest, max(x.max, -x.min)), self.id)
            and self.store.narrow(x, Range(-z.max, z.max), self.id)
            and self.store.remove_range(x, 1 - z.min, z.min - 1, self.id)
        )
        return AGAIN if consistent else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        x, z, value = self.scope[0], self.scope[1], atom.value
        if x == z:
            return False
        if atom.var == x:
            if atom.kind == UNEQUAL:
                return graph.cite_if_held(Atom(z, AT_LEAST, magnitude(value) + 1))
            return graph.cite_if_held(Atom(z, AT_MOST, value if atom.kind == AT_MOST else -value))
        if atom.kind == AT_MOST:
            return graph.cite_if_held(at_least(x, -value, 1)) and graph.cite_if_held(
                at_least(x, -value, -1)
            )
        return (
            graph.cite_if_held(at_least(x, value, 1))
            or graph.cite_if_held(at_least(x, value, -1))
            or graph.cite_domain(x)
        )
