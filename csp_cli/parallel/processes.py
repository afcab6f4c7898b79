"""Workers as child processes of this one, which talk through their standard streams."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from csp_cli.model.errors import ModelError
from csp_cli.parallel.crew import Order

# A fresh interpreter inherits no lock, and does not run the caller's script again.
_COMMAND = (sys.executable, "-P", "-m", "csp_cli.parallel.child")
_OWN_GROUP_ON_WINDOWS: int = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


class _Child:
    """A thread for each direction, so that neither side can block the other."""

    def __init__(self, briefing: bytes, inbox: "SimpleQueue[tuple[_Child, Any]]") -> None:
        self.tickets: set[int] = set()
        self.outbox: SimpleQueue[Any] = SimpleQueue()
        self.outbox.put(briefing)
        try:
            self._process = subprocess.Popen(
                _COMMAND,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                # Ctrl-C is for the parent, which then ends its children.
                start_new_session=True,
                creationflags=_OWN_GROUP_ON_WINDOWS,
            )
        except OSError as error:
            message = f"cannot start a worker: {error.strerror}"
            raise ModelError(message, hint="try fewer jobs") from None
        Thread(target=self._write, daemon=True).start()
        Thread(target=self._read, args=(inbox,), daemon=True).start()

    def end(self) -> None:
        self.outbox.put(None)
        self._process.kill()
        self._process.wait()

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            for message in iter(self.outbox.get, None):
                pickle.dump(message, stream)
                stream.flush()

    def _read(self, inbox: "SimpleQueue[tuple[_Child, Any]]") -> None:
        assert self._process.stdout
        try:
            with (
                suppress(EOFError, OSError, pickle.UnpicklingError),
                self._process.stdout as stream,
            ):
                while True:
                    inbox.put((self, pickle.load(stream)))
        finally:
            inbox.put((self, None))


class Processes:
    """A Crew. A child is started when there is an order for it, so one that dies is replaced."""

    def __init__(self, size: int, briefing: bytes) -> None:
        self.size, self._briefing = size, briefing
        self._inbox: SimpleQueue[tuple[_Child, Any]] = SimpleQueue()
        self._children: list[_Child] = []
        self._waiting: list[tuple[int, Order]] = []
        self._posted: list[list[int]] = []
        self._best: list[int] | None = None

    def submit(self, ticket: int, order: Order) -> None:
        self._waiting.append((ticket, order))
        self._hand_out()

    def outcomes(self, seconds: float) -> list[tuple[int, Any]]:
        try:
            child, message = self._inbox.get(timeout=seconds)
        except Empty:
            return []
        outcomes: list[tuple[int, Any]] = []
        if message is None:
            self._children.remove(child)
            child.end()
            outcomes = [(ticket, ChildProcessError()) for ticket in child.tickets]
        elif message[0] is None:
            self._posted.append(message[1])
        else:
            child.tickets.discard(message[0])
            outcomes = [message]
        self._hand_out()
        return outcomes

    def exchange(self, best: list[int] | None) -> list[list[int]]:
        for child in self._children if best is not self._best else ():
            child.outbox.put(("best", best))
        posted, self._posted, self._best = self._posted, [], best
        return posted

    def abandon(self) -> None:
        self._waiting.clear()
        for child in self._children:
            for ticket in child.tickets:
                child.outbox.put(("abandon", ticket))

    def close(self) -> None:
        while self._children:
            self._children.pop().end()

    def _hand_out(self) -> None:
        while self._waiting and len(self._children) < self.size:
            self._children.append(_Child(self._briefing, self._inbox))
            self._children[-1].outbox.put(("best", self._best))
        for child in self._children:
            if self._waiting and not child.tickets:
                ticket, order = self._waiting.pop(0)
                child.tickets.add(ticket)
                child.outbox.put(("order", (ticket, order)))
