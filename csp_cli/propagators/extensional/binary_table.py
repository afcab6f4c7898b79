"""(x, y) is in a relation that is held as a matrix of bits, over the domains that they have now.

Domain consistent. The rows of one variable's values are united until they cover the other's
domain, which for a loose relation takes only a few.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import is_fixed, window
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Word, length, lowest_bit, popcount
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    ENTAILED,
    FAILED,
    FIXPOINT,
    LINEAR_COST,
    UNEQUAL,
    Atom,
    Var,
)
from cython.cimports.csp_cli.propagators.extensional.relation import Axis, Relation
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class BinaryTable(Propagator):
    x: Var
    y: Var
    x_size: Int  # when it last ran
    y_size: Int
    # For a relation of one word a row, all that a run reads is here, and not behind the relation.
    x_rows: cython.pointer[Word]
    y_rows: cython.pointer[Word]
    x_start: Int
    y_start: Int
    one_word: cython.bint
    relation = cython.declare(Relation, visibility="readonly")
    supporters: vector[Word]
    unsupported: vector[Word]

    def __init__(self, store: Store, x: int, y: int, relation: Relation) -> None:
        self.post(store, LINEAR_COST)
        self.x, self.y = self.attach(x, CHANGED), self.attach(y, CHANGED)
        self.relation = relation
        first, second = relation.first, relation.second
        self.x_rows, self.y_rows = first.supports.data(), second.supports.data()
        self.x_start, self.y_start = first.values[0], second.values[0]
        self.one_word = first.consecutive and second.consecutive and first.width + second.width == 2
        if not self.one_word:
            self.supporters.resize(max(first.width, second.width))
            self.unsupported.resize(length(self.supporters))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        x, y = self.x, self.y
        if self.one_word:
            consistent = self._revise_word(y, self.y_start, x, self.x_start, self.x_rows)
            consistent = consistent and self._revise_word(
                x, self.x_start, y, self.y_start, self.y_rows
            )
        else:
            consistent = self._revise_what_changed()
        if not consistent:
            return FAILED
        return ENTAILED if is_fixed(x) or is_fixed(y) else FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _revise_what_changed(self) -> cython.bint:
        x, y, relation = self.x, self.y, self.relation
        y_changed = y.size != self.y_size
        if x.size != self.x_size and not self._revise(y, relation.second, x, relation.first):
            return False
        if y_changed and not self._revise(x, relation.first, y, relation.second):
            return False
        self.store.trail.assign(cython.address(self.x_size), x.size)
        self.store.trail.assign(cython.address(self.y_size), y.size)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _revise(self, x: Var, own: Axis, y: Var, other: Axis) -> cython.bint:
        """Remove the values of x that no value of y supports."""
        unsupported, width = self.unsupported.data(), other.width
        own.present(x, unsupported)
        other.present(y, self.supporters.data())
        for word in range(own.width):
            supporters = self.supporters[word]
            while supporters:
                row = other.supports.data() + (64 * word + lowest_bit(supporters)) * width
                left: Word = 0
                self.store.checks += width
                for at in range(width):
                    unsupported[at] &= ~row[at]
                    left |= unsupported[at]
                if not left:
                    return True
                supporters &= supporters - 1
        for word in range(width):
            gone = unsupported[word]
            while gone:
                if not self.store.remove(x, own.values[64 * word + lowest_bit(gone)], self.id):
                    return False
                gone &= gone - 1
        self.store.spend(y.size * width)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _revise_word(
        self, x: Var, x_start: Int, y: Var, y_start: Int, rows: cython.pointer[Word]
    ) -> cython.bint:
        unsupported, supporters = window(x, x_start), window(y, y_start)
        while unsupported and supporters:
            unsupported &= ~rows[lowest_bit(supporters)]
            supporters &= supporters - 1
        self.store.checks += y.size - popcount(supporters)
        return not unsupported or self.store.remove_bits(x, x_start, unsupported, self.id)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """Every support of the value had gone."""
        if atom.kind != UNEQUAL:
            return False
        own: Axis = self.relation.first if atom.var == self.x else self.relation.second
        other: Axis = self.relation.second if atom.var == self.x else self.relation.first
        y = self.y if atom.var == self.x else self.x
        if graph.was_fixed(y):
            return graph.cite_domain(y)
        row = own.supports.data() + own.position(atom.value) * own.width
        for word in range(own.width):
            supports = row[word]
            while supports:
                graph.cite(Atom(y, UNEQUAL, other.values[64 * word + lowest_bit(supports)]))
                supports &= supports - 1
        return True
