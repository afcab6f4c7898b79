"""A header, the rows under it, and what their cells hold."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from csp_cli.base.errors import ModelError
from csp_cli.base.text import Text
from csp_cli.frontends.tables.cells import Cell, Line, NumberCell, Scanner
from csp_cli.frontends.tables.error_values import (
    failed_formula,
    is_error_value,
    is_shaped_like_error_value,
)
from csp_cli.frontends.tables.layout import Expectations, Layout
from csp_cli.frontends.tables.sheet import Sheet
from csp_cli.frontends.tables.values import (
    minutes_of,
    readings_of,
    simplest,
    truth_of,
    without_unit,
)
from csp_cli.model.expressions import Number

_USUAL_DECIMAL_SIGN = {",": ".", ";": ","}
_PLAIN_NUMBER = re.compile(r"([0-9]{1,18})(?:\.([0-9]{1,2}))?")  # It has just one reading.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord(";"))}  # as East Asia types
_PANDAS_INDEX = "Unnamed: 0"
_WORD_AS_INDEX = re.compile(r"\[[-\d, ]*+[^-\d, \]]")


class Row(NamedTuple):
    """A cell for each name of the header, and as `label` the index column's, if not empty."""

    cells: list[Cell]
    label: Cell | None


class Table:
    """`header` has the named columns. The first column, if it has no name, is the index."""

    def __init__(self, text: Text | Sheet, layout: Layout, expected: Expectations) -> None:
        self.text, self._layout, self._expected = text, layout, expected
        self._faults = text.faults if isinstance(text, Sheet) else {}
        self.header, self.titles = layout.header.filled, layout.above
        if len(self.header) > 1 and self.header[0].text == _PANDAS_INDEX:
            del self.header[0]
        for line in [*layout.above, layout.header]:
            for cell in line.filled:
                self.refuse_error_value(cell)
        if layout.rival:
            raise self.error(
                self.header[0],
                f"the cells may be parted by {layout.separator!r} or by {layout.rival!r}",
                "say which in a first line such as 'sep=;'",
            )
        for line in layout.above:
            self._refuse_values_as_title(line)

    def rows(self) -> Iterator[Row]:
        """Every row under the header that is not empty."""
        columns = [name.column for name in self.header]
        if not columns:
            return
        width, has_index = columns[-1] + 1, columns[0] > 0
        known = {0, *columns}
        names_under = self._columns_of_cut_names()
        for line in self._lines():
            cells = line.cells
            if len(cells) < width or any(cell.text for cell in cells[width:]):
                raise self._uneven(line, width)
            for cell in cells[:width] if len(known) < width else ():
                if cell.text and cell.column not in known:
                    raise self.unnamed_column(cell)
            if names_under:
                self._refuse_two_alignments(line, names_under)
            yield Row(
                [cells[at] for at in columns], cells[0] if has_index and cells[0].text else None
            )

    def number(self, cell: Cell, *, trusts_point: bool = False) -> Number | None:
        """Exactly, or None if it is not a number.

        Only other cells can tell what `1,234` is. So it is for `1.234`, though where commas part
        the cells, or if the caller `trusts_point`, that is a decimal unless they speak against it.
        """
        self.refuse_error_value(cell)
        readings = readings_of(cell.text)
        if type(cell) is NumberCell:
            return readings.get(".")
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        shown, usual = self._decimal_signs, _USUAL_DECIMAL_SIGN.get(self._layout.separator)
        if "." in cell.text and "," not in shown and (trusts_point or usual == "."):
            return readings["."]
        if len(shown) == 1:
            [(sign, columns)] = shown.items()
            if sign == usual or cell.column in columns:
                return readings[sign]
        mark = "." if "." in cell.text else ","
        raise self.error(
            cell,
            f"'{cell.text}' can be read two ways: its '{mark}' may mark decimals or thousands",
            f"write {cell.text.replace(mark, '')}, or for a decimal, {cell.text}0",
        )

    def amount(self, cell: Cell) -> Number | None:
        """As `number`, but it may be a percentage, a sum of money, or a time in minutes."""
        self.refuse_error_value(cell)
        if plain := _PLAIN_NUMBER.fullmatch(cell.text):
            whole, part = plain.groups("")
            return simplest(Fraction(int(whole + part), 10 ** len(part))) if part else int(whole)
        cell = cell._replace(text=cell.text.translate(_FULL_WIDTH))
        if (minutes := minutes_of(cell.text)) is not None:
            return minutes
        numeral, unit = without_unit(cell.text)
        number = self.number(cell._replace(text=numeral))
        return simplest(Fraction(number, 100)) if number and unit == "%" else number

    def truth(self, cell: Cell) -> bool | None:
        self.refuse_error_value(cell)
        return truth_of(cell.text)

    def refuse_error_value(self, cell: Cell) -> None:
        if fault := self._faults.get(cell.at):
            raise self.error(cell, *fault)
        text = cell.text
        if ("#" in text or ":" in text) and (
            is_error_value(text) or is_shaped_like_error_value(text)
        ):
            raise self.error(cell, *failed_formula(text))

    def error(self, cell: Cell, message: str, hint: str | None = None) -> ModelError:
        return self.text.error(cell.at, message, hint)

    def unnamed_column(self, cell: Cell) -> ModelError:
        self.refuse_error_value(cell)
        return self.error(
            cell, "this cell's column has no name", "name it in the header, or delete the column"
        )

    def _lines(self) -> Iterator[Line]:
        header = self._layout.header
        if isinstance(self.text, Sheet):
            return iter(self.text.lines[header.end :])
        scanner = Scanner(self.text.characters, self._layout.separator, self._expected.is_typed)
        return scanner.lines(header.end, len(header.cells))

    @cached_property
    def _decimal_signs(self) -> dict[str, set[int]]:
        """For each sign, the columns with a number that can be read under no other."""
        shown: dict[str, set[int]] = {}
        for line in self._lines():
            for cell in line.cells:
                is_telling = type(cell) is Cell and ("." in cell.text or "," in cell.text)
                if is_telling and len(readings := readings_of(without_unit(cell.text)[0])) == 1:
                    shown.setdefault(next(iter(readings)), set()).add(cell.column)
        return shown

    def _refuse_values_as_title(self, line: Line) -> None:
        """Sorting a sheet can move its header down among the rows."""
        filled = line.filled
        suspects = filled if len(filled) >= len(self.header) else filled[:1]
        if any(self._expected.is_value(cell.text) for cell in suspects):
            header_line = self.text.location(self.header[0].at).line
            raise self.error(
                filled[0],
                f"this row has values, but the header comes after it, on line {header_line}",
                "move the header above it, or delete the row if it is a title",
            )

    def _uneven(self, line: Line, width: int) -> ModelError:
        for cell in line.filled:
            self.refuse_error_value(cell)
        hint = "keep an empty cell for a value that is left out"
        if isinstance(self.text, Sheet):
            return self.unnamed_column(line.filled[-1])
        if len(line.cells) > width:
            hint = "name every column"
            if self._layout.separator == ",":
                hint += ", and put quotes round a cell that has a comma in it"
        message = f"this row does not have one cell for each name: {len(line.cells)} for {width}"
        return self.error(line.cells[0], message, hint)

    def _columns_of_cut_names(self) -> list[int]:
        """Where the names start, if the separator cut one that has a word as an index.

        A name with only numbers, such as `g[1,2]`, is one cell with or without quotes.
        """
        written = {cell.at: cell for cell in self._layout.written_header.cells}
        is_cut = any(
            name.text != written[name.at].text and _WORD_AS_INDEX.search(name.text)
            for name in self.header
        )
        return [written[name.at].column for name in self.header] if is_cut else []

    def _refuse_two_alignments(self, line: Line, names_under: list[int]) -> None:
        """A spreadsheet shows the pieces of a cut name in columns of their own."""
        if len(line.cells) != len(self._layout.written_header.cells):
            return
        filled = {cell.column for cell in line.filled if cell.column}
        if filled <= set(names_under) and max(filled, default=0) > max(
            at for at, name in zip(names_under, self.header, strict=True) if at == name.column
        ):
            raise self.error(
                line.cells[0],
                "this row can be read two ways, since a name in the header is cut into columns",
                'put quotes round each name that has a comma, as in "x[ann,1]"',
            )
