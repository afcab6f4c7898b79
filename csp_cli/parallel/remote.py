"""What runs inside a Dask worker."""

import pickle
import threading
from collections import Counter, deque
from typing import TYPE_CHECKING, Any, NamedTuple

from csp_cli.model.model import Assignment
from csp_cli.model.race import MOST_BATCHES, Nogoods, RaceReport, emptied, furthest

if TYPE_CHECKING:
    from csp_cli.parallel.worker import Worker


class RunState:
    """One run's model on one Dask worker, with a Worker for each thread. It is their Mailbox.

    Dask holds it as a task's result, so all of this is freed when the client leaves.
    """

    def __init__(self, problem: bytes) -> None:
        self._problem = problem
        self.workers: dict[int, Worker] = {}
        self.busy_threads: set[int] = set()
        self.best: Assignment | None = None
        self.posted: Assignment | None = None
        self.nogoods: deque[Nogoods] = deque(maxlen=MOST_BATCHES)
        self.posted_nogoods: deque[Nogoods] = deque(maxlen=MOST_BATCHES)

    def __reduce__(self) -> tuple[Any, ...]:
        return RunState, (self._problem,)

    def worker(self, thread: int) -> "Worker":
        from csp_cli.parallel.worker import Worker

        if thread not in self.workers:
            model, request = pickle.loads(self._problem)
            self.workers[thread] = Worker(model, request, self)
        return self.workers[thread]

    def post(self, assignment: Assignment) -> None:
        self.posted = assignment

    def post_nogoods(self, nogoods: Nogoods) -> None:
        self.posted_nogoods.append(nogoods)


class Heartbeat(NamedTuple):
    # False while Dask has paused the worker, or other clients' tasks fill its threads.
    is_available: bool
    posted: Assignment | None
    race_report: RaceReport
    nogoods: list[Nogoods]


def run_task(state: RunState, pickled_task: bytes) -> Any:
    from distributed import get_worker

    host, thread = get_worker(), threading.get_ident()
    record = host.state.tasks[host.get_current_task()]
    state.busy_threads.add(thread)
    try:
        worker = state.worker(thread)
        return worker.run(pickle.loads(pickled_task), lambda: record.state != "cancelled")
    finally:
        state.busy_threads.remove(thread)


def heartbeat(
    state_key: str, best: Assignment | None, nogoods: list[Nogoods], dask_worker: Any
) -> Heartbeat:
    """Also takes what the others have found. Dask calls it outside the threads that run tasks."""
    host = dask_worker.state
    has_room = host.running and host.executing_count < host.nthreads
    state: RunState | None = dask_worker.data.get(state_key)
    if state is None:
        return Heartbeat(has_room, None, RaceReport(Counter()), [])
    state.nogoods += nogoods
    if best != state.best:  # A racer tells a new solution by its identity.
        state.best = best
    report = furthest([each.race_report for each in list(state.workers.values())])
    is_available = has_room or bool(state.busy_threads)
    return Heartbeat(is_available, state.posted, report, emptied(state.posted_nogoods))
