"""A sheet of an .xlsx workbook, with each value as the text that a person would type for it."""

import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import product
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from csp_cli.base.budget import Stopped
from csp_cli.base.errors import Location, ModelError
from csp_cli.base.limits import MAX_TABLE_CELLS, MAX_UNPACKED_BYTES, MAX_WORKBOOK_PART_BYTES
from csp_cli.base.source import Source
from csp_cli.frontends.tables.cells import Cell, Line, NumberCell
from csp_cli.frontends.tables.error_values import Fault
from csp_cli.frontends.tables.names import NameIndex
from csp_cli.frontends.tables.sheet import Sheet, check_extent
from csp_cli.frontends.tables.typed_values import text_of

_COLUMNS = 2**15  # A cell's `at` is its row times this, plus its column.
_TAGS_FOR_A_CELL = 5
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_LONG_PART = re.compile(r"(?i)worksheets/[^/]*$|sharedstrings|media/|calcchain|pivotcache")
_UNCOMPUTED = Fault(
    "this formula has no stored value",
    "open the workbook in a spreadsheet program, and save it again",
)
_MERGED_NUMBER = Fault(
    "this number is merged over several cells, so it may be for each or for all together",
    "unmerge the cells, and give each its number",
)


class Workbook:
    def __init__(self, source: Source, poll: Callable[[], None]) -> None:
        self._name, self._poll = source.name, poll
        name, data = source.name, source.data
        if isinstance(data, str) or not data.startswith(b"PK"):
            is_locked = isinstance(data, bytes) and data.startswith(_OLD_OR_LOCKED)
            fault = (
                "has a password, or is in the old .xls format" if is_locked else "is not a workbook"
            )
            raise _refusal(name, fault, "save it again as .xlsx, with no password")
        with _as_damage(name):
            archive = ZipFile(BytesIO(data))
            _check_sizes(name, archive, poll)
            self._book = load_workbook(
                BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            settings = [
                archive.read(each) for each in archive.namelist() if each == "xl/workbook.xml"
            ]
        # A program that cannot work formulas out stores 0 for each, and asks for this.
        self._is_stale = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', b"".join(settings)))
        self.titles: list[str] = [each.title for each in self._book.worksheets]

    def sheet(self, title: str | None, usual: str = "") -> Sheet:
        """With no `title`, it is the only sheet, or the one that is called `usual`."""
        with _as_damage(self._name):
            sheet = _chosen(self._name, self._book.worksheets, title, usual)
            return _Reader(self._name, self._book, sheet, self._is_stale).sheet(self._poll)


class _Reader(WorkSheetParser):  # type: ignore[misc]
    """openpyxl's own rows are padded to the size that a sheet claims, and hide its merged cells."""

    def __init__(self, name: str, book: Any, sheet: Any, is_stale: bool) -> None:
        formats = book._date_formats, book._timedelta_formats
        super().__init__(sheet._get_source(), sheet._shared_strings, True, book.epoch, *formats)
        self._name, self._title, self._is_stale = name, sheet.title, is_stale
        self._rows: dict[int, dict[int, Cell]] = {}
        self._faults: dict[int, Fault] = {}

    def sheet(self, poll: Callable[[], None]) -> Sheet:
        for count, _ in enumerate(self.parse()):
            check_extent(self._name, count, 0)
            poll()
        columns = sorted({column for row in self._rows.values() for column in row})
        check_extent(self._name, len(self._rows), len(self._rows) * len(columns))
        merged = [each.ref for each in self.merged_cells.mergeCell] if self.merged_cells else []
        lines: list[Line] = []
        for number in sorted(self._rows):
            poll()
            row = self._rows.pop(number)
            cells = [
                (row.get(column) or Cell("", number * _COLUMNS + column, 0))._replace(column=place)
                for place, column in enumerate(columns)
            ]
            lines.append(Line(cells, len(lines) + 1))
        place = _Places(self._name, self._title)
        return MergedSheet(lines, self._faults, place, list(map(range_boundaries, merged)))

    def parse_cell(self, element: Any) -> None:
        cell = super().parse_cell(element)
        value, at = cell["value"], cell["row"] * _COLUMNS + cell["column"]
        if element.find(FORMULA_TAG) is not None:
            is_missing = value is None and element.get("t") != "str"
            if is_missing or (self._is_stale and value == 0):
                self._faults[at], value = _UNCOMPUTED, "="
        kind = NumberCell if type(value) in (int, float) else Cell
        if text := text_of(value):
            self._rows.setdefault(cell["row"], {})[cell["column"]] = kind(text, at, 0)


class MergedSheet(Sheet):
    """Each of the `merged` is a range of cells: its left, top, right and bottom."""

    def __init__(
        self, lines: list[Line], faults: dict[int, Fault], place: "_Places", merged: list[Any]
    ) -> None:
        super().__init__(lines, faults, place)
        self._merged = merged

    def spread_merged(self, first: int) -> None:
        rows = [line.cells[0].at // _COLUMNS for line in self.lines]
        columns = [cell.at % _COLUMNS for cell in self.lines[0].cells]
        filled = 0
        for left, top, right, bottom in self._merged:
            down = range(bisect_left(rows, top or 0), bisect_right(rows, bottom or 0))
            across = range(bisect_left(columns, left or 0), bisect_right(columns, right or 0))
            if not (down and across) or down[-1] < first:
                continue
            shown = self.lines[down[0]].cells[across[0]]
            if down[0] < first:
                message = "this cell of the header is merged with the row below it"
                raise self.error(shown.at, message, "give each column one name, in one row")
            filled += len(down) * len(across)
            check_extent(self.location(shown.at).file, 0, filled)
            is_shared = type(shown) is NumberCell and len(down) * len(across) > 1
            for row, column in product(down, across):
                cell = self.lines[row].cells[column]
                self.lines[row].cells[column] = shown._replace(at=cell.at, column=column)
                if fault := _MERGED_NUMBER if is_shared else self.faults.get(shown.at):
                    self.faults[cell.at] = fault


class _Places:
    def __init__(self, name: str, title: str) -> None:
        self._name, self._title = name, title

    def __call__(self, at: int) -> tuple[Location, str]:
        row, column = divmod(at, _COLUMNS)
        cell = f"{self._title}!{get_column_letter(min(max(column, 1), 18278))}{row}"
        return Location(self._name, row, column, ""), f"{cell}: "


def _chosen(name: str, sheets: list[Any], title: str | None, usual: str) -> Any:
    titles = [each.title for each in sheets]
    if title is None and len(visible := [s for s in sheets if s.sheet_state == "visible"]) == 1:
        return visible[0]
    if len(found := NameIndex(titles).spelled(title or usual)) == 1:
        return sheets[found[0]]
    listed = ", ".join([f'"{each}"' for each in titles[:20]])
    if title is None:
        raise _refusal(name, "has several sheets", f"name one after 'sheet': {listed}")
    raise _refusal(name, f'has no sheet "{title}"', f"it has {listed}")


def _check_sizes(name: str, archive: ZipFile, poll: Callable[[], None]) -> None:
    """Before anything is parsed. zipfile never unpacks more than a part's stated size."""
    parts, hint = archive.infolist(), "save only the sheets that the model needs, or save as CSV"
    if sum([part.file_size for part in parts]) > MAX_UNPACKED_BYTES:
        raise _refusal(name, f"unpacks past the limit of {MAX_UNPACKED_BYTES >> 20} MiB", hint)
    for part in parts:
        if part.file_size > MAX_WORKBOOK_PART_BYTES and not _LONG_PART.search(part.filename):
            limit = f"{MAX_WORKBOOK_PART_BYTES >> 20} MiB"
            raise _refusal(name, f"has styles or settings past the limit of {limit}", hint)
        if "media/" in part.filename:
            continue
        poll()
        content = archive.read(part)
        if b"<!ENTITY" in content or b"<\0!\0E\0N\0T" in content:
            raise _refusal(name, "declares XML entities, which no spreadsheet does", hint)
        cells = content.count(b"<c ") + content.count(b"<si>")
        if max(cells, content.count(b"<") // _TAGS_FOR_A_CELL) > MAX_TABLE_CELLS:
            check_extent(name, 0, MAX_TABLE_CELLS + 1)


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    """openpyxl raises nearly anything for a damaged file, and warns of what it cannot keep."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (ModelError, Stopped, MemoryError):
        raise
    except Exception:
        raise _refusal(name, "is damaged, or is not a workbook", "save it again as .xlsx") from None


def _refusal(name: str, fault: str, hint: str) -> ModelError:
    return ModelError(f"'{name}' {fault}", Location(name, 1, 1, ""), hint)
