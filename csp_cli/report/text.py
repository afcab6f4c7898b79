"""Users' text made harmless, and measured in terminal columns."""

import codecs
import os
import unicodedata
from typing import TextIO

from csp_cli.base.encodings import as_typed

_DEFAULT_WIDTH = 100
_TAB = "    "
# Several scripts need these to spell words, and they cannot move the cursor.
_JOINERS = "\u200c\u200d"
_ASCII_SIGNS = {"≠": "!=", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "…": "..."}

# The name of an error handler, for a stream whose encoding lacks some characters.
SPELL_OUT = "csp-spell-out"


def printable(text: str) -> str:
    """The text on one line, with whatever a terminal would act on spelled out, as in `\\x1b`."""
    return text if text.isprintable() else "".join(map(_printable_character, as_typed(text)))


def as_shown(text: str, stream: TextIO) -> str:
    """As the stream will write it, which is what a layout must measure."""
    encoding = stream.encoding or "utf-8"
    return text if text.isascii() else text.encode(encoding, SPELL_OUT).decode(encoding)


def display_width(text: str) -> int:
    """The columns that printable text takes up."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def align_left(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))


def align_right(text: str, width: int) -> str:
    return " " * (width - display_width(text)) + text


def line_width(stream: TextIO) -> int:
    """The columns of the stream's terminal. COLUMNS overrides it."""
    if (columns := os.environ.get("COLUMNS", "")).isdecimal() and int(columns):
        return int(columns)
    try:
        return os.get_terminal_size(stream.fileno()).columns or _DEFAULT_WIDTH
    except OSError:
        return _DEFAULT_WIDTH


def _printable_character(character: str) -> str:
    if character.isprintable() or character in _JOINERS or unicodedata.category(character) == "Zs":
        return character
    return _TAB if character == "\t" else character.encode("unicode_escape").decode()


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join([_ASCII_SIGNS.get(each) or ascii(each)[1:-1] for each in lacking]), error.end


codecs.register_error(SPELL_OUT, _spell_out)
