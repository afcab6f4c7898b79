"""Which encoding some input is in."""

import codecs
import re

LEGACY_ENCODING = "Windows-1252"

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_BINARY_CHARACTERS = "\0\1\2\3\4\5\6"


def marked_encoding(data: bytes) -> str | None:
    """The one that a byte-order mark declares."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def is_binary(characters: str) -> bool:
    return any(each in characters for each in _BINARY_CHARACTERS)


def as_typed(text: str) -> str:
    """With the bytes that the locale could not read, as under LANG=C, read as a file's would be."""
    return text if text.isascii() else re.sub("[\udc80-\udcff]+", _reread, text)


def _reread(match: re.Match[str]) -> str:
    data = match[0].encode(errors="surrogateescape")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(LEGACY_ENCODING, "replace")
