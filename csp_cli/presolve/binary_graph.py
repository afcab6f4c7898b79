"""The implications that a model's binary clauses state."""

import cython
from cython.cimports.csp_cli.flat.types import Lit, are_same, complement, precedes
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.presolve.context import Context
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector


class BinaryGraph:
    """A node is a place in `literals`, and node ^ 1 is its negation.

    The edges from node n are those from starts[n] to starts[n + 1]. Each has a node in `targets`,
    and in `clauses` the clause that it comes from.
    """

    def __init__(self, context: Context) -> None:
        flat = context.flat
        ends, atoms, sources = vector[Lit](), vector[Lit](), vector[cython.int]()
        for at in range(length(flat.clauses)):
            if flat.clauses[at].size == 2:
                sources.push_back(at)
                for place in range(flat.clauses[at].start, flat.clauses[at].start + 2):
                    ends.push_back(flat.literals[place])
                    atoms.push_back(_positive(ends.back()))
        sort(atoms.begin(), atoms.end(), precedes)
        atoms.erase(unique(atoms.begin(), atoms.end(), are_same), atoms.end())
        self.literals = vector[Lit]()
        for atom in atoms:
            self.literals.push_back(atom)
            self.literals.push_back(complement(atom))
        nodes = vector[cython.int]()
        self.starts = vector[cython.int](length(self.literals) + 2, 0)
        for end in ends:
            nodes.push_back(2 * _place_of(cython.address(atoms), _positive(end)) + (end.kind & 1))
            self.starts[(nodes.back() ^ 1) + 2] += 1
        for at in range(1, length(self.starts)):
            self.starts[at] += self.starts[at - 1]
        self.targets = vector[cython.int](length(nodes), 0)
        self.clauses = vector[cython.int](length(nodes), 0)
        for at in range(length(nodes)):
            edge = self.starts[(nodes[at] ^ 1) + 1]
            self.starts[(nodes[at] ^ 1) + 1] += 1
            self.targets[edge], self.clauses[edge] = nodes[at ^ 1], sources[at >> 1]
        context.spend(length(flat.clauses) + 20 * length(nodes))


@cython.cfunc
@cython.exceptval(check=False)
def _positive(literal: Lit) -> Lit:
    return complement(literal) if literal.kind & 1 else literal


@cython.cfunc
@cython.exceptval(check=False)
def _place_of(atoms: cython.pointer[vector[Lit]], atom: Lit) -> Int:
    low: Int = 0
    high = length(atoms[0])
    while low < high:
        middle = (low + high) >> 1
        if precedes(atoms[0][middle], atom):
            low = middle + 1
        else:
            high = middle
    return low
