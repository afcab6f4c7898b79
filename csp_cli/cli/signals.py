"""Ctrl-C and SIGTERM as requests to stop and print what was found."""

import _thread
import atexit
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic, sleep

from csp_cli.base.budget import Budget
from csp_cli.cli.exits import Exit

# `timeout` and other wrappers deliver one signal twice, faster than a person can press a key.
_ECHO_SECONDS = 0.05
# After a second Ctrl-C, a run has this long to print what it has found.
_GRACE_SECONDS = 2


@contextmanager
def interrupting(budget: Budget, patient: bool = False) -> Iterator[set[int]]:
    """Let signals interrupt the budget, and yield those that have come.

    Unless it is to be `patient`, Ctrl-C after the first of them ends the process if the block is
    still running a short while later.
    """
    received: set[int] = set()
    first_signal, is_running = inf, True

    def exit_after_grace() -> None:
        sleep(_GRACE_SECONDS)
        if is_running:
            os._exit(Exit.INTERRUPTED)

    def handle(number: int, _frame: object) -> None:
        nonlocal first_signal
        received.add(number)
        if number == signal.SIGINT and not patient and monotonic() - first_signal > _ECHO_SECONDS:
            # `threading` takes locks, which the interrupted code may hold.
            _thread.start_new_thread(exit_after_grace, ())
        first_signal = min(first_signal, monotonic())
        budget.interrupt()

    previous = {each: signal.signal(each, handle) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        is_running = False
        if received:
            # Another Ctrl-C while Python shuts down would replace the exit status.
            atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)
        for number, handler in previous.items():
            signal.signal(number, handler)
