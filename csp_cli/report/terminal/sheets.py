"""Solutions one after another, each in tables of its own."""

from collections.abc import Sequence
from math import prod

from rich.console import Console
from rich.text import Text

from csp_cli.model.model import Declaration, Solution
from csp_cli.report.formats.plain import solution_lines
from csp_cli.report.shown import side_by_side
from csp_cli.report.terminal.arrays import array_table, column_table
from csp_cli.report.terminal.by_value import Groups, by_value_table
from csp_cli.report.terminal.scalars import scalar_table

# Nobody reads more than this as tables, and Rich draws it in under a second.
_MOST_CELLS = 10_000
_MOST_GRIDS = 200
_MOST_COLUMNS = 6


class Sheets:
    def __init__(
        self,
        console: Console,
        shown: Sequence[Declaration],
        numbered: bool,
        groups: Groups,
        drawn: bool = True,
    ) -> None:
        self._groups, self._shown = groups, shown
        grouped = {x.name for members in groups.values() for x in members}
        self._console = console
        self._numbered = numbered
        self._count = 0
        self._arrays = [each for each in shown if each.ranges and each.cells]
        self._scalars = [
            each for each in shown if not (each.ranges and each.cells) and each.name not in grouped
        ]
        cells = sum(len(each.cells) for each in shown)
        grids = sum(prod(map(len, each.ranges[:-2])) for each in self._arrays) + 1
        self._most_drawn = min(_MOST_CELLS // cells, _MOST_GRIDS // grids) if cells and drawn else 0

    def add(self, solution: Solution) -> None:
        self._count += 1
        if self._count > self._most_drawn:
            heading = f"\nSolution {self._count}\n" if self._numbered else ""
            self._console.file.write(heading + solution_lines(solution, self._shown))
            return
        if self._numbered:
            self._console.print(Text(f"Solution {self._count}", "bold"))
        width = self._console.width
        if self._groups:
            self._console.print(by_value_table(self._groups, solution))
        if self._scalars:
            self._console.print(scalar_table(self._scalars, solution, width))
        for first, *others in side_by_side(self._arrays):
            if len(first.ranges) == 1 and any(first.over):
                for at in range(0, 1 + len(others), _MOST_COLUMNS):
                    arrays = [first, *others][at : at + _MOST_COLUMNS]
                    self._console.print(column_table(arrays, solution))
            else:
                for array in first, *others:
                    self._console.print(array_table(array, solution[array.name], width))
