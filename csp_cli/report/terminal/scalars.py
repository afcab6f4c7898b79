"""The single variables of a solution, laid out to use the width."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.table import Table
from rich.text import Text

from csp_cli.model.model import Declaration, Solution
from csp_cli.report.terminal.console import NAME, VALUE, frame_width, framed_table
from csp_cli.report.text import align_right, display_width
from csp_cli.report.wording import with_decimal

_Entry = tuple[str, str]
_Column = Sequence[_Entry]

_MOST_COLUMNS = 12


def scalar_table(scalars: Sequence[Declaration], solution: Solution, width: int) -> Table:
    """Names over their values if one row holds them all, and otherwise columns of pairs."""
    entries = [(each.name, with_decimal(solution[each.name])) for each in scalars]
    row_width = sum(max(map(display_width, entry)) for entry in entries)
    if row_width + frame_width(len(entries)) <= width:
        return _one_row(entries)
    layouts = _layouts(scalars, entries)
    columns = next((each for each in layouts if _layout_width(each) <= width), [entries])
    table = framed_table([""] * len(columns), show_header=False)
    table.add_row(*map(_pairs, columns))
    return table


def _one_row(entries: Sequence[_Entry]) -> Table:
    table = framed_table(name for name, _ in entries)
    table.header_style = NAME
    for column in table.columns:
        column.justify = "right"
    table.add_row(*(Text(value, VALUE) for _, value in entries))
    return table


def _layouts(scalars: Sequence[Declaration], entries: _Column) -> Iterator[list[_Column]]:
    """Ways to share the entries among columns, the best first."""
    # Variables declared together belong together, so a column for each statement reads best.
    statements = groupby(scalars, key=lambda each: each.origin.location.line)
    sizes = [len(list(group)) for _, group in statements]
    if len(sizes) > 1 and max(sizes) <= 2 * min(sizes):
        remaining = iter(entries)
        yield [[next(remaining) for _ in range(size)] for size in sizes]
    for count in range(_MOST_COLUMNS, 1, -1):
        height = -(-len(entries) // count)
        yield [entries[start : start + height] for start in range(0, len(entries), height)]


def _layout_width(columns: Sequence[_Column]) -> int:
    return sum(map(_column_width, columns)) + frame_width(len(columns))


def _column_width(column: _Column) -> int:
    names, values = zip(*column, strict=True)
    return max(map(display_width, names)) + 1 + max(map(display_width, values))


def _pairs(column: _Column) -> Text:
    width = _column_width(column)
    return Text("\n").join(
        Text.assemble((name, NAME), (align_right(value, width - display_width(name)), VALUE))
        for name, value in column
    )
