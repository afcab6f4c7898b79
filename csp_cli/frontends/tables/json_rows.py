"""A JSON list of objects as a sheet: a column for each key, and a row for each object."""

from collections.abc import Callable
from decimal import Decimal

from csp_cli.base.text import Text
from csp_cli.frontends.tables.cells import Cell, Line, NumberCell
from csp_cli.frontends.tables.error_values import Fault
from csp_cli.frontends.tables.json_text import Entry, entries_of, item_starts, start_of_only_value
from csp_cli.frontends.tables.sheet import Sheet, check_extent

_SHAPE = 'a table is a list of objects, as in [{"name": "Ann", "wage": 12.5}]'
_NOT_PLAIN = Fault("this is no number, text or truth value", "a cell holds one value")


def json_sheet(text: Text, poll: Callable[[], None]) -> Sheet:
    """Its first line is the header."""
    characters = text.characters
    check_extent(text.name, characters.count("{"), characters.count(","))
    start = start_of_only_value(text)
    if characters[start] != "[":
        raise text.error(start, f"there is no table in '{text.name}'", _SHAPE)
    header: dict[str, Cell] = {}
    rows: list[tuple[int, dict[str, Entry]]] = []
    for at in item_starts(text, start):
        poll()
        if characters[at] != "{":
            raise text.error(at, "this row is not an object", _SHAPE)
        row: dict[str, Entry] = {}
        rows.append((at, row))
        for entry in entries_of(text, at):
            name = entry.name.strip() or '""'
            if row.setdefault(name, entry) is not entry:
                raise text.error(entry.name_at, "this key is given twice in one row")
            header.setdefault(name, Cell(name, entry.name_at, len(header)))
    check_extent(text.name, len(rows), len(rows) * len(header))
    lines, faults = [Line(list(header.values()), 1)], dict[int, Fault]()
    for at, row in rows:
        poll()
        cells = [_cell(row.get(name), at, column, faults) for name, _, column in header.values()]
        lines.append(Line(cells, len(lines) + 1))
    return Sheet(lines, faults, lambda at: (text.location(at), ""))


def _cell(entry: Entry | None, row_at: int, column: int, faults: dict[int, Fault]) -> Cell:
    if entry is None or entry.value is None:
        return Cell("", entry.value_at if entry else row_at, column)
    value, at = entry.value, entry.value_at
    if isinstance(value, bool | str):
        return Cell(value.strip() if isinstance(value, str) else str(value).lower(), at, column)
    if isinstance(value, int | Decimal):
        # pandas writes the id 101 as 101.0 in a column that has a gap.
        return NumberCell(str(value).removesuffix(".0"), at, column)
    faults[at] = _NOT_PLAIN
    return Cell("?", at, column)
