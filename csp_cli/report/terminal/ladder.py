"""Levels side by side, each marked with what it removes beyond the one before."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from itertools import compress, zip_longest

from rich.console import Console
from rich.table import Table
from rich.text import Text

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import Model
from csp_cli.model.results import LevelRun
from csp_cli.report import comparison, wording
from csp_cli.report.shown import shown_variables
from csp_cli.report.terminal.console import NAME, VALUE, frame_width, framed_table
from csp_cli.report.terminal.domains import REMOVED, listed_values, real_range
from csp_cli.report.terminal.slots import padded
from csp_cli.report.text import printable

_DIGITS = IntSet.between(0, 9)
_TOTALS = ("removed", "new", "time")
_WIDEST_COLUMN = 30
_MOST_PIECES = 10
_LINES_BESIDE_THE_TABLE = 3

# A heading, a cell for each variable, then one for each of the totals.
_Column = list[Text]
# Draws a variable's cell from what is left of it and what the level before left.
_Notation = Callable[[Variable, IntSet, IntSet], Text]


def print_ladder(console: Console, model: Model, runs: Sequence[LevelRun]) -> None:
    """One table, or if that is too wide, several with some of the levels each."""
    shown = shown_variables(model)
    if any(each.enumeration or each.domain - _DIGITS for each in shown):
        notation, key = _listed, "(in brackets): newly removed by this level"
    else:
        notation, key = _slots, "x newly removed, . removed before"
    names = [Text(), *(Text(each.label, NAME) for each in shown), *map(Text, _TOTALS)]
    columns = list(_columns(model, runs, notation))
    room = shutil.get_terminal_size().lines - _LINES_BESIDE_THE_TABLE
    if len(names) + 4 > room and (lines := _folded(names, columns, runs, console.width, room)):
        console.print(*lines, sep="\n")
    else:
        for band in _bands(names, iter(columns), console.width):
            console.print(_table(names, band, console.width))
    if not all(each.real for each in shown):
        console.print(Text(key, "dim"))


def _columns(model: Model, runs: Sequence[LevelRun], notation: _Notation) -> Iterator[_Column]:
    """A level that has no domains is blank, and the next is set against the one before it."""
    shown = shown_variables(model)
    before = {each.name: each.domain for each in model.variables if not each.real}
    for run in runs:
        result = run.result
        covered = len(result.domains) + len(result.ranges) if result else 0
        if result and result.status != "unsat" and covered == len(model.variables):
            left = result.domains
            cells = [
                _real_cell(each, result.ranges[each.name])
                if each.real
                else notation(each, left[each.name], before[each.name])
                for each in shown
            ]
            new = sum((before[name] - left[name]).size for name in left)
            totals = [Text(f"{result.removed:,}", VALUE), Text(f"+{new:,}")]
            before = left
        else:
            cells, totals = [Text() for _ in shown], [Text(), Text()]
        heading = Text(printable(run.level), VALUE)
        if (status := comparison.status_of(run)) != "consistent":
            heading.append(f"\n{status}", "red" if status == "unsat" else "yellow")
        yield [heading, *cells, *totals, Text(wording.duration(run.seconds))]


def _folded(
    names: _Column, columns: list[_Column], runs: Sequence[LevelRun], width: int, height: int
) -> list[Text] | None:
    """The variables in two halves side by side, without any level that removes nothing
    new. None if that does not fit the screen either."""
    if any(comparison.status_of(run) != "consistent" for run in runs):
        return None
    is_new = [each[-2].plain != "+0" for each in columns]
    is_new[0] |= not any(is_new)  # Or no domain would be shown.
    count = len(names) - len(_TOTALS)
    middle = 1 + count // 2
    kept = [names, *compress(columns, is_new)]
    halves = [
        _aligned([[each[0], *each[rows]] for each in kept], " ")
        for rows in (slice(1, middle), slice(middle, count))
    ]
    lines = [Text.assemble(a, " ", b) for a, b in zip_longest(*halves, fillvalue=Text())]
    lines += [Text(), *_aligned([[each[0], *each[count:]] for each in (names, *columns)], "  ")]
    if not all(is_new):
        same = ", ".join(
            [printable(run.level) for run, new in zip(runs, is_new, strict=True) if not new]
        )
        lines.append(Text(f"nothing new from {same}; name one with --level to see it", "dim"))
    for line in lines:
        line.rstrip()
    return lines if len(lines) <= height and all(x.cell_len <= width for x in lines) else None


def _aligned(columns: list[_Column], gap: str) -> list[Text]:
    widths = [max(cell.cell_len for cell in column) for column in columns]
    return [Text(gap).join(map(padded, row, widths)) for row in zip(*columns, strict=True)]


def _real_cell(variable: Variable, left: RealRange) -> Text:
    return Text(real_range(left), "dim" if left == variable.real else VALUE)


def _slots(variable: Variable, left: IntSet, before: IntSet) -> Text:
    """A character for each declared value, so that single digits line up."""
    cell = Text()
    for value in variable.domain:
        if value in left:
            cell.append(str(value), "" if left == before else VALUE)
        elif value in before:
            cell.append("x", "bold red")
        else:
            cell.append(".", "dim")
    return cell


def _listed(variable: Variable, left: IntSet, before: IntSet) -> Text:
    cell = listed_values(variable, left, "dim" if left == before else VALUE, _MOST_PIECES)
    if gone := before - left:
        struck = listed_values(variable, gone, REMOVED, _MOST_PIECES)
        cell += Text.assemble((" (", "red"), struck, (")", "red"))
    return cell


def _bands(names: _Column, columns: Iterator[_Column], width: int) -> Iterator[list[_Column]]:
    band: list[_Column] = []
    for column in columns:
        wider = [names, *band, column]
        if band and sum(map(_width, wider)) + frame_width(len(wider)) > width:
            yield band
            band = []
        band.append(column)
    yield band


def _width(column: _Column) -> int:
    """What the column asks for. Longer cells wrap."""
    return min(max(line.cell_len for cell in column for line in cell.split()), _WIDEST_COLUMN)


def _table(names: _Column, band: Sequence[_Column], width: int) -> Table:
    headings, *rows = zip(names, *band, strict=True)
    if any("\n" in each for each in headings):  # Rich would set the short ones on the lower line.
        headings = tuple(each if "\n" in each else each + "\n" for each in headings)
    table = framed_table(headings)
    table.columns[0].no_wrap = max(name.cell_len for name in names) <= width // 3
    for column, cells in zip(table.columns[1:], band, strict=True):
        if len(band) > 1:
            column.max_width = _width(cells)
    for number, row in enumerate(rows, 1):
        table.add_row(*row, end_section=number == len(rows) - len(_TOTALS))
    return table
