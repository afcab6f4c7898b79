"""Reading a file whole, and writing one so that it is never found half written."""

import errno
import os
from contextlib import suppress
from typing import TYPE_CHECKING

from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import is_flatzinc, is_xcsp3
from csp_cli.base.limits import MAX_FILE_BYTES, MAX_FLATZINC_BYTES
from csp_cli.base.source import FileSource, Source

if TYPE_CHECKING:
    from pathlib import Path


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read a file, or raise a ModelError that says why it cannot be read."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
            data = file.read(MAX_FILE_BYTES + 1)
            if len(data) > MAX_FILE_BYTES:
                data += file.read(size_limit(Source(name, data)) - MAX_FILE_BYTES)
    except FileNotFoundError:
        raise ModelError(f"there is no file '{name}'", hint="check the path") from None
    except OSError as error:
        if os.path.isdir(name):  # noqa: PTH112 (Path.is_dir can raise)
            raise ModelError(f"'{name}' is a directory", hint="name a file inside it") from None
        raise ModelError(f"cannot read '{name}': {error.strerror or error}") from None
    except ValueError:
        raise ModelError(f"{name!r} is not a possible file name") from None
    check_size(source := FileSource(name, data))
    return source


def check_size(source: Source) -> None:
    if len(source.data) > MAX_FILE_BYTES and len(source.data) > (limit := size_limit(source)):
        raise ModelError(f"'{source.name}' is larger than the limit of {limit >> 20} MiB")


def size_limit(opening: Source) -> int:
    """For the file that begins so."""
    return MAX_FLATZINC_BYTES if is_flatzinc(opening) or is_xcsp3(opening) else MAX_FILE_BYTES


def write_whole(path: str | os.PathLike[str], text: str | bytes) -> None:
    """Replace a file whole or not at all. A link, and the file's permissions, are kept."""
    name = os.fspath(path)
    try:
        data = text if isinstance(text, bytes) else _encoded(text)
        _write(system_name(name), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ModelError(f"cannot write '{name}': {error.strerror or error}") from None


def check_writable(name: str) -> None:
    """Raise now what `write_whole` would raise later."""
    from pathlib import Path

    try:
        target = Path(os.path.realpath(system_name(name)))
        if target.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        draft = target.with_name(_draft_name())
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise ModelError(f"cannot write '{name}': {error.strerror or error}") from None


def user_folder(variable: str, under_home: str) -> "Path":
    """Ours in the folder that an XDG variable names. With no home, it raises RuntimeError."""
    from pathlib import Path

    base = Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else variable, ""))
    folder = (base if base.is_absolute() else Path.home() / under_home) / "csp-cli"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def is_same_file(first: str, second: str) -> bool:
    try:
        return os.path.samestat(os.stat(first), os.stat(second))  # noqa: PTH116
    except (OSError, ValueError):
        return False


def _draft_name() -> str:
    return f".csp-{os.urandom(6).hex()}.tmp"


def _encoded(text: str) -> bytes:
    return text.replace("\n", os.linesep).encode(errors="backslashreplace")


def system_name(name: str) -> str:
    """A model is UTF-8 in any locale, and so is a name from it that the locale cannot spell."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode(errors="surrogateescape"))
    return name


def _write(name: str, data: bytes) -> None:
    from pathlib import Path

    if name.endswith(("/", os.sep)):  # Path would drop it, and make a file.
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if (
        Path(name).exists() and not Path(name).is_file()
    ):  # A device or a pipe is not ours to replace.
        Path(name).write_bytes(data)
        return
    target = Path(os.path.realpath(name))
    if target.exists() and not os.access(target, os.W_OK):  # A rename would pay it no heed.
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(_draft_name())
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o7777)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
