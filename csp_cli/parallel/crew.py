"""A set of workers, and orders that are each carried out once, whatever becomes of a worker."""

import pickle
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, Any, Protocol

from csp_cli.model.budget import Budget, Stopped
from csp_cli.model.errors import ModelError, SolverFault
from csp_cli.model.model import Model

if TYPE_CHECKING:
    from csp_cli.search.request import Request

Order = tuple[Any, ...]

ATTEMPTS = 3
_SECONDS_BETWEEN_CHECKS = 0.05


class Crew(Protocol):
    """Where orders go. Each ticket that is not abandoned gets exactly one outcome."""

    @property
    def size(self) -> int: ...

    def submit(self, ticket: int, order: Order) -> None: ...

    def outcomes(self, seconds: float) -> list[tuple[int, Any]]:
        """Wait at most so long. An outcome is the order's result, or an exception."""

    def exchange(self, best: list[int] | None) -> list[list[int]]:
        """Tell the racers the best solution known, and collect those that they have posted."""

    def abandon(self) -> None:
        """Stop every order that is under way."""

    def close(self) -> None: ...


class Foreman:
    """Gives a lost order out again. Only results count, so nothing is counted twice."""

    def __init__(self, crew: Crew, budget: Budget) -> None:
        self.crew, self._budget = crew, budget
        self._tickets = count()
        self._open: dict[int, tuple[Order, int]] = {}
        self.repeated = 0

    @property
    def under_way(self) -> int:
        return len(self._open)

    def give(self, order: Order, attempt: int = 1) -> None:
        ticket = next(self._tickets)
        self._open[ticket] = order, attempt
        self.crew.submit(ticket, order)

    def results(self) -> Iterator[tuple[Order, Any]]:
        """Those that are ready, after a short wait. Raises Stopped if an order keeps failing."""
        self._budget.check()
        for ticket, outcome in self.crew.outcomes(_SECONDS_BETWEEN_CHECKS):
            if ticket not in self._open:
                continue
            order, attempt = self._open.pop(ticket)
            if isinstance(outcome, ModelError | SolverFault):
                raise outcome
            if not isinstance(outcome, BaseException):
                yield order, outcome
            elif attempt == ATTEMPTS:
                raise Stopped("lost work")
            else:
                self.repeated += 1
                self.give(order, attempt + 1)

    def abandon(self) -> None:
        self._open.clear()
        self.crew.abandon()


def briefing(model: Model, request: "Request") -> bytes:
    """All that a worker needs, without the model's text or the caller's functions."""
    bare = model._replace(vocabulary=None, passages=(), files=())
    return pickle.dumps((bare, request._replace(on_solution=None, on_improvement=None)))
