"""What a filter leaves of each variable, beside what it removes."""

from collections.abc import Iterator, Sequence
from itertools import islice

from rich.console import Console
from rich.table import Table
from rich.text import Text

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.report.shown import Left
from csp_cli.report.terminal.console import NAME, VALUE, frame_width, framed_table
from csp_cli.report.wording import with_decimal

# The removed values have a column of their own, for terminals that cannot strike text out.
_HEADINGS = ("", "left", "removed")
REMOVED = "strike red"
_MOST_SPELLED_OUT = 10
_MOST_PIECES = 50
_COMFORTABLE_HEIGHT = 30

_Row = tuple[Text, Text, Text]


def domain_tables(domains: Sequence[tuple[Variable, Left]], console: Console) -> Table:
    """One table, or if it is long and there is room, its parts side by side."""
    rows = [_row(variable, left) for variable, left in domains]
    wanted = -(-len(rows) // _COMFORTABLE_HEIGHT)
    parts = max(min(wanted, (console.width + 1) // (_width(rows) + 1)), 1)
    height = -(-len(rows) // parts)
    starts = range(0, len(rows), height)
    tables = [_table(rows[start : start + height], console.width) for start in starts]
    if len(tables) == 1:
        return tables[0]
    side_by_side = Table.grid(padding=(0, 1))
    side_by_side.add_row(*tables)
    return side_by_side


def _row(variable: Variable, left: Left) -> _Row:
    name = Text(variable.label, NAME)
    if isinstance(left, IntSet):
        gone = variable.domain - left
        return name, listed_values(variable, left, VALUE), listed_values(variable, gone, REMOVED)
    low, high = variable.real or left
    ends = [f"below {left.min}"] * (left.min > low) + [f"above {left.max}"] * (left.max < high)
    return name, Text(real_range(left), VALUE), Text(", ".join(ends), "red")


def real_range(left: RealRange) -> str:
    return " to ".join(map(with_decimal, dict.fromkeys(left)))


def _table(rows: Sequence[_Row], width: int) -> Table:
    table = framed_table(_HEADINGS)
    # Values can wrap between words, so they give way before a name is broken.
    table.columns[0].no_wrap = max(name.cell_len for name, _, _ in rows) <= width // 3
    for row in rows:
        table.add_row(*row)
    return table


def _width(rows: Sequence[_Row]) -> int:
    columns = zip(map(Text, _HEADINGS), *rows, strict=True)
    widths: list[int] = [max(cell.cell_len for cell in column) for column in columns]
    return sum(widths) + frame_width(len(widths))


def listed_values(variable: Variable, values: IntSet, style: str, most: int = _MOST_PIECES) -> Text:
    pieces = list(islice(_pieces(variable, values), most))
    has_spaces = any(" " in piece for piece, _ in pieces)
    text = Text(", " if has_spaces else " ").join(Text(piece, style) for piece, _ in pieces)
    if unlisted := values.size - sum(size for _, size in pieces):
        text.append(f" and {unlisted:,} more", "dim")
    return text


def _pieces(variable: Variable, values: IntSet) -> Iterator[tuple[str, int]]:
    """Values or intervals, each with the number of values that it stands for."""
    spelled_out = variable.enumeration or variable.domain.size <= _MOST_SPELLED_OUT
    for low, high in values.intervals:
        if spelled_out or high - low < 2:
            yield from ((with_decimal(variable.spell(value)), 1) for value in range(low, high + 1))
        else:
            yield f"{low}..{high}", high - low + 1
