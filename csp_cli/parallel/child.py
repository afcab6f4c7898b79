"""The program that a worker process runs. It ends when its standard input does."""

import os
import pickle
import sys
from functools import partial
from queue import SimpleQueue
from threading import Thread
from typing import Any

from csp_cli.model.budget import without_collection
from csp_cli.parallel.crew import Order
from csp_cli.parallel.worker import Worker


class Child:
    """Also its worker's Mailbox."""

    def __init__(self) -> None:
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # What a plug-in prints must not pass for a message.
        self._orders: SimpleQueue[tuple[int, Order]] = SimpleQueue()
        self._abandoned = -1
        self.best: list[int] | None = None

    def serve(self) -> None:
        briefing = pickle.load(sys.stdin.buffer)
        Thread(target=self._listen, daemon=True).start()
        with without_collection():
            model, request = pickle.loads(briefing)
        worker = Worker(model, request, self)
        while True:
            ticket, order = self._orders.get()
            try:
                outcome = worker.carry_out(order, partial(self._is_wanted, ticket))
            except Exception as failure:
                outcome = failure
            self._send(ticket, outcome)

    def post(self, assignment: list[int]) -> None:
        self._send(None, assignment)

    def _is_wanted(self, ticket: int) -> bool:
        return ticket != self._abandoned

    def _send(self, ticket: int | None, content: Any) -> None:
        pickle.dump((ticket, content), self._out)
        self._out.flush()

    def _listen(self) -> None:
        try:
            while True:
                kind, content = pickle.load(sys.stdin.buffer)
                if kind == "order":
                    self._orders.put(content)
                elif kind == "best":
                    self.best = content
                else:
                    self._abandoned = content
        finally:
            os._exit(0)  # The parent has gone, perhaps killed outright.


if __name__ == "__main__":
    try:
        Child().serve()
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)
