"""Indexing by name: arrays, columns, and the cells of a grid."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import cast

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.names.cells import Column, DataTable
from csp_cli.frontends.csp.expansion.names.joins import in_names, possible_values, set_in_names
from csp_cli.frontends.csp.expansion.names.vocabulary import Member, Named, NamedSet, Word
from csp_cli.frontends.csp.expansion.names.words import (
    Choice,
    Quoted,
    WordSet,
    leaves_of,
    names_from,
)
from csp_cli.frontends.csp.expansion.terms.indexing import Index, Indexer, Slice
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Symbolic,
    Value,
    as_set,
    as_whole,
    kind_of,
)
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Element, Expression


class NameIndexer(Indexer):
    def pick(self, value: Value, indices: Sequence[Value | None]) -> Value:
        if isinstance(value, NamedSet) and value.names.table:
            return self._in_grid(value.names.table, indices)
        cell = value
        for index in indices:  # Most are one constant of the array's own names.
            if type(cell) is not Array or type(index) is not Named or index.names is not cell.over:
                break
            if type(index.term) is not int or not 0 <= index.term - cell.start < len(cell.items):
                break
            cell = cell.items[index.term - cell.start]
        else:
            return cell
        return self._pick(value, self._converted(value, indices), 0)

    def _converted(self, value: Value, indices: Sequence[Value | None]) -> list[Index]:
        converted: list[Index] = []
        reached = [value]
        for index, place in zip(indices, self._places, strict=True):
            arrays = [each for each in reached if isinstance(each, Array)]
            if len({each.over for each in arrays}) > 1:
                raise place.error(f"the lists in '{self._base}' are over different names")
            converted.append(at := self._index(index, arrays[0] if arrays else Array(()), place))
            if len(converted) == len(indices):
                break
            if type(at) is int:
                reached = [a.items[at - a.start] for a in arrays if at in a.indices]
            else:
                reached = [item for array in arrays for item in array.items]
        return converted

    def _index(self, index: Value | None, array: Array, place: Node) -> Index:
        names = array.over
        if index is None:
            return None
        if isinstance(index, IntSet) or (isinstance(index, Symbolic) and index.is_set):
            if isinstance(index, NamedSet) and (index.is_whole or names is not index.names):
                members = index.members(place)
                positions = [cast("int", self._index(each, array, place)) for each in members]
                return Slice(positions, index.names if index.is_whole else None)
            return set_in_names(index, names, place) if names else as_set(index, place)
        if names:
            index = in_names(index, names, place, self._base)
        return as_whole(index, place, "an index")

    def _chosen(self, element: Element) -> Value:
        items = cast("Sequence[Value]", element.items)
        if not any(isinstance(each, Symbolic) for each in items):
            return element
        first = items[0]
        if isinstance(first, Named) and all(
            isinstance(each, Named) and each.names is first.names for each in items
        ):
            terms = tuple([cast("Named", each).term for each in items])
            return Named(element._replace(items=terms), first.names)
        reach = [
            set(possible_values(index, span.stop - 1)) if span.start >= 1 else set(span)
            for index, span in zip(element.indices, element.ranges, strict=True)
        ]
        options = [
            item if all(map(set.__contains__, reach, at)) else None
            for item, at in zip(items, product(*element.ranges), strict=True)
        ]
        return Choice(options, partial(_with_items, element), element.indices)

    def _in_grid(self, table: DataTable, indices: Sequence[Value | None]) -> Value:
        """`need[d, s]`"""
        title = table.names.title
        if len(indices) != 2:
            hint = f"write {title}[ROW, COLUMN], or {title}.COLUMN[ROW]"
            raise self._base.error(f"the table '{self._base}' takes a row and a column", hint)
        (row, header), place = indices, self._places[1]
        if isinstance(header, Word) or (isinstance(header, int) and type(header) is int):
            word = header if isinstance(header, Word) else Member(str(header))
            return self._in_column(table.column(word, place), row)
        if isinstance(header, Named) and type(header.term) is int:
            word = header.names.word(header.term, place)
            return self._in_column(table.column(word, place), row)
        return self._across(table, row, header)

    def _in_column(self, column: Column, row: Value | None) -> Value:
        return NameIndexer(self._base, self._places[:1], self._meter).pick(column.array, [row])

    def _across(self, table: DataTable, row: Value | None, header: Value | None) -> Value:
        """The column is a variable, or there are several."""
        place = self._places[1]
        if header is None or isinstance(header, Choice | WordSet):
            words = [Member(each) for each in table.headers if each != table.key_header]
            names = names_from(f"the columns of {table.names.title}", words, place)
            if isinstance(header, Choice):
                header = Named(in_names(header, names, place), names)
            else:
                values = set_in_names(header, names, place) if header else names.whole.values
                header = NamedSet(values, names)
        if isinstance(header, Named):
            names, wanted = header.names, possible_values(header.term, header.names.size)
        elif isinstance(header, NamedSet):
            names, wanted = header.names, list(header.values)
        else:
            hint = "a column is picked by a name, a member of an enum or a row of a table"
            raise place.error(f"'{place}' is {kind_of(header)}, and names no column", hint)
        columns = {at: table.column(names.word(at, place), place).array.items for at in wanted}
        # A column that cannot be picked need not exist.
        spare = next(iter(columns.values()), [0] * table.names.size)
        chosen = [columns.get(at, spare) for at in range(1, names.size + 1)]
        at_row = self._index(row, Array((), over=table.names), self._places[0])
        if type(at_row) is int:
            self._item(Array(spare, over=table.names), at_row, 0)
            cells = Array([column[at_row - 1] for column in chosen], over=names)
            return NameIndexer(self._base, [place], self._meter).pick(cells, [header])
        self._meter.spend(len(chosen) * table.names.size, self._base)
        rows = [Array(each, over=names) for each in zip(*chosen, strict=True)]
        return self.pick(Array.of(rows, self._base, 1, table.names), [row, header])


def column_of(value: Value, node: Node, indexer: NameIndexer) -> Value:
    """`p.wage`, `staff.wage`, or that of each row in a list."""
    (base,) = node.children
    if isinstance(value, Array):
        cells = [column_of(each, node, indexer) for each in value.items]
        return Array.of(cells, node, value.start, value.over)
    if isinstance(value, Quoted):
        value = value.resolved(base)
    rows = [each for each in leaves_of(value) if isinstance(each, Named | NamedSet)]
    table = rows[0].names.table if rows else None
    if table is None:
        hint = "for a name in a cell or an enum, index the column: TABLE.COLUMN[...]"
        kind = "a name, not a row of data" if rows else kind_of(value)
        raise node.error(
            f"'{base}' has no column '{node.word}': it is {kind}",
            hint.replace("COLUMN", node.word).replace("...", str(base))
            if isinstance(value, Symbolic)
            else "only a table of 'data', or one of its rows, has columns",
        )
    if not table.headers:  # An empty JSON list says nothing of its columns.
        return Array((), over=table.names)
    array = table.column(Member(node.word), node).array
    return array if value is table.names.whole else indexer.pick(array, [value])


def _with_items(element: Element, items: tuple[Expression, ...]) -> Expression:
    return element._replace(items=items)
