"""Delimited text, cut into cells. The csv module would not keep their positions."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from csp_cli.frontends.tables.error_values import (
    begins_with_error_value,
    is_shaped_like_error_value,
)

_ENCLOSED = re.compile(r'"[^"]++(?>""[^"]*+)++"')  # with a doubled quote inside


class Cell(NamedTuple):
    """`text` has no quotes or outer blanks. `at` is its offset in the file, and `column` counts
    from 0."""

    text: str
    at: int
    column: int


class NumberCell(Cell):
    """One that was stored as a number, so that its point can only be a decimal point."""

    __slots__ = ()


class Line(NamedTuple):
    """The cells of one row, and the offset at which the next row starts."""

    cells: list[Cell]
    end: int

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text]


class Scanner:
    """In a file that `is_typed`, a line that starts with `#` or `%` is a comment, no cell spans
    lines, and any quotes round a cell are dropped, paired or not."""

    def __init__(self, characters: str, separator: str, is_typed: bool) -> None:
        self._characters, self._separator, self._is_typed = characters, separator, is_typed
        ends = re.escape(separator) + r"\n"
        blanks = rf"[^\S{ends}]*+"
        # A quote that does not enclose a whole cell is an ordinary character, as in `12" pipe`.
        standard = rf'{blanks}"((?:[^"]++|"")*+)"{blanks}(?![^{ends}])|[^{ends}]*+'
        self._cell = re.compile(rf'(?:"[^"\n]*+"|[^{ends}])*+' if is_typed else standard)

    def lines(self, start: int, width: int = 0) -> Iterator[Line]:
        """Each row from an offset on that is not empty. `width` is the header's, once known."""
        characters = self._characters
        while start < len(characters):
            end = characters.find("\n", start)
            written = characters[start : end if end >= 0 else None]
            line = self._with_quotes(start) if '"' in written else self._plain(written, start)
            start = line.end
            if line.filled and not (self._is_typed and _is_comment(written, line, width)):
                yield line

    def _plain(self, written: str, start: int) -> Line:
        cells = []
        for column, piece in enumerate(written.split(self._separator)):
            cells.append(tuple.__new__(Cell, (piece.strip(), start, column)))  # the quickest way
            start += len(piece) + 1
        return Line(cells, start)

    def _with_quotes(self, start: int) -> Line:
        cells: list[Cell] = []
        while match := self._cell.match(self._characters, start):
            if self._is_typed:
                text = match[0].strip()
                is_enclosed = _ENCLOSED.fullmatch(text)
                text = text[1:-1].replace('""', '"') if is_enclosed else text.strip('"')
            else:
                text = match[0] if match[1] is None else match[1].replace('""', '"')
            cells.append(Cell(text.strip(), start, len(cells)))
            start = match.end() + 1
            if not self._characters.startswith(self._separator, match.end()):
                break
        return Line(cells, start)


def _is_comment(written: str, line: Line, width: int) -> bool:
    if not written.lstrip().startswith(("#", "%")) or begins_with_error_value(written):
        return False
    # An error value of an unlisted language is told from a comment by the full row that it starts.
    filled = line.filled
    return not (
        len(line.cells) == width
        and len(filled) > 1
        and is_shaped_like_error_value(filled[0].text)
        and " " not in written.strip()
    )
