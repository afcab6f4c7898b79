"""Keeps Lark's parse tables between runs, since working them out takes longer than most solves.

The tables are a pickle, and loading a pickle can run code. So they are kept only where nobody
else can write, and a cache that is missing, damaged or read-only only makes the run slower.
"""

import os
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import mkstemp

import lark

_WRITABLE_BY_OTHERS = 0o022
_CHECKSUM_BYTES = 4


def cached_parser(grammar: str, build: Callable[[str | bool], lark.Lark]) -> lark.Lark:
    """The parser that `build` makes, given a value for Lark's `cache` option."""
    with suppress(OSError, RuntimeError):  # Path.home raises the latter.
        directory = _cache_directory()
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
        if _is_private(directory):
            versions = f"{lark.__version__}-{sys.implementation.cache_tag}"
            path = directory / f"grammar-{_checksum(grammar.encode()).hex()}-{versions}"
            return build(str(path)) if _is_intact(path) else _build_and_store(build, path)
    return build(False)


def _cache_directory() -> Path:
    base = Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", ""))
    return (base if base.is_absolute() else Path.home() / ".cache") / "csp-cli"


def _is_private(path: Path) -> bool:
    if sys.platform == "win32":
        return True
    status = path.stat()
    return status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS


def _is_intact(path: Path) -> bool:
    if not path.is_file() or not _is_private(path):
        return False
    data = path.read_bytes()
    tables, checksum = data[:-_CHECKSUM_BYTES], data[-_CHECKSUM_BYTES:]
    return bool(tables) and _checksum(tables) == checksum


def _build_and_store(build: Callable[[str | bool], lark.Lark], path: Path) -> lark.Lark:
    """Lark writes in place, so it is given a file of its own, which is renamed when whole."""
    handle, name = mkstemp(dir=path.parent)
    os.close(handle)
    draft = Path(name)
    try:
        parser = build(name)
        with suppress(OSError):
            tables = draft.read_bytes()
            draft.write_bytes(tables + _checksum(tables))
            draft.replace(path)
        return parser
    finally:
        draft.unlink(missing_ok=True)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES)
