"""A sum of many terms is at most a constant, or equal to it.

It removes what the propagators in `linear` do, but keeps running totals. A change then costs
constant time for as long as the row has room to spare, where they would read every term again.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_fixed
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, floor_div, length, magnitude
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    BOUNDS,
    ENTAILED,
    FAILED,
    LINEAR_COST,
    LOWERED,
    RAISED,
    Atom,
    Term,
)
from cython.cimports.csp_cli.propagators.linear.slack import cite_excess
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import Inequality, both_ways


@cython.final
@cython.cclass
class LongRow(Propagator):
    terms: vector[Term]
    constant: Int
    is_equation: cython.bint
    parts: vector[Range]  # of each term, as it was last seen
    total: Range
    # The widest term at the start, often an objective, is looked at in every run.
    leader: Int
    widest: Int  # at least the span of any other term
    cursor: Int  # where an open term was last found

    def __init__(
        self, store: Store, coefficients: dict[int, int], constant: Int, is_equation: bool
    ) -> None:
        self.post(store, LINEAR_COST)
        self.constant, self.is_equation = constant, is_equation
        for index, factor in coefficients.items():
            events: cython.int = BOUNDS if is_equation else RAISED if factor > 0 else LOWERED
            term = Term(self.attach(index, events), factor)
            self.listen(term.var, events, length(self.terms))
            part = _range_of(term)
            if part.high - part.low > self.widest:
                self.leader, self.widest = length(self.terms), part.high - part.low
            self.total = Range(self.total.low + part.low, self.total.high + part.high)
            self.terms.push_back(term)
            self.parts.push_back(part)

    def inequalities(self) -> list[Inequality]:
        rows = both_ways({term.var.id: term.factor for term in self.terms}, self.constant)
        return rows if self.is_equation else rows[:1]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        trail, seen = self.store.trail, cython.address(self.parts[tag])
        part = _range_of(self.terms[tag])
        self._refund()
        if part.low != seen.low:
            trail.assign(cython.address(self.total.low), self.total.low + part.low - seen.low)
            trail.assign(cython.address(seen.low), part.low)
        if part.high != seen.high:
            trail.assign(cython.address(self.total.high), self.total.high + part.high - seen.high)
            trail.assign(cython.address(seen.high), part.high)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        above, below = self.constant - self.total.low, self.total.high - self.constant
        if above < 0 or (self.is_equation and (below < 0 or not self._is_divisible(above))):
            return FAILED
        if below <= 0 and (above == 0 or not self.is_equation):
            return ENTAILED
        if not self.is_equation:
            below = self.total.high - self.total.low
        if self.widest <= min(above, below):
            self._refund()
            return AGAIN if self._narrow(self.terms[self.leader], above, below) else FAILED
        widest: Int = 0
        for at in range(length(self.terms)):
            if not self._narrow(self.terms[at], above, below):
                return FAILED
            part = _range_of(self.terms[at])
            widest = widest if at == self.leader else max(widest, part.high - part.low)
        self.store.trail.assign(cython.address(self.widest), widest)
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _refund(self) -> cython.int:
        """The engine counts each call as the work of reading every term."""
        return self.store.spend(1 - length(self.terms))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _narrow(self, term: Term, above: Int, below: Int) -> cython.bint:
        x, size = term.var, magnitude(term.factor)
        if size * (x.max - x.min) <= min(above, below):
            return True
        rise = floor_div(above if term.factor > 0 else below, size)
        fall = floor_div(below if term.factor > 0 else above, size)
        return self.store.narrow(x, Range(x.max - fall, x.min + rise), self.id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_divisible(self, room: Int) -> cython.bint:
        """Whether steps of the open coefficients can fill the room. Bounds never see parity."""
        divisor: Int = 0
        count, start = length(self.terms), self.cursor
        for step in range(count):
            at = (start + step) % count
            if not is_fixed(self.terms[at].var):
                self.cursor = self.cursor if divisor else at
                other = magnitude(self.terms[at].factor)
                while other:
                    divisor, other = other, divisor % other
                if divisor == 1:
                    return True
        return divisor == 0 or room % divisor == 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        terms, count = self.terms.data(), length(self.terms)
        return cite_excess(graph, terms, count, 1, self.constant, atom) or (
            self.is_equation and cite_excess(graph, terms, count, -1, -self.constant, atom)
        )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _range_of(term: Term) -> Range:
    at_min, at_max = term.factor * term.var.min, term.factor * term.var.max
    return Range(min(at_min, at_max), max(at_min, at_max))
