"""One line on a terminal that says what a long run is doing."""

import os
from fractions import Fraction
from typing import TextIO

from csp_cli.base.budget import Progress
from csp_cli.report.text import line_width, printable

_QUIET_SECONDS = 0.5
_CLEAR_TO_END = "\x1b[K"
# Longer numbers would push the other figures off the line, and take long to spell.
_LARGEST_FIGURE = 10**24


class ProgressLine:
    """Redrawn in place by the working thread. Rich's Live would need a thread of its own."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._can_redraw = stream.isatty() and os.environ.get("TERM") != "dumb"
        self._visible = False

    def show(self, progress: Progress) -> None:
        if self._can_redraw and progress.seconds >= _QUIET_SECONDS:
            # A line that wrapped could not be erased. Two columns are spare for an echoed ^C.
            self._draw(_fitted(progress, line_width(self._stream) - 3))
            self._visible = True

    def erase(self) -> None:
        if self._visible:
            self._draw("")
            self._visible = False

    def _draw(self, text: str) -> None:
        self._stream.write(f"\r{text}{_CLEAR_TO_END}")
        self._stream.flush()


def _fitted(progress: Progress, room: int) -> str:
    """The phase and the time, then as many whole figures as there is room for."""
    line = f"{progress.phase} {progress.seconds:.1f} s"[:room]
    for name, value in progress.figures.items():
        longer = printable(f"{line}  {name.replace('_', ' ')} {_figure(value)}")
        if value is not None and len(longer) <= room:
            line = longer
    return line


def _figure(value: object) -> str:
    if isinstance(value, int):
        return f"{value:,}" if value < _LARGEST_FIGURE else "over 10^24"
    if isinstance(value, tuple):
        return "[" + ", ".join(["?" if term is None else _figure(term) for term in value]) + "]"
    return f"{float(value):.6g}" if type(value) is Fraction and abs(value) < 1e300 else str(value)
