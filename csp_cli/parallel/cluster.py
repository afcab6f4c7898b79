"""Workers of an existing Dask scheduler, as a pool that never blocks on the network."""

import gc
import logging
import sys
from importlib import import_module

from csp_cli.base.budget import Budget, Stopped, without_collection
from csp_cli.base.errors import ModelError
from csp_cli.model.model import Assignment
from csp_cli.parallel import connection
from csp_cli.parallel.connection import PACKAGE, Connection, DaskWorker
from csp_cli.parallel.pool import Outcome, Silence, drained

_SECONDS_WITHOUT_WORKERS = 5
# Once one worker has answered, the run waits this long for the others. They can join later.
_SECONDS_FOR_STRAGGLERS = 2


class ClusterPool:
    """A WorkerPool. It only reads what the Connection's thread has gathered."""

    def __init__(self, address: str, problem: bytes, budget: Budget) -> None:
        _import_dask()
        self._address = address
        self._since_any_listed = Silence()
        self._connection = Connection(address, problem)
        try:
            self._wait_for_workers(budget)
        except BaseException:
            self.close()
            raise

    @property
    def size(self) -> int:
        return sum(each.threads for each in self.workers()) or 1

    def workers(self) -> list[DaskWorker]:
        return [each for each in self._connection.listed or () if each.is_ready]

    def outcomes(self, seconds: float) -> list[Outcome]:
        outcomes = list(drained(self._connection.outcomes, seconds))
        if not outcomes:
            self._check_connection()
            if self._has_no_workers():
                raise Stopped("lost work")
        return outcomes

    def exchange(self, best: Assignment | None) -> list[Assignment]:
        self._connection.best, self._connection.is_optimising = best, True
        return list(drained(self._connection.solutions))

    def close(self) -> None:
        self._connection.close()

    def _wait_for_workers(self, budget: Budget) -> None:
        budget.enter("waiting for workers")
        since_one_was_ready = Silence()
        while since_one_was_ready.seconds < _SECONDS_FOR_STRAGGLERS:
            budget.check()
            self._check_connection()
            if self._has_no_workers():
                message = f"the scheduler at {self._address} has no workers"
                raise ModelError(message, hint=f"start some: dask worker {self._address}")
            if not (ready := self.workers()):
                since_one_was_ready.reset()
            elif ready == self._connection.listed:
                return
            self._connection.wait(0.01)

    def _check_connection(self) -> None:
        if self._connection.failure:
            raise self._connection.failure
        # Workers answer through the scheduler, so this also notices a frozen scheduler.
        is_connected = self._connection.listed is not None
        if is_connected and self._connection.silence.seconds > connection.DEADLINE_SECONDS:
            raise Stopped("lost work")

    def _has_no_workers(self) -> bool:
        if self._connection.listed != []:
            self._since_any_listed.reset()
        return self._since_any_listed.seconds > _SECONDS_WITHOUT_WORKERS


def _import_dask() -> None:
    try:
        if "distributed" in sys.modules:
            import_module("distributed")
        else:
            # Garbage collection during this import would double the time that it takes.
            with without_collection():
                import_module("distributed")
                gc.freeze()
    except ImportError:
        hint = f"install it with: pip install '{PACKAGE}[cluster]'"
        raise ModelError("a cluster needs Dask, which is not installed", hint=hint) from None
    # Dask logs a traceback for each lost connection. The run's own verdict reports the loss.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
