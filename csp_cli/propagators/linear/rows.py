"""guard -> a linear row: the sum of coefficient * variable is <=, = or != a constant.

`<=` and `!=` are domain consistent, and `=` is bounds consistent over the reals; each run is linear
in the row's length. The variables are distinct, and the caller has checked that the sum fits.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_false, is_fixed, is_true
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, floor_div, length, magnitude
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    BOUNDS,
    CHANGED,
    ENTAILED,
    FAILED,
    FIXED,
    FIXPOINT,
    LINEAR_COST,
    LOWERED,
    RAISED,
    UNEQUAL,
    Atom,
    Term,
)
from cython.cimports.csp_cli.propagators.linear.slack import cite_excess
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import Choice, Inequality, both_ways, either_side
from csp_cli.kernel.state.atoms import TRUE, Literal


@cython.cclass
class Row(Propagator):
    terms: vector[Term]
    constant: Int
    guard: Atom
    has_unit_factors: cython.bint

    def __init__(
        self, store: Store, coefficients: dict[int, int], constant: int, guard: Literal = TRUE
    ) -> None:
        self.post(store, LINEAR_COST)
        self.terms.reserve(len(coefficients))
        self.scope.reserve(len(coefficients) + 1)
        is_guarded: cython.bint = guard != TRUE
        coefficient: Int
        for x, coefficient in coefficients.items():
            events = self._events(coefficient > 0, is_guarded)
            self.terms.push_back(Term(self.attach(x, events), coefficient))
        self.constant = constant
        self.has_unit_factors = True
        for term in self.terms:
            self.has_unit_factors &= magnitude(term.factor) == 1
        self.guard = self.attach_atom(guard, False)

    def coefficients(self) -> dict[int, int]:
        return {term.var.id: term.factor for term in self.terms}

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _events(self, positive: cython.bint, guarded: cython.bint) -> cython.int:
        return CHANGED


@cython.final
@cython.cclass
class LinearAtMost(Row):
    def inequalities(self) -> list[Inequality]:
        return [(self.coefficients(), self.constant)] if is_true(self.guard) else []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _events(self, positive: cython.bint, guarded: cython.bint) -> cython.int:
        return RAISED if positive else LOWERED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        slack = self.constant
        spread: Int = 0
        widest: Int = 0
        for term in self.terms:
            at_min, at_max = term.factor * term.var.min, term.factor * term.var.max
            slack -= min(at_min, at_max)
            spread += magnitude(at_max - at_min)
            widest = max(widest, magnitude(at_max - at_min))
        if slack < 0:
            return self.refute(self.guard)
        if spread <= slack:
            return ENTAILED
        if widest > slack and is_true(self.guard):
            for term in self.terms:
                x, size = term.var, magnitude(term.factor)
                if size * (x.max - x.min) <= slack:
                    continue
                if term.factor > 0:
                    self.store.set_max(x, x.min + floor_div(slack, size), self.id)
                else:
                    self.store.set_min(x, x.max - floor_div(slack, size), self.id)
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        return self.cite_guard(graph, self.guard, atom) and cite_excess(
            graph, self.terms.data(), length(self.terms), 1, self.constant, atom
        )


@cython.final
@cython.cclass
class LinearEqual(Row):
    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        terms, count = self.terms.data(), length(self.terms)
        # Try first the side that bounds the atom's variable in the atom's way.
        sign: Int = 1
        for term in self.terms:
            if term.var == atom.var and (term.factor > 0) == (atom.kind == AT_LEAST):
                sign = -1
        return self.cite_guard(graph, self.guard, atom) and (
            cite_excess(graph, terms, count, sign, sign * self.constant, atom)
            or cite_excess(graph, terms, count, -sign, -sign * self.constant, atom)
        )

    def inequalities(self) -> list[Inequality]:
        return both_ways(self.coefficients(), self.constant) if is_true(self.guard) else []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _events(self, positive: cython.bint, guarded: cython.bint) -> cython.int:
        return CHANGED if guarded else BOUNDS

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        room_above, room_below = self.constant, -self.constant
        widest: Int = 0
        for term in self.terms:
            at_min, at_max = term.factor * term.var.min, term.factor * term.var.max
            room_above -= min(at_min, at_max)
            room_below += max(at_min, at_max)
            widest = max(widest, magnitude(at_max - at_min))
        if (
            room_above < 0
            or room_below < 0
            or not (self.has_unit_factors or self._is_divisible(room_above))
        ):
            return self.refute(self.guard)
        if widest == 0:
            return ENTAILED
        if not is_true(self.guard):
            alone = widest == room_above + room_below
            return self.refute(self.guard) if alone and self._needs_hole(room_above) else FIXPOINT
        if widest <= min(room_above, room_below):
            return FIXPOINT
        # With no rounding and no holes in the way, one pass is enough.
        is_exact: cython.bint = self.has_unit_factors
        for term in self.terms:
            x, size = term.var, magnitude(term.factor)
            if size * (x.max - x.min) > min(room_above, room_below):
                rise = floor_div(room_above if term.factor > 0 else room_below, size)
                fall = floor_div(room_below if term.factor > 0 else room_above, size)
                low, high = x.max - fall, x.min + rise
                if low > x.min:
                    if not self.store.set_min(x, low, self.id):
                        return FAILED
                    is_exact &= x.min == low
                if high < x.max:
                    if not self.store.set_max(x, high, self.id):
                        return FAILED
                    is_exact &= x.max == high
        return FIXPOINT if is_exact else AGAIN

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_divisible(self, room: Int) -> cython.bint:
        """Whether steps of the open coefficients can fill the room. Bounds never see parity."""
        divisor: Int = 0
        for term in self.terms:
            if not is_fixed(term.var):
                other = magnitude(term.factor)
                while other > 1:
                    divisor, other = other, divisor % other
                if other == 1:
                    return True
        return divisor == 0 or room % divisor == 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _needs_hole(self, room: Int) -> cython.bint:
        """Whether the one open variable lacks the value that would fill the room."""
        for term in self.terms:
            if not is_fixed(term.var):
                start = term.var.min if term.factor > 0 else term.var.max
                return not contains(term.var, start + room // term.factor)
        return False


@cython.final
@cython.cclass
class LinearUnequal(Row):
    def disequations(self) -> list[Choice]:
        return [either_side(self.coefficients(), self.constant)] if is_true(self.guard) else []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _events(self, positive: cython.bint, guarded: cython.bint) -> cython.int:
        return FIXED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        rest = self.constant
        last_open = Term(cython.NULL, 0)
        for term in self.terms:
            if is_fixed(term.var):
                rest -= term.factor * term.var.min
            elif last_open.factor:
                return FIXPOINT
            else:
                last_open = term
        if not last_open.factor:
            return ENTAILED if rest else self.refute(self.guard)
        if rest % last_open.factor:
            return ENTAILED
        if not is_true(self.guard):
            return FIXPOINT
        self.store.remove(last_open.var, rest // last_open.factor, self.id)
        return ENTAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        rest = self.constant
        for term in self.terms:
            if term.var == atom.var and atom.kind == UNEQUAL:
                rest -= term.factor * atom.value
            elif graph.was_fixed(term.var):
                rest -= term.factor * term.var.min
                graph.cite_domain(term.var)
            else:
                return False
        return rest == 0 and self.cite_guard(graph, self.guard, atom)
