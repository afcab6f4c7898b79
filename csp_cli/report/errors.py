"""An error as a compiler prints it: the place, the line with a caret, and a hint."""

from typing import TextIO

from csp_cli.model.errors import Location
from csp_cli.report.text import as_shown, display_width, line_width, printable

_INDENT = "  "
_CUT = "..."
_LEAST_ROOM = 20


def write_error(
    stream: TextIO, message: str, location: Location | None = None, hint: str | None = None
) -> None:
    pieces = [
        (f"{printable(str(location or 'csp'))}: ", "bold"),
        ("error: ", "bold red"),
        (f"{printable(message)}\n", "bold"),
    ]
    if location and location.source_line.strip():
        room = max(line_width(stream) - len(_INDENT) - 1, _LEAST_ROOM)
        before, after = _excerpt(location, room, stream)
        pieces.append((f"{_INDENT}{before}{after}\n", ""))
        pieces.append((f"{_INDENT}{' ' * display_width(before)}^\n", "bold red"))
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
