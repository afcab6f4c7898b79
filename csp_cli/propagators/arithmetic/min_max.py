"""z = max(xs), or with sign -1, z = min(xs).

Bounds consistent, in linear time: nothing exceeds z, and if only one variable can reach z, it must.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import at_least, range_of
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, length, signed_range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    FAILED,
    LINEAR_COST,
    Atom,
    Var,
)

from csp_cli.kernel.propagation.inequalities import Choice, Inequality, at_most


@cython.final
@cython.cclass
class MinMax(Propagator):
    sign: Int

    def __init__(self, store: Store, xs: Sequence[int], z: int, sign: Int) -> None:
        self.post(store, LINEAR_COST)
        for each in (z, *xs):
            self.attach(each, BOUNDS)
        self.sign = sign

    def inequalities(self) -> list[Inequality]:
        z, *xs = self.variables()
        return [({x: self.sign, z: -self.sign}, 0) for x in xs if x != z]

    def choices(self) -> list[Choice]:
        z, *xs = self.variables()
        return [[at_most((self.sign, z), (self.sign, x)) for x in xs]]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        z, sign = self.scope[0], self.sign
        largest = Range(-BEYOND, -BEYOND)
        for at in range(1, length(self.scope)):
            each = signed_range(range_of(self.scope[at]), sign)
            largest = Range(max(largest.low, each.low), max(largest.high, each.high))
        if not self._narrow(z, largest):
            return FAILED
        largest = signed_range(range_of(z), sign)
        contenders: Int = 0
        contender = z
        for at in range(1, length(self.scope)):
            x = self.scope[at]
            if not self._narrow(x, Range(-BEYOND, largest.high)):
                return FAILED
            if signed_range(range_of(x), sign).high >= largest.low:
                contenders += 1
                contender = x
        if contenders == 0 or (contenders == 1 and not self._narrow(contender, largest)):
            return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _narrow(self, x: Var, limits: Range) -> cython.bint:
        return self.store.narrow(x, signed_range(limits, self.sign), self.id)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        z, sign = self.scope[0], self.sign
        value = sign * atom.value
        is_raise: cython.bint = atom.kind == (AT_LEAST if sign > 0 else AT_MOST)
        if self.repeats_a_variable:
            return False
        if atom.var == z and is_raise:
            for at in range(1, length(self.scope)):
                if graph.cite_if_held(at_least(self.scope[at], value, sign)):
                    return True
            return False
        if atom.var != z and atom.var.id and not is_raise:
            return graph.cite_if_held(at_least(z, -value, -sign))
        # All the others are below some level. Either z is too, or it has to be reached by this one.
        level: Int = value + 1 if atom.var == z else value if atom.var.id else -BEYOND
        for at in range(1, length(self.scope) if atom.var != z else 0):
            if self.scope[at] != atom.var or not atom.var.id:
                level = max(level, 1 - graph.least(self.scope[at], -sign))
        for at in range(1, length(self.scope)):
            x = self.scope[at]
            if (x != atom.var or not x.id) and not graph.cite_if_held(
                at_least(x, 1 - level, -sign)
            ):
                return False
        return atom.var == z or graph.cite_if_held(at_least(z, level, sign))
