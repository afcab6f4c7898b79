"""Settings for a process that csp has to itself."""

from cython.cimports.csp_cli.kernel.state.new_handler import exit_instead, map_blocks_from


def exit_when_exhausted(message: bytes, status: int) -> None:
    """From now on, end the process with this message and status where C++ cannot allocate.

    Much of the kernel could not pass an exception on, and would abort.
    """
    exit_instead(message, status)


def return_large_blocks() -> None:
    """Give back what a growing vector leaves behind. glibc would keep it once it has seen some."""
    map_blocks_from(1 << 20)
