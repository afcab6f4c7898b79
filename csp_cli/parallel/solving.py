"""One run of `solve` on many workers: a race for one solution, then subproblems for the rest."""

from collections import Counter

from csp_cli.base.budget import Budget, StopCause, Stopped
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import SolveResult, Statistics, solve_status
from csp_cli.model.subproblem import Subproblem
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.startup import coordinating
from csp_cli.search.request import Request
from csp_cli.search.solve_run import SolveRun
from csp_cli.search.verification import verify

PARTS_FOR_A_WORKER = 16
# After this long a subproblem comes back to be split again, and sooner when work is short.
SLICE_SECONDS = 0.5
# One running and one queued. The cap bounds memory when the output is read slowly.
_TASKS_FOR_A_WORKER = 2
MOST_FIRST_PARTS = 4096


def solve_with_workers(
    model: Model, request: Request, jobs: int, cluster: str | None, budget: Budget
) -> SolveResult:
    """The search over real variables is not shared."""
    if model.has_reals:
        # Imported here, as a process that only coordinates need not load the kernel.
        from csp_cli.search.solving import solve_model

        return solve_model(model, request, budget)
    return SharedSolver(model, request, budget, jobs, cluster).run()


class SharedSolver(SolveRun):
    def __init__(
        self, model: Model, request: Request, budget: Budget, jobs: int, cluster: str | None
    ) -> None:
        super().__init__(model, request, budget)
        self._jobs, self._cluster = jobs, cluster
        self._best: list[int] | None = None
        self._optimal = False
        self._found = 0
        self._effort = Counter(nodes=0, failures=0)
        self._share_left: float | None = None

    def _report_best(self) -> None:
        if self._best is not None and not self._found:
            self._report(1, [self._model.solution(self._best)])

    def _search(self) -> None:
        with coordinating(
            self._model, self._request, self._budget, self._jobs, self._cluster
        ) as coordinator:
            self._effort["workers"] = coordinator.pool.size
            self._budget.enter("searching", self._figures)
            try:
                self._direct(coordinator)
            finally:
                self._effort["repeated"] = coordinator.repeated

    def _direct(self, coordinator: Coordinator) -> None:
        request = self._request
        if self._model.objective or request.limit == 1 or not request.count_only:
            self._race(coordinator)
            self._exhausted = self._best is None
            self._optimal = bool(self._model.objective)
        if request.limit != 1 and not self._exhausted:
            self._enumerate(coordinator)

    def _race(self, coordinator: Coordinator) -> None:
        """Each racer searches the whole problem, so the first to finish settles it."""
        self._effort.update(restarts=0, propagators=0, propagations=0)
        for number in range(coordinator.pool.size):
            coordinator.submit(("race", number))
        try:
            assignment, effort = self._first_to_finish(coordinator)
        except Stopped:
            self._effort.update(coordinator.race_effort())
            raise
        coordinator.cancel_all()
        self._effort.update(effort)
        if assignment is not None:
            self._consider(assignment)

    def _first_to_finish(self, coordinator: Coordinator) -> tuple[list[int] | None, Counter[str]]:
        while True:
            for _, (assignment, effort) in coordinator.results():
                return assignment, effort
            for assignment in (
                coordinator.pool.exchange(self._best) if self._model.objective else ()
            ):
                self._consider(assignment)

    def _consider(self, assignment: list[int]) -> None:
        objective = self._model.objective
        if objective and self._best is not None:
            new, old = self._ranks(assignment), self._ranks(self._best)
            if new >= old if objective.sense == "minimize" else new <= old:
                return
        verify(self._model, assignment)
        self._best = assignment
        if objective and self._request.on_improvement:
            self._request.on_improvement(self._model.solution(assignment))

    def _ranks(self, assignment: list[int] | None) -> tuple[Number, ...]:
        if (value := self._objective_at(assignment)) is None:
            return ()
        return value if isinstance(value, tuple) else (value,)

    def _enumerate(self, coordinator: Coordinator) -> None:
        optimum, limit, pool = self._ranks(self._best), self._request.limit, coordinator.pool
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
                wanted = None if limit is None else limit - self._found
                # A task costs a scheduler milliseconds, so batches are large while many parts wait.
                batch = tuple(waiting.pop() for _ in range(-(-len(waiting) // most_tasks)))
                seconds = SLICE_SECONDS if len(waiting) >= pool.size else SLICE_SECONDS / 5
                coordinator.submit(("explore", optimum, batch, wanted, seconds))
            for task, (found, solutions, rest, effort) in coordinator.results():
                self._effort.update(effort)
                self._report(found, solutions)
                if self._found == limit:
                    return
                finished = task[2][: len(task[2]) - len(rest)]
                self._effort["subproblems"] += len(finished)
                self._share_left -= sum(each.share for each in finished)
                if rest:
                    waiting += rest[:0:-1]
                    waiting += rest[0].split(most_tasks - len(waiting))
        self._exhausted = True

    def _report(self, found: int, solutions: list[Solution]) -> None:
        request = self._request
        found = min(found, request.limit - self._found) if request.limit else found
        if request.count_only:
            self._found += found
            return
        for solution in solutions[:found]:
            self._found += 1
            self._hand_over(solution)

    def _figures(self) -> dict[str, object]:
        figures: dict[str, object] = {"workers": self._effort["workers"]}
        if (best := self._objective_at(self._best)) is not None:
            figures["best"] = best
        if self._share_left is not None:
            figures |= {"done": f"{1 - self._share_left:.0%}", "solutions": self._found}
        return figures

    def _result(self, stopped_by: StopCause | None) -> SolveResult:
        status = solve_status(self._found, self._optimal, stopped_by)
        objective = self._objective_at(self._best)
        stats: Statistics = {**self._effort, "seconds": round(self._budget.seconds, 6)}
        return SolveResult(
            status, self._found, self._solutions, objective, self._exhausted, stats, stopped_by
        )
