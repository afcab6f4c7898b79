"""Reading a file whole, and writing one so that it is never found half written."""

import os
import re
from contextlib import suppress

from csp_cli.model.errors import ModelError
from csp_cli.model.limits import MAX_FILE_BYTES, MAX_FLATZINC_BYTES
from csp_cli.model.source import Source


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read a file, or raise a ModelError that says why it cannot be read."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
            source = Source(name, file.read(_size_limit(name) + 1))
    except FileNotFoundError:
        raise ModelError(f"there is no file '{name}'", hint="check the path") from None
    except OSError as error:
        if os.path.isdir(name):  # noqa: PTH112 (Path.is_dir can raise)
            raise ModelError(f"'{name}' is a directory", hint="name a file inside it") from None
        raise ModelError(f"cannot read '{name}': {error.strerror or error}") from None
    except ValueError:
        raise ModelError(f"{name!r} is not a possible file name") from None
    check_size(source)
    return source


def check_size(source: Source) -> None:
    if len(source.data) > (limit := _size_limit(source.name)):
        raise ModelError(f"'{source.name}' is larger than the limit of {limit >> 20} MiB")


def is_flatzinc(source: Source) -> bool:
    """By its name, or on standard input, by the solve item that ends it."""
    if source.name != "<stdin>" or isinstance(source.data, str):
        return source.name.lower().endswith(".fzn")
    last = source.data[source.data.rfind(b"solve") :]
    return bool(re.fullmatch(rb"solve\s+(::[^;]*)?(satisfy|m(in|ax)imize\s+\w+)\s*;\s*", last))


def _size_limit(name: str) -> int:
    return MAX_FLATZINC_BYTES if name.lower().endswith(".fzn") else MAX_FILE_BYTES


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Write beside the file and then rename. A link, and the file's permissions, are kept."""
    from pathlib import Path

    target = Path(os.path.realpath(path))
    draft = target.with_name(f".csp-{os.urandom(6).hex()}.tmp")
    try:
        if target.exists() and not target.is_file():  # A device or a pipe is not ours to replace.
            target.write_text(text, encoding="utf-8")
            return
        with draft.open("x", encoding="utf-8", errors="backslashreplace") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o7777)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise ModelError(f"cannot write '{os.fspath(path)}': {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
