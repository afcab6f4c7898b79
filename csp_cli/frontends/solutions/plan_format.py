"""A solution in the tables that `--output` writes, which someone may since have edited or sorted.

A grid has its array's name in the corner. Any other table has columns of indices, and then a column
for each array. The single values of a workbook are under `name` and `value`.
"""

from collections.abc import Iterator
from functools import partial

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.expansion.cell_names import quoted_key
from csp_cli.frontends.solutions.assignment import Assigner
from csp_cli.frontends.solutions.csv_format import csv_solutions, value_in
from csp_cli.frontends.solutions.names import Names
from csp_cli.frontends.tables import Cell, Expectations, Table, find_layout
from csp_cli.frontends.tables.json_text import Entry
from csp_cli.frontends.tables.layout import Layout, layout_of_rows
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Declaration, Model

_SINGLES = ["name", "value"]


def plan_in(text: Text, names: Names) -> Table | None:
    """None unless the header names a whole array, as that of a list of solutions never does."""
    expected = Expectations(lambda each: bool(names.array(each)), names_may_be_values=True)
    layout = find_layout(text, expected)
    return Table(text, layout, expected) if layout and _is_plan(layout, names) else None


def plan_entries(table: Table, names: Names) -> Iterator[Entry]:
    """An empty cell leaves its variable out."""
    header = table.header
    arrays = [names.array(each.text) for each in header]
    grid = arrays[0] if arrays[0] and len(arrays[0].ranges) == 2 else None
    labels = [at for at, each in enumerate(arrays) if not each]
    for cells, _ in table.rows():
        for at, (heading, cell) in enumerate(zip(header, cells, strict=True)):
            array, indices = (
                (grid, [cells[0], heading])
                if grid
                else (arrays[at], [cells[each] for each in labels])
            )
            if array and cell.text and not array.terms and (at or not grid):
                yield Entry(
                    _key(table, array, indices, heading),
                    indices[0].at,
                    value_in(table, cell),
                    cell.at,
                )


def workbook_solutions(source: Source, model: Model) -> Iterator[dict[Variable, Number]]:
    """Its sheets make one solution. Those that name no variable are passed over."""
    from csp_cli.frontends.tables.workbook import Workbook

    book, plan = Workbook(source, lambda: None), dict[Variable, Number]()
    is_read = False
    for title in book.titles:
        sheet = book.sheet(title)
        names = Names(sheet, model)
        assigner = Assigner(sheet, names)
        expected = Expectations(names.is_variable, names_may_be_values=True)
        layout = layout_of_rows(sheet.lines, expected._replace(is_name=partial(_is_heading, names)))
        if layout is None or title == "Summary":
            continue
        header = [each.text for each in layout.header.filled]
        if header != _SINGLES and not any(map(names.is_variable, header)):
            continue
        sheet.spread_merged(layout.header.end)
        table, is_read = Table(sheet, layout, expected), True
        if header == _SINGLES:
            rows = [row.cells for row in table.rows() if row.cells[1].text]
            assigner.assignment(
                [Entry(n.text, n.at, value_in(table, v), v.at) for n, v in rows], plan
            )
        elif _is_plan(layout, names):
            assigner.assignment(plan_entries(table, names), plan)
        else:
            yield from map(assigner.assignment, csv_solutions(table, model, names))
            return
    if not is_read:
        message = f"no sheet of '{source.name}' has the name of a variable in its header"
        raise ModelError(
            message, Location(source.name, 1, 1, ""), "'csp solve --output' writes one"
        )
    yield plan


def _is_heading(names: Names, text: str) -> bool:
    return text == _SINGLES[0] or names.is_variable(text)


def _is_plan(layout: Layout, names: Names) -> bool:
    first, *others = [each.text for each in layout.header.filled]
    corner = names.array(first)
    if corner and len(corner.ranges) == 2:
        return (bool(others) and not all(map(names.is_variable, others))) or _heads_columns(
            corner, others
        )
    arrays = [array for each in (first, *others) if (array := names.array(each))]
    labels = [each for each in (first, *others) if not names.is_variable(each)]
    return bool(arrays and labels) and len(arrays) + len(labels) == 1 + len(others)


def _heads_columns(grid: Declaration, header: list[str]) -> bool:
    """A name in data may be that of a variable too."""
    return bool(header) and set(header) <= set(grid.indices(1))


def _key(table: Table, array: Declaration, indices: list[Cell], heading: Cell) -> str:
    if len(indices) != len(array.ranges):
        message = f"'{array.name}' has {len(array.ranges)} of the other columns as its indices"
        hint = "delete any column that was added"
        raise table.error(heading, f"{message}, not {len(indices)}", hint)
    for each in indices:
        table.refuse_error_value(each)
        if not each.text:
            raise table.error(each, "this row has no name", "name it, or delete the row")
    over = array.over or [None] * len(indices)
    keys = [
        quoted_key(each.text) if names else each.text
        for each, names in zip(indices, over, strict=True)
    ]
    return f"{array.name}[{','.join(keys)}]"
