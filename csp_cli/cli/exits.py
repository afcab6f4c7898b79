"""The exit statuses."""

from enum import IntEnum

from csp_cli.base.budget import StopCause


class Exit(IntEnum):
    YES = 0
    NO = 1
    ERROR = 2
    CUT_SHORT = 3
    FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141  # What a shell reports of any tool that SIGPIPE ends.


def exit_for(status: str, stopped_by: StopCause | None) -> Exit:
    """The exit status for the `status` of any command's result."""
    if stopped_by == "interrupt":
        return Exit.INTERRUPTED
    if stopped_by or status == "unknown":
        return Exit.CUT_SHORT
    return Exit.NO if status in ("unsat", "invalid", "nothing") else Exit.YES
