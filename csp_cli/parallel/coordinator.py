"""Assigns tasks to workers, and gives each task one result, whatever becomes of a worker."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError, SolverFault
from csp_cli.model.race import RaceReport, furthest
from csp_cli.parallel.pool import Task, WorkerHandle, WorkerPool

_MOST_FAILURES = 3
_SECONDS_BETWEEN_CHECKS = 0.05


@dataclass
class _OpenTask:
    task: Task
    holders: list[WorkerHandle] = field(default_factory=list)
    was_sent: bool = False
    # A dying worker may fail a task, be sent it again and then go. That is one failure.
    failed_on: list[WorkerHandle] = field(default_factory=list)


class Coordinator:
    """A task that fails is sent again. One whose worker is silent is copied to another worker.

    The first result closes the task, and any later one is dropped, so nothing is counted twice.
    Silence is not a failure: the worker keeps its tasks, and gets more once it is heard again.
    """

    def __init__(self, pool: WorkerPool, budget: Budget) -> None:
        self.pool, self._budget = pool, budget
        self._task_ids = count()
        self._open: dict[int, _OpenTask] = {}
        # The ids of the tasks that each worker owes an outcome for, cancelled ones included.
        self._held: dict[WorkerHandle, set[int]] = defaultdict(set)
        self.repeated = 0

    @property
    def under_way(self) -> int:
        return len(self._open)

    def submit(self, task: Task) -> None:
        """It is sent by a later call of `assign` or `results`."""
        self._open[next(self._task_ids)] = _OpenTask(task)

    def results(self, waits: bool = True) -> Iterator[tuple[Task, Any]]:
        """Those that are ready, after a short wait. Raises Stopped if a task keeps failing."""
        self._budget.check()
        self.assign()
        finished = []
        for worker, task_id, result in self.pool.outcomes(_SECONDS_BETWEEN_CHECKS * waits):
            if not (entry := self._release(worker, task_id)):
                continue
            if isinstance(result, ModelError | SolverFault):
                raise result
            if isinstance(result, BaseException):
                entry.failed_on.append(worker)
            else:
                self._close(task_id)
                finished.append((entry.task, result))
        for worker in [each for each in self._held if each.is_gone]:
            for task_id in list(self._held[worker]):
                if (entry := self._release(worker, task_id)) and worker not in entry.failed_on:
                    entry.failed_on.append(worker)
            del self._held[worker]
        self.assign()  # So that the workers are busy while the caller uses the results.
        yield from finished
        if any(len(each.failed_on) >= _MOST_FAILURES for each in self._open.values()):
            raise Stopped("lost work")

    def cancel_all(self) -> None:
        for task_id in list(self._open):
            self._close(task_id)

    def race_report(self) -> RaceReport:
        return furthest([worker.race_report for worker in self._held])

    def assign(self) -> None:
        """Send each task that no responsive worker holds to the least loaded worker with room."""
        unattended = [
            (task_id, entry)
            for task_id, entry in self._open.items()
            if len(entry.failed_on) < _MOST_FAILURES
            and all(worker.silence.is_long for worker in entry.holders)
        ]
        workers = self.pool.workers() if unattended else ()
        responsive = [each for each in workers if not each.silence.is_long]
        for task_id, entry in unattended:
            # If all are silent, they may only be busy, so a task that nobody holds is still sent.
            offered = responsive or (() if entry.holders else workers)
            free = [each for each in offered if self._load(each) < 1 and each not in entry.holders]
            if free:
                worker = min(free, key=self._load)
                self.repeated += entry.was_sent
                entry.was_sent = True
                entry.holders.append(worker)
                self._held[worker].add(task_id)
                worker.send(task_id, entry.task)

    def _load(self, worker: WorkerHandle) -> float:
        return len(self._held[worker]) / worker.capacity

    def _release(self, worker: WorkerHandle, task_id: int) -> _OpenTask | None:
        """Note that the worker no longer holds the task. Returns the task, if it is still open."""
        self._held[worker].discard(task_id)
        entry = self._open.get(task_id)
        if entry and worker in entry.holders:
            entry.holders.remove(worker)
            return entry
        return None

    def _close(self, task_id: int) -> None:
        for worker in self._open.pop(task_id).holders:
            worker.cancel(task_id)
