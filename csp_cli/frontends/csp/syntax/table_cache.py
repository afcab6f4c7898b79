"""Keeps Lark's parse tables between runs, since working them out takes longer than most solves.

The tables are a pickle, and loading a pickle can run code. So they are kept only where nobody
else can write, and a cache that is missing, damaged or read-only only makes the run slower.
"""

import os
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from tempfile import mkstemp
from typing import Any, NamedTuple

import lark
from lark.parsers.lalr_analysis import Reduce, Shift

from csp_cli.base.files import user_folder

_WRITABLE_BY_OTHERS = 0o022
_CHECKSUM_BYTES = 4


class Tables(NamedTuple):
    """What Lark makes of a grammar. Its own way to save that takes ten times as long to load."""

    parse_table: Any
    callbacks: dict[Any, Any]  # by rule
    patterns: dict[str, str]  # by terminal


class _Pickler(pickle.Pickler):
    """Lark tells its two actions apart by identity."""

    def persistent_id(self, value: object) -> bool | None:
        return value is Shift if value is Shift or value is Reduce else None


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, is_shift: bool) -> object:
        return Shift if is_shift else Reduce


def cached_tables(grammar: str, build: Callable[[], Tables]) -> Tables:
    """The tables that `build` makes from the grammar, or a saved copy of them."""
    path = _cache_file(grammar)
    if path is None:
        return build()
    # Unpickling can raise nearly anything, as when another release of csp wrote the file.
    with suppress(Exception):
        if saved := _load(path):
            return saved
    tables = build()
    with suppress(OSError):
        _store(tables, path)
    return tables


def _cache_file(grammar: str) -> Path | None:
    try:
        directory = user_folder("XDG_CACHE_HOME", ".cache")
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


def _load(path: Path) -> Tables | None:
    with path.open("rb") as file:
        if not _is_private(os.fstat(file.fileno())):
            return None
        checksum, tables = file.read(_CHECKSUM_BYTES), file.read()
    return _Unpickler(BytesIO(tables)).load() if checksum == _checksum(tables) else None


def _store(tables: Tables, path: Path) -> None:
    """Write under another name and then rename, so that no run sees half a file."""
    saved = BytesIO()
    _Pickler(saved).dump(tables)
    handle, draft = mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(_checksum(saved.getvalue()) + saved.getvalue())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES)
