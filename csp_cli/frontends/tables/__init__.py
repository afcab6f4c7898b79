"""Tables as people and spreadsheets save them: bytes -> a header, and rows of located cells.

What can be read two ways is a located error, and no row of values is passed over.
"""

from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.tables.cells import Cell
from csp_cli.frontends.tables.layout import Expectations, find_layout
from csp_cli.frontends.tables.table import Row, Table

__all__ = ["Cell", "Expectations", "Row", "Table", "find_layout", "read_table"]


def read_table(source: Source, expected: Expectations | None = None) -> Table:
    text, expected = Text(source), expected or Expectations()
    layout = find_layout(text, expected)
    if layout is None:
        raise text.error(0, f"there is no table in '{source.name}'", "start with a row of names")
    return Table(text, layout, expected)
