"""How far a step of the build has come."""

import sys
from threading import Lock
from time import monotonic

# A step that ends sooner, as when nothing has changed, says nothing.
_SILENT_SECONDS = 1.5
_SECONDS_BETWEEN_LINES = 10


class Progress:
    """One line that is rewritten on a terminal, and a line now and then in a log."""

    def __init__(self, doing: str, total: int) -> None:
        self._doing, self._total, self._done = doing, total, 0
        self._next_line = monotonic() + _SILENT_SECONDS
        self._has_spoken = False
        self._lock = Lock()

    def advance(self) -> None:
        with self._lock:
            self._done += 1
            is_last, is_terminal = self._done == self._total, sys.stderr.isatty()
            if monotonic() < self._next_line and not (is_last and self._has_spoken):
                return
            self._has_spoken = True
            self._next_line = monotonic() + (0 if is_terminal else _SECONDS_BETWEEN_LINES)
            end = "\r" if is_terminal and not is_last else "\n"
            sys.stderr.write(f"{self._doing}: {self._done} of {self._total} modules{end}")
            sys.stderr.flush()
