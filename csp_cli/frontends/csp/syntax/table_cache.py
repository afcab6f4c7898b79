"""Keeps Lark's parse tables between runs, since working them out takes longer than most solves.

The tables are a pickle, and loading a pickle can run code. So they are kept only where nobody
else can write, and a cache that is missing, damaged or read-only only makes the run slower.
"""

import os
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from tempfile import mkstemp

import lark

_WRITABLE_BY_OTHERS = 0o022
_CHECKSUM_BYTES = 4


def cached_parser(grammar: str, build: Callable[[], lark.Lark]) -> lark.Lark:
    """The parser that `build` makes from the grammar, or a saved copy of it."""
    path = _cache_file(grammar)
    if path is None:
        return build()
    # Unpickling can raise nearly anything, as when another release of csp wrote the file.
    with suppress(Exception):
        if saved := _load(path):
            return saved
    parser = build()
    with suppress(OSError):
        _store(parser, path)
    return parser


def _cache_file(grammar: str) -> Path | None:
    base = Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", ""))
    try:
        directory = (base if base.is_absolute() else Path.home() / ".cache") / "csp-cli"
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not _is_private(directory.stat()):
            return None
    except (OSError, RuntimeError):  # The latter means that there is no home directory.
        return None
    versions = f"{lark.__version__}-{sys.implementation.cache_tag}"
    return directory / f"tables-{_checksum(grammar.encode()).hex()}-{versions}"


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return True
    return status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS


def _load(path: Path) -> lark.Lark | None:
    with path.open("rb") as file:
        if not _is_private(os.fstat(file.fileno())):
            return None
        checksum, tables = file.read(_CHECKSUM_BYTES), file.read()
    return lark.Lark.load(BytesIO(tables)) if checksum == _checksum(tables) else None


def _store(parser: lark.Lark, path: Path) -> None:
    """Write under another name and then rename, so that no run sees half a file."""
    saved = BytesIO()
    parser.save(saved)
    handle, draft = mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(_checksum(saved.getvalue()) + saved.getvalue())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES)
