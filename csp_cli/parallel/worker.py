"""What a worker does, wherever it runs. A task is the name of a method, and its arguments."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from csp_cli.base.budget import Budget, Progress, Stopped
from csp_cli.base.intset import IntSet
from csp_cli.consistency.builtin import SingletonArcConsistency
from csp_cli.consistency.pipeline import Pipeline
from csp_cli.lowering.problem import Problem
from csp_cli.model.expressions import Comparison, Number
from csp_cli.model.model import Assignment, Constraint, Model
from csp_cli.model.race import RaceReport
from csp_cli.model.subproblem import Slice, Subproblem
from csp_cli.parallel.pool import Task
from csp_cli.search.racing import Mailbox, Racer
from csp_cli.search.request import Request
from csp_cli.search.subproblems import SubproblemSolver


class Worker:
    """Keeps the posted model between tasks, so that it is posted only once."""

    def __init__(self, model: Model, request: Request, mailbox: Mailbox) -> None:
        self._model, self._request, self._mailbox = model, request, mailbox
        self._budget = Budget(None, self._on_progress)
        self._is_wanted: Callable[[], bool] = lambda: True
        self._solver: SubproblemSolver | None = None
        self._racer: Racer | None = None
        self.race_report = RaceReport(Counter())  # Heartbeats read it, from another thread.

    def run(self, task: Task, is_wanted: Callable[[], bool]) -> Any:
        self._is_wanted = is_wanted
        try:
            return getattr(self, task[0])(*task[1:])
        except BaseException:
            self._solver = None  # The exception may have left its store half updated.
            raise

    def race(self, number: int) -> tuple[Assignment | None, RaceReport]:
        self._racer = Racer(self._model, self._request, number, self._budget, self._mailbox)
        try:
            return self._racer.race()
        finally:
            self._racer = None

    def divide(self, optimum: Sequence[Number], parts: int) -> list[Subproblem]:
        return self._solver_at(optimum).divide(parts)

    def explore(
        self,
        optimum: Sequence[Number],
        parts: Sequence[Subproblem],
        wanted: int | None,
        seconds: float,
    ) -> Slice:
        return self._solver_at(optimum).explore(parts, wanted, seconds)

    def probe(
        self, domains: list[IntSet], share: list[int], algorithm: str
    ) -> tuple[list[IntSet] | None, int]:
        """The domains once these places are singleton consistent, and the number of probes."""
        stage = _SomeVariables(algorithm, share)
        pipeline = Pipeline(self._model, "sac", None, self._budget, kept_stages={"sac": stage})
        pipeline.problem.initial_domains = domains
        left = (
            list(map(pipeline.problem.domain, self._model.variables)) if pipeline.start() else None
        )
        return left, int(pipeline.stage_statistics().get("probes", 0))

    def _solver_at(self, optimum: Sequence[Number]) -> SubproblemSolver:
        """A solver for the model with each term of its objective fixed at its optimum."""
        if self._solver is None:
            model = self._model
            if objective := model.objective:
                pairs = zip(objective.terms, optimum, strict=True)
                held = [Constraint(Comparison("=", *pair), objective.origin) for pair in pairs]
                model = model._replace(constraints=(*model.constraints, *held), objective=None)
            self._solver = SubproblemSolver(model, self._request, self._budget)
        return self._solver

    def _on_progress(self, _: Progress) -> None:
        if self._racer:
            self.race_report = self._racer.report()
        if not self._is_wanted():
            raise Stopped("interrupt")


class _SomeVariables(SingletonArcConsistency):
    def __init__(self, algorithm: str, places: list[int]) -> None:
        super().__init__(algorithm)
        self._places = set(places)

    def variables_to_probe(self, problem: Problem) -> list[int]:
        return [x for x in super().variables_to_probe(problem) if x in self._places]
