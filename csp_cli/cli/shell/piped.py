"""Commands from a pipe or a file, each taken as soon as its line is whole."""

import codecs
import io
import sys
from collections.abc import Iterator
from typing import cast

from csp_cli.language.source import LEGACY_ENCODING


def piped_lines() -> Iterator[str]:
    if sys.stdin is None:
        return
    stream = sys.stdin.buffer
    is_wide = cast("io.BufferedReader", stream).peek(2)[:2] in (
        codecs.BOM_UTF16_LE,
        codecs.BOM_UTF16_BE,
    )
    encoding, errors = ("utf-16", "replace") if is_wide else ("utf-8-sig", "surrogateescape")
    for line in io.TextIOWrapper(stream, encoding, errors):
        try:
            line.encode()
        except UnicodeEncodeError:
            line = line.encode(errors="surrogateescape").decode(LEGACY_ENCODING, "replace")
        yield line.rstrip("\n")
