"""`m[i, j]`, rows, columns and slices, at constant or variable indices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias, cast

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import Array, Value, as_whole, kind_of
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Element, Expression

if TYPE_CHECKING:
    from csp_cli.frontends.csp.expansion.names.vocabulary import Names

# None is `..`, which takes every index.
Index: TypeAlias = "Expression | IntSet | Slice | None"


class Slice:
    """Indices in an order of their own. What they pick is `over` these names."""

    def __init__(self, positions: Sequence[int], over: Names | None) -> None:
        self.positions, self.over = positions, over


class Indexer:
    """Picks from whatever `base` expands to, at the indices written as `places`."""

    def __init__(self, base: Node, places: Sequence[Node], meter: Meter) -> None:
        self._base = base
        self._places = places
        self._meter = meter

    def pick(self, value: Value, indices: Sequence[Value | None]) -> Value:
        checked = [
            index if index is None or type(index) is IntSet else as_whole(index, place, "an index")
            for index, place in zip(indices, self._places, strict=True)
        ]
        return self._pick(value, checked, 0)

    def _pick(self, value: Value, indices: Sequence[Index], level: int) -> Value:
        if level == len(indices):
            return value
        if not isinstance(value, Array):
            raise self._too_many_indices(value, level)
        index = indices[level]
        if type(index) is int:
            return self._pick(self._item(value, index, level), indices, level + 1)
        if element := self._element(value, indices[level:]):
            return element
        items = value.items
        if isinstance(index, (IntSet, Slice)):
            positions = index.positions if isinstance(index, Slice) else index
            items = [self._item(value, each, level) for each in positions]
        self._meter.spend(len(items), self._base)
        picked = [self._pick(item, indices, level + 1) for item in items]
        if index is None:
            return Array.of(picked, self._base, value.start, value.over)
        if isinstance(index, (IntSet, Slice)):
            return Array.of(picked, self._base, 1, index.over if isinstance(index, Slice) else None)
        return self._one_of(picked, value.indices, index)

    def _item(self, array: Array, index: int, level: int) -> Value:
        if index in array.indices:
            return array.items[index - array.start]
        span = array.indices
        has = f"whose indices here are {span.start}..{span.stop - 1}" if span else "which is empty"
        if array.over and array.over.members and span:
            has += f" ({array.over.members[span.start - 1]} to {array.over.members[span[-1] - 1]})"
        place = self._places[level]
        raise place.error(
            f"index {index} is out of range for '{self._base}', {has}",
            _advice_on_index(place, index, span),
        )

    def _element(self, array: Array, indices: Sequence[Index]) -> Value | None:
        """One Element for variable indices into every dimension of a rectangular array."""
        if len(indices) != array.depth:
            return None
        if any(index is None or isinstance(index, (int, IntSet, Slice)) for index in indices):
            return None
        self._meter.spend(array.size, self._base)  # Each such term is posted over every cell.
        if array.grid is None:
            array.grid = _grid(array)
        terms = cast("tuple[Expression, ...]", tuple(indices))
        return array.grid and self._chosen(Element(*array.grid, terms))

    def _chosen(self, element: Element) -> Value:
        return element

    def _one_of(self, options: Sequence[Value], span: range, index: Expression) -> Value:
        """The option at a variable index. Among rows, that is a row of such choices."""
        self._meter.spend(len(options), self._base)
        if not any(isinstance(option, (Array, IntSet)) for option in options):
            items = cast("tuple[Expression, ...]", tuple(options))
            return self._chosen(Element(items, (span,), (index,)))
        rows = [option for option in options if isinstance(option, Array)]
        if len(rows) < len(options) or any(row.indices != rows[0].indices for row in rows):
            raise self._base.error(
                f"a variable index cannot choose among the items of '{self._base}'",
                "they must all be numbers, or all be lists of one length",
            )
        columns = zip(*[row.items for row in rows], strict=True)
        choices = [self._one_of(column, span, index) for column in columns]
        return Array.of(choices, self._base, rows[0].start, rows[0].over)

    def _too_many_indices(self, value: Value, level: int) -> ModelError:
        if level == 0:
            return self._base.error(f"'{self._base}' is {kind_of(value)}, so it takes no index")
        takes = "1 index" if level == 1 else f"{level} indices"
        return self._places[level].error(f"'{self._base}' takes {takes}, not {len(self._places)}")


def _advice_on_index(place: Node, index: int, span: range) -> str | None:
    written = place.children[0] if place.kind == "range" else place
    if index < 0 and written.kind == "signed" and span:
        return f"there are no negative indices that count from the end; the last is {span[-1]}"
    if index == 0 and written.kind == "number" and span.start == 1:
        return "these indices count from 1"
    return "'where' or 'if' can leave this case out" if place.children else None


def _grid(array: Array) -> tuple[tuple[Expression, ...], tuple[range, ...]] | None:
    """The cells and the index ranges, unless the array is ragged or holds sets."""
    cells: Sequence[Value] = [array]
    ranges = []
    for _ in range(array.depth):
        rows = [cell for cell in cells if isinstance(cell, Array)]
        if len(rows) < len(cells) or any(row.indices != rows[0].indices for row in rows):
            return None
        ranges.append(rows[0].indices)
        cells = [item for row in rows for item in row.items]
    if any(isinstance(cell, IntSet) for cell in cells):
        return None
    return cast("tuple[Expression, ...]", tuple(cells)), tuple(ranges)
