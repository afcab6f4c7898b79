"""The values of xs spell a word that an automaton accepts (Pesant's layered graph).

Domain consistent over distinct variables, in time linear in the unrolled automaton. A value stays
if it leads from a state that the start reaches to one that reaches acceptance.
"""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    FAILED,
    FIXPOINT,
    HEAVY_COST,
    UNEQUAL,
    Atom,
)
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Regular(Propagator):
    """States and symbols count from 1, and state 0 is the dead one."""

    states: Int  # with the dead one
    symbols: Int
    start: Int
    transitions: vector[cython.int]  # by state, then by symbol
    accepting: vector[cython.char]
    # By layer, then by state.
    reached: vector[cython.char]
    finishes: vector[cython.char]
    allowed: vector[cython.char]  # by layer, then by symbol

    def __init__(
        self,
        store: Store,
        xs: Sequence[int],
        transitions: Sequence[Sequence[int]],
        start: int,
        accepting: Iterable[int],
    ) -> None:
        self.post(store, HEAVY_COST)
        for x in xs:
            self.attach(x, CHANGED)
        self.states, self.symbols, self.start = len(transitions) + 1, len(transitions[0]), start
        self.transitions.assign(self.symbols, 0)
        for row in transitions:
            for state in row:
                self.transitions.push_back(state)
        self.accepting.assign(self.states, False)
        for state in accepting:
            self.accepting[state] = True
        self.allowed.resize(len(xs) * self.symbols)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        states, symbols = self.states, self.symbols
        for layer in range(length(self.scope)):
            if not self.store.narrow(self.scope[layer], Range(1, symbols), self.id):
                return FAILED
            for symbol in range(symbols):
                self.allowed[layer * symbols + symbol] = contains(self.scope[layer], symbol + 1)
        self._find_finishers()
        if not self.finishes[self.start]:
            return FAILED
        for layer in range(length(self.scope)):
            for symbol in range(symbols):
                if not self.allowed[layer * symbols + symbol]:
                    continue
                supported: cython.bint = False
                for state in range(1, states):
                    after = (layer + 1) * states + self.transitions[state * symbols + symbol]
                    if self.reached[layer * states + state] and self.finishes[after]:
                        self.reached[after] = supported = True
                if not supported and not self.store.remove(self.scope[layer], symbol + 1, self.id):
                    return FAILED
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _find_finishers(self) -> cython.int:
        """Mark the states from which allowed symbols lead to acceptance, and reach the start."""
        states, symbols, layers = self.states, self.symbols, length(self.scope)
        self.reached.assign((layers + 1) * states, False)
        self.reached[self.start] = True
        self.finishes.assign((layers + 1) * states, False)
        for state in range(states):
            self.finishes[layers * states + state] = self.accepting[state]
        for layer in range(layers - 1, -1, -1):
            self.store.spend(states * symbols // 4)
            for symbol in range(symbols):
                for state in range(1, states if self.allowed[layer * symbols + symbol] else 0):
                    after = (layer + 1) * states + self.transitions[state * symbols + symbol]
                    self.finishes[layer * states + state] |= self.finishes[after]
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """With the atom denied, name only the removed symbols that would lead to acceptance."""
        states, symbols = self.states, self.symbols
        if atom.var.id and atom.kind != UNEQUAL:
            return True
        for layer in range(length(self.scope)):
            x = self.scope[layer]
            for symbol in range(symbols):
                is_given = x == atom.var and atom.kind == UNEQUAL
                had = symbol + 1 == atom.value if is_given else graph.had(x, symbol + 1)
                self.allowed[layer * symbols + symbol] = had
        self._find_finishers()
        if self.finishes[self.start]:
            return False
        for layer in range(length(self.scope)):
            x, here = self.scope[layer], self.reached.data() + layer * states
            for symbol in range(symbols):
                if not self.allowed[layer * symbols + symbol]:
                    if x == atom.var and atom.kind == UNEQUAL:
                        continue
                    if self._leads_to_a_finisher(layer, symbol):
                        graph.cite(Atom(x, UNEQUAL, symbol + 1))
                        continue
                for state in range(1, states):
                    if here[state]:
                        here[states + self.transitions[state * symbols + symbol]] = True
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _leads_to_a_finisher(self, layer: Int, symbol: Int) -> cython.bint:
        for state in range(1, self.states):
            after = (layer + 1) * self.states + self.transitions[state * self.symbols + symbol]
            if self.reached[layer * self.states + state] and self.finishes[after]:
                return True
        return False
