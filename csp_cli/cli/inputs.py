"""Standard input and named pipes, which may keep a reader waiting for ever."""

import os
import stat
import sys
from io import FileIO
from pathlib import Path
from threading import Thread

import click

from csp_cli import Source
from csp_cli.model.budget import Budget
from csp_cli.model.errors import ModelError
from csp_cli.model.limits import MAX_FILE_BYTES

STANDARD_INPUT = "-"
WAITING = "waiting for input"

_SECONDS_BETWEEN_CHECKS = 0.05
_CHUNK_BYTES = 2**16


def model_files(files: tuple[str, ...]) -> tuple[str, ...]:
    """The files named, or standard input if none is and something is piped in."""
    if files.count(STANDARD_INPUT) > 1:
        raise click.UsageError("standard input ('-') can be read only once")
    if not files and (sys.stdin is None or sys.stdin.isatty()):
        raise click.UsageError("no model: name a file, or try 'csp example zebra | csp solve'")
    return files or (STANDARD_INPUT,)


def solution_file(file: str, files: tuple[str, ...]) -> str:
    if file == STANDARD_INPUT and STANDARD_INPUT in files:
        raise click.UsageError("the model and the solution cannot both come from standard input")
    return file


def source(file: str, budget: Budget) -> str | Source:
    """What to hand the API: the contents of a stream, or the name of an ordinary file."""
    if file == STANDARD_INPUT:
        return Source("<stdin>", _read(0, "standard input", budget))
    return Source(file, _read(file, file, budget)) if _is_pipe(file) else file


def _is_pipe(file: str) -> bool:
    try:
        return stat.S_ISFIFO(Path(file).stat().st_mode)
    except OSError:
        return False  # The API says what is wrong with it.


def _read(file: int | str, name: str, budget: Budget) -> bytes:
    """Read in another thread, so that this one can watch the budget on any platform."""
    outcome: list[bytes | Exception] = []

    def read() -> None:
        try:
            # Unbuffered, because a thread left waiting must hold no lock when Python exits.
            with open(file, "rb", buffering=0, closefd=isinstance(file, str)) as stream:
                outcome.append(_contents(stream))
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


def _contents(stream: FileIO) -> bytes:
    """All of it, or of an endless stream, enough for the API to refuse it as too large."""
    data = bytearray()
    while len(data) <= MAX_FILE_BYTES and (chunk := os.read(stream.fileno(), _CHUNK_BYTES)):
        data += chunk
    return bytes(data)
