"""Standard input and named pipes, which may keep a reader waiting for ever."""

import os
import stat
import sys
from io import FileIO

from csp_cli import Source
from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.files import size_limit
from csp_cli.base.limits import MAX_FILE_BYTES

STANDARD_INPUT = "-"
WAITING = "waiting for input"

_SECONDS_BETWEEN_CHECKS = 0.05
_CHUNK_BYTES = 2**16


def model_files(files: tuple[str, ...]) -> tuple[str, ...]:
    """The files named, or standard input if none is and something is piped in."""
    if files.count(STANDARD_INPUT) > 1:
        raise _usage_error("standard input ('-') can be read only once")
    if not files and not is_piped():
        raise _usage_error("no model: name a file, or try 'csp example zebra | csp solve'")
    return files or (STANDARD_INPUT,)


def is_piped() -> bool:
    return sys.stdin is not None and not sys.stdin.isatty()


def solution_file(file: str, files: tuple[str, ...]) -> str:
    if file == STANDARD_INPUT and STANDARD_INPUT in files:
        raise _usage_error("the model and the solution cannot both come from standard input")
    return file


def source(file: str, budget: Budget) -> str | Source:
    """What to hand the API: the contents of a stream, or the name of an ordinary file."""
    if file == STANDARD_INPUT:
        return Source("<stdin>", _read(0, "standard input", budget))
    return Source(file, _read(file, file, budget)) if _is_pipe(file) else file


def _usage_error(message: str) -> Exception:
    import click  # Not at the top, since fzn-csp loads this file too.

    return click.UsageError(message)


def _is_pipe(file: str) -> bool:
    try:
        return stat.S_ISFIFO(os.stat(file).st_mode)  # noqa: PTH116 (pathlib is slow to import)
    except OSError:
        return False  # The API says what is wrong with it.


def _read(file: int | str, name: str, budget: Budget) -> bytes:
    """Read in another thread, so that this one can watch the budget on any platform."""
    from threading import Thread

    outcome: list[bytes | Exception] = []

    def read() -> None:
        try:
            # Unbuffered, because a thread left waiting must hold no lock when Python exits.
            with open(file, "rb", buffering=0, closefd=isinstance(file, str)) as stream:
                outcome.append(_contents(stream, name))
        except OSError as error:
            outcome.append(ModelError(f"cannot read {name}: {error.strerror}"))
        except MemoryError as error:
            outcome.append(error)

    budget.enter(WAITING)
    reader = Thread(target=read, daemon=True)
    reader.start()
    while reader.is_alive():
        budget.check()
        reader.join(_SECONDS_BETWEEN_CHECKS)
    budget.enter("reading")
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]


def _contents(stream: FileIO, name: str) -> bytes:
    """All of it, or of an endless stream, enough for the API to refuse it as too large."""
    data, limit = bytearray(), MAX_FILE_BYTES
    while len(data) <= limit and (chunk := os.read(stream.fileno(), _CHUNK_BYTES)):
        data += chunk
        if len(data) > limit == MAX_FILE_BYTES:
            limit = size_limit(Source(name, bytes(data[:_CHUNK_BYTES])))
    return bytes(data)
