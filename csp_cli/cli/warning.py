"""What a command does about the warnings of the model that it has read."""

import sys
from collections.abc import Sequence
from contextlib import suppress

from csp_cli.base.errors import ModelWarning


def announce(warnings: Sequence[ModelWarning], strict: bool) -> None:
    """Print them. With `strict` they are errors, and the last is raised to end the run."""
    if not warnings:
        return
    from csp_cli.report.errors import write_warnings

    with suppress(OSError):  # With nowhere to say it, the answer is still wanted.
        write_warnings(sys.stderr, warnings[:-1] if strict else warnings, strict)
    if strict:
        raise warnings[-1].as_error()
