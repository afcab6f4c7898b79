"""The board on which a model is best seen. Its structure decides, and never its names."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import AllDifferent, Comparison, Variable
from csp_cli.model.model import Declaration, Model
from csp_cli.model.traversal import children, variables_of
from csp_cli.report.graph_layout import Point, laid_out

_MOST_VARIABLES, _MOST_CONSTRAINTS, _MOST_VALUES = 256, 20_000, 16
_LARGEST_CHESSBOARD, _MOST_NODES, _MOST_VALUES_OF_A_NODE = 30, 12, 9


class Grid(NamedTuple):
    """`boxes` has a number for each cell, or is empty."""

    array: Declaration
    values: IntSet
    boxes: list[int]

    @property
    def rows(self) -> list[Sequence[Variable]]:
        cells, width = self.array.variables, len(self.array.ranges[1])
        return [cells[start : start + width] for start in range(0, len(cells), width)]


class Chessboard(NamedTuple):
    """A row for each variable of a permutation, and a column for each value."""

    variables: Sequence[Variable]
    values: IntSet


class LogicGrid(NamedTuple):
    """Each group has a title, which may be empty."""

    groups: list[tuple[str, Sequence[Variable]]]
    values: IntSet


class ConstraintGraph(NamedTuple):
    """Each variable has a place in the unit square. An edge joins two by their positions."""

    variables: Sequence[Variable]
    places: list[Point]
    edges: list[tuple[int, int]]


Board = Grid | Chessboard | LogicGrid | ConstraintGraph


def board_of(model: Model) -> Board | None:
    """A board holds every variable of the model."""
    variables = model.variables
    if not 2 < len(variables) <= _MOST_VARIABLES or len(model.constraints) > _MOST_CONSTRAINTS:
        return None
    if model.has_reals or not all(x.domain for x in variables):
        return None
    values = IntSet([each for x in variables for each in x.domain.intervals])
    if len({(x.enumeration, x.boolean) for x in variables}) > 1:
        return _graph(model)
    return (
        _grid(model, values)
        or _chessboard(model, values)
        or _logic_grid(model, values)
        or _graph(model)
    )


def _distinct_groups(model: Model) -> list[tuple[str, list[Variable]]]:
    """The variables of each plain alldifferent or `!=`, with its label."""
    groups = []
    for each in model.constraints:
        match each.condition:
            case AllDifferent() | Comparison("!="):
                terms = children(each.condition)
                members = [x for x in terms if isinstance(x, Variable)]
                if len(set(members)) == len(terms) > 1:
                    groups.append((each.label or "", members))
    return groups


def _grid(model: Model, values: IntSet) -> Grid | None:
    array = model.declarations[0]
    if len(array.ranges) != 2 or array.variables != model.variables or values.size > _MOST_VALUES:
        return None
    width, box_of = len(array.ranges[1]), dict[int, int]()
    groups = [[x.index for x in members] for _, members in _distinct_groups(model)]
    for number, cells in enumerate(groups):
        is_line = len({x // width for x in cells}) == 1 or len({x % width for x in cells}) == 1
        if not is_line and _is_connected(cells, width) and box_of.keys().isdisjoint(cells):
            box_of |= dict.fromkeys(cells, number)
    boxes = [box_of[x] for x in sorted(box_of)]
    return Grid(array, values, boxes if len(boxes) == len(array.variables) else [])


def _is_connected(cells: list[int], width: int) -> bool:
    left = {divmod(each, width) for each in cells}
    reached = [left.pop()]
    for row, column in reached:
        beside = left & {(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)}
        left -= beside
        reached += beside
    return not left


def _chessboard(model: Model, values: IntSet) -> Chessboard | None:
    size = len(model.variables)
    if len(model.declarations) > 1 or not size == values.size <= _LARGEST_CHESSBOARD:
        return None
    pairs = {frozenset(p) for _, group in _distinct_groups(model) for p in combinations(group, 2)}
    return Chessboard(model.variables, values) if 2 * len(pairs) == size * (size - 1) else None


def _logic_grid(model: Model, values: IntSet) -> LogicGrid | None:
    groups: list[tuple[str, Sequence[Variable]]] = []
    left = set(model.variables)
    for title, members in sorted(_distinct_groups(model), key=lambda each: -len(each[1])):
        if len(members) > 2 and left.issuperset(members):
            groups.append((title, members))
            left.difference_update(members)
    if left or len(groups) < 2 or values.size > _MOST_VALUES:
        return None
    return LogicGrid(groups, values)


def _graph(model: Model) -> ConstraintGraph | None:
    variables = model.variables
    if len(variables) > _MOST_NODES or any(
        x.domain.size > _MOST_VALUES_OF_A_NODE for x in variables
    ):
        return None
    edges = set()
    for condition, *_ in model.constraints:
        parts = condition.terms if isinstance(condition, AllDifferent) else [condition, 0]
        for pair in combinations(parts, 2):
            scope = sorted({x.index for each in pair for x in variables_of(each, at_most=3)})
            if len(scope) > 2:
                return None
            if len(scope) == 2:
                edges.add((scope[0], scope[1]))
    if len(edges) < 2:
        return None
    return ConstraintGraph(variables, laid_out(len(variables), sorted(edges)), sorted(edges))
