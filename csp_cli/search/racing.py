"""One of several searches for a solution or an optimum, which tell each other what they find."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from csp_cli.base.budget import Budget
from csp_cli.flat.records import Goal
from csp_cli.lowering.problem import Problem
from csp_cli.model.model import Model
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import NO_LIMIT, SearchEngine
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request
from csp_cli.search.solving import Solver

_WORK_BETWEEN_LOOKS = 500_000


class Mailbox(Protocol):
    """Solutions, as a value for each of the model's variables."""

    best: list[int] | None  # of all the searches

    def post(self, assignment: list[int]) -> None: ...


def varied(request: Request, number: int) -> Request:
    """The first racer is the search that one job would run. What the user chose is kept in all."""
    request = request._replace(limit=1, count_only=False)
    if not number:
        return request
    choices = request.search, request.var_order, request.value_order
    if choices == ("auto",) * 3 and not request.maintain:
        request = request._replace(search=("auto", "learn", "dfs", "learn")[number % 4])
    return request._replace(seed=request.seed + number, free=True)


class Racer(Solver):
    def __init__(self, model: Model, request: Request, budget: Budget, mailbox: Mailbox) -> None:
        super().__init__(model, request, budget)
        self._mailbox = mailbox
        self._heard: list[int] | None = None
        self._rival: list[int] | None = None

    def race(self) -> tuple[list[int] | None, Counter[str]]:
        """A solution, optimal if there is an objective, or None if there is none."""
        self._search()
        return self._best, self.statistics()

    def statistics(self) -> Counter[str]:
        posted = self._posting.statistics()
        figures = {name: posted[name] for name in ("propagators", "propagations") if name in posted}
        return Counter({name: int(n) for name, n in (self._effort() | figures).items()})

    def _report(self, assignment: list[int]) -> None:
        self._best = assignment

    def _improve_to(self, values: list[int]) -> None:
        self._best = self._problem.assignment(values)
        self._mailbox.post(self._best)

    def _make_seeker(self, strategy: RestartingSearch) -> SearchEngine:
        return _Informed(super()._make_seeker(strategy), self._rival_values)

    def _rival_values(self) -> list[int] | None:
        """The best solution known, as values of this store, if it keeps the settled goals."""
        best = self._mailbox.best
        if best is not None and best is not self._heard and best != self._best:
            self._heard, self._rival = best, self._completed(best)
        rival = self._rival
        return rival if rival and all(rival[x] <= most for x, _, most in self._held) else None

    def _completed(self, assignment: list[int]) -> list[int] | None:
        spare = self._spare
        engine, store = spare.engine, spare.engine.store
        engine.push()
        fits = all(
            engine.assume(spare.taking(x, assignment[x.index])) for x in self._model.variables
        )
        is_valued = fits and all(store.size(goal.variable) == 1 for goal in spare.goals)
        values = store.minima(0, len(store)) if is_valued else None
        engine.pop()
        return values

    @cached_property
    def _spare(self) -> Problem:
        """The search's own store is never at its root when news comes."""
        posting = Posting(self._model, self._request, self._budget)
        posting.post()
        posting.problem.post_objective()
        return posting.problem


class _Informed:
    """A SearchEngine that takes a rival's solution as its own find, when that is good enough."""

    def __init__(self, seeker: SearchEngine, rival: Callable[[], list[int] | None]) -> None:
        self._seeker, self._rival = seeker, rival
        self._goal: Goal | None = None
        self._borrowed: list[int] | None = None

    def aim(self, goal: Goal) -> None:
        self._goal = goal
        self._seeker.aim(goal)

    def seek(self, ceiling: int, firm: bool, work: int) -> bool | None:
        end = min(self.work() + work, NO_LIMIT)
        while True:
            rival = self._rival() if self._goal else None
            if self._goal and rival and rival[self._goal.variable] <= ceiling:
                self._borrowed = rival
                return True
            self._borrowed = None
            found = self._seeker.seek(ceiling, firm, min(work, _WORK_BETWEEN_LOOKS))
            if found is not None or not firm or self.work() >= end:
                return found

    def values(self) -> list[int]:
        return self._borrowed or self._seeker.values()

    def follow(self, values: list[int]) -> None:
        self._seeker.follow(values)

    def work(self) -> int:
        return self._seeker.work()

    def effort(self) -> Counter[str]:
        return self._seeker.effort()
