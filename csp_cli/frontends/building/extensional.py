"""Tables with wild cards, automata and decision diagrams."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import pairwise, product
from math import prod
from typing import cast

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.building.combinatorial import call
from csp_cli.frontends.building.terms import (
    Terms,
    afford,
    every,
    negation,
    some,
    total,
    values_of,
    within,
)
from csp_cli.model.expressions import Comparison, Condition, Table

ShortRows = Sequence[tuple[int | None, ...]]
Transition = tuple[Hashable, int, Hashable]
_Moves = dict[Hashable, dict[int, Hashable]]

_MOST_ROWS_TO_LIST = 10_000


def table(terms: Terms, rows: ShortRows, is_allowed: bool = True) -> Condition:
    """A cell that is None stands for any value."""
    if any([None in row for row in rows]):
        domains = list(map(values_of, terms))
        sizes = [
            [own.size for own, x in zip(domains, row, strict=True) if x is None] for row in rows
        ]
        if sum(map(prod, sizes)) > max(_MOST_ROWS_TO_LIST, 4 * len(rows)):
            return _short_table(terms, rows, is_allowed)
        cells = [
            [own if x is None else [x] for own, x in zip(domains, row, strict=True)] for row in rows
        ]
        rows = [each for row in cells for each in product(*row)]
    listed = Table(tuple(terms), cast("tuple[tuple[int, ...], ...]", tuple(rows)))
    return listed if is_allowed else negation(listed)


def _short_table(terms: Terms, rows: ShortRows, is_allowed: bool) -> Condition:
    """Some row holds. In a column with no wild card, each value also needs a row of its own."""
    cells = [[(x, v) for x, v in zip(terms, row, strict=True) if v is not None] for row in rows]
    if not is_allowed:
        return every([some([Comparison("!=", *cell) for cell in row]) for row in cells])
    holds = [every([Comparison("=", *cell) for cell in row]) for row in cells]
    parts = [some(holds)]
    for term, column in zip(terms, zip(*rows, strict=True), strict=True):
        if None not in column:
            supports: defaultdict[int, list[Condition]] = defaultdict(list)
            for value, row in zip(column, holds, strict=True):
                supports[value].append(row)
            parts.append(within(term, IntSet.of(supports)))
            parts += [some([Comparison("!=", term, v), *own]) for v, own in supports.items()]
    return every(parts)


def automaton(
    word: Terms, transitions: Iterable[Transition], start: Hashable, finals: Collection[Hashable]
) -> Condition:
    """It need not be deterministic."""
    moves, start = _deterministic(transitions, start)
    finals = set(finals)
    accepting = [state for state in moves if not finals.isdisjoint(cast("frozenset[int]", state))]
    symbols = [symbol for own in moves.values() for symbol in own] or [1]
    shifts = [1 - min(symbols)] * len(word)
    numbers = {state: number for number, state in enumerate(moves, 1)}
    arcs = [
        (numbers[a], v + 1 - min(symbols), numbers[b]) for a in moves for v, b in moves[a].items()
    ]
    return _regular(word, shifts, arcs, [numbers[each] for each in accepting])


def diagram(
    word: Terms, transitions: Sequence[Transition], root: Hashable | None = None
) -> Condition:
    """The word spells a path from the root, which by default is the node that no arc enters."""
    if root is None:
        roots = {a for a, _, _ in transitions} - {b for _, _, b in transitions}
        if len(roots) != 1:
            raise ModelError(f"a decision diagram needs one root, and this has {len(roots)}")
        [root] = roots
    moves, root = _deterministic(transitions, root)
    layers = [Counter([root])]  # each node, with how many paths reach it
    for _ in word:
        layers.append(Counter())
        for node, paths in layers[-2].items():
            for child in moves[node].values():
                layers[-1][child] += paths
    if any(moves[node] for node in layers[-1]):
        raise ModelError(f"the decision diagram has more levels than its {len(word)} variables")
    if max([each.total() for each in layers]) <= _MOST_ROWS_TO_LIST:
        rows: list[tuple[tuple[int, ...], Hashable]] = [((), root)]
        for _ in word:
            rows = [((*row, v), child) for row, node in rows for v, child in moves[node].items()]
        return table(word, [row for row, _ in rows])
    # Each layer has symbols of its own, so that all can use the same few numbers for their nodes.
    numbers = [{node: number for number, node in enumerate(layer, 1)} for layer in layers]
    arcs, shifts, used = [], [], 0
    for here, below in pairwise(numbers):
        values = [value for node in here for value in moves[node]] or [0]
        shifts.append(shift := used + 1 - min(values))
        used = max(values) + shift
        arcs += [(here[a], v + shift, below[b]) for a in here for v, b in moves[a].items()]
    spans = [
        within(term, IntSet.of([value for node in layer for value in moves[node]]))
        for term, layer in zip(word, layers, strict=False)
    ]
    return every([*spans, _regular(word, shifts, arcs, numbers[-1].values())])


def _deterministic(transitions: Iterable[Transition], start: Hashable) -> tuple[_Moves, Hashable]:
    """By the subset construction. The start comes first."""
    given: defaultdict[Hashable, list[tuple[int, Hashable]]] = defaultdict(list)
    for source, symbol, target in transitions:
        given[source].append((symbol, target))
    states, work = [frozenset([start])], 0
    moves: _Moves = {states[0]: {}}
    for state in states:
        targets: defaultdict[int, set[Hashable]] = defaultdict(set)
        for symbol, target in [move for each in state for move in given[each]]:
            targets[symbol].add(target)
            afford(work := work + 1)
        for symbol in sorted(targets):
            moves[state][symbol] = after = frozenset(targets[symbol])
            if after not in moves:
                moves[after] = {}
                states.append(after)
    return moves, states[0]


def _regular(
    word: Terms, shifts: list[int], arcs: list[tuple[int, int, int]], accepting: Iterable[int]
) -> Condition:
    """States and symbols count from 1, and state 1 is the start."""
    states = max([max(a, b) for a, _, b in arcs], default=1)
    symbols = max([symbol for _, symbol, _ in arcs], default=1)
    afford(states * symbols // 4)
    cells = [0] * (states * symbols)
    for source, symbol, target in arcs:
        cells[(source - 1) * symbols + symbol - 1] = target
    shifted = [total(each) for each in zip(word, shifts, strict=True)]
    return call("regular", shifted, states, symbols, tuple(cells), 1, IntSet.of(accepting))
