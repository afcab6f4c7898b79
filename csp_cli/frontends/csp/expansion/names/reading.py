"""A `data` statement -> a table whose rows are checked, and named by their key."""

import re
from collections.abc import Callable, Collection, Hashable, Sequence

from csp_cli.base.errors import ModelError
from csp_cli.base.source import Records, Source
from csp_cli.frontends import tables
from csp_cli.frontends.csp.expansion.names.cells import Cell, DataTable, needed_at
from csp_cli.frontends.csp.expansion.names.vocabulary import Member
from csp_cli.frontends.csp.expansion.names.words import names_from
from csp_cli.frontends.csp.syntax.tree import Node, nodes_in, shortened
from csp_cli.frontends.tables.dates import dates_of
from csp_cli.frontends.tables.names import header_in

_TOTAL = re.compile(r"(?i)(?:grand |sub)?totals?:?|sum:?|summe|gesamt|totaal|totale|somme")


def headers_used(statements: Sequence[Node]) -> set[str]:
    """The columns that a model names, by which a table's header is told from its title."""
    nodes = (node for each in statements if each.quotes_names for node in nodes_in(each))
    return {header_in(node.word) for node in nodes if node.kind == "column"}


def read_data(
    statement: Node, source: Source | Records, headers: Collection[str], poll: Callable[[], None]
) -> DataTable:
    name, _, *options = statement.children
    sheet, key = (next((o for o in options if o.kind == kind), None) for kind in ("sheet", "key"))
    wanted = {header_in(key.word)} if key else headers
    expected = tables.Expectations(
        lambda text: header_in(text) in wanted, names_may_be_values=True, title=name.word
    )
    try:
        file = tables.read_table(source, expected, sheet.word if sheet else None, poll)
        rows = []
        for row in file.rows():
            poll()
            rows.append(row.cells)
        _refuse_what_is_no_row(file, rows)
    except ModelError as error:
        raise needed_at(error, statement) from None
    table = DataTable(name.word, file, rows)
    if key and file.header:
        _name_rows(table, key, poll)
    return table


def _refuse_what_is_no_row(file: tables.Table, rows: list[list[tables.Cell]]) -> None:
    header = [cell.text for cell in file.header]
    for line in file.titles:
        if len(line.filled) >= max(len(header), 3):
            line_number = file.text.location(file.header[0].at).line
            message = f"this may be a row of the table, but the header is on line {line_number}"
            raise file.error(line.filled[0], message, "move the header above it, or delete it")
    for row in rows:
        if len(header) > 1 and row[0].text == header[0] and [c.text for c in row] == header:
            raise file.error(row[0], "the header is repeated here", "delete this row")
    first = next((cell for cell in rows[-1] if cell.text), None) if len(rows) > 1 else None
    if first and _TOTAL.fullmatch(first.text):
        message = f"'{first.text}' may be a row of data, or the total of the rows above"
        raise file.error(first, message, "delete a row of totals; give a row of data another name")


def _name_rows(table: DataTable, key: Node, poll: Callable[[], None]) -> None:
    column = table.column(Member(key.word), key)
    cells = [each for each in column.array.items if isinstance(each, Cell)]
    seen: dict[Hashable, Cell] = {}
    for cell in cells:
        poll()
        if not cell.is_filled(key):
            raise cell.error(key, f"this row has no '{column.header}'", "each row needs its key")
        name = cell.name(key)
        days = dates_of(name, column.order)
        earlier = seen.setdefault(days[0] if len(days) == 1 else name, cell)
        if earlier is not cell:
            line = table.file.text.location(earlier.written.at).line
            message = f"the key '{shortened(name)}' is already that of the row on line {line}"
            raise cell.error(key, message, "each row needs a key of its own")
    table.name_rows(names_from(table.names.title, cells, key), column, key.written)
