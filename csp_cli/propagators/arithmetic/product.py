"""z = x * y.

Bounds reasoning in constant time: z lies among the products of the corners, and a factor among the
quotients, taken apart for each sign of the other factor.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    at_least,
    contains,
    range_of,
    root_min,
    value_from,
    value_through,
)
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    Range,
    capped_product,
    ceil_div,
    floor_div,
    hull,
    is_empty,
    meet,
    no_range,
    product_range,
    signed_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    CHANGED,
    FAILED,
    LINEAR_COST,
    Atom,
    Var,
)

from csp_cli.kernel.propagation.inequalities import Inequality, at_most


@cython.final
@cython.cclass
class Product(Propagator):
    def __init__(self, store: Store, x: int, y: int, z: int) -> None:
        self.post(store, LINEAR_COST)
        self.attach(x, CHANGED)
        self.attach(y, CHANGED)
        self.attach(z, CHANGED)

    def inequalities(self) -> list[Inequality]:
        """z lies between a factor of one sign times each bound of the other factor."""
        x, y, z = self.variables()
        rows = []
        for one, other in ((x, y), (y, x)):
            (least, most), (low, high) = self.store.bounds(one), self.store.bounds(other)
            if least >= 0 or most <= 0 or low == high:
                below, above = (low, high) if least >= 0 else (high, low)
                rows += [at_most((below, one), (1, z)), at_most((1, z), (above, one))]
        return rows

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        if not self.store.narrow(z, product_range(range_of(x), range_of(y)), self.id):
            return FAILED
        return AGAIN if self._narrow_factor(x, y, z) and self._narrow_factor(y, x, z) else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _narrow_factor(self, x: Var, y: Var, z: Var) -> cython.bint:
        if not contains(z, 0):
            if not self.store.remove(x, 0, self.id):
                return False
        elif contains(y, 0):
            return True
        above = _quotients(range_of(z), Range(value_from(y, 1), y.max))
        below = _quotients(signed_range(range_of(z), -1), Range(-value_through(y, -1), -y.min))
        return self.store.narrow(
            x, hull(meet(above, range_of(x)), meet(below, range_of(x))), self.id
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """Where nothing is negative, one bound of each of the other two is enough."""
        x, y, z = self.scope[0], self.scope[1], self.scope[2]
        if min(root_min(x), root_min(y)) < 0 or atom.kind > AT_MOST or self.repeats_a_variable:
            return False
        value, other = atom.value, y if atom.var == x else x
        if atom.var == z and atom.kind == AT_LEAST:
            enough = capped_product(graph.low(x), graph.low(y)) >= value
            return (
                enough
                and graph.cite(at_least(x, graph.low(x), 1))
                and graph.cite(at_least(y, graph.low(y), 1))
            )
        if atom.var == z:
            if value >= 0 and (
                graph.cite_if_held(Atom(x, AT_MOST, 0)) or graph.cite_if_held(Atom(y, AT_MOST, 0))
            ):
                return True
            enough = capped_product(graph.high(x), graph.high(y)) <= value
            return (
                enough
                and graph.cite(Atom(x, AT_MOST, graph.high(x)))
                and graph.cite(Atom(y, AT_MOST, graph.high(y)))
            )
        if atom.var != x and atom.var != y:
            return False
        if atom.kind == AT_MOST:
            least = capped_product(value + 1, graph.low(other))
            return graph.cite_if_held(Atom(z, AT_MOST, least - 1)) and graph.cite(
                Atom(other, AT_LEAST, graph.low(other))
            )
        most = capped_product(value - 1, graph.high(other))
        return graph.cite_if_held(Atom(z, AT_LEAST, most + 1)) and graph.cite(
            Atom(other, AT_MOST, graph.high(other))
        )


@cython.cfunc
@cython.exceptval(check=False)
def _quotients(products: Range, positive: Range) -> Range:
    if is_empty(positive):
        return no_range()
    return Range(
        ceil_div(products.low, positive.high if products.low > 0 else positive.low),
        floor_div(products.high, positive.low if products.high > 0 else positive.high),
    )
