"""Commands from a pipe or a file, each taken as soon as its line is whole."""

import io
import sys
from collections.abc import Iterator
from typing import cast

from csp_cli.base.encodings import as_typed, marked_encoding
from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_FILE_BYTES


def piped_lines() -> Iterator[str]:
    if sys.stdin is None:
        return
    stream = sys.stdin.buffer
    encoding = marked_encoding(cast("io.BufferedReader", stream).peek(4)) or "UTF-8"
    errors = "surrogateescape" if encoding == "UTF-8" else "replace"
    lines = io.TextIOWrapper(stream, encoding, errors)
    while line := lines.readline(MAX_FILE_BYTES + 1):
        if len(line) > MAX_FILE_BYTES:
            raise ModelError(f"a command is longer than the limit of {MAX_FILE_BYTES >> 20} MiB")
        # Joining files leaves byte-order marks in the middle, and DOS leaves Ctrl-Z at the end.
        yield as_typed(line).replace("\ufeff", "").removesuffix("\x1a").removesuffix("\n")
