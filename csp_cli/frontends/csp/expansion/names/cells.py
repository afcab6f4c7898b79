"""A table of data, its columns, and what a cell is read as."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from csp_cli.base.errors import ModelError, ModelWarning
from csp_cli.frontends import tables
from csp_cli.frontends.csp.expansion.names.vocabulary import Names, Word
from csp_cli.frontends.csp.expansion.terms.values import Array, tidy
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Span, shortened
from csp_cli.frontends.tables.dates import order_in
from csp_cli.frontends.tables.names import NameIndex, TwoWays, header_in, name_in
from csp_cli.frontends.tables.values import truth_of, without_unit
from csp_cli.model.expressions import Number

_TRUTHS = {"yes": True, "y": True, "x": True, "1": True, "no": False, "n": False, "0": False}


class _NumberedRow(int):
    """A row of a table with no key. Programs get its number, and people its first cells too."""

    cells: list[tables.Cell]

    def __str__(self) -> str:
        return f"{int(self)} ({shortened(', '.join([each.text for each in self.cells[:3]]))})"


class DataTable:
    """`names` are those of its rows. Whoever reads it says where to `warn`."""

    warn: Callable[[ModelWarning], None]

    def __init__(self, title: str, file: tables.Table, rows: list[list[tables.Cell]]) -> None:
        self.file, self._rows = file, rows
        self.names = Names(title, len(rows), None)
        self.names.table = self
        self.key = self.key_header = ""  # as the model writes it, and as the file does
        self.headers = [name_in(each.text) for each in file.header]
        self._by_header: dict[str, list[int]] = {}
        for place, header in enumerate(self.headers):
            self._by_header.setdefault(header_in(header), []).append(place)
        self._found: dict[str, Column] = {}
        self._columns: dict[int, Column] = {}

    def name_rows(self, names: Names, key: Column, written: str) -> None:
        self.names, names.table, key.array.over = names, self, names
        self.key, self.key_header = written, self.headers[key.place]

    def column(self, word: Word, where: Span) -> Column:
        name = word.name(where)
        if name not in self._found:
            self._found[name] = self.column_at(self._place_of(name, word, where))
        return self._found[name]

    def column_at(self, place: int) -> Column:
        if place not in self._columns:
            self._columns[place] = Column(self, place, [row[place] for row in self._rows])
        return self._columns[place]

    def numbered_row(self, number: int) -> int:
        row = _NumberedRow(number)
        row.cells = self._rows[number - 1]
        return row

    def error(self, cell: tables.Cell, where: Span, message: str, hint: str | None) -> ModelError:
        return needed_at(self.file.error(cell, message, hint), where)

    @cached_property
    def _header_index(self) -> NameIndex:
        return NameIndex(self.headers)

    def _place_of(self, name: str, word: Word, where: Span) -> int:
        try:
            exact = self._header_index.find(name, word.order)
        except TwoWays as doubt:
            raise word.error(where, doubt.message, doubt.hint) from None
        places = self._by_header.get(header_in(name if exact is None else self.headers[exact]), [])
        places = [at for at in places if self.headers[at] == name] or places
        if len(places) > 1:
            message = f"two columns are called '{shortened(name)}'"
            raise self.error(self.file.header[places[1]], where, message, "rename one of them")
        if places:
            return places[0]
        message = f"'{self.names.title}' has no column '{shortened(name)}'"
        some = shortened(", ".join(self.headers[:30]))
        hint = did_you_mean(name, self.headers) or f"its columns are {some}"
        if isinstance(word, Cell) or not self.headers:
            raise word.error(where, message, hint)
        raise self.error(self.file.header[0], where, message, hint)


class Column:
    def __init__(self, table: DataTable, place: int, cells: list[tables.Cell]) -> None:
        self.table, self.place, self.written = table, place, cells
        self.header = shortened(table.headers[place])
        self.array = Array([Cell(self, row) for row in range(len(cells))], over=table.names)
        self.numbers: dict[int, Number] = {}  # by row, once they have been read
        self.is_checked = bytearray(len(cells))  # by row: whether it is known to hold no error
        self.compared_with: set[object] = set()
        self._unit: tables.Cell | None = None  # the first that was read with a currency sign

    @cached_property
    def names(self) -> list[str]:
        return [name_in(cell.text) for cell in self.written]

    @cached_property
    def index(self) -> NameIndex:
        return NameIndex(list(dict.fromkeys(self.names)))

    @cached_property
    def order(self) -> str:
        return order_in(self.names)

    def refuse_second_currency(self, cell: Cell, where: Span) -> None:
        sign = without_unit(cell.written.text)[1]
        if sign in ("", "%"):
            return
        self._unit = self._unit or cell.written
        if sign != (first := without_unit(self._unit.text)[1]):
            message = f"'{self.header}' has amounts in both {first} and {sign}"
            raise cell.error(where, message, "convert them to one currency")


class Cell(Word):
    __slots__ = ("column", "row")
    kind = "a cell"

    def __init__(self, column: Column, row: int) -> None:
        self.column, self.row = column, row

    @property
    def written(self) -> tables.Cell:
        return self.column.written[self.row]

    @property
    def order(self) -> str:  # type: ignore[override]
        return self.column.order

    def error(self, where: Span, message: str, hint: str | None = None) -> ModelError:
        return self.column.table.error(self.written, where, message, hint)

    def is_filled(self, where: Span) -> bool:
        column = self.column
        if not column.is_checked[self.row]:
            self._read(column.table.file.refuse_error_value, where)
            column.is_checked[self.row] = True
        return bool(column.names[self.row])

    def name(self, where: Span) -> str:
        if not self.is_filled(where):
            hint = "fill it in, or test for it in the model with has(...)"
            raise self.error(where, f"this cell of '{self.column.header}' is empty", hint)
        return self.column.names[self.row]

    def amount(self, where: Span) -> Number | None:
        """None if it is not a number."""
        numbers = self.column.numbers
        if self.row not in numbers:
            number = self._read(self.column.table.file.amount, where)
            if number is None:
                return None
            if not self.written.text.isdigit():
                self.column.refuse_second_currency(self, where)
            numbers[self.row] = tidy(number, where)
        return numbers[self.row]

    def as_number(self, where: Span) -> Number:
        if (number := self.amount(where)) is not None:
            return number
        name = shortened(self.name(where))
        hint = "write it like 12, 12.50, 15% or 09:30"
        if name.lower() in _TRUTHS or truth_of(name) is not None:
            hint = f"to count it as 1 or 0, write '(if {where} then 1 else 0)'"
        raise self.error(where, f"a number is needed, but '{self.column.header}' is '{name}'", hint)

    def as_condition(self, where: Span) -> bool:
        if not self.is_filled(where):
            return False
        name = self.name(where)
        truth = _TRUTHS.get(name.lower().removesuffix(".0"), truth_of(name))
        if truth is None:
            message = f"a yes or a no is needed, but '{self.column.header}' is '{shortened(name)}'"
            raise self.error(where, message, "write yes or no, true or false, 1 or 0, or x for yes")
        return truth

    def spelled(self) -> int | str:
        name = self.column.names[self.row]
        return int(name) if name.isdecimal() and name[0] != "0" and len(name) < 16 else name

    def _read(self, read: Callable[[tables.Cell], Number | None], where: Span) -> Number | None:
        try:
            return read(self.written)
        except ModelError as error:
            raise needed_at(error, where) from None


def needed_at(error: ModelError, where: Span) -> ModelError:
    """An error in a data file, with the line of the model that came upon it."""
    place = where.location
    message = f"{error.message} (needed by {place.file}:{place.line})"
    return ModelError(message, error.location, error.hint)
