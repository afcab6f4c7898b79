"""Subtour cuts (Dantzig, Fulkerson and Johnson, 1954): a tour leaves every proper set of nodes.

The sets are those that Stoer and Wagner's minimum cut algorithm (1997) meets, on the arcs that the
point of the LP uses, once each path of whole arcs has been shrunk to a node.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from csp_cli.flat.forms import Form, combination
from csp_cli.relaxation.program import value_at

_VIOLATION = 0.01

Graph = dict[int, defaultdict[int, float]]


class SubtourCuts:
    """A Separator. `arcs[i][j]` is 1 if node j follows node i. A node left out follows itself."""

    def __init__(self, arcs: Sequence[dict[int, Form]], poll: Callable[[int], None]) -> None:
        self._arcs, self._poll = arcs, poll
        # Most arcs are one column, and at 0. Only the others need be looked at every time.
        self._by_column: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._others: list[tuple[int, int]] = []
        for tail, heads in enumerate(arcs):
            poll(20 * len(heads))
            for head, form in heads.items():
                is_plain = not form.constant and list(form.coefficients.values()) == [1]
                if 0 <= head < len(arcs):
                    listed = self._by_column[min(form.coefficients)] if is_plain else self._others
                    listed.append((tail, head))

    def __call__(self, point: Sequence[float]) -> Iterator[Form]:
        arcs = self._arcs
        weights: Graph = {node: defaultdict(float) for node in range(len(arcs))}
        stays = [0.0] * len(arcs)
        taken = [arc for column, own in self._by_column.items() if point[column] for arc in own]
        self._poll(2 * len(self._by_column) + 100 * len(arcs))
        for tail, head in taken + self._others:
            used = value_at(arcs[tail][head], point)
            if head == tail:
                stays[tail] = used
            elif used > 1e-6:
                weights[tail][head] += used
                weights[head][tail] += used
        for nodes, crossing in _light_cuts(weights, self._poll):
            inside, outside = sorted([nodes, set(range(len(arcs))) - nodes], key=len)
            # If a node on each side is visited, some arc leaves. With one arc out of each node,
            # that is the same as too few arcs within the set.
            one, other = (min(sorted(side), key=stays.__getitem__) for side in (inside, outside))
            if crossing / 2 < 1 - stays[one] - stays[other] - _VIOLATION:
                parts = [
                    (1, form) for i in sorted(inside) for j, form in arcs[i].items() if j in inside
                ]
                parts += [(-1, arcs[node][node]) for node in (one, other) if node in arcs[node]]
                self._poll(20 * len(parts))
                yield combination(parts, 1 - len(inside))


def _light_cuts(weights: Graph, poll: Callable[[int], None]) -> Iterator[tuple[set[int], float]]:
    members = {node: {node} for node in weights}

    def merge(kept: int, gone: int) -> None:
        members[kept] |= members.pop(gone)
        for other, weight in weights.pop(gone).items():
            del weights[other][gone]
            if other != kept:
                weights[kept][other] += weight
                weights[other][kept] += weight

    for node in list(weights):
        while node in weights and len(weights) > 1:
            crossing = sum(weights[node].values())
            if crossing < 2 - _VIOLATION:
                yield set(members[node]), crossing
                break
            tied = next((other for other, w in weights[node].items() if w > 1 - 1e-6), None)
            if tied is None:
                break
            merge(node, tied)
    while len(weights) > 1:
        attachment = dict.fromkeys(weights, 0.0)
        previous = last = -1
        while attachment:
            poll(20 + 2 * len(attachment))
            previous, last = last, max(attachment, key=attachment.__getitem__)
            crossing = attachment.pop(last)
            for other, weight in weights[last].items():
                if other in attachment:
                    attachment[other] += weight
        if crossing < 2 - _VIOLATION:
            yield set(members[last]), crossing
        merge(previous, last)
