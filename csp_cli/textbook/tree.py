"""Directional arc consistency on a tree, given a cycle cutset (Dechter and Pearl, 1987)."""

from collections.abc import Collection

from csp_cli.textbook.inference import Inference
from csp_cli.textbook.network import Network


class TreeConsistency(Inference):
    """Once the cutset is assigned, the rest can be assigned from the roots with no backtracking."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        neighbours = [{y for each in own for y in each.scope} for own in network.relations_on]
        graph = {x: own - {x} for x, own in enumerate(neighbours)}
        self.cutset = _cycle_cutset(graph, network)
        self._parents = _spanning_forest(graph, self.cutset)
        self._order = [*self.cutset, *self._parents]

    def next_variable(self) -> int:
        return self._order[len(self.network.assignment)]

    def start(self) -> bool:
        return super().start() and (bool(self.cutset) or self._make_consistent())

    def _infer(self, x: int) -> Collection[int] | None:
        culprits = super()._infer(x)
        if culprits is None and [x] == self.cutset[-1:] and not self._make_consistent():
            return self.cutset
        return culprits

    def _make_consistent(self) -> bool:
        """Each value of a parent gets a support in each child, from the leaves up."""
        if self._filter(self.network.relations) is not None:
            return False
        arcs = reversed(self._parents.items())
        return all(self._revise(parent, child) for child, parent in arcs if parent is not None)

    def _revise(self, parent: int, child: int) -> bool:
        network, kept = self.network, []
        between = [each for each in network.relations_on[child] if parent in each.scope]
        for value in network.domains[parent]:
            network.assignment[parent] = value
            if any(
                all(network.allows(each, child, support) for each in between)
                for support in network.domains[child]
            ):
                kept.append(value)
            del network.assignment[parent]
        return self._keep(parent, kept, between)


def _cycle_cutset(graph: dict[int, set[int]], network: Network) -> list[int]:
    """Leaves are pruned, then the variable with the most neighbours goes, and so on."""
    left, cutset = {x: set(own) for x, own in graph.items()}, []
    leaves = [x for x, own in left.items() if len(own) < 2]
    while left:
        network.budget.check()
        if not leaves:
            cutset.append(max(left, key=lambda x: len(left[x])))
        x = leaves.pop() if leaves else cutset[-1]
        for y in left.pop(x):
            left[y].remove(x)
            if len(left[y]) == 1:
                leaves.append(y)
    return cutset


def _spanning_forest(graph: dict[int, set[int]], cutset: list[int]) -> dict[int, int | None]:
    """Each variable's parent, breadth first from the first declared."""
    parents: dict[int, int | None] = {}
    seen = set(cutset)
    for root in graph:
        queue: list[tuple[int, int | None]] = [] if root in seen else [(root, None)]
        seen.add(root)
        for x, parent in queue:
            parents[x] = parent
            children = sorted(graph[x] - seen)
            seen.update(children)
            queue.extend([(child, x) for child in children])
    return parents
