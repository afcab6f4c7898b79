"""The program that a worker process runs. It ends when its standard input does."""

import os
import pickle
import sys
from collections import Counter, deque
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from threading import Lock, Thread
from time import sleep
from typing import Any

from csp_cli.base.budget import without_collection
from csp_cli.model.model import Assignment
from csp_cli.model.race import MOST_BATCHES, Nogoods, RaceReport
from csp_cli.parallel.pool import Task
from csp_cli.parallel.worker import Worker

_SECONDS_BETWEEN_HEARTBEATS = 0.2


class Child:
    """Runs the tasks that come on standard input. It is also its Worker's Mailbox."""

    def __init__(self) -> None:
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # What a plug-in prints must not be read as a message.
        self._sending = Lock()
        self._tasks: SimpleQueue[tuple[int, Task]] = SimpleQueue()
        self._cancelled = -1
        self._worker: Worker | None = None
        self.best: Assignment | None = None
        self.nogoods: deque[Nogoods] = deque(maxlen=MOST_BATCHES)

    def serve(self) -> None:
        Thread(target=self._send_heartbeats, daemon=True).start()
        problem = pickle.load(sys.stdin.buffer)
        Thread(target=self._listen, daemon=True).start()
        with without_collection():
            model, request = pickle.loads(problem)
        worker = self._worker = Worker(model, request, self)
        while True:
            task_id, task = self._tasks.get()
            try:
                result = worker.run(task, partial(self._is_wanted, task_id))
            except Exception as failure:
                result = failure
            self._send("outcome", (task_id, result))

    def post(self, assignment: Assignment) -> None:
        self._send("solution", assignment)

    def post_nogoods(self, nogoods: Nogoods) -> None:
        self._send("nogoods", nogoods)

    def _is_wanted(self, task_id: int) -> bool:
        return task_id != self._cancelled

    def _send(self, kind: str, content: Any) -> None:
        with self._sending:
            pickle.dump((kind, content), self._out)
            self._out.flush()

    def _send_heartbeats(self) -> None:
        with suppress(OSError):
            while True:
                self._send(
                    "heartbeat", self._worker.race_report if self._worker else RaceReport(Counter())
                )
                sleep(_SECONDS_BETWEEN_HEARTBEATS)

    def _listen(self) -> None:
        try:
            while True:
                kind, content = pickle.load(sys.stdin.buffer)
                if kind == "task":
                    self._tasks.put(content)
                elif kind == "best":
                    self.best = content
                elif kind == "nogoods":
                    self.nogoods.append(content)
                else:
                    self._cancelled = content
        finally:
            os._exit(0)  # The parent has gone, perhaps killed outright.


if __name__ == "__main__":
    try:
        Child().serve()
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)
