"""The variables that are not 0 differ pairwise.

A fixed value is removed from the others, which is arc consistency on each pair.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import FIXED, LINEAR_COST, Atom


@cython.final
@cython.cclass
class AllDifferentExceptZero(Propagator):
    def __init__(self, store: Store, xs: Sequence[int]) -> None:
        self.post(store, LINEAR_COST)
        for tag, x in enumerate(xs):
            self.listen(self.attach(x, 0), FIXED, tag)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        taken = self.scope[tag].min
        for at in range(length(self.scope) if taken else 0):
            if at != tag and not self.store.remove(self.scope[at], taken, self.id):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        for x in self.scope:
            if x != atom.var and x.min == atom.value and graph.was_fixed(x):
                return graph.cite_domain(x)
        return False
