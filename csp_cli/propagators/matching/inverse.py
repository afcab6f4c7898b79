"""f[i] = j exactly when g[j] = i, for lists of one length whose indices start at given values.

Arc consistent on each such pair, in constant time for a removal. That the values of a list differ
is left to an alldifferent beside it.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_fixed
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_MOST,
    CHANGED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    Atom,
    Var,
)
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Inverse(Propagator):
    """The scope is f and then g."""

    count: Int
    starts: vector[Int]

    def __init__(
        self, store: Store, f: Sequence[int], f_start: int, g: Sequence[int], g_start: int
    ) -> None:
        self.post(store, LINEAR_COST)
        self.count = len(f)
        self.starts.push_back(f_start)
        self.starts.push_back(g_start)
        for tag, x in enumerate([*f, *g]):
            self.listen(self.attach(x, 0), CHANGED, tag)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        for tag in range(2 * self.count):
            first = self.starts[tag < self.count]
            values = Range(first, first + self.count - 1)
            if not self.store.narrow(self.scope[tag], values, self.id):
                return FAILED
            if not self.on_removal(tag, values.low, values.high):
                return FAILED
            self.store.spend(self.count)
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        x, index, first = self.scope[tag], self._index_at(tag), self.starts[tag < self.count]
        for value in range(max(low, first), min(high + 1, first + self.count)):
            gone = not contains(x, value)
            if gone and not self.store.remove(self._partner(tag, value), index, self.id):
                return False
        if is_fixed(x) and first <= x.min < first + self.count:
            return self.store.fix(self._partner(tag, x.min), index, self.id)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _index_at(self, tag: Int) -> Int:
        return self.starts[0] + tag if tag < self.count else self.starts[1] + tag - self.count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _partner(self, tag: Int, value: Int) -> Var:
        """The variable of the other list that has this index."""
        if tag < self.count:
            return self.scope[self.count + value - self.starts[1]]
        return self.scope[value - self.starts[0]]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        if atom.kind <= AT_MOST:
            return atom.var.id != 0
        for tag in range(2 * self.count):
            if (
                self.scope[tag] == atom.var
                and 0 <= atom.value - self.starts[tag < self.count] < self.count
            ):
                mirror = Atom(self._partner(tag, atom.value), atom.kind, self._index_at(tag))
                if graph.cite_if_held(mirror):
                    return True
        return False
