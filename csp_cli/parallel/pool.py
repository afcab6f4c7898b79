"""What the coordinator needs of a worker pool, be it of processes or of Dask workers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any, NamedTuple, Protocol, TypeVar

from csp_cli.model.model import Assignment
from csp_cli.model.race import RaceReport

# The name of a method of `Worker`, and then its arguments.
Task = tuple[Any, ...]
Item = TypeVar("Item")

# After this long without a heartbeat, a worker's tasks are also given to others.
SECONDS_UNTIL_SILENT = 5.0
_LONGEST_STEP_SECONDS = 0.25


class WorkerHandle(Protocol):
    """The coordinator's end of one worker. No method waits for the worker."""

    capacity: int  # how many tasks it may hold at once
    is_gone: bool  # once true, it sends no more outcomes
    silence: "Silence"
    race_report: RaceReport  # as of its last heartbeat

    def send(self, task_id: int, task: Task) -> None: ...

    def cancel(self, task_id: int) -> None:
        """Ask it to stop the task. An outcome still follows."""


class Outcome(NamedTuple):
    worker: WorkerHandle
    task_id: int
    result: Any  # or an exception


class WorkerPool(Protocol):
    """Each task that a worker is sent gets one outcome, unless the worker is gone first.

    The pool itself passes each racer's nogoods on to the others.
    """

    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def workers(self) -> Sequence[WorkerHandle]:
        """Those that may be sent a task now."""

    def outcomes(self, seconds: float) -> list[Outcome]:
        """Wait at most so long for some. Raises Stopped if the whole pool is lost."""

    def exchange(self, best: Assignment | None) -> list[Assignment]:
        """Tell the racers the best solution known, and collect those that they have posted."""

    def close(self) -> None: ...


class Silence:
    """The time since a peer was last heard from.

    A long gap between two readings counts as a short one. This process was then suspended, short
    of CPU or blocked on its output, which says nothing about the peer.
    """

    def __init__(self) -> None:
        self._seconds, self._read_at, self._was_heard = 0.0, monotonic(), False

    def reset(self) -> None:
        """Safe to call from any thread."""
        self._was_heard = True

    @property
    def seconds(self) -> float:
        now = monotonic()
        self._seconds += min(now - self._read_at, _LONGEST_STEP_SECONDS)
        self._read_at = now
        if self._was_heard:
            self._seconds, self._was_heard = 0.0, False
        return self._seconds

    @property
    def is_long(self) -> bool:
        return self.seconds > SECONDS_UNTIL_SILENT


def drained(queue: SimpleQueue[Item], seconds: float = 0) -> Iterator[Item]:
    """What is in the queue, after waiting at most so long for the first item."""
    with suppress(Empty):
        yield queue.get(timeout=seconds)
        for _ in range(queue.qsize()):
            yield queue.get_nowait()
