"""One run of `solve` on many workers: a race for one solution, then subproblems for the rest."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack

from csp_cli.base.budget import Budget, Stopped
from csp_cli.model.expressions import Number
from csp_cli.model.model import Assignment, Model
from csp_cli.model.results import SolveResult, Statistics, ranks_of
from csp_cli.model.subproblem import Subproblem
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.race import Race
from csp_cli.parallel.startup import coordinating
from csp_cli.search.bounds import costs_at
from csp_cli.search.driver import Driver, Space
from csp_cli.search.listing import Listing
from csp_cli.search.request import Request
from csp_cli.search.verification import objective_value, verify

PARTS_FOR_A_WORKER = 16
# After this long a subproblem comes back to be split again, and sooner when work is short.
SLICE_SECONDS = 0.5
# One running and one queued. The cap bounds memory when the output is read slowly.
_TASKS_FOR_A_WORKER = 2
MOST_FIRST_PARTS = 4096


def solve_with_workers(
    model: Model, request: Request, jobs: int, cluster: str | None, budget: Budget
) -> SolveResult:
    space: Space = SharedSpace(model, request, budget, jobs, cluster)
    if model.has_reals:
        from csp_cli.parallel.mixed import SharedMixedSpace

        space = SharedMixedSpace(model, request, budget, space)
    return Driver(space, model, request, budget).run()


class SharedSpace(Space):
    _coordinator: Coordinator

    def __init__(
        self, model: Model, request: Request, budget: Budget, jobs: int, cluster: str | None
    ) -> None:
        self._model, self._request, self._budget = model, request, budget
        self._coordinating = coordinating(model, request, budget, jobs, cluster)
        self._resources = ExitStack()
        self._best: Assignment | None = None
        self._least_costs: tuple[Number, ...] = ()
        self._effort = Counter(nodes=0, failures=0)
        self._race: Race | None = None
        self._share_left: float | None = None

    def open(self) -> bool:
        self._coordinator = self._resources.enter_context(self._coordinating)
        self._resources.callback(self._note_last_effort)
        self._effort["workers"] = self._coordinator.pool.size
        return True

    def close(self) -> None:
        self._resources.close()

    def improvements(self) -> Iterator[Assignment]:
        self._effort.update(restarts=0, propagators=0, propagations=0)
        race = self._race = Race(self._coordinator, self._model, self._request, self._budget)
        for found in race.rounds():
            least_costs = race.report().least_costs
            self._least_costs = least_costs if race.is_over else max(self._least_costs, least_costs)
            for assignment in found:
                if self._is_better(assignment, race.is_over):
                    verify(self._model, assignment)
                    self._best = race.best = assignment
                    yield assignment

    def least_costs(self) -> list[Number]:
        return list(self._least_costs)

    def list_into(self, listing: Listing) -> bool:
        request = self._request
        if not self._model.objective and (request.limit == 1 or not request.count_only):
            if not list(self.improvements()):
                return True
            if request.limit == 1 and self._best is not None:
                listing.add(self._best)
                return False
        try:
            return self._enumerate(listing)
        except Stopped:
            if self._best is not None and not listing.found:
                listing.add(self._best)
            raise

    def statistics(self) -> Statistics:
        return dict(self._effort)

    def figures(self) -> dict[str, object]:
        figures: dict[str, object] = {"workers": self._effort["workers"]}
        if self._share_left is not None:
            figures["done"] = f"{1 - self._share_left:.0%}"
        return figures

    def _note_last_effort(self) -> None:
        self._effort.update(self._race.report().effort if self._race else {})
        self._effort["repeated"] = self._coordinator.repeated

    def _is_better(self, assignment: Assignment, has_won: bool) -> bool:
        objective = self._model.objective
        if objective is None or self._best is None:
            return True
        new, old = costs_at(objective, assignment), costs_at(objective, self._best)
        # The winner's stands, even where a gap or a limit that is not attained favours another.
        is_arguable = self._request.gap or self._model.has_reals
        return new < old or bool(is_arguable and has_won)

    def _ranks(self, assignment: Assignment | None) -> tuple[Number, ...]:
        if self._model.objective is None or assignment is None:
            return ()
        value = objective_value(self._model.objective, assignment)
        return ranks_of(value)

    def _enumerate(self, listing: Listing) -> bool:
        coordinator = self._coordinator
        optimum, pool = self._ranks(self._best), coordinator.pool
        coordinator.submit(
            ("divide", optimum, min(PARTS_FOR_A_WORKER * pool.size, MOST_FIRST_PARTS))
        )
        waiting: list[Subproblem] = []
        while coordinator.under_way:
            for _, parts in coordinator.results():
                waiting = parts[::-1]
        self._share_left = sum(each.share for each in waiting)
        most_tasks = _TASKS_FOR_A_WORKER * pool.size
        while waiting or coordinator.under_way:
            while waiting and coordinator.under_way < most_tasks:
                # A task costs a scheduler milliseconds, so batches are large while many parts wait.
                batch = tuple(waiting.pop() for _ in range(-(-len(waiting) // most_tasks)))
                seconds = SLICE_SECONDS if len(waiting) >= pool.size else SLICE_SECONDS / 5
                coordinator.submit(("explore", optimum, batch, listing.wanted, seconds))
            for task, (found, solutions, rest, effort, ends) in coordinator.results():
                self._effort.update(effort)
                if self._request.count_only:
                    listing.count_to(listing.found + found)
                else:
                    listing.add_checked(solutions, ends)
                if listing.is_full:
                    return False
                finished = task[2][: len(task[2]) - len(rest)]
                self._effort["subproblems"] += len(finished)
                self._share_left -= sum(each.share for each in finished)
                if rest:
                    waiting += rest[:0:-1]
                    waiting += rest[0].split(most_tasks - len(waiting))
        return True
