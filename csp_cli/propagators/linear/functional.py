"""ax = by + c: AC-5's functional class.

The solutions are points on a line, x = x0 + pt and y = y0 + qt for t in 0..last, so each value has
at most one support. A hole in one variable is copied to the other in constant time, whatever its
width. Domain consistent, but for the values between the points: those stay while there are more
than `max_intervals` points.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import gap_from, range_of, value_from
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    Int,
    Range,
    ceil_div,
    floor_div,
    is_empty,
    magnitude,
    meet,
    signed_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    CONSTANT_COST,
    FAILED,
    HOLED,
    UNEQUAL,
    Atom,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import Inequality, both_ways


@cython.final
@cython.cclass
class Functional(Propagator):
    origins: vector[Int]
    steps: vector[Int]
    last: Int
    max_intervals: Int
    started: Int
    carved: Int

    def __init__(
        self,
        store: Store,
        variables: Sequence[int],
        origins: Sequence[int],
        steps: Sequence[int],
        last: Int,
        max_intervals: Int,
    ) -> None:
        self.post(store, CONSTANT_COST)
        for side in range(2):
            self.listen(self.attach(variables[side], BOUNDS), HOLED, side)
            self.origins.push_back(origins[side])
            self.steps.push_back(steps[side])
        self.last = last
        self.max_intervals = max_intervals
        self.carved = magnitude(self.steps[0]) == 1 and magnitude(self.steps[1]) == 1

    def is_approximating(self) -> bool:
        return not self.carved

    def inequalities(self) -> list[Inequality]:
        (x, y), (x0, y0), (p, q) = self.variables(), list(self.origins), list(self.steps)
        return both_ways({x: q, y: -p}, q * x0 - p * y0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y = self.scope[0], self.scope[1]
        self.store.checks += 4
        points = meet(self._points(0, range_of(x)), self._points(1, range_of(y)))
        if is_empty(points):
            return FAILED
        for side in range(2):
            if not self.store.narrow(self.scope[side], self._values(side, points), self.id):
                return FAILED
        if not self.started:
            self.store.trail.assign(cython.address(self.started), True)
            if not (self.on_removal(0, x.min, x.max) and self.on_removal(1, y.min, y.max)):
                return FAILED
        pieces = min(points.high - points.low + 1, x.size, y.size)
        if not self.carved and pieces <= self.max_intervals:
            # A side may be small for having just leapt a hole. The other must first follow.
            for side in range(2):
                left = self._points(side, range_of(self.scope[side]))
                if left.low != points.low or left.high != points.high:
                    return AGAIN
            self.store.trail.assign(cython.address(self.carved), True)
            if not (self._carve(0) and self._carve(1)):
                return FAILED
        return AGAIN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        x, other = self.scope[tag], self.scope[1 - tag]
        gap = gap_from(x, max(low, x.min))
        while gap.low <= min(high, x.max):
            self.store.checks += 1
            points = self._points(tag, gap)
            if not is_empty(points):
                gone = self._values(1 - tag, points)
                if not self.store.remove_range(other, gone.low, gone.high, self.id):
                    return False
            if gap.high >= high:
                break
            gap = gap_from(x, gap.high + 1)
        if not self.carved and min(x.size, other.size) <= self.max_intervals:
            self.store.queue.schedule(self.id)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _carve(self, side: Int) -> cython.bint:
        """Remove the values that lie between the points."""
        x, step = self.scope[side], magnitude(self.steps[side])
        value = x.min
        while step > 1 and value <= x.max:
            past_point = (value - self.origins[side]) % step
            next_point = value - past_point + step
            if not self.store.remove_range(x, value + (past_point == 0), next_point - 1, self.id):
                return False
            value = value_from(x, next_point)
            self.store.spend(1)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _points(self, side: Int, values: Range) -> Range:
        """The t whose value on this side lies in the range."""
        step, origin = self.steps[side], self.origins[side]
        offsets = signed_range(Range(values.low - origin, values.high - origin), step)
        step = magnitude(step)
        return Range(
            max(0, ceil_div(offsets.low, step)), min(self.last, floor_div(offsets.high, step))
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _values(self, side: Int, points: Range) -> Range:
        first = self.origins[side] + self.steps[side] * points.low
        last = self.origins[side] + self.steps[side] * points.high
        return Range(min(first, last), max(first, last))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """Each point that the atom rules out had lost its value on the other side."""
        side: Int = atom.var == self.scope[1]
        if atom.var != self.scope[side]:
            return False
        denied = Range(atom.value, atom.value)
        if atom.kind == AT_LEAST:
            denied = Range(atom.var.base - 1, min(atom.value - 1, atom.var.top))
        elif atom.kind == AT_MOST:
            denied = Range(max(atom.value + 1, atom.var.base), atom.var.top + 1)
        points = self._points(side, denied)
        if is_empty(points):
            return True
        other, gone = self.scope[1 - side], self._values(1 - side, points)
        if atom.kind == UNEQUAL:
            return graph.cite_if_held(Atom(other, UNEQUAL, gone.low))
        return graph.cite_if_held(Atom(other, AT_LEAST, gone.high + 1)) or graph.cite_if_held(
            Atom(other, AT_MOST, gone.low - 1)
        )
