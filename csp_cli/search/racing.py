"""One of several searches for a solution or an optimum, which tell each other what they find."""

from collections import Counter, deque
from collections.abc import Iterator
from time import monotonic
from typing import Protocol

from csp_cli.base.budget import Budget
from csp_cli.model.model import Assignment, Model
from csp_cli.model.race import MOST_BATCHES, Nogoods, RaceReport, emptied
from csp_cli.search.bounds import improvements_within
from csp_cli.search.request import Request
from csp_cli.search.solving import space_of
from csp_cli.search.spaces.integers import IntegerSpace

# To adopt nogoods, a search goes back to its root.
SECONDS_BETWEEN_NOGOODS = 0.2


class Mailbox(Protocol):
    """A solution is a value for each of the model's variables, and then for each helper."""

    best: Assignment | None  # of all the searches
    nogoods: deque[Nogoods]  # from the others

    def post(self, assignment: Assignment) -> None: ...

    def post_nogoods(self, nogoods: Nogoods) -> None: ...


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
        self._mailbox = mailbox
        self._found: Assignment | None = None
        self._objective, self._gap = model.objective, request.gap
        self._is_open = False
        self._unadopted: list[Nogoods] = []

    def race(self) -> tuple[Assignment | None, RaceReport]:
        self.open()
        for _ in self.steps():
            pass
        return self.result()

    def open(self) -> None:
        self._is_open = self._space.open()

    def steps(self) -> Iterator[None]:
        """Short ones, until it has the answer."""
        space, mailbox = self._space, self._mailbox
        heard, due = None, 0.0
        for better in (
            improvements_within(self._gap, space, self._objective) if self._is_open else ()
        ):
            if better is not None:
                self._found = better
                if self._objective:
                    mailbox.post(better)
            yield
            if (rival := mailbox.best) is not None and rival is not heard:
                space.offer(heard := rival)
            if better is None and isinstance(space, IntegerSpace) and monotonic() >= due:
                self._trade_nogoods(space)
                due = monotonic() + SECONDS_BETWEEN_NOGOODS

    def result(self) -> tuple[Assignment | None, RaceReport]:
        """A solution, optimal or within the gap if there is an objective, or None for none."""
        return (self._is_open and self._space.best()) or self._found, self.report()

    def _trade_nogoods(self, space: IntegerSpace) -> None:
        for nogoods in space.short_nogoods():
            self._mailbox.post_nogoods(nogoods)
        self._unadopted += emptied(self._mailbox.nogoods)
        self._unadopted = [each for each in self._unadopted if not space.adopt(each)][
            -MOST_BATCHES:
        ]

    def report(self) -> RaceReport:
        figures = self._space.statistics().items()
        effort = Counter({name: n for name, n in figures if isinstance(n, int) and name != "parts"})
        has_bounds = self._is_open and self._objective
        return RaceReport(effort, tuple(self._space.least_costs()) if has_bounds else ())
