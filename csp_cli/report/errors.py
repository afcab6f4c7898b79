"""An error or a warning as a compiler prints it: the place, the line with a caret, and a hint."""

from collections.abc import Sequence
from typing import TextIO

from csp_cli.base.errors import Location, ModelWarning
from csp_cli.report.text import as_shown, display_width, line_width, printable

_INDENT = "  "
_CUT = "..."
_LEAST_ROOM = 20
_MOST_WARNINGS = 100
_STYLES = {"error": "bold red", "warning": "bold yellow"}


def write_error(
    stream: TextIO, message: str, location: Location | None = None, hint: str | None = None
) -> None:
    _write(stream, "error", message, location, hint)


def write_warnings(stream: TextIO, warnings: Sequence[ModelWarning], strict: bool = False) -> None:
    """With `strict`, they are called errors."""
    severity = "error" if strict else "warning"
    for warning in warnings[:_MOST_WARNINGS]:
        _write(stream, severity, *warning)
    if len(warnings) > _MOST_WARNINGS:
        _write(stream, severity, f"and {len(warnings) - _MOST_WARNINGS:,} more", None, None)
    stream.flush()


def _write(
    stream: TextIO, severity: str, message: str, location: Location | None, hint: str | None
) -> None:
    pieces = [
        (f"{printable(str(location or 'csp'))}: ", "bold"),
        (f"{severity}: ", _STYLES[severity]),
        (f"{printable(message)}\n", "bold"),
    ]
    if location and location.source_line.strip():
        room = max(line_width(stream) - len(_INDENT) - 1, _LEAST_ROOM)
        before, after = _excerpt(location, room, stream)
        pieces.append((f"{_INDENT}{before}{after}\n", ""))
        pieces.append((f"{_INDENT}{' ' * display_width(before)}^\n", _STYLES[severity]))
    if hint:
        pieces += [("hint: ", "bold cyan"), (f"{printable(hint)}\n", "")]

    if stream.isatty():
        from csp_cli.report.terminal.console import write_styled

        write_styled(stream, pieces)
    else:
        stream.write("".join(text for text, _style in pieces))


def _excerpt(location: Location, room: int, stream: TextIO) -> tuple[str, str]:
    """The line before the caret and from it on, cut to fit `room` columns together."""
    line, caret = location.source_line.rstrip("\r\n"), max(location.column - 1, 0)
    before = as_shown(printable(line[max(caret - room - 1, 0) : caret]), stream)
    after = as_shown(printable(line[caret : caret + room + 1]), stream)
    room_before = max(room // 2, room - display_width(after))
    before = _shortened(before[::-1], room_before)[::-1]
    return before, _shortened(after, room - display_width(before))


def _shortened(text: str, room: int) -> str:
    if display_width(text) <= room:
        return text
    text = text[:room]
    while display_width(text) > room - len(_CUT):
        text = text[:-1]
    return text + _CUT
