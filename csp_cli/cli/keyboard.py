"""Single keys from the terminal itself, since the model may have come on standard input."""

import os
import re
import select
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

import click

from csp_cli.base.budget import Budget, Stopped

# An escape sequence, or any one character.
_KEY = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|O.)|.", re.S)
_LEFT = ("\x1b[D", "\x1bOD", "\xe0K", "\x00K", "\x1b[A", "\x1bOA", "\x7f", "\b", "b")
_QUIT = ("q", "\x1b", "\x03", "\x04")
_SECONDS_BETWEEN_CHECKS = 0.05


class Keyboard:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._waiting: deque[str] = deque()
        self._terminal = -1

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Keys are kept, and not echoed, even while the screen is being drawn."""
        if sys.platform == "win32":  # Its console does both anyway.
            yield
            return
        import termios

        self._terminal = os.open(os.ttyname(sys.stdout.fileno()), os.O_RDONLY | os.O_NOCTTY)
        before, mode = termios.tcgetattr(self._terminal), termios.tcgetattr(self._terminal)
        mode[3] &= ~(termios.ECHO | termios.ICANON)
        mode[6][termios.VMIN], mode[6][termios.VTIME] = 1, 0
        termios.tcsetattr(self._terminal, termios.TCSANOW, mode)
        try:
            yield
        finally:
            termios.tcsetattr(self._terminal, termios.TCSAFLUSH, before)
            os.close(self._terminal)

    def read(self) -> str:
        """The next key, or "back" for any that means that. Raises Stopped for one that quits."""
        while not self._waiting:
            self._budget.check()
            self._waiting.extend(self._typed())
        if (key := self._waiting.popleft()) in _QUIT:
            raise Stopped("interrupt")
        return "back" if key in _LEFT else key

    def _typed(self) -> list[str]:
        try:
            if sys.platform == "win32":
                return [click.getchar()]
            if not select.select([self._terminal], [], [], _SECONDS_BETWEEN_CHECKS)[0]:
                return []
            return _KEY.findall(os.read(self._terminal, 1 << 16).decode(errors="replace")) or ["q"]
        except (KeyboardInterrupt, EOFError, OSError):
            return ["q"]
