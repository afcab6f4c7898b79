"""Solutions as a table: a row of names, then a row for each solution."""

import re
from collections.abc import Iterator

from csp_cli.base.text import Text
from csp_cli.frontends.csp.expansion.cell_names import cell_names
from csp_cli.frontends.solutions.assignment import RATIO, InTable
from csp_cli.frontends.solutions.line_format import atom_value, first_name
from csp_cli.frontends.solutions.names import Names
from csp_cli.frontends.tables import Cell, Expectations, Table, find_layout
from csp_cli.frontends.tables.json_text import Entry
from csp_cli.frontends.tables.layout import is_plain_value
from csp_cli.model.model import Model

_LIKE_A_NAME = re.compile(r"[^\W\d][^\s=\[\]]*+(?:\[[^\]]++\])?")


def table_in(text: Text, names: Names) -> Table | None:
    """None if the text is rather lines of `name = value`, or nothing that can be read."""

    def assigns_a_variable(written: str) -> bool:
        return names.is_variable(first_name(written) or "")

    def is_value(written: str) -> bool:
        if is_plain_value(written) or RATIO.fullmatch(written):
            return not names.is_variable(written)
        return names.is_member(written) or assigns_a_variable(written)

    declares_separator = re.match(r"\s*+sep=[^\w\n][,;\t ]*+\n", text.characters)
    if assigns_a_variable(text.characters) and not declares_separator:
        return None
    expected = Expectations(names.is_variable, is_value, is_typed=True)
    layout = find_layout(text, expected)
    if layout is None:
        return None
    header = [cell.text for cell in layout.header.filled]
    is_header = any(map(names.is_variable, header)) or all(map(_LIKE_A_NAME.fullmatch, header))
    return Table(text, layout, expected) if is_header else None


def csv_solutions(table: Table, model: Model, names: Names) -> Iterator[list[Entry]]:
    """An empty cell leaves its variable out."""
    first_number, names_all = None, None
    names.has_places = _is_as_written(table, model)
    for place, (cells, index) in enumerate(table.rows()):
        if index:
            table.refuse_error_value(index)
            if place == 0 and index.text in ("0", "1"):
                first_number = int(index.text)
            # Unless it counts the rows, the column could be a variable that has lost its name.
            if first_number is None or index.text != str(first_number + place):
                names_all = names_all or _names_all_shown(table, model, names)
                if not names_all:
                    raise table.unnamed_column(index)
        yield [
            Entry(name.text, name.at, value_in(table, cell), cell.at)
            for name, cell in zip(table.header, cells, strict=True)
            if cell.text
        ]


def _is_as_written(table: Table, model: Model) -> bool:
    shown = [each for each in model.shown if any(each.over)]
    keys = (
        key for each in shown for key, _ in cell_names(each.name, each.ranges, each.over, False)
    )
    return {name.text for name in table.header}.issuperset(keys)


def _names_all_shown(table: Table, model: Model, names: Names) -> bool:
    named = {x for name in table.header for x in names.target(name.text, name.at).variables}
    return all(named.issuperset(each.variables) for each in model.shown)


def value_in(table: Table, cell: Cell) -> int | InTable:
    value = atom_value(cell.text, table.text, cell.at)
    if isinstance(value, int) and str(value) == cell.text:
        return value
    table.refuse_error_value(cell)
    return InTable(table, cell if isinstance(value, int) else cell._replace(text=value))
