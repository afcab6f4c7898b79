"""The budget of a command, which may do what a library must not."""

import gc
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from csp_cli.base.budget import Budget, Progress
from csp_cli.cli.exits import Exit
from csp_cli.kernel.state.memory import exit_when_exhausted, return_large_blocks

# A collection would take a noticeable time over this many new objects.
_MANY_OBJECTS = 200_000
# What is frozen is never freed, so it is only what is built first: the model, and its propagators.
_MOST_FREEZES = 3


class ProcessBudget(Budget):
    """A budget that has the process to itself, and so can use its signals and its collector.

    A large model is built in passes of a second or more. A signal ends one wherever it has got to.
    """

    def __init__(self, time_limit: float | None, on_progress: Callable[[Progress], None]) -> None:
        super().__init__(time_limit, on_progress)
        self._is_building = False
        self._freezes = 0
        exit_when_exhausted(b"csp: error: out of memory\nhint: try a smaller model\n", Exit.ERROR)
        return_large_blocks()

    @contextmanager
    def building(self, collecting: bool = False) -> Iterator[None]:
        if self._is_building:
            with super().building(collecting):
                yield
            return
        with super().building(collecting), self._alarm():
            try:
                self._is_building = True
                self.check()
                yield
            finally:
                self._is_building = False
                if gc.get_count()[0] > _MANY_OBJECTS and self._freezes < _MOST_FREEZES:
                    self._freezes += 1
                    gc.freeze()

    def interrupt(self) -> None:
        """Only for a signal handler, as it may raise Stopped."""
        super().interrupt()
        self._stop_if_building()

    def _stop_if_building(self, *_: object) -> None:
        if self._is_building and not _is_starting_a_thread():
            # Only once: the exception may land where `building` cannot tidy up after it.
            self._is_building = False
            self.check()
            self._is_building = True

    @contextmanager
    def _alarm(self) -> Iterator[None]:
        if self._time_limit is None or sys.platform == "win32":
            yield
            return
        # The handler stays, in case the alarm has rung and is yet to be heard.
        signal.signal(signal.SIGALRM, self._stop_if_building)
        signal.setitimer(signal.ITIMER_REAL, min(max(self._time_limit - self.seconds, 1e-3), 1e6))
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


def _is_starting_a_thread() -> bool:
    """An exception in `Thread.start` makes the new thread print a traceback. A check will come."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code.co_qualname != "Thread.start":
        frame = frame.f_back
    return frame is not None
