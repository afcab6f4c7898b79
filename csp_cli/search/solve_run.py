"""What every kind of `solve` has in common: it can be stopped, and then keeps what it has."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from csp_cli.base.budget import Budget, StopCause, Stopped
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import SolveResult
from csp_cli.search.request import Request
from csp_cli.search.verification import objective_value


class SolveRun(ABC):
    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        self._model, self._request, self._budget = model, request, budget
        self._solutions: list[Solution] = []
        self._exhausted = False

    def run(self) -> SolveResult:
        stopped_by = None
        try:
            self._search()
        except Stopped as stop:
            stopped_by = stop.cause
        self._report_best()
        return self._result(stopped_by)

    @abstractmethod
    def _search(self) -> None: ...

    @abstractmethod
    def _report_best(self) -> None:
        """Report the best solution that the search came to, unless it has reported one."""

    @abstractmethod
    def _result(self, stopped_by: StopCause | None) -> SolveResult: ...

    def _hand_over(self, solution: Solution) -> None:
        (self._request.on_solution or self._solutions.append)(solution)

    def _objective_at(self, best: Sequence[Number] | None) -> Number | tuple[Number, ...] | None:
        objective = self._model.objective
        return objective_value(objective, best) if objective and best is not None else None
