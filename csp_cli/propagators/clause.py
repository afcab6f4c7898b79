"""At least one of some atoms is true.

Domain consistent over distinct variables. Two atoms that are not false are remembered, and the
rest are looked at only when one of those falls.
"""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_false, is_same, is_true, negation
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CONSTANT_COST,
    ENTAILED,
    FAILED,
    FIXPOINT,
    Atom,
)
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import Literal


@cython.final
@cython.cclass
class Clause(Propagator):
    atoms: vector[Atom]

    def __init__(self, store: Store, atoms: Iterable[Literal]) -> None:
        Propagator.__init__(self, store, CONSTANT_COST)
        for atom in atoms:
            self.atoms.push_back(self.attach_atom(atom, True))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        # Gather two atoms that are not false at the front, where the next run finds them at once.
        open_atoms: Int = 0
        for at in range(length(self.atoms)):
            atom = self.atoms[at]
            if is_false(atom):
                continue
            if is_true(atom):
                return ENTAILED
            self.atoms[at] = self.atoms[open_atoms]
            self.atoms[open_atoms] = atom
            open_atoms += 1
            if open_atoms == 2:
                return FIXPOINT
        return ENTAILED if open_atoms and self.store.enforce(self.atoms[0], self.id) else FAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        for each in self.atoms:
            if not is_same(each, graph.stated) and not graph.cite_if_held(negation(each)):
                return False
        return True

    def literals(self) -> list[Literal]:
        return [(atom.var.id, atom.kind, atom.value) for atom in self.atoms]
