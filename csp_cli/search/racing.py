"""One of several searches for a solution or an optimum, which tell each other what they find."""

from collections import Counter
from typing import Protocol

from csp_cli.base.budget import Budget
from csp_cli.model.model import Model
from csp_cli.search.request import Request
from csp_cli.search.spaces.integers import IntegerSpace


class Mailbox(Protocol):
    """Solutions, as a value for each of the model's variables and then for each helper."""

    best: list[int] | None  # of all the searches

    def post(self, assignment: list[int]) -> None: ...


def varied(request: Request, number: int) -> Request:
    """The first racer is the search that one job would run. What the user chose is kept in all."""
    if not number:
        return request
    if request.search == "auto" and not (request.names_an_order or request.maintain):
        request = request._replace(search=("auto", "learn", "dfs", "learn")[number % 4])
    return request._replace(seed=request.seed + number, free=True)


class Racer:
    def __init__(
        self, model: Model, request: Request, number: int, budget: Budget, mailbox: Mailbox
    ) -> None:
        request = request._replace(limit=1, count_only=False)
        self._space = IntegerSpace(model, request, budget, varied(request, number))
        self._budget, self._mailbox = budget, mailbox
        self._optimises = model.objective is not None

    def race(self) -> tuple[list[int] | None, Counter[str]]:
        """A solution, optimal if there is an objective, or None if there is none."""
        space, mailbox = self._space, self._mailbox
        if not space.open():
            return None, self.statistics()
        self._budget.enter("searching", space.figures)
        best = heard = None
        for better in space.improvements():
            if better is not None:
                best = better
                if self._optimises:
                    mailbox.post(better)
            if (rival := mailbox.best) is not None and rival is not heard:
                space.offer(heard := rival)
        return space.best() or best, self.statistics()

    def statistics(self) -> Counter[str]:
        figures = self._space.statistics().items()
        return Counter({name: n for name, n in figures if isinstance(n, int) and name != "parts"})
