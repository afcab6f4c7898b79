"""Probing (Savelsbergh, 1994): each Boolean is set both ways, and the kernel propagates.

A way that fails is ruled out. What both ways imply is a fact, and a Boolean that follows the probed
one both ways equals it or its negation.
"""

import cython
from cython.cimports.csp_cli.flat.types import NOTHING, Lit, complement
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.domain import negation
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, hull, length
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, DECIDED, Atom, Var
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.vector import vector

from csp_cli.posting.poster import Poster

# The kernel's work that probing gets at first, and for each thing that it finds.
FIRST_WORK = cython.declare(Int, 500_000)
WORK_FOR_A_FINDING = cython.declare(Int, 20_000)


def probing(context: Context) -> int:
    flat = context.flat
    poster = Poster(flat.copy(), context.builder.poll, True)
    poster.post()
    engine: Engine = poster.engine
    store, prober = engine.store, Prober(context, engine)
    consistent = engine.propagate()
    start = store.work()
    for index in range(length(flat.variables)):
        x, work = store.var(index), store.work() - start
        is_paying = work < FIRST_WORK + WORK_FOR_A_FINDING * prober.findings
        if not (consistent and is_paying) or context.work + work > context.allowance:
            break
        if x.max - x.min == 1 and flat.variables[index].high - flat.variables[index].low == 1:
            consistent = prober.probe(x)
    context.spend(store.work())
    if not consistent:
        flat.is_infeasible = True
        return 1
    # A tighter goal would hide that it is just a sum, and its bounds soon return in the search.
    goals = {goal.variable for goal in flat.goals}
    for index in range(length(flat.variables) if prober.findings else 0):
        if flat.variables[index].view < 0 and index not in goals:
            flat.narrow(index, store.var(index).min, store.var(index).max)
    return prober.findings


@cython.final
@cython.cclass
class Prober:
    context: Context
    engine: Engine
    findings: Int
    # By variable: the Boolean that last changed it when high, and its bounds then.
    changed_by: vector[cython.int]
    when_high: vector[Range]
    facts: vector[Atom]

    def __init__(self, context: Context, engine: Engine) -> None:
        self.context, self.engine = context, engine
        self.changed_by.resize(length(engine.store.domains))
        self.when_high.resize(length(engine.store.domains))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def probe(self, x: Var) -> cython.bint:
        """False if the model has no solution."""
        is_high = Atom(x, AT_LEAST, x.max)
        self.facts.clear()
        for side in range(2):
            atom = negation(is_high) if side else is_high
            self.engine.push()
            holds = self.engine.impose(atom, DECIDED)
            if holds:
                self._read_changes(x, side == 0)
            self.engine.pop()
            if not holds:
                self.facts.push_back(negation(atom))
                break
        for fact in self.facts:
            self.findings += self.context.flat.variables[fact.var.id].replaceable_by != NOTHING
            if not self.engine.impose(fact, DECIDED):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _read_changes(self, x: Var, is_high: cython.bint) -> cython.int:
        flat = self.context.flat
        for before in self.engine.store.trail.snapshots:
            y = before.var
            if is_high:
                self.changed_by[y.id], self.when_high[y.id] = x.id, Range(y.min, y.max)
            if is_high or self.changed_by[y.id] != x.id or y == x or y.id >= length(flat.variables):
                continue
            either = hull(self.when_high[y.id], Range(y.min, y.max))
            if either.low > before.min:
                self.facts.push_back(Atom(y, AT_LEAST, either.low))
            if either.high < before.max:
                self.facts.push_back(Atom(y, AT_MOST, either.high))
            own = flat.variables[y.id]
            if own.high - own.low == 1 and either.low < either.high and y.id > x.id:
                follows = Lit(y.id, AT_LEAST, own.high)
                self._equate(
                    Lit(x.id, AT_MOST, x.min), follows if y.min == own.high else complement(follows)
                )
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _equate(self, one: Lit, other: Lit) -> cython.int:
        """As two clauses, which `equal_literals` then finds."""
        self.context.builder.origin = -1
        self.context.builder.add_binary(complement(one), other)
        self.context.builder.add_binary(one, complement(other))
        self.findings += 1
        return 0
