"""The one table of a solution, as CSV."""

import csv
from io import StringIO

from csp_cli.base.errors import ModelError
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult
from csp_cli.report.files.tables import Item, groups_in, singles_in, tables_of
from csp_cli.report.formats.csv_rows import inert_name


def check(model: Model) -> None:
    if len(groups := groups_in(model)) > 1:
        names = "; ".join([", ".join([each.name for each in group]) for group in groups[:10]])
        hint = "write an .xlsx workbook, or choose one table with 'show'"
        raise ModelError(
            f"a .csv file holds one table, and there are {len(groups)}: {names}", hint=hint
        )


def contents(model: Model, result: SolveResult) -> str:
    assignment, text = result.last_assignment or (), StringIO()
    rows: list[list[int | str]]
    if table := next(tables_of(model, assignment), None):
        rows = [list(map(_label, table.header))]
        rows += [[*map(_label, indices), *map(_written, items)] for indices, items in table.rows]
    else:
        singles = singles_in(model, assignment)
        rows = [[each.variable.name for each in singles], list(map(_written, singles))]
    csv.writer(text, lineterminator="\n").writerows(rows)
    # Without the mark, Excel takes the file to be in the machine's old code page.
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def _label(index: int | str) -> int | str:
    return inert_name(index) if isinstance(index, str) else index


def _written(item: Item) -> int | str:
    return (
        inert_name(item.value)
        if isinstance(item.value, str)
        else ""
        if item.value is None
        else item.text
    )
