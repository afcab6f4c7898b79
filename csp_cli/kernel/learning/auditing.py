"""In the checked build, every explanation that a search uses is tested against its propagator."""

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    is_fixed,
    is_true,
    negation,
    root_max,
    root_min,
)
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.csp_cli.kernel.state.types import (
    AT_MOST,
    DECIDED,
    IDLE,
    OUTSIDE,
    RETIRED,
    UNEQUAL,
    Atom,
    Notice,
    Var,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.base.errors import SolverFault
from csp_cli.kernel.learning.reasons import Fact

_MOST_NODES = 200


@cython.final
@cython.cclass
class Auditor:
    """The `twin` is the same problem, posted again. There the propagator is run alone, with the
    causes and without the conclusion, and a search must find no solution."""

    engine: Engine
    twin: Engine
    first_notices: vector[Notice]  # of variables that were fixed when it was posted
    nodes: Int

    def __init__(self, engine: Engine, twin: Engine) -> None:
        self.engine, self.twin = engine, twin
        self.first_notices = twin.queue.notices
        twin.queue.clear()
        for at in range(length(twin.queue.slots)):
            twin.queue.slots[at].state = RETIRED
        for at in range(length(twin.clauses.watches)):
            twin.clauses.watches[at].truncate(0)

    def __call__(self, number: int, causes: list[Fact], conclusion: Fact) -> None:
        twin, store = self.twin, self.twin.store
        if number >= length(twin.queue.slots):
            return  # It belongs to a search, and checks its own explanations.
        propagator: Propagator = twin.queue.propagators[number]
        twin.push()
        store.trail.assign(cython.address(twin.queue.slots[number].state), IDLE)
        twin.queue.schedule(number)
        twin.queue.notices = self.first_notices
        x, kind, first, last = conclusion
        if kind == OUTSIDE:
            possible = store.narrow(store.var(x), Range(first, last), DECIDED)
        else:
            possible = store.enforce(negation(Atom(store.var(x), kind, first)), DECIDED)
        for x, kind, first, last in causes:
            if kind == OUTSIDE:
                possible = possible and store.remove_range(store.var(x), first, last, DECIDED)
            else:
                possible = possible and store.enforce(Atom(store.var(x), kind, first), DECIDED)
        for y in propagator.scope:
            possible = possible and self._keep_to_root(y)
        self.nodes = 0
        is_wrong = possible and twin.propagate() and self._has_solution(propagator)
        twin.pop()
        if is_wrong:
            name = type(propagator).__name__
            raise SolverFault(f"{name} gave {causes} for {conclusion}, which does not follow")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _keep_to_root(self, y: Var) -> cython.bint:
        x, store = self.engine.store.var(y.id), self.twin.store
        if not store.narrow(y, Range(root_min(x), root_max(x)), DECIDED):
            return False
        for value in range(y.min, min(y.max, y.min + 5000) + 1):
            absence = Atom(x, UNEQUAL, value)
            is_root_hole = is_true(absence) and self.engine.store.graph.position_of(absence) < 0
            if is_root_hole and not store.remove(y, value, DECIDED):
                return False
        return True

    def _has_solution(self, propagator: Propagator) -> bool:
        self.nodes += 1
        for x in propagator.scope:
            if not is_fixed(x):
                lower = Atom(x, AT_MOST, x.min + (x.max - x.min) // 2)
                for side in range(2 if self.nodes < _MOST_NODES else 0):
                    self.twin.push()
                    found = self.twin.impose(
                        negation(lower) if side else lower, DECIDED
                    ) and self._has_solution(propagator)
                    self.twin.pop()
                    if found:
                        return True
                return False
        # The last variable may have been fixed by a change that does not wake it.
        self.twin.queue.schedule(propagator.id)
        return self.twin.propagate()
