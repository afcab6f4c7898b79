"""Rich, set up so that users' text is only ever text."""

from collections.abc import Iterable
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from csp_cli.report.text import line_width

BOX = box.ROUNDED
BORDER = "dim"
NAME = "cyan"
INDEX = "dim"
VALUE = "bold"


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Leave it to the caller, where Rich would exit."""
        raise BrokenPipeError


def open_console(stream: TextIO) -> Console:
    # Rich heeds a width on a dumb terminal only if it is given a height too.
    return _Console(
        file=stream,
        width=line_width(stream),
        height=25,
        markup=False,
        emoji=False,
        highlight=False,
        force_jupyter=False,
    )


def write_styled(stream: TextIO, pieces: Iterable[tuple[str, str]]) -> None:
    """Write (text, style) pieces, leaving long lines for the terminal to wrap."""
    open_console(stream).print(Text.assemble(*pieces), end="", soft_wrap=True)


def framed_table(headings: Iterable[str | Text], show_header: bool = True) -> Table:
    """A table that folds what is too long for it, and so never hides anything."""
    table = Table(box=BOX, border_style=BORDER, header_style="", show_header=show_header)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    return table


def frame_width(columns: int) -> int:
    """What the borders and padding of a framed table add to the width of its cells."""
    return 3 * columns + 1
