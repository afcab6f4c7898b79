"""An undirected graph with coloured vertices and labelled edges."""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import length
from cython.cimports.csp_cli.presolve.symmetry.graph import Edge
from cython.cimports.libcpp.vector import vector


class Graph:
    def __init__(self) -> None:
        self.colours = vector[cython.int]()
        self.edges = vector[vector[Edge]]()
        self.numbers: dict[Any, int] = {}
        self.size = 0  # its edges

    def number(self, key: object) -> cython.int:
        """For a colour or a label. Equal keys get the same."""
        return self.numbers.setdefault(key, len(self.numbers))

    def vertex(self, colour: object) -> cython.int:
        self.colours.push_back(self.number(colour))
        self.edges.resize(length(self.colours))
        return length(self.colours) - 1

    def link(self, one: cython.int, other: cython.int, label: cython.int) -> cython.int:
        self.edges[one].push_back(Edge(other, label))
        self.edges[other].push_back(Edge(one, label))
        self.size += 1
        return 0
