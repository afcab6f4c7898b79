"""Every way that a run can fail, as one message and an exit status."""

import errno
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import click

from csp_cli.base.errors import Location, ModelError, SolverFault
from csp_cli.cli.exits import Exit

_ASK_FOR_REPORT = "this is a bug in csp, not in the model; please report it with the model"


def report_failure(failure: Exception, arguments: Sequence[str] = ()) -> Exit:
    match failure:
        case BrokenPipeError():
            return Exit.CLOSED_PIPE
        case OSError(errno=errno.EINVAL, filename=None) if sys.platform == "win32":
            return Exit.CLOSED_PIPE  # That is how Windows reports one.
        case click.Abort():
            return Exit.INTERRUPTED
        case click.exceptions.NoArgsIsHelpError():
            failure.show()
        case click.UsageError():
            from csp_cli.cli.usage_hints import explained

            message, hint = explained(failure, arguments)
            _say(message, hint=hint)
        case ModelError():
            _say(failure.message, failure.location, failure.hint)
        case MemoryError():
            failure.__traceback__ = None  # Its frames hold the memory that the message needs.
            _say("out of memory", hint="try a smaller model, or a format that streams solutions")
        case OSError(filename=None):
            _say(f"cannot write the output: {failure.strerror or failure}")
        case OSError():
            _say(f"{failure.filename}: {failure.strerror}")
        case SolverFault():
            _say(f"the solver went wrong: {failure}", hint=_ASK_FOR_REPORT)
            return Exit.FAULT
        case _:
            _say(f"internal fault: {_described(failure)}", hint=_ASK_FOR_REPORT)
            return Exit.FAULT
    return Exit.ERROR


def _say(message: str, location: Location | None = None, hint: str | None = None) -> None:
    from csp_cli.report.errors import write_error

    with suppress(OSError):  # With nowhere to say it, the exit status must still be right.
        write_error(sys.stderr, message, location, hint)


def _described(failure: Exception) -> str:
    """The exception and where it was raised: the part of a traceback that a bug report needs."""
    from traceback import extract_tb

    frame = extract_tb(failure.__traceback__)[-1]
    file = frame.filename.rpartition(os.sep)[2]
    return f"{type(failure).__name__}: {failure} ({file}, line {frame.lineno})"
