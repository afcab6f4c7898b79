"""Every call to a Dask cluster. They run as coroutines on one thread, each with a deadline.

A call names at most one worker, so a frozen worker delays no call to another.
"""

import asyncio
import pickle
from collections import Counter, deque
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from importlib.metadata import version
from queue import SimpleQueue
from threading import Thread
from typing import Any

from csp_cli.base.budget import Stopped
from csp_cli.base.errors import ModelError
from csp_cli.model.model import Assignment
from csp_cli.model.race import MOST_BATCHES, Nogoods, RaceReport, emptied
from csp_cli.parallel.pool import Outcome, Silence, Task
from csp_cli.parallel.remote import RunState, heartbeat, run_task

PACKAGE = "csp-cli"
DEADLINE_SECONDS = 30.0
# Dask retries a refused connection until its timeout, so that starts short. It doubles for as long
# as the scheduler is only slow.
_SECONDS_TO_CONNECT = 3
_SECONDS_TO_CLOSE = 0.2
_SECONDS_BETWEEN_POLLS = 1.0
_SECONDS_BETWEEN_EXCHANGES = 0.2


class Connection:
    """Its public attributes and methods are for the coordinator's thread."""

    def __init__(self, address: str, problem: bytes) -> None:
        self.problem = problem
        self.listed: list[DaskWorker] | None = None  # None until the scheduler has answered
        self.outcomes: SimpleQueue[Outcome] = SimpleQueue()
        self.solutions: SimpleQueue[Assignment] = SimpleQueue()
        self.best: Assignment | None = None
        self.is_optimising = False
        self.silence = Silence()  # of all the workers together
        self.failure: BaseException | None = None
        self._address = address
        self._clients: list[Any] = []  # one for each attempt to connect
        self._coroutines: set[asyncio.Task[None]] = set()
        self._loop = asyncio.new_event_loop()
        # Dask's own tasks fail when a connection drops, and asyncio would print each failure.
        self._loop.set_exception_handler(lambda *_: None)
        self._ending = asyncio.Event()
        self._thread = Thread(target=self._run, name="csp-cluster", daemon=True)
        self._thread.start()

    def call_soon(self, function: Callable[..., object], *arguments: object) -> None:
        """Call it on the connection's thread."""
        with suppress(RuntimeError):  # The loop has ended, and `failure` says why.
            self._loop.call_soon_threadsafe(function, *arguments)

    def wait(self, seconds: float) -> None:
        """Sleep, unless the connection ends first."""
        self._thread.join(seconds)

    def close(self) -> None:
        """The scheduler then cancels this client's tasks. A slow close goes on in the thread."""
        self.call_soon(self._ending.set)
        self.wait(_SECONDS_TO_CLOSE)

    def spawn(self, coroutine: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """For the connection's thread. An exception in the coroutine ends the connection."""
        started = self._loop.create_task(coroutine)
        self._coroutines.add(started)
        started.add_done_callback(self._on_done)
        return started

    def _on_done(self, finished: asyncio.Task[None]) -> None:
        self._coroutines.remove(finished)
        if not finished.cancelled() and finished.exception():
            self.failure = self.failure or finished.exception()
            self._ending.set()

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        self.spawn(self._use_a_client())
        await self._ending.wait()
        for each in self._coroutines:
            each.cancel()
        await asyncio.gather(*self._coroutines, return_exceptions=True)
        for client in self._clients:
            with suppress(Exception):
                await _in_time(client.close())

    async def _use_a_client(self) -> None:
        client = await self._connect()
        self.spawn(self._list_workers(client))
        while client.status == "running":
            await asyncio.sleep(_SECONDS_BETWEEN_EXCHANGES)
        raise Stopped("lost work")

    async def _connect(self) -> Any:
        seconds = _SECONDS_TO_CONNECT
        try:
            async with asyncio.timeout(DEADLINE_SECONDS):
                while True:
                    try:
                        return await self._open(seconds)
                    except OSError as error:
                        if not _is_timeout(error):
                            raise
                    seconds *= 2
        except Exception as error:  # A bad address, bad TLS settings, or nothing listening.
            raise self._unreachable(str(error)) from None

    async def _open(self, seconds: float) -> Any:
        from distributed import Client

        client = Client(self._address, timeout=seconds, asynchronous=True, set_as_default=False)
        self._clients.append(client)
        return await client

    def _unreachable(self, why: str) -> ModelError:
        return ModelError(
            f"cannot reach a Dask scheduler at {self._address}: {why or 'it does not answer'}",
            hint="check the address, such as tcp://127.0.0.1:8786, and that 'dask scheduler' runs",
        )

    async def _list_workers(self, client: Any) -> None:
        known: dict[str, DaskWorker] = {}
        while True:
            threads = await _attempt(client.nthreads())
            if not isinstance(threads, Exception):
                for address in known.keys() - threads.keys():
                    known.pop(address).forget()
                for address in threads.keys() - known.keys():
                    known[address] = DaskWorker(self, client, address, threads[address])
                self.listed = list(known.values())
            elif self.listed is None:
                raise self._unreachable(str(threads))
            await asyncio.sleep(_SECONDS_BETWEEN_POLLS)


class DaskWorker:
    """A WorkerHandle. Its tasks are pinned to it, so that only the coordinator moves work.

    It gets its own copy of the model: a copy fetched from a peer would never come if that froze.
    """

    def __init__(self, connection: Connection, client: Any, address: str, threads: int) -> None:
        self.threads = threads
        self.capacity = 2 * threads  # A queued task hides the round trip.
        self.is_ready = self.is_gone = False
        self.silence = Silence()
        self.race_report = RaceReport(Counter())
        self.nogoods: deque[Nogoods] = deque(maxlen=MOST_BATCHES)  # for its next heartbeat
        self._connection, self._client, self._address = connection, client, address
        self._state: Any = None
        self._running: dict[int, asyncio.Task[None]] = {}
        self._polling = connection.spawn(self._poll())

    def send(self, task_id: int, task: Task) -> None:
        self._connection.call_soon(self._start, task_id, pickle.dumps(task))

    def cancel(self, task_id: int) -> None:
        self._connection.call_soon(self._stop, task_id)

    def forget(self) -> None:
        """For the connection's thread, once the scheduler no longer lists the worker."""
        self.is_ready, self.is_gone = False, True
        for each in [self._polling, *self._running.values()]:
            each.cancel()

    def _start(self, task_id: int, pickled_task: bytes) -> None:
        if not self.is_gone:
            self._running[task_id] = self._connection.spawn(self._run(task_id, pickled_task))

    def _stop(self, task_id: int) -> None:
        if running := self._running.pop(task_id, None):
            running.cancel()
            self._connection.outcomes.put(Outcome(self, task_id, Stopped("interrupt")))

    async def _run(self, task_id: int, pickled_task: bytes) -> None:
        try:
            result = await self._result_of(pickled_task)
        except (Exception, asyncio.CancelledError) as failure:
            # Dask may raise CancelledError for a future of its own, which is just a failure.
            if (this := asyncio.current_task()) and this.cancelling():
                raise
            result = failure
        del self._running[task_id]
        self._connection.outcomes.put(Outcome(self, task_id, result))

    async def _result_of(self, pickled_task: bytes) -> Any:
        future = self._submit(run_task, self._state, pickled_task)
        try:
            # A search may take any time. Meanwhile `_poll` tells whether the worker is alive.
            if failure := await future.exception():
                return failure
            # `Client.gather` merges concurrent fetches, so a frozen worker would block them all.
            reply = await _in_time(self._client.scheduler.gather(keys=[future.key]))
            result = reply["data"][future.key]
            self.silence.reset()
            self._connection.silence.reset()
            return result
        finally:
            future.release()

    def _submit(self, function: Callable[..., object], *arguments: object) -> Any:
        return self._client.submit(function, *arguments, pure=False, workers=[self._address])

    async def _poll(self) -> None:
        connection, posted = self._connection, None
        await self._check_version()
        self._state = self._submit(RunState, connection.problem)
        self.is_ready = True
        while True:
            for _ in range(round(_SECONDS_BETWEEN_POLLS / _SECONDS_BETWEEN_EXCHANGES)):
                await asyncio.sleep(_SECONDS_BETWEEN_EXCHANGES)
                if connection.is_optimising:
                    break
            reply = await self._call(
                heartbeat, self._state.key, connection.best, emptied(self.nogoods)
            )
            if isinstance(reply, Exception):
                continue
            self.race_report = reply.race_report
            if reply.is_available:
                self.silence.reset()
            for other in connection.listed or ():
                other.nogoods += reply.nogoods if other is not self else ()
            if reply.posted not in (None, posted):
                connection.solutions.put(posted := reply.posted)

    async def _check_version(self) -> None:
        while isinstance(theirs := await self._call(version, PACKAGE), OSError):
            await asyncio.sleep(_SECONDS_BETWEEN_POLLS)
        if theirs != (ours := _our_version()):
            has = f"csp {theirs}" if isinstance(theirs, str) else "no csp"
            raise ModelError(
                f"the worker at {self._address} has {has}, and this is csp {ours}",
                hint=f"on each worker: pip install '{PACKAGE}[cluster]=={ours}'",
            )

    async def _call(self, function: Callable[..., object], *arguments: object) -> Any:
        """What the function returns or raises on the worker, or an OSError if no answer comes."""
        call = self._client.run(function, *arguments, workers=[self._address], on_error="return")
        replies = await _attempt(call)
        reply = OSError(replies) if isinstance(replies, Exception) else replies[self._address]
        if not isinstance(reply, Exception):
            self._connection.silence.reset()
        return reply


def _our_version() -> str:
    return version(PACKAGE)


async def _in_time(call: Awaitable[Any]) -> Any:
    async with asyncio.timeout(DEADLINE_SECONDS):
        return await call


async def _attempt(call: Awaitable[Any]) -> Any:
    """The call's result, or its exception. Dask reports a lost connection with many types."""
    try:
        return await _in_time(call)
    except Exception as failure:
        return failure


def _is_timeout(error: OSError) -> bool:
    return isinstance(error, TimeoutError) or isinstance(error.__cause__, TimeoutError)
