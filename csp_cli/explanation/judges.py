"""Deciding whether some of a model's constraints, given by their numbers, have a solution."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from csp_cli.kernel.switchboard import Switchboard
from csp_cli.lowering.for_search import SeparableProblem
from csp_cli.model.budget import Budget, Stopped
from csp_cli.model.errors import ModelError
from csp_cli.model.model import Model
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model
from csp_cli.search.strategy import Strategy

NO_LIMIT = 2**62


class Judge(Protocol):
    failures: int

    def is_satisfiable(self, numbers: Sequence[int], failures: int) -> bool | None:
        """None if that is not known after so many failures, or cannot be told."""


def judge_of(model: Model, budget: Budget) -> Judge:
    # A constraint's values may be within the kernel's limit only thanks to the other constraints.
    with suppress(ModelError):
        if not model.has_reals:
            return SwitchingJudge(model, budget)
    return RestartingJudge(model, budget)


class SwitchingJudge:
    """Posts every constraint once, and switches off those that a question leaves out."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.failures = 0
        self._problem = SeparableProblem(model, budget)
        self._problem.post()
        self._switchboard = Switchboard(self._problem.engine)

    def is_satisfiable(self, numbers: Sequence[int], failures: int) -> bool | None:
        engine = self._problem.engine
        verdict: bool | None = False
        if self._switchboard.start(numbers, len(self._problem.model.constraints)):
            constrained = [x for x, degree in enumerate(engine.degrees()) if degree]
            strategy = Strategy(engine, constrained, [], "auto", "auto", 0)
            verdict = strategy.decide(failures)
            self.failures += strategy.tree.failures
        while engine.depth:
            engine.pop()
        return verdict


class RestartingJudge:
    """Solves each question as a model of its own, to the end."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.failures = 0
        self._model, self._budget = model._replace(shown=()), budget
        self._has_answered = False

    def is_satisfiable(self, numbers: Sequence[int], failures: int) -> bool | None:
        constraints = tuple([self._model.constraints[number] for number in numbers])
        try:
            result = solve_model(
                self._model._replace(constraints=constraints), Request(), self._budget
            )
        except ModelError:
            if self._has_answered:
                return None
            raise
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        self._has_answered = True
        self.failures += int(result.stats["failures"])
        return result.found > 0
