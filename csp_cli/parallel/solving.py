"""One run of `solve` on many workers: a race for one solution, then subproblems for the rest."""

from collections import Counter

from csp_cli.model.budget import Budget, StopCause
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import SolveResult, Statistics, solve_status
from csp_cli.model.subproblem import Subproblem
from csp_cli.parallel.crew import Foreman
from csp_cli.parallel.hiring import Workforce
from csp_cli.search.request import Request
from csp_cli.search.solve_run import SolveRun
from csp_cli.search.verification import verify

PARTS_FOR_A_WORKER = 16
# After this long a subproblem comes back to be split again, and sooner when work is short.
SLICE_SECONDS = 0.5
# One in hand and one waiting. No more are given out, which is the back-pressure.
_ORDERS_FOR_A_WORKER = 2
MOST_FIRST_PARTS = 4096


def solve_with_workers(
    model: Model, request: Request, jobs: int, cluster: str | None, budget: Budget
) -> SolveResult:
    """The search over real variables is not shared."""
    if model.has_reals:
        # Otherwise this process only hands out work, and need not load the kernel.
        from csp_cli.search.solving import solve_model

        return solve_model(model, request, budget)
    return SharedSolver(model, request, budget, Workforce(jobs, cluster)).run()


class SharedSolver(SolveRun):
    def __init__(
        self, model: Model, request: Request, budget: Budget, workforce: Workforce
    ) -> None:
        super().__init__(model, request, budget)
        self._workforce = workforce
        self._best: list[int] | None = None
        self._optimal = False
        self._found = 0
        self._effort = Counter(nodes=0, failures=0)
        self._share_left: float | None = None

    def _report_best(self) -> None:
        if self._best is not None and not self._found:
            self._report(1, [self._model.solution(self._best)])

    def _search(self) -> None:
        with self._workforce.hired(self._model, self._request, self._budget) as foreman:
            self._effort["workers"] = foreman.crew.size
            self._budget.enter("searching", self._figures)
            try:
                self._direct(foreman)
            finally:
                self._effort["repeated"] = foreman.repeated

    def _direct(self, foreman: Foreman) -> None:
        request = self._request
        if self._model.objective or request.limit == 1 or not request.count_only:
            self._race(foreman)
            self._exhausted = self._best is None
            self._optimal = bool(self._model.objective)
        if request.limit != 1 and not self._exhausted:
            self._enumerate(foreman)

    def _race(self, foreman: Foreman) -> None:
        """The first to finish has the proof."""
        for number in range(foreman.crew.size):
            foreman.give(("race", number))
        while True:
            for _, (assignment, effort) in foreman.results():
                foreman.abandon()
                self._effort.update(effort)
                if assignment is not None:
                    self._consider(assignment)
                return
            for assignment in foreman.crew.exchange(self._best) if self._model.objective else ():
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

    def _enumerate(self, foreman: Foreman) -> None:
        optimum, limit, crew = self._ranks(self._best), self._request.limit, foreman.crew
        foreman.give(("divide", optimum, min(PARTS_FOR_A_WORKER * crew.size, MOST_FIRST_PARTS)))
        waiting: list[Subproblem] = []
        while foreman.under_way:
            for _, parts in foreman.results():
                waiting = parts[::-1]
        self._share_left = sum(each.share for each in waiting)
        most_orders = _ORDERS_FOR_A_WORKER * crew.size
        while waiting or foreman.under_way:
            while waiting and foreman.under_way < most_orders:
                wanted = None if limit is None else limit - self._found
                # An order costs a scheduler milliseconds, so each is large while work is plenty.
                batch = tuple(waiting.pop() for _ in range(-(-len(waiting) // most_orders)))
                seconds = SLICE_SECONDS if len(waiting) >= crew.size else SLICE_SECONDS / 5
                foreman.give(("explore", optimum, batch, wanted, seconds))
            for order, (found, solutions, rest, effort) in foreman.results():
                self._effort.update(effort)
                self._report(found, solutions)
                if self._found == limit:
                    return
                finished = order[2][: len(order[2]) - len(rest)]
                self._effort["subproblems"] += len(finished)
                self._share_left -= sum(each.share for each in finished)
                if rest:
                    waiting += rest[:0:-1]
                    waiting += rest[0].split(most_orders - len(waiting))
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
