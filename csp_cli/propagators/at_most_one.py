"""At most one of some atoms is true.

Domain consistent over distinct variables. Each atom's variable is listened to, so a change costs
constant time until one atom is true, and then one pass makes the others false.
"""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator, events_that_entail
from cython.cimports.csp_cli.kernel.state.domain import is_false, is_same, is_true, negation
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CONSTANT_COST,
    ENTAILED,
    FAILED,
    FIXPOINT,
    IDLE,
    RETIRED,
    Atom,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import Literal


@cython.final
@cython.cclass
class AtMostOne(Propagator):
    """Atoms may share a variable. One that is listed twice counts twice, and so must be false."""

    atoms: vector[Atom]
    repeated: vector[Atom]

    def __init__(self, store: Store, literals: Iterable[Literal]) -> None:
        self.post(store, CONSTANT_COST)
        listed = list(literals)
        self.atoms.reserve(len(listed))
        self.scope.reserve(len(listed))
        for index, kind, value in listed:
            atom = Atom(self.attach(index, 0), kind, value)
            self.listen(atom.var, events_that_entail(atom.kind), length(self.atoms))
            self.atoms.push_back(atom)
        if self.repeats_a_variable:
            seen = set()
            for at, literal in enumerate(listed):
                if literal in seen:
                    self.repeated.push_back(self.atoms[at])
                seen.add(literal)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        for atom in self.repeated:
            if not self.store.enforce(negation(atom), self.id):
                return FAILED
        possible: Int = 0
        for at in range(length(self.atoms)):
            if is_true(self.atoms[at]):
                return ENTAILED if self._falsify_all_but(at) else FAILED
            possible += not is_false(self.atoms[at])
        return FIXPOINT if possible > 1 else ENTAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        if not is_true(self.atoms[tag]):
            # The engine charges a notice as much work as the scope is long.
            self.store.work_before_poll += length(self.atoms) - 1
            return True
        # A propagator that is in the queue cannot retire.
        state = cython.address(self.store.queue.slots[self.id].state)
        if state[0] == IDLE:
            self.store.trail.assign(state, RETIRED)
        return self._falsify_all_but(tag)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _falsify_all_but(self, chosen: Int) -> cython.bint:
        for at in range(length(self.atoms)):
            if at != chosen and not self.store.enforce(negation(self.atoms[at]), self.id):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        denied = negation(graph.stated)
        for each in self.repeated:
            if is_same(each, denied):
                return True
        for each in self.atoms:
            if not is_same(each, denied) and graph.cite_if_held(each):
                return True
        return False
