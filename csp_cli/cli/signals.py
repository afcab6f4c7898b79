"""Ctrl-C and SIGTERM as requests to stop and print what was found."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

from csp_cli.cli.exits import Exit
from csp_cli.model.budget import Budget

# `timeout` and other wrappers deliver one signal twice, faster than a person can press a key.
_ECHO_SECONDS = 0.05


@contextmanager
def interrupting(budget: Budget, patient: bool = False) -> Iterator[set[int]]:
    """Let signals interrupt the budget, and yield those that have come.

    Ctrl-C after the first of them ends the process at once, unless it is to be `patient`.
    """
    received: set[int] = set()
    first_signal = inf

    def handle(number: int, _frame: object) -> None:
        nonlocal first_signal
        received.add(number)
        if number == signal.SIGINT and not patient and monotonic() - first_signal > _ECHO_SECONDS:
            os._exit(Exit.INTERRUPTED)
        first_signal = min(first_signal, monotonic())
        budget.interrupt()

    previous = {each: signal.signal(each, handle) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
