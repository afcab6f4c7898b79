"""A solution as an .xlsx workbook: a summary, and a sheet for each table."""

import re
from fractions import Fraction
from io import BytesIO
from math import prod
from typing import Any

from xlsxwriter import Workbook

from csp_cli.base.errors import ModelError
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult
from csp_cli.report.files.tables import (
    Summary,
    Table,
    colours_of,
    groups_in,
    singles_in,
    summary_of,
    tables_of,
)
from csp_cli.report.shown import Cell
from csp_cli.report.text import display_width
from csp_cli.report.wishes import by_label, instance, weight_of

# A spreadsheet's own limits.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TITLE, _LONGEST_LIST = 2**20, 2**14, 31, 255
_MOST_COLOURED_NAMES, _WIDEST_COLUMN = 200, 70
_GRID_ROW = 26  # in points: a wide grid is printed small, and has room to spare down the page
_LINES: dict[str, Any] = {"border": 1, "border_color": "#C8CDD6", "valign": "vcenter"}
_HEADING: dict[str, Any] = {"bold": True, "bg_color": "#28384F", "font_color": "#FFFFFF", **_LINES}


def check(model: Model) -> None:
    for first, *_ in groups_in(model):
        sizes = list(map(len, first.ranges))
        rows, columns = sizes if len(sizes) == 2 else (prod(sizes), 1)
        if rows >= _MOST_ROWS or columns >= _MOST_COLUMNS:
            raise ModelError(f"'{first.name}' is too large for a sheet", hint="write a .csv file")


