"""A flat model as a graph whose automorphisms map solutions to solutions that are no worse.

Each variable and each constraint is a vertex. So is each value of a palette, and each test `x = v`
on a categorical variable, which is linked to both.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, Call, LinearRow, Lit, LiteralSet
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.presolve.symmetry.categories import Categories, compares_two
from cython.cimports.csp_cli.presolve.symmetry.graph import Graph
from cython.cimports.libcpp.vector import vector

from csp_cli.flat.records import TooMuch

MOST_EDGES = 200_000
_UNORDERED = {"maximum", "minimum", "product"}  # whose operands can be given in any order


@cython.final
@cython.cclass
class ModelGraph:
    """Raises TooMuch if the calls take it past MOST_EDGES."""

    graph = cython.declare(Graph, visibility="readonly")
    # By vertex: the open variable that it is, and the (palette, value) that it is.
    variables = cython.declare(dict, visibility="readonly")
    values = cython.declare(dict, visibility="readonly")
    members = cython.declare(dict, visibility="readonly")  # by palette
    flat: FlatModel
    steps: Int  # on constants and domains
    categories: Categories
    vertices: vector[cython.int]  # by variable, or -1 while it has none
    named: dict[Any, int]  # the other vertices that are shared

    def __init__(self, flat: FlatModel) -> None:
        self.flat, self.graph, self.categories = flat, Graph(), Categories(flat)
        self.variables, self.values, self.members, self.named = {}, {}, {}, {}
        self.vertices.assign(length(flat.variables), -1)
        for rank, goal in enumerate(flat.goals):
            self.graph.link(self.graph.vertex(("goal", rank)), self._variable(goal.variable), 0)
        for clause in flat.clauses:
            self._add_set("clause", clause)
        for at_most_one in flat.at_most_ones:
            self._add_set("at most one", at_most_one)
        for row in flat.rows:
            if row.size != REMOVED:
                self._add_row(row)
        for number in range(length(flat.calls)):
            if flat.calls[number].size != REMOVED:
                self._add_call(flat.calls[number])
                self._count(0)
        for palette in self.members:
            self._add_palette(palette)

    def _count(self, steps: int) -> None:
        self.steps += steps
        if self.graph.size + self.steps // 10 > MOST_EDGES:
            raise TooMuch

    def _hashable(self, constants: Any) -> Any:
        if not isinstance(constants, tuple | list):
            return constants
        self._count(len(constants))
        return tuple([each if type(each) is int else self._hashable(each) for each in constants])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _variable(self, x: cython.int) -> cython.int:
        if self.vertices[x] < 0:
            own, palette = self.flat.variables[x], self.categories.palette_of(x)
            if own.low == own.high:
                self.vertices[x] = self._shared(("constant", own.low), ("constant", own.low))
                return self.vertices[x]
            domain = self.flat.domain(x).intervals if own.has_holes else (own.low, own.high)
            self.vertices[x] = self.graph.vertex("categorical" if palette else ("variable", domain))
            self.variables[self.vertices[x]] = x
            if palette:
                self.members.setdefault(palette, []).append(x)
        return self.vertices[x]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _shared(self, name: Any, colour: Any) -> cython.int:
        if name not in self.named:
            self.named[name] = self.graph.vertex(colour)
        return self.named[name]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _value(self, x: cython.int, value: Int) -> cython.int:
        name = self.categories.palette_of(x), value
        vertex = self._shared(name, "value")
        self.values[vertex] = name
        return vertex

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _test(self, x: cython.int, value: Int) -> cython.int:
        name = "test", x, value
        if name not in self.named:
            vertex = self._shared(name, "test")
            self.graph.link(vertex, self._variable(x), 0)
            self.graph.link(vertex, self._value(x, value), 0)
        return self.named[name]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _link_literal(self, vertex: cython.int, literal: Lit) -> cython.int:
        graph, x = self.graph, literal.var
        if self.categories.palette_of(x):
            return graph.link(
                vertex, self._test(x, literal.value), graph.number(("is", literal.kind))
            )
        return graph.link(
            vertex, self._variable(x), graph.number(("is", literal.kind, literal.value))
        )

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _add_set(self, colour: str, literals: LiteralSet) -> cython.int:
        if literals.size != REMOVED:
            vertex = self.graph.vertex(colour)
            for at in range(literals.start, literals.start + literals.size):
                self._link_literal(vertex, self.flat.literals[at])
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _add_row(self, row: LinearRow) -> cython.int:
        graph, is_comparison = self.graph, compares_two(self.flat, row)
        vertex = graph.vertex(("row", row.relation, row.constant))
        if row.guard.var or row.guard.kind:
            self._link_literal(vertex, row.guard)
        for at in range(row.start, row.start + row.size):
            term = self.flat.summands[at]
            graph.link(
                vertex, self._variable(term.var), graph.number(0 if is_comparison else term.factor)
            )
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _add_call(self, call: Call) -> cython.int:
        graph, flat = self.graph, self.flat
        name, constants = flat.predicates[call.predicate]
        xs = [flat.arguments[at] for at in range(call.start, call.start + call.size)]
        labels: list[Any] = list(range(len(xs)))
        is_element = name == "element" or name == "constant_element"
        is_looked_up = is_element and self.categories.palette_of(xs[len(xs) - 2])
        if name == "alldifferent":
            labels, constants = list(constants[0]), ()
        elif name in _UNORDERED:
            labels = [0] * (len(xs) - 1) + [1]
        vertex = graph.vertex((name, None if is_looked_up else self._hashable(constants)))
        if call.guard.var or call.guard.kind:
            self._link_literal(vertex, call.guard)
        if is_looked_up:
            self._add_look_up(vertex, xs, constants)
            xs, labels = xs[len(xs) - 2 :], [0, 1]
        for at, x in enumerate(xs):
            graph.link(vertex, self._variable(x), graph.number(labels[at]))
        return 0

    def _add_look_up(self, vertex: cython.int, xs: list[int], constants: Any) -> None:
        """Each value of the index is linked to the item that it picks, if there is one."""
        graph, index = self.graph, xs[len(xs) - 2]
        is_constant = len(constants) == 2
        items = dict(
            zip(*constants, strict=True) if is_constant else enumerate(xs[:-2], constants[0])
        )
        for value in self.flat.domain(index):
            if value in items and is_constant:
                graph.link(vertex, self._test(index, value), graph.number(("gives", items[value])))
            elif value in items:
                choice = graph.vertex("choice")
                graph.link(choice, vertex, 0)
                graph.link(choice, self._test(index, value), 1)
                graph.link(choice, self._variable(items[value]), 2)

    def _add_palette(self, palette: int) -> None:
        graph, xs = self.graph, self.members[palette]
        self._count(sum([self.flat.size(x) for x in xs]))
        domains = [set(self.flat.domain(x)) for x in xs]
        values = sorted({value for domain in domains for value in domain})
        vertex = graph.vertex("palette")
        for value in values:
            graph.link(vertex, self._value(palette, value), 0)
        for at, x in enumerate(xs):
            self._count(len(values))
            graph.link(vertex, self._variable(x), 0)
            for value in values:
                if value not in domains[at]:
                    graph.link(self._variable(x), self._value(x, value), 1)
