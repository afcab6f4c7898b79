"""A race for one solution or the optimum. Each racer searches the whole problem, so the first to
finish settles it."""

from collections import deque
from collections.abc import Iterator
from time import monotonic

from csp_cli.base.budget import Budget
from csp_cli.model.model import Assignment, Model
from csp_cli.model.race import Nogoods, RaceReport, furthest
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.processes import ProcessPool
from csp_cli.search.racing import Racer
from csp_cli.search.request import Request

_SECONDS_OF_OWN_SEARCH = 0.02  # between looks at the workers


class Race:
    """Among jobs, the first racer runs in this process, so that an easy problem waits for no worker
    to start. `best` is for the caller to set."""

    def __init__(self, coordinator: Coordinator, model: Model, request: Request, budget: Budget):
        self._coordinator, self._model, self._request = coordinator, model, request
        self._budget = budget
        self._racer: Racer | None = None
        self._last_report: RaceReport | None = None
        self.best: Assignment | None = None

    @property
    def is_over(self) -> bool:
        return self._last_report is not None

    def report(self) -> RaceReport:
        """The winner's, or else that of whoever has got furthest."""
        own = [self._racer.report()] if self._racer else []
        return self._last_report or furthest([self._coordinator.race_report(), *own])

    def rounds(self) -> Iterator[list[Assignment]]:
        """The solutions that have arrived, every few hundredths of a second."""
        coordinator, pool = self._coordinator, self._coordinator.pool
        numbers = range(pool.size)
        if isinstance(pool, ProcessPool):
            with pool.one_short():
                for number in numbers[1:]:
                    coordinator.submit(("race", number))
                yield from self._rounds_with_own_racer(pool)
        else:
            for number in numbers:
                coordinator.submit(("race", number))
            while not self.is_over:
                yield self._from_workers(waits=True)

    def _rounds_with_own_racer(self, pool: ProcessPool) -> Iterator[list[Assignment]]:
        mailbox = _OwnMailbox(pool)
        self._coordinator.assign()
        with self._budget.keeping_phase():
            racer = self._racer = Racer(self._model, self._request, 0, self._budget, mailbox)
            racer.open()
        due = monotonic() + _SECONDS_OF_OWN_SEARCH
        for _ in racer.steps():
            if mailbox.posted:
                yield [mailbox.posted.pop()]
            if monotonic() >= due:
                yield self._from_workers(waits=False)
                if self.is_over:
                    return
                mailbox.best, due = self.best, monotonic() + _SECONDS_OF_OWN_SEARCH
        yield self._finish(*racer.result())

    def _from_workers(self, waits: bool) -> list[Assignment]:
        if finished := next(self._coordinator.results(waits), None):
            return self._finish(*finished[1])
        return self._coordinator.pool.exchange(self.best) if self._model.objective else []

    def _finish(self, last: Assignment | None, report: RaceReport) -> list[Assignment]:
        self._last_report, self._racer = report, None
        self._coordinator.cancel_all()
        return [] if last is None else [last]


class _OwnMailbox:
    def __init__(self, pool: ProcessPool) -> None:
        self._pool = pool
        self.best: Assignment | None = None
        self.posted: list[Assignment] = []
        self.nogoods: deque[Nogoods] = pool.nogoods

    def post(self, assignment: Assignment) -> None:
        self.posted.append(assignment)

    def post_nogoods(self, nogoods: Nogoods) -> None:
        self._pool.pass_on(nogoods)
