"""What runs inside a Dask worker."""

import pickle
import threading
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from csp_cli.parallel.worker import Worker


class Briefing:
    """A run's model, with a Worker for each thread, and their Mailbox.

    Dask holds it as data, so all of this is freed when the client leaves.
    """

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled
        self._workers: dict[int, Worker] = {}
        self.best: list[int] | None = None
        self.posted: list[list[int]] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Briefing, (self._pickled,)

    def worker(self) -> "Worker":
        from csp_cli.parallel.worker import Worker

        thread = threading.get_ident()
        if thread not in self._workers:
            model, request = pickle.loads(self._pickled)
            self._workers[thread] = Worker(model, request, self)
        return self._workers[thread]

    def post(self, assignment: list[int]) -> None:
        self.posted = [assignment]


def carry_out(briefing: Briefing, pickled_order: bytes) -> Any:
    from distributed import get_worker

    host = get_worker()
    task = host.state.tasks[host.get_current_task()]
    return briefing.worker().carry_out(
        pickle.loads(pickled_order), lambda: task.state != "cancelled"
    )


def swap_news(key: str, best: list[int] | None, dask_worker: Any) -> list[list[int]]:
    briefing: Briefing | None = dask_worker.data.get(key)
    if briefing is None:
        return []
    if best != briefing.best:
        briefing.best = best
    return briefing.posted
