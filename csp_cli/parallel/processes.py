"""Workers as child processes of this one, which talk through their standard streams."""

import os
import pickle
import subprocess
import sys
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any

from csp_cli.base.errors import ModelError
from csp_cli.model.model import Assignment
from csp_cli.model.race import MOST_BATCHES, Nogoods, RaceReport
from csp_cli.parallel import pool
from csp_cli.parallel.pool import Outcome, Silence, Task, drained

# A fresh interpreter inherits no lock, and does not run the caller's script again.
_COMMAND = (sys.executable, "-P", "-m", "csp_cli.parallel.child")
_OWN_GROUP_ON_WINDOWS: int = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)

# A message from a child: the child, the kind of message, and its content.
_Inbox = SimpleQueue[tuple["_Child", str, Any]]


class _Child:
    """A WorkerHandle. Each pipe has its own thread, so a frozen child blocks nothing else."""

    capacity = 1

    def __init__(self, problem: bytes, inbox: _Inbox) -> None:
        self.is_gone = False
        self.silence = Silence()
        self.race_report = RaceReport(Counter())
        self._outbox: SimpleQueue[Any] = SimpleQueue()
        self._outbox.put(problem)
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

    def send(self, task_id: int, task: Task) -> None:
        self._outbox.put(("task", (task_id, task)))

    def cancel(self, task_id: int) -> None:
        self._outbox.put(("cancel", task_id))

    def tell_best(self, best: Assignment | None) -> None:
        self._outbox.put(("best", best))

    def tell_nogoods(self, nogoods: Nogoods) -> None:
        if self._outbox.qsize() < MOST_BATCHES:  # A frozen child reads nothing.
            self._outbox.put(("nogoods", nogoods))

    def end(self) -> None:
        self.is_gone = True
        self._outbox.put(None)
        self._process.kill()  # Unlike SIGTERM, this also ends a stopped process.
        self._process.wait()

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            for message in iter(self._outbox.get, None):
                pickle.dump(message, stream)
                stream.flush()

    def _read(self, inbox: _Inbox) -> None:
        assert self._process.stdout
        try:
            with (
                suppress(EOFError, OSError, pickle.UnpicklingError),
                self._process.stdout as stream,
            ):
                while True:
                    kind, content = pickle.load(stream)
                    self.silence.reset()
                    if kind == "heartbeat":
                        self.race_report = content
                    else:
                        inbox.put((self, kind, content))
        finally:
            inbox.put((self, "exit", None))


class ProcessPool:
    """A WorkerPool. Children are started when a task needs one, so one that dies is replaced."""

    def __init__(self, size: int, problem: bytes) -> None:
        self.size, self._problem = size, problem
        self._inbox: _Inbox = SimpleQueue()
        self._children: list[_Child] = []
        self._posted: list[Assignment] = []
        self._best: Assignment | None = None
        self.nogoods: deque[Nogoods] = deque(maxlen=MOST_BATCHES)  # for a racer in this process

    def workers(self) -> list[_Child]:
        while len(self._children) < self.size or self._needs_a_spare():
            self._children.append(_Child(self._problem, self._inbox))
            self._children[-1].tell_best(self._best)
        return sorted(self._children, key=lambda each: each.silence.is_long)[: self.size]

    def outcomes(self, seconds: float) -> list[Outcome]:
        outcomes = []
        for child, kind, content in drained(self._inbox, seconds):
            if kind == "outcome":
                outcomes.append(Outcome(child, *content))
            elif kind == "solution":
                self._posted.append(content)
            elif kind == "nogoods":
                self.nogoods.append(content)
                self.pass_on(content, child)
            else:
                self._children.remove(child)
                child.end()
        return outcomes

    def exchange(self, best: Assignment | None) -> list[Assignment]:
        for child in self._children if best is not self._best else ():
            child.tell_best(best)
        posted, self._posted, self._best = self._posted, [], best
        return posted

    def pass_on(self, nogoods: Nogoods, sender: _Child | None = None) -> None:
        for child in self._children:
            if child is not sender:
                child.tell_nogoods(nogoods)

    @contextmanager
    def one_short(self) -> Iterator[None]:
        """While this process does a job's work itself."""
        self.size -= 1
        try:
            yield
        finally:
            self.size += 1

    def close(self) -> None:
        while self._children:
            self._children.pop().end()

    def _needs_a_spare(self) -> bool:
        """Whether all are silent. Each spare doubles the wait, as the cause may be overload."""
        wait: float = pool.SECONDS_UNTIL_SILENT * 2 ** (len(self._children) - self.size)
        return min([each.silence.seconds for each in self._children]) > wait
