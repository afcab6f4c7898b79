"""A board as lines of text."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from math import ceil, isqrt

from rich.text import Text

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Variable
from csp_cli.report.boards import Board, Chessboard, Grid, LogicGrid
from csp_cli.report.terminal.console import INDEX, VALUE
from csp_cli.report.terminal.constraint_graph import graph_lines
from csp_cli.report.terminal.slots import FIXED, Moment, centred, padded
from csp_cli.report.text import align_left, display_width

_GAP = 3


def board_lines(board: Board, moment: Moment, width: int, height: int | None) -> list[Text] | None:
    """None if it does not fit. With no `height` it stands alone, and not as one step of many."""
    for lines in _layouts(board, moment, width, height):
        if lines and len(lines) <= (height or len(lines)):
            for line in lines:
                line.rstrip()
            if all(line.cell_len <= width for line in lines):
                return lines
    return None


def _layouts(board: Board, moment: Moment, width: int, height: int | None) -> Iterator[list[Text]]:
    """The clearest first."""
    if isinstance(board, Grid):
        size = board.values.size
        if height is None:
            yield _grid(board, moment, None)
        for depth in sorted(range(1, size + 1), key=lambda each: abs(each - isqrt(size))):
            yield _grid(board, moment, ceil(size / depth))
    elif isinstance(board, Chessboard):
        for least_width in 3, 2:
            yield _marks("", board.variables, board.values, moment, least_width, is_chequered=True)
    elif isinstance(board, LogicGrid):
        yield _logic_grid(board, moment, width)
    else:
        yield graph_lines(board, moment, width, height)


def _grid(grid: Grid, moment: Moment, across: int | None) -> list[Text]:
    """A cell has `across` slots to a line, or with None, just a list of what is left."""
    rows = [[_cell(x, grid.values, moment, across) for x in row] for row in grid.rows]
    row_names, headings = ([moment.shown(i) for i in grid.array.indices(at)] for at in (0, 1))
    margin = max(map(display_width, row_names)) + 1
    widths = [
        max(display_width(heading), *[line.cell_len for cell in column for line in cell])
        for heading, column in zip(headings, zip(*rows, strict=True), strict=True)
    ]
    boxes = [[grid.boxes[x.index] if grid.boxes else 0 for x in row] for row in grid.rows]
    borders = [[a != b for a, b in pairwise(row)] for row in boxes]
    gaps = [3 if any(column) else 2 for column in zip(*borders, strict=True)]
    bar, dash, cross = "│─┼" if moment.shown("│") == "│" else "|-+"

    def line(name: str, cells: Sequence[Text], between: Sequence[str]) -> Text:
        parts = [padded(Text(name, INDEX), margin)]
        for cell, width, gap in zip(cells, widths, [*between, ""], strict=True):
            parts += [centred(cell, width), Text(gap, INDEX)]
        return Text.assemble(*parts)

    lines = [line("", [Text(each, INDEX) for each in headings], [" " * gap for gap in gaps])]
    for row, (name, cells) in enumerate(zip(row_names, rows, strict=True)):
        own = list(zip(borders[row], gaps, strict=True))
        above = [dash if a != b else " " for a, b in zip(boxes[row], boxes[row - 1], strict=True)]
        if row and dash in above:
            rules = [Text(sign * width, INDEX) for sign, width in zip(above, widths, strict=True)]
            joints = [
                left + (cross if is_border else left * (gap - 2)) + right
                for (left, right), (is_border, gap) in zip(pairwise(above), own, strict=True)
            ]
            lines.append(line("", rules, joints))
        between = [f" {bar} " if is_border else " " * gap for is_border, gap in own]
        for at, parts in enumerate(zip(*cells, strict=True)):
            lines.append(line("" if at else name, parts, between))
    return lines


def _cell(x: Variable, values: IntSet, moment: Moment, across: int | None) -> list[Text]:
    left, size = moment.domains[x.index], max(display_width(moment.word(x, v)) for v in values)
    between = Text(" " * (size > 1))
    if across is None:
        return [between.join([moment.slot(x, value) for value in left])]
    slots = [moment.slot(x, value, size) for value in values]
    width = across * size + (across - 1) * len(between)
    lines = [
        padded(between.join(slots[start : start + across]), width)
        for start in range(0, len(slots), across)
    ]
    if left.size == 1 and x is not moment.active:
        word = moment.word(x, left.min)
        alone = Text(f"[{word}]" if width >= size + 2 else word, FIXED)
        middle = (len(lines) - 1) // 2
        return [centred(alone if at == middle else Text(), width) for at in range(len(lines))]
    for line in lines if x is moment.active else ():
        line.stylize("underline")
    return lines


def _marks(
    title: str,
    variables: Sequence[Variable],
    values: IntSet,
    moment: Moment,
    least_width: int = 2,
    is_chequered: bool = False,
) -> list[Text]:
    """A row for each variable and a column for each value."""
    names = [moment.name(x) for x in variables]
    margin = max(display_width(title), *[each.cell_len for each in names])
    headings = [moment.word(variables[0], value) for value in values]
    width = max(least_width, 1 + max(map(display_width, headings)))
    taken, possible = "●○" if moment.shown("●") == "●" else "#o"
    heading = [centred(Text(each, INDEX), width) for each in headings]
    lines = [Text.assemble(padded(Text(title, VALUE), margin), " " * is_chequered, *heading)]
    for row, (x, name) in enumerate(zip(variables, names, strict=True)):
        mark = taken if moment.domains[x.index].size == 1 else possible
        squares = [moment.slot(x, value, width, mark) for value in values]
        for square in squares[row % 2 :: 2] if is_chequered else ():
            square.stylize_before("on grey50")
        lines.append(Text.assemble(padded(name, margin), " " * is_chequered, *squares))
    return lines


def _logic_grid(grid: LogicGrid, moment: Moment, width: int) -> list[Text]:
    titles = [moment.shown(title) for title, _ in grid.groups]
    names = [moment.shown(x.label) for _, own in grid.groups for x in own]
    margin = max(map(display_width, titles + names))
    blocks = [
        _marks(align_left(title, margin), own, grid.values, moment)
        for title, (_, own) in zip(titles, grid.groups, strict=True)
    ]
    widest = blocks[0][0].cell_len
    across = max((width + _GAP) // (widest + _GAP), 1)
    lines: list[Text] = []
    for start in range(0, len(blocks), across):
        for parts in zip_longest(*blocks[start : start + across], fillvalue=Text()):
            lines.append(Text(" " * _GAP).join([padded(each, widest) for each in parts]))
        lines.append(Text())
    return lines[:-1]
