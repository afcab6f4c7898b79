"""Going from each index i to next[i] makes one cycle, through all of them or all that move."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate, small
from csp_cli.globals.definition import Define, Definition, Kind, Span, Terms, Values, Variables
from csp_cli.globals.formulas import at_most, clamped, either, equal, total, unequal
from csp_cli.kernel.state.atoms import UNEQUAL
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import (
    AllDifferent,
    Arithmetic,
    Condition,
    Conditional,
    Element,
    Expression,
)

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram


class Subcircuit(Definition):
    name = "subcircuit"
    signature = {"next": Kind.INDEXED_TERMS}
    indexes = {"next": "next"}
    lists_by_value = 1

    def holds(self, successors: Values, first: int) -> bool:
        nodes = range(first, first + len(successors))
        if sorted(successors) != list(nodes):
            return False
        moving = [node for node in nodes if successors[node - first] != node]
        steps, node = 1, successors[moving[0] - first] if moving else 0
        while moving and node != moving[0]:
            steps, node = steps + 1, successors[node - first]
        return steps >= len(moving)

    def spans(self, successors: Terms, first: int) -> list[Span]:
        return [Span(successors, first, first + len(successors) - 1)]

    def decompose(self, define: Define, successors: Terms, first: int) -> Iterator[Condition]:
        """A permutation in which the first node that moves does not come back early."""
        if not successors:
            return
        yield AllDifferent(tuple(successors))
        last = first + len(successors) - 1
        moves = {node: unequal(each, node) for node, each in enumerate(successors, first)}
        moving = define(total(moves.values()))
        starts = [Conditional(does_move, node, last) for node, does_move in moves.items()]
        start = define(Arithmetic("min", tuple(starts)))
        for steps, node in enumerate(_walk(define, successors, first, start), 1):
            yield either(at_most(moving, steps), unequal(node, start))

    def flatten(
        self, helpers: Helpers, for_search: bool, successors: Variables, first: int
    ) -> None:
        distinct = Predicate("alldifferent", ((0,) * len(successors), True))
        helpers.builder.require_call(distinct, successors)
        super().flatten(helpers, for_search, successors, small(first))

    def post(self, store: Store, for_search: bool, successors: Variables, first: int) -> None:
        from csp_cli.propagators.graph import circuit

        circuit.Circuit(store, successors, first)

    def relax(self, program: "LinearProgram", successors: Variables, first: int) -> None:
        from csp_cli.relaxation.cuts.subtours import SubtourCuts

        if program.by_value.issuperset(successors):
            tests = map(program.tests_of, successors)
            arcs = [{node - first: test for node, test in each.items()} for each in tests]
            program.separators.append(SubtourCuts(arcs, program.poll))


class Circuit(Subcircuit):
    name = "circuit"

    def holds(self, successors: Values, first: int) -> bool:
        stays = any(node == each for node, each in enumerate(successors, first))
        return super().holds(successors, first) and (len(successors) == 1 or not stays)

    def decompose(self, define: Define, successors: Terms, first: int) -> Iterator[Condition]:
        """The first node comes back after as many steps as there are nodes, and no sooner."""
        for steps, node in enumerate(_walk(define, successors, first, first), 1):
            yield equal(node, first) if steps == len(successors) else unequal(node, first)

    def flatten(
        self, helpers: Helpers, for_search: bool, successors: Variables, first: int
    ) -> None:
        super().flatten(helpers, for_search, successors, first)
        for node, x in enumerate(successors if len(successors) > 1 else (), first):
            helpers.builder.require_any([helpers.builder.literal(x, UNEQUAL, node)])


def _walk(define: Define, successors: Terms, first: int, node: Expression) -> Iterator[Expression]:
    """Where one is after each step from a node, for as many steps as there are nodes."""
    nodes = range(first, first + len(successors))
    within = tuple([define(clamped(each, first, nodes.stop - 1)) for each in successors])
    for _ in nodes:
        node = define(Element(within, (nodes,), (node,)))
        yield node
