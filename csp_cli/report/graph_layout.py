"""Places for the nodes of a small graph, on a lattice so that their labels cannot collide."""

from collections.abc import Sequence
from itertools import combinations, product
from math import dist, exp, hypot
from random import Random

Point = tuple[float, float]
_Spot = tuple[int, int]

_MOVES_A_NODE = 250
_CROSSING, _HIDDEN_EDGE = 3, 12


def laid_out(count: int, edges: Sequence[tuple[int, int]]) -> list[Point]:
    """By annealing, for short edges that cross few others and pass behind no node."""
    columns, rows = (3, 3) if count <= 5 else (4, 3) if count <= 8 else (4, 4)
    random, spots = Random(0), list(product(range(columns), range(rows)))
    random.shuffle(spots)
    cost = _cost(spots[:count], edges)
    best, moves = (cost, spots[:count]), _MOVES_A_NODE * count * 10 // max(len(edges), 10)
    for move in range(moves):
        a, b = random.randrange(count), random.randrange(len(spots))
        spots[a], spots[b] = spots[b], spots[a]
        new = _cost(spots[:count], edges)
        if new <= cost or random.random() < exp((cost - new) / (3 - 2.9 * move / moves)):
            cost, best = new, min(best, (new, spots[:count]))
        else:
            spots[a], spots[b] = spots[b], spots[a]
    xs, ys = zip(*best[1], strict=True)
    return list(zip(_stretched(xs), _stretched(ys), strict=True))


def _stretched(places: Sequence[int]) -> list[float]:
    low, span = min(places), max(places) - min(places)
    return [(each - low) / span if span else 0.5 for each in places]


def _cost(spots: Sequence[_Spot], edges: Sequence[tuple[int, int]]) -> float:
    lines = [(spots[a], spots[b]) for a, b in edges]
    crossings = sum(
        _side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0
        for (a, b), (c, d) in combinations(lines, 2)
    )
    hidden = sum(_hides(spot, *line) for line in lines for spot in spots)
    return sum(dist(*line) for line in lines) + _CROSSING * crossings + _HIDDEN_EDGE * hidden


def _side(a: _Spot, b: _Spot, point: _Spot) -> int:
    return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])


def _hides(node: _Spot, a: _Spot, b: _Spot) -> bool:
    is_between = (node[0] - a[0]) * (node[0] - b[0]) + (node[1] - a[1]) * (node[1] - b[1]) < 0
    return is_between and abs(_side(a, b, node)) < 0.4 * hypot(a[0] - b[0], a[1] - b[1])
