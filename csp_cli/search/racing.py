"""One of several searches for a solution or an optimum, which tell each other what they find."""

from collections import Counter
from typing import Protocol

from csp_cli.base.budget import Budget
from csp_cli.model.model import Assignment, Model
from csp_cli.model.race import RaceReport
from csp_cli.search.bounds import improvements_within
from csp_cli.search.request import Request
from csp_cli.search.solving import space_of


class Mailbox(Protocol):
    """Solutions, as a value for each of the model's variables and then for each helper."""

    best: Assignment | None  # of all the searches

    def post(self, assignment: Assignment) -> None: ...


# By racer, after the first: its kind of search, and the specialist that it favours.
_OPTIMISERS = [
    ("auto", "neighbourhoods"),
    ("learn", ""),
    ("auto", "relaxation"),
    ("auto", "cores"),
    ("dfs", ""),
]
_OTHERS = [("learn", ""), ("dfs", ""), ("learn", ""), ("auto", "")]


def varied(request: Request, number: int, optimises: bool) -> Request:
    """The first racer is the search that one job would run. What the user chose is kept in all."""
    if not number:
        return request
    if request.search == "auto" and not (request.names_an_order or request.maintain):
        kinds = _OPTIMISERS if optimises else _OTHERS
        search, favoured = kinds[(number - 1) % len(kinds)]
        request = request._replace(search=search, favoured=favoured)
    return request._replace(seed=request.seed + number, free=True)


class Racer:
    def __init__(
        self, model: Model, request: Request, number: int, budget: Budget, mailbox: Mailbox
    ) -> None:
        request = request._replace(limit=1, count_only=False)
        self._space = space_of(
            model, request, budget, varied(request, number, bool(model.objective))
        )
        self._budget, self._mailbox = budget, mailbox
        self._objective, self._gap = model.objective, request.gap
        self._is_open = False

    def race(self) -> tuple[Assignment | None, RaceReport]:
        """A solution, optimal or within the gap if there is an objective, or None for none."""
        space, mailbox = self._space, self._mailbox
        self._is_open = space.open()
        if not self._is_open:
            return None, self.report()
        self._budget.enter("searching", space.figures)
        best = heard = None
        for better in improvements_within(self._gap, space, self._objective):
            if better is not None:
                best = better
                if self._objective:
                    mailbox.post(better)
            if (rival := mailbox.best) is not None and rival is not heard:
                space.offer(heard := rival)
        return space.best() or best, self.report()

    def report(self) -> RaceReport:
        figures = self._space.statistics().items()
        effort = Counter({name: n for name, n in figures if isinstance(n, int) and name != "parts"})
        has_bounds = self._is_open and self._objective
        return RaceReport(effort, tuple(self._space.least_costs()) if has_bounds else ())
