"""A constraint graph in Braille dots, of which a character has two across and four down."""

from collections import defaultdict

from rich.text import Text

from csp_cli.report.boards import ConstraintGraph
from csp_cli.report.terminal.console import INDEX
from csp_cli.report.terminal.slots import Moment, centred

_BLANK = 0x2800
_DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_ROWS_A_RANK, _COLUMNS_BETWEEN = 5, 8


def graph_lines(
    graph: ConstraintGraph, moment: Moment, width: int, height: int | None
) -> list[Text]:
    """A node is its name above its values. There are no lines if it cannot be drawn."""
    nodes = [(moment.name(x), moment.slots(x)) for x in graph.variables]
    node_width = max(each.cell_len for node in nodes for each in node) + 2
    files, ranks = (_steps([place[at] for place in graph.places]) for at in (0, 1))
    across = min(width - node_width, files * (node_width + _COLUMNS_BETWEEN))
    down = min((height or 1_000) - 2, ranks * _ROWS_A_RANK)
    if across < files * (node_width + 2) or down < 3 * ranks or moment.shown("⠁") != "⠁":
        return []
    corners = [(round(x * across), round(y * down)) for x, y in graph.places]
    dots: defaultdict[tuple[int, int], int] = defaultdict(int)
    for edge in graph.edges:
        (x0, y0), (x1, y1) = (
            (2 * corners[at][0] + node_width, 4 * corners[at][1] + 3) for at in edge
        )
        length = max(abs(x1 - x0), abs(y1 - y0))
        for step in range(length):
            x, y = round(x0 + (x1 - x0) * step / length), round(y0 + (y1 - y0) * step / length)
            dots[x // 2, y // 4] |= _DOTS[x % 2][y % 4]
    lines = []
    for row in range(down + 2):
        masks = [dots[column, row] for column in range(across + node_width)]
        behind = "".join([chr(_BLANK + each) if each else " " for each in masks])
        line = Text()
        for (left, top), node in sorted(zip(corners, nodes, strict=True), key=lambda each: each[0]):
            if 0 <= row - top < 2:
                label = centred(node[row - top], max(each.cell_len for each in node) + 2)
                line.append(
                    behind[line.cell_len : left + (node_width - label.cell_len) // 2], INDEX
                )
                line.append(label)
        lines.append(line.append(behind[line.cell_len :], INDEX))
    return lines


def _steps(places: list[float]) -> int:
    """How many times the least distance between two of them goes into the whole."""
    distances = [abs(a - b) for a in places for b in places if a != b]
    return round(1 / min(distances)) if distances else 0