def contents(model: Model, result: SolveResult) -> bytes:
    assignment, saved = result.last_assignment or (), BytesIO()
    singles = singles_in(model, assignment)
    with Workbook(saved, {"in_memory": True}) as book:
        writer = _Writer(book)
        terms = [(each.variable.name, each.value) for each in singles if each.variable.index < 0]
        writer.add_summary(summary_of(model, result, assignment), terms)
        for table in tables_of(model, assignment):
            writer.add_table(table)
        if own := [each for each in singles if each.variable.index >= 0]:
            writer.add_table(
                Table("Values", ["name", "value"], [([i.variable.name], [i]) for i in own])
            )
    return saved.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[object, Any] = {}
        self._titles = {"history"}  # Excel keeps that one for itself.
        self._widths: dict[int, int] = {}

    def add_summary(self, summary: Summary, terms: list[tuple[str, Cell]]) -> None:
        self._new_sheet("Summary")
        self._sheet.write_string(0, 0, summary.title, self._format(bold=True, font_size=14))
        lines = [("Status", summary.status), *summary.figures, *terms]
        for row, (name, value) in enumerate(lines, 2):
            self._put(row, 0, name, bold=True)
            self._put(row, 1, value, is_exact=False, align="right")
        row = len(lines) + 3
        for column, heading in enumerate(["Broken wishes", "Weight"] if summary.broken else []):
            self._put(row, column, heading, align="right" if column else "left", **_HEADING)
        for label, wishes in by_label(summary.broken).items():
            entries = [
                (label, weight_of(wishes)),
                *[(instance(each), each.weight) for each in wishes],
            ]
            for at, (name, weight) in enumerate(entries):
                row += 1
                self._put(row, 0, name, bold=not at, indent=int(at > 0), **_LINES)
                self._put(row, 1, weight, is_exact=False, bold=not at, **_LINES)
        self._finish()

    def add_table(self, table: Table) -> None:
        self._new_sheet(table.title)
        sheet, (first_indices, first_items) = self._sheet, table.rows[0]
        labels = len(first_indices)
        aligns = ["left"] * labels + [_alignment(each.variable, table) for each in first_items]
        for column, (heading, align) in enumerate(zip(table.header, aligns, strict=True)):
            self._put(0, column, heading, align=align, **_HEADING)
        colours = [
            self._colours(table, at) for at in range(1 if table.is_grid else len(first_items))
        ]
        for row, (indices, items) in enumerate(table.rows, 1):
            for column, index in enumerate(indices):
                self._put(row, column, index, bold=True, align="left", **_LINES)
            for at, (value, variable) in enumerate(items):
                colour = colours[0 if table.is_grid else at].get(value)
                fill: dict[str, Any] = {"bg_color": colour} if colour else {}
                self._put(
                    row,
                    labels + at,
                    value,
                    variable.index >= 0,
                    align=aligns[labels + at],
                    **fill,
                    **_LINES,
                )
        if table.is_grid:  # Even columns read as a grid.
            widest = max([self._widths[at] for at in range(1, len(table.header))])
            for row in range(len(table.rows) + 1):
                sheet.set_row(row, _GRID_ROW)
            self._widths |= dict.fromkeys(range(1, len(table.header)), widest)
        sheet.freeze_panes(1, labels)
        sheet.repeat_rows(0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._finish()

    def _colours(self, table: Table, at: int) -> dict[Cell, str]:
        """Those of a column or a whole grid. They follow an edit, which is chosen from a list."""
        indices, items = table.rows[0]
        variable, column = items[at].variable, len(indices) + at
        if not all(
            own[at].variable.enumeration is variable.enumeration
            and own[at].variable.boolean == variable.boolean
            for _, own in table.rows
        ):
            return {}
        cells = 1, column, len(table.rows), len(table.header) - 1 if table.is_grid else column
        colours = colours_of(variable) if table.is_grid else {}
        for value, colour in colours.items() if len(colours) <= _MOST_COLOURED_NAMES else ():
            literal = "TRUE" if value is True else '"' + str(value).replace('"', '""') + '"'
            if len(literal) <= _LONGEST_LIST:
                rule = {"type": "cell", "criteria": "==", "value": literal}
                self._sheet.conditional_format(
                    *cells, rule | {"format": self._format(bg_color=colour)}
                )
        names = list(variable.enumeration.members) if variable.enumeration else []
        # The list is one string, whose items a spreadsheet takes as if they were typed.
        is_plain = all(re.fullmatch(r"[^\W\d][^,\"\d]*", each) for each in names)
        if names and is_plain and variable.index >= 0 and len(",".join(names)) <= _LONGEST_LIST:
            self._sheet.data_validation(*cells, {"validate": "list", "source": names})
        return {} if variable.boolean else colours

    def _new_sheet(self, wanted: str) -> None:
        stem = re.sub(r"[\[\]:*?/\\']", " ", wanted)[:_LONGEST_TITLE]
        title, number = stem, 1
        while title.casefold() in self._titles:
            number += 1
            title = f"{stem[: _LONGEST_TITLE - 7]} ({number})"
        self._titles.add(title.casefold())
        self._sheet, self._widths = self._book.add_worksheet(title), {}

    def _put(
        self, row: int, column: int, value: Cell, is_exact: bool = True, **style: object
    ) -> None:
        """A number that a spreadsheet would change is text, if it must be `is_exact`."""
        sheet, form = self._sheet, self._format(**style)
        if isinstance(value, int | Fraction) and not isinstance(value, bool):
            fits = -(10**15) < value < 10**15
            if not fits or (is_exact and Fraction(f"{float(value):.15g}") != value):
                value = str(value)
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, form)
        elif isinstance(value, str) or value is None:
            sheet.write_string(row, column, value or "", form)
        else:
            sheet.write_number(row, column, float(value), form)
        shown = f"{float(value):.15g}" if isinstance(value, Fraction) else str(value)
        self._widths[column] = max(
            self._widths.get(column, 0), display_width(shown) + 2 * ("indent" in style)
        )

    def _finish(self) -> None:
        sheet = self._sheet
        widths = {
            at: min(max(1.1 * size + 1.5, 4), _WIDEST_COLUMN) for at, size in self._widths.items()
        }
        for column, width in widths.items():
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        if sum(widths.values()) > 90:
            sheet.set_landscape()
        sheet.fit_to_pages(1 + int(sum(widths.values()) // 350), 0)

    def _format(self, **style: object) -> Any:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key]


def _alignment(variable: Variable, table: Table) -> str:
    return "center" if table.is_grid else "left" if variable.enumeration else "right"
