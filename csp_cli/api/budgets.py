"""The budget of one call."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_JOBS


@contextmanager
def limited(budget: Budget | None, time_limit: float | None) -> Iterator[Budget]:
    if time_limit is not None and not time_limit >= 0:
        raise ModelError(f"the time limit must be a number of seconds, not {time_limit}")
    budget = budget or Budget()
    with budget.within(time_limit):
        yield budget


@contextmanager
def interruptible(budget: Budget | None, time_limit: float | None) -> Iterator[Budget]:
    """Under IPython an interrupt stops the call, which then returns what it has."""
    with limited(budget, time_limit) as own, _catching_interrupts(own):
        yield own


def check_limit(limit: int | None) -> None:
    if limit is not None and limit < 1:
        raise ModelError(f"the limit must be at least 1, not {limit}")


def check_jobs(jobs: int) -> None:
    if not 1 <= jobs <= MAX_JOBS:
        raise ModelError(f"the number of jobs must be from 1 to {MAX_JOBS:,}, not {jobs}")


@contextmanager
def _catching_interrupts(budget: Budget) -> Iterator[None]:
    shell = sys.modules.get("IPython")
    if shell is None or shell.get_ipython() is None:
        yield
        return
    import signal
    from threading import current_thread, main_thread

    usual = signal.default_int_handler
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield
        return

    def stop(*_: object) -> None:
        budget.interrupt()
        signal.signal(signal.SIGINT, usual)  # A second interrupt raises.

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
