"""Lex-leader constraints (Crawford, Ginsberg, Luks and Roy, 1996), which keep some optimum.

A solution is read as a sequence of *positions*, in one order for all swaps: the value of a
variable, or a test on a categorical one as 0 or 1. No swap may make that sequence greater.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from csp_cli.flat.builder import Builder
from csp_cli.flat.forms import Row
from csp_cli.flat.listing import calls_of, rows_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import TooMuch
from csp_cli.kernel.state.atoms import AT_LEAST, EQUAL, TRUE, Literal, negated
from csp_cli.presolve.costs import costs_of
from csp_cli.presolve.symmetry.model_graph import MOST_EDGES, ModelGraph
from csp_cli.presolve.symmetry.swaps import SwapFinder

# A variable, and the value that it is tested for if it is categorical.
Position = tuple[int, int | None]

# Later pairs are seldom reached, and leaving them out is sound.
_PAIRS_OF_A_SWAP, _MOST_PAIRS = 60, 4000


def break_symmetry(flat: FlatModel, poll: Callable[[], None]) -> int:
    """Returns how many swaps it broke."""
    if flat.entries() > MOST_EDGES:
        return 0
    try:
        model = ModelGraph(flat)
    except TooMuch:
        return 0
    swaps = SwapFinder(model.graph).swaps(poll)
    if not swaps:
        return 0
    ranks, builder = _ranks(flat), Builder(flat, False, poll)
    most = min(_PAIRS_OF_A_SWAP, 1 + _MOST_PAIRS // len(swaps))
    palettes = {x: palette for palette, xs in model.members.items() for x in xs}
    sequences = [list(islice(_pairs(flat, model, swap, ranks, palettes), most)) for swap in swaps]
    for pairs in sequences:
        poll()
        _require_no_less(builder, pairs)
    return sum(map(bool, sequences))


def _ranks(flat: FlatModel) -> dict[int, int]:
    """The goal's terms come first, and then the variables that weigh most on the others."""
    weights: Counter[int] = Counter()
    for row, _ in rows_of(flat):
        for x, factor in row.coefficients.items():
            weights[x] += abs(factor)
    for predicate, xs, _ in calls_of(flat):
        weights.update(dict.fromkeys(xs, len(xs) if predicate.name == "alldifferent" else 0))
    costly = {x for cost in costs_of(flat, needs_top=False) for x in cost.terms}
    order = sorted(range(len(flat)), key=lambda x: (x not in costly, -weights[x]))
    return {x: rank for rank, x in enumerate(order)}


def _pairs(
    flat: FlatModel,
    model: ModelGraph,
    swap: dict[int, int],
    ranks: dict[int, int],
    palettes: dict[int, int],
) -> Iterator[tuple[Position, Position]]:
    """Each position that it moves to a later one, with that one, in order."""
    variables = {model.variables[v]: model.variables[swap[v]] for v in swap if v in model.variables}
    values = {model.values[v]: model.values[swap[v]][1] for v in swap if v in model.values}
    renamed = {x for palette, _ in values for x in model.members[palette]}
    for x in sorted({*variables, *renamed}, key=ranks.__getitem__):
        image = variables.get(x, x)
        if x not in palettes:
            yield from [((x, None), (image, None))] * (ranks[x] < ranks[image])
            continue
        for value in flat.domain(x):
            other = values.get((palettes[x], value), value)
            if (ranks[x], value) < (ranks[image], other):
                yield (x, value), (image, other)


def _require_no_less(builder: Builder, pairs: list[tuple[Position, Position]]) -> None:
    """A new Boolean after each pair is true if all so far are equal (Devriendt et al., 2016)."""
    is_tied = TRUE
    for count, (first, second) in enumerate(pairs, 1):
        one, other = _as_literal(builder, first), _as_literal(builder, second)
        excess = {second[0]: 1, first[0]: -1}
        if one and other:
            builder.require_any([negated(is_tied), one, negated(other)])
        else:
            builder.require_row(Row(excess, "<=", 0), is_tied)
        if count == len(pairs):
            return
        stays_tied = builder.flat.add_variable(0, 1), AT_LEAST, 1
        if one and other:
            builder.require_any([negated(is_tied), one, stays_tied])
            builder.require_any([negated(is_tied), negated(other), stays_tied])
        else:
            builder.require_row(Row(excess | {stays_tied[0]: -1}, "<=", -1), is_tied)
        is_tied = stays_tied


def _as_literal(builder: Builder, position: Position) -> Literal | None:
    x, value = position
    if value is not None:
        return builder.literal(x, EQUAL, value)
    low, high = builder.flat.bounds(x)
    return (x, AT_LEAST, high) if high - low == 1 else None
