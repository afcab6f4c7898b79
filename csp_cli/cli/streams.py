"""The process's standard streams, made safe to write anything to."""

import io
import os
import sys

from csp_cli.report.text import SPELL_OUT


def prepare() -> None:
    """Terminals keep their encoding. Files and pipes get UTF-8, which `csp check` reads back."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # Started with it closed.
            setattr(sys, name, open(os.devnull, "w", -1, "utf-8", SPELL_OUT))  # noqa: PTH123, SIM115
        elif isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors=SPELL_OUT)
    # Under PYTHONUNBUFFERED, which CI often sets, a write that a signal cuts short would be lost.
    if isinstance(getattr(sys.stdout, "buffer", None), io.FileIO):
        out = sys.stdout
        sys.stdout = open(out.fileno(), "w", -1, out.encoding, out.errors, closefd=False)  # noqa: SIM115


def drop_unwritable_output() -> None:
    """After a closed pipe or a full disk, keep Python from trying again, loudly, as it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
