"""Many solutions in one table, a row for each, drawn as they are found."""

from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from csp_cli.model.expressions import Expression, Variable
from csp_cli.model.model import Declaration, Solution
from csp_cli.model.traversal import degree_of, is_whole
from csp_cli.report.terminal.console import BORDER, BOX, NAME, frame_width
from csp_cli.report.text import align_right, display_width
from csp_cli.report.wording import with_decimal


class Listing:
    """Rich's Table needs every row before it draws one, so here the domains set the widths."""

    @staticmethod
    def suits(shown: Sequence[Declaration], width: int) -> bool:
        """Whether a solution fits on a line, and has no array that needs its indices shown."""
        if not shown or any(len(each.ranges) > 1 or each.is_real for each in shown):
            return False
        if any(any(each.over) or not all(map(_is_plain, each.terms)) for each in shown):
            return False
        return sum(map(_column_width, shown)) + frame_width(len(shown)) <= width

    def __init__(self, console: Console, shown: Sequence[Declaration]) -> None:
        self._console = console
        self._box = BOX.substitute(console.options)
        self._names = [each.name for each in shown]
        self._cell_widths = [_cell_width(each) for each in shown]
        self._widths = [_column_width(each) for each in shown]
        self._padded_widths = [width + 2 for width in self._widths]
        self._opened = False
        with console.capture() as styled:
            self._draw_border(self._box.mid_vertical)
        self._bar = styled.get().rstrip("\n")

    def add(self, solution: Solution) -> None:
        if not self._opened:
            self._open()
        columns = [
            " ".join([align_right(with_decimal(cell), width) for cell in value])
            if isinstance(value, list)
            else with_decimal(value)
            for value, width in zip(solution.values(), self._cell_widths, strict=True)
        ]
        row = f" {self._bar} ".join(map(align_right, columns, self._widths))
        # Past the console, which would take a hundred times as long as the search.
        self._console.file.write(f"{self._bar} {row} {self._bar}\n")

    def close(self) -> None:
        if self._opened:
            self._draw_border(self._box.get_bottom(self._padded_widths))

    def _open(self) -> None:
        self._opened = True
        bar = (self._box.head_vertical, BORDER)
        heading = Text.assemble(bar)
        for name, width in zip(self._names, self._widths, strict=True):
            padding = " " * (width - display_width(name))
            heading += Text.assemble(" ", (name, NAME), padding, " ", bar)
        self._draw_border(self._box.get_top(self._padded_widths))
        self._console.print(heading)
        self._draw_border(self._box.get_row(self._padded_widths, "head"))

    def _draw_border(self, line: str) -> None:
        self._console.print(Text(line, BORDER))


def _column_width(declaration: Declaration) -> int:
    cells = len(declaration.cells) * (_cell_width(declaration) + 1) - 1
    return max(cells, display_width(declaration.name))


def _cell_width(declaration: Declaration) -> int:
    return max(map(_widest_value, declaration.cells), default=0)


def _widest_value(variable: Variable) -> int:
    if variable.enumeration:
        return max(map(display_width, variable.enumeration.members), default=0)
    if variable.boolean:
        return len("false")
    domain = variable.domain
    return max(len(str(domain.min)), len(str(domain.max))) if domain else 0


def _is_plain(term: Expression) -> bool:
    """Whether it is always an integer, so that its bounds give its width."""
    return is_whole(term) and degree_of(term) is not None
