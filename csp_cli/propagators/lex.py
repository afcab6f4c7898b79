"""Of two equally long lists, xs is lexicographically less, or with `strict` false, not greater.

Domain consistent over distinct variables, in linear time. Only the first pair that is not known to
be equal is narrowed: strictly, if the pairs after it would lose a tie.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import negation
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    ENTAILED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    LOWERED,
    RAISED,
    Atom,
)

from csp_cli.kernel.propagation.inequalities import Inequality


@cython.final
@cython.cclass
class Lex(Propagator):
    """The scope is each x with its y after it."""

    strict: cython.bint
    settled: Int  # the pairs before this are fixed and equal

    def __init__(self, store: Store, xs: Sequence[int], ys: Sequence[int], strict: bool) -> None:
        self.post(store, LINEAR_COST)
        for x, y in zip(xs, ys, strict=True):
            self.attach(x, RAISED)
            self.attach(y, LOWERED)
        self.strict = strict

    def inequalities(self) -> list[Inequality]:
        for first in range(self.settled, length(self.scope) // 2):
            x, y = self.scope[2 * first], self.scope[2 * first + 1]
            if x != y:
                return [({x.id: 1, y.id: -1}, -1 if self._loses_tie(first + 1) else 0)]
        return []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        count, first = length(self.scope) // 2, self.settled
        untied = first
        while first < count:
            x, y = self.scope[2 * first], self.scope[2 * first + 1]
            untied = self._first_untied(max(untied, first + 1))
            gap: Int = self._loses_tie(untied)
            if x == y:
                first += 1
                continue
            if not (
                self.store.set_max(x, y.max - gap, self.id)
                and self.store.set_min(y, x.min + gap, self.id)
            ):
                return FAILED
            if x.min < y.max:
                break
            first += 1
        if first != self.settled:
            self.store.trail.assign(cython.address(self.settled), first)
        if first == count:
            return FAILED if self.strict else ENTAILED
        return ENTAILED if self.scope[2 * first].max < self.scope[2 * first + 1].min else FIXPOINT

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_untied(self, start: Int) -> Int:
        """Of the pairs from there on, the first that can do better or worse than a tie."""
        for at in range(start, length(self.scope) // 2):
            x, y = self.scope[2 * at], self.scope[2 * at + 1]
            if x != y and x.min != y.max:
                return at
        return length(self.scope) // 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def _loses_tie(self, start: Int) -> cython.bint:
        at = self._first_untied(start)
        if at == length(self.scope) // 2:
            return self.strict
        return self.scope[2 * at].min > self.scope[2 * at + 1].max

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """With the atom denied, no pair could be in order up to one that was out of order."""
        denial = negation(atom)
        for at in range(length(self.scope) // 2):
            x, y = self.scope[2 * at], self.scope[2 * at + 1]
            if x == y:
                continue
            low, high = graph.low(x), graph.high(y)
            is_low_given = x == denial.var and denial.kind == AT_LEAST and denial.value >= low
            is_high_given = y == denial.var and denial.kind == AT_MOST and denial.value <= high
            low, high = (
                denial.value if is_low_given else low,
                denial.value if is_high_given else high,
            )
            if low < high:
                return False
            if not is_low_given:
                graph.cite(Atom(x, AT_LEAST, min(low, high + 1)))
            if not is_high_given:
                graph.cite(Atom(y, AT_MOST, high))
            if low > high:
                return True
        return self.strict
