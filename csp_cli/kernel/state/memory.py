"""Running out of memory in C++, where much of the kernel could not pass an exception on."""

from cython.cimports.csp_cli.kernel.state.new_handler import exit_instead


def exit_when_exhausted(message: bytes, status: int) -> None:
    """From now on, end the process with this message and status, where it would abort."""
    exit_instead(message, status)
