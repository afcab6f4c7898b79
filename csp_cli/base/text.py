"""Files as people save them, turned into clean text that knows its own lines."""

import re
import unicodedata
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from csp_cli.base.encodings import LEGACY_ENCODING, is_binary, marked_encoding
from csp_cli.base.errors import Location, ModelError
from csp_cli.base.file_kinds import wrong_file
from csp_cli.base.files import check_size
from csp_cli.base.source import Source

_LINE_ENDS = ("\r\n", "\r", "\x85", "\u2028", "\u2029")


class Text:
    """Decoded characters, in NFC, with a line feed for every kind of line end."""

    def __init__(self, source: Source, first_line: int = 1) -> None:
        self.name = source.name
        self._lines_before = first_line - 1
        characters, self.encoding = _decoded(source)
        self.characters = _cleaned(characters)

    @cached_property
    def _lines(self) -> list[str]:
        return self.characters.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate([len(line) + 1 for line in self._lines], initial=0))

    @cached_property
    def has_decimals(self) -> bool:
        """Whether a point in some number can only be a decimal point, as that of 1.000 cannot."""
        return bool(re.search(r"[0-9]\.(?!000\b)[0-9]|\b0\.0", self.characters))

    def location(self, offset: int) -> Location:
        line = bisect_right(self._line_starts, offset)
        column = offset - self._line_starts[line - 1] + 1
        fields = self.name, self._lines_before + line, column, self._lines[line - 1]
        return tuple.__new__(Location, fields)  # A third of the cost of its own constructor.

    def error(self, offset: int, message: str, hint: str | None = None) -> ModelError:
        return ModelError(message, self.location(offset), hint)


def _decoded(source: Source) -> tuple[str, str]:
    """The characters, and the encoding that they were found to be in."""
    check_size(source)
    data = source.data
    decoded = (data, "UTF-8") if isinstance(data, str) else _decoded_bytes(source.name, data)
    if decoded is None or is_binary(decoded[0]):
        raise wrong_file(source.name, "binary")
    return decoded


def _decoded_bytes(name: str, data: bytes) -> tuple[str, str] | None:
    if encoding := marked_encoding(data):
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError as error:
            line = _cleaned(data[: error.start].decode(encoding, "replace")).count("\n") + 1
            raise ModelError(
                f"'{name}' is marked as {encoding}, but this line is not valid {encoding}",
                Location(name, line, 1, ""),
                "save it again as UTF-8",
            ) from None
    for encoding in ("UTF-8", LEGACY_ENCODING):
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return None


def _cleaned(characters: str) -> str:
    # Joining files leaves byte-order marks in the middle, and DOS leaves Ctrl-Z at the end.
    characters = characters.replace("\ufeff", "").removesuffix("\x1a")
    for line_end in _LINE_ENDS:
        characters = characters.replace(line_end, "\n")
    return unicodedata.normalize("NFC", characters)
