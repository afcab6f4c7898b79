"""Workers of an existing Dask scheduler."""

import gc
import logging
import pickle
import sys
from collections import Counter
from importlib import import_module
from importlib.metadata import version
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from csp_cli.model.budget import Budget, Stopped, without_collection
from csp_cli.model.errors import ModelError
from csp_cli.parallel.crew import Order
from csp_cli.parallel.remote import Briefing, carry_out, swap_news

_PACKAGE = "csp-cli"
_SECONDS_TO_CONNECT = 3
_SECONDS_WITHOUT_WORKERS = 5
_SECONDS_BETWEEN_ROLL_CALLS = 1
_SECONDS_BETWEEN_EXCHANGES = 0.2


class Cluster:
    """A Crew. The briefing is a task's result, so Dask copies it to each worker once."""

    def __init__(self, address: str, briefing: bytes, budget: Budget) -> None:
        self._address = address
        self._client = _connect(address)
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._open: dict[str, tuple[int, str | None, Any]] = {}  # ticket, worker, future; by key
        self._threads: dict[str, int] = {}
        self._last_roll_call = self._last_exchange = self._last_staffed = monotonic()
        try:
            self._wait_for_a_worker(budget)
            self._briefing = self._client.submit(Briefing, briefing, pure=False)
        except BaseException:
            self._client.close()
            raise

    @property
    def size(self) -> int:
        return sum(self._threads.values()) or 1

    def submit(self, ticket: int, order: Order) -> None:
        # Left to itself, Dask would keep every order on the worker that first held the briefing.
        load = Counter(worker for _, worker, _ in self._open.values())
        worker = min(self._threads, key=lambda each: load[each] / self._threads[each], default=None)
        place = {"workers": [worker], "allow_other_workers": True} if worker else {}
        try:
            future = self._client.submit(
                carry_out, self._briefing, pickle.dumps(order), pure=False, **place
            )
        except Exception:  # The scheduler has gone, which Dask reports in many ways.
            raise Stopped("lost work") from None
        self._open[future.key] = ticket, worker, future
        future.add_done_callback(self._finished.put)

    def outcomes(self, seconds: float) -> list[tuple[int, Any]]:
        if monotonic() - self._last_roll_call > _SECONDS_BETWEEN_ROLL_CALLS:
            self._call_the_roll()
            if monotonic() - self._last_staffed > _SECONDS_WITHOUT_WORKERS:
                raise Stopped("lost work")
        try:
            future = self._finished.get(timeout=seconds)
        except Empty:
            return []
        if future.key not in self._open:
            return []
        try:
            outcome = future.result(timeout=0.1)
        except TimeoutError:
            # Its worker died holding the result, and Dask is running it again.
            future.add_done_callback(self._finished.put)
            return []
        except Exception as failure:
            outcome = failure
        return [(self._open.pop(future.key)[0], outcome)]

    def exchange(self, best: list[int] | None) -> list[list[int]]:
        if monotonic() - self._last_exchange < _SECONDS_BETWEEN_EXCHANGES:
            return []
        try:
            news = self._client.run(swap_news, self._briefing.key, best, on_error="ignore")
        except (OSError, RuntimeError):
            raise Stopped("lost work") from None
        self._last_exchange = monotonic()
        return [assignment for posted in news.values() for assignment in posted]

    def abandon(self) -> None:
        for _, _, future in self._open.values():
            future.release()
        self._open.clear()

    def close(self) -> None:
        """Dask then cancels this client's tasks, and each notices that."""
        self._client.close()

    def _wait_for_a_worker(self, budget: Budget) -> None:
        budget.enter("waiting for workers")
        while not self._call_the_roll():
            if monotonic() - self._last_staffed > _SECONDS_TO_CONNECT:
                message = f"the scheduler at {self._address} has no workers"
                raise ModelError(message, hint=f"start some: dask worker {self._address}")
            budget.check()
            self.outcomes(0.1)

    def _call_the_roll(self) -> bool:
        """Whether there is a worker. One that is new must have this version of csp."""
        try:
            threads = self._client.nthreads()
            new = [each for each in threads if each not in self._threads]
            versions = (
                self._client.run(version, _PACKAGE, workers=new, on_error="return") if new else {}
            )
        except (OSError, RuntimeError):
            raise Stopped("lost work") from None
        for worker, theirs in versions.items():
            if not isinstance(theirs, OSError) and theirs != (ours := _our_version()):
                has = f"csp {theirs}" if isinstance(theirs, str) else "no csp"
                raise ModelError(
                    f"the worker at {worker} has {has}, and this is csp {ours}",
                    hint=f"on each worker: pip install '{_PACKAGE}[cluster]=={ours}'",
                )
        self._threads, self._last_roll_call = threads, monotonic()
        if threads:
            self._last_staffed = self._last_roll_call
        return bool(threads)


def _our_version() -> str:
    return version(_PACKAGE)


def _connect(address: str) -> Any:
    try:
        if "distributed" not in sys.modules:
            # Looking for garbage among Dask's modules would double the time that they take.
            with without_collection():
                import_module("distributed")
                gc.freeze()
        from distributed import Client
    except ImportError:
        hint = f"install it with: pip install '{_PACKAGE}[cluster]'"
        raise ModelError("a cluster needs Dask, which is not installed", hint=hint) from None
    # Dask logs a traceback for each lost connection, and the run says what matters of that.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:  # A bad address, bad TLS settings, or nothing listening.
        raise ModelError(
            f"cannot reach a Dask scheduler at {address}: {error}",
            hint="check the address, such as tcp://127.0.0.1:8786, and that 'dask scheduler' runs",
        ) from None
