"""Tables as people and spreadsheets save them: bytes -> a header, and rows of located cells.

What can be read two ways is a located error, and no row of values is passed over.
"""

from collections.abc import Callable

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.source import Records, Source
from csp_cli.base.text import Text
from csp_cli.frontends.tables.cells import Cell
from csp_cli.frontends.tables.layout import Expectations, Layout, find_layout, layout_of_rows
from csp_cli.frontends.tables.sheet import Sheet, check_extent
from csp_cli.frontends.tables.table import Row, Table

__all__ = ["Cell", "Expectations", "Row", "Table", "find_layout", "read_table"]


def read_table(
    source: Source | Records,
    expected: Expectations | None = None,
    sheet: str | None = None,
    poll: Callable[[], None] = lambda: None,
) -> Table:
    """From a workbook or JSON if its name ends so, and otherwise from delimited text."""
    expected, name = expected or Expectations(), source.name
    if isinstance(source, Records):
        from csp_cli.frontends.tables.records import records_sheet

        return _under_first_line(records_sheet(source, poll), expected)
    if name.lower().endswith(".xlsx"):
        from csp_cli.frontends.tables.workbook import Workbook

        rows = Workbook(source, poll).sheet(sheet, expected.title)
        layout = _found(name, layout_of_rows(rows.lines, expected))
        rows.spread_merged(layout.header.end)
        return Table(rows, layout, expected)
    text = Text(source)
    if name.lower().endswith(".json"):
        from csp_cli.frontends.tables.json_rows import json_sheet

        return _under_first_line(json_sheet(text, poll), expected)
    lines = text.characters.count("\n")
    check_extent(name, lines, lines + max(map(text.characters.count, ",;\t|")))
    return Table(text, _found(name, find_layout(text, expected)), expected)


def _under_first_line(rows: Sheet, expected: Expectations) -> Table:
    return Table(rows, Layout("", [], rows.lines[0], rows.lines[0]), expected)


def _found(name: str, layout: Layout | None) -> Layout:
    if layout is None:
        message = f"there is no table in '{name}'"
        raise ModelError(message, Location(name, 1, 1, ""), "start with a row of names")
    return layout
