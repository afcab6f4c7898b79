"""An array of a solution as a grid with its indices, cut into bands where it is too wide."""

from collections.abc import Iterable, Sequence
from itertools import product

from rich.table import Table
from rich.text import Text

from csp_cli.model.model import Declaration, Solution, Value
from csp_cli.report.shown import flattened
from csp_cli.report.terminal.console import INDEX, NAME, VALUE, frame_width, framed_table
from csp_cli.report.text import align_right, display_width
from csp_cli.report.wording import with_decimal


def array_table(array: Declaration, value: Value, width: int) -> Table:
    """The array must not be empty. Past two dimensions there is a grid for each leading index."""
    cells = [with_decimal(cell) for cell in flattened([value])]
    table = framed_table(["", ""], show_header=False)
    table.columns[0].justify = "right"
    table.columns[1].no_wrap = not array.is_real  # A fraction may be longer than a line.
    if len(array.ranges) == 1:
        _add_vector(table, array, cells, width)
    else:
        _add_grids(table, array, cells, width)
    return table


def column_table(arrays: Sequence[Declaration], solution: Solution) -> Table:
    """Arrays over the same names, which are read down the page."""
    table = framed_table(["", *[Text(each.name, NAME) for each in arrays]])
    for column, array in zip(table.columns[1:], arrays, strict=True):
        column.justify = "left" if array.cells[0].enumeration else "right"
    columns = [map(with_decimal, flattened([solution[each.name]])) for each in arrays]
    for index, *cells in zip(arrays[0].indices(0), *columns, strict=True):
        table.add_row(Text(str(index), INDEX), *[Text(each, VALUE) for each in cells])
    return table


class _Bands:
    """The last dimension of an array, in pieces that fit beside the labels of the rows."""

    def __init__(
        self, indices: Sequence[int | str], cells: list[str], labels: list[str], width: int
    ) -> None:
        self._cell_width = max(map(display_width, [*cells, *map(str, indices)]))
        label_width = min(max(map(display_width, labels)), width // 2)
        room = width - frame_width(2) - label_width
        # Two spaces make a grid of digits look square.
        self._gap = 2 if len(indices) * (self._cell_width + 2) - 2 <= room else 1
        size = max((room + self._gap) // (self._cell_width + self._gap), 1)
        if 10 < size < len(indices) and isinstance(indices, range):
            size -= size % 5  # Round numbers make an index easy to find.
        self.slices = [slice(start, start + size) for start in range(0, len(indices), size)]

    def line(self, cells: Iterable[object]) -> str:
        return (" " * self._gap).join([align_right(str(cell), self._cell_width) for cell in cells])


def _add_vector(table: Table, array: Declaration, cells: list[str], width: int) -> None:
    (indices,) = array.ranges
    bands = _Bands(indices, cells, [array.name], width)
    for band in bands.slices:
        lines = Text.assemble(
            (bands.line(indices[band]), INDEX), "\n", (bands.line(cells[band]), VALUE)
        )
        table.add_row(Text(f"\n{array.name}", NAME), lines, end_section=True)


def _add_grids(table: Table, array: Declaration, cells: list[str], width: int) -> None:
    *leading, row_indices, column_indices = map(array.indices, range(len(array.ranges)))
    separator = ", " if any(array.over) else ","
    titles = [
        f"{array.name}[{separator.join(map(str, indices))}]" if indices else array.name
        for indices in product(*leading)
    ]
    row_labels = [str(index) for index in row_indices]
    bands = _Bands(column_indices, cells, titles + row_labels, width)
    length = len(column_indices)
    rows = (cells[start : start + length] for start in range(0, len(cells), length))
    for title in titles:
        grid = [next(rows) for _ in row_indices]
        for band in bands.slices:
            heading = Text(bands.line(column_indices[band]), INDEX)
            body = Text("\n".join(bands.line(row[band]) for row in grid), VALUE)
            table.add_row(Text(title, NAME), heading, end_section=True)
            table.add_row(Text("\n".join(row_labels), INDEX), body, end_section=True)
