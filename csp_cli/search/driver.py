"""The one loop behind every `solve`. It owns the incumbent, the bound, the budget and the listing.

What it searches is a Space: the integers, integers beside reals, or a pool of workers.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from csp_cli.base.budget import Budget, StopCause, Stopped
from csp_cli.model.expressions import Number
from csp_cli.model.model import Assignment, Model, Objective, broken_in
from csp_cli.model.results import Milestone, SolveResult, Statistics, solve_status
from csp_cli.search.bounds import Bound, bound_and_gap, costs_at, improvements_within
from csp_cli.search.listing import Listing
from csp_cli.search.request import Request
from csp_cli.search.verification import objective_value, verify

ObjectiveValue = Number | tuple[Number, ...]


class Space(ABC):
    """A model's solutions, and a way to search them. Any step may raise Stopped."""

    @abstractmethod
    def open(self) -> bool:
        """Get ready to search. False if that shows there is no solution."""

    @abstractmethod
    def improvements(self) -> Iterator[Assignment | None]:
        """Ever better solutions, of which the last is optimal. None is a pause between them."""

    @abstractmethod
    def least_costs(self) -> list[Number]:
        """What is proved so far, for the first terms of the objective. Each but the first holds
        only among the solutions that are no worse on the terms before it."""

    def hold_until(self, rank: int) -> None:  # noqa: B027
        """The terms before this one are good enough, and `improvements` is to go on from it."""

    @abstractmethod
    def list_into(self, listing: Listing) -> bool:
        """Add solutions until the listing is full. True if there are no others.

        With an objective, `improvements` has ended, and these are the optimal solutions.
        """

    @abstractmethod
    def statistics(self) -> Statistics: ...

    @abstractmethod
    def figures(self) -> dict[str, object]:
        """For the progress line."""

    def unattained_limit(self) -> ObjectiveValue | None:
        """After `improvements`: what the objective comes ever nearer to, if it has no optimum."""
        return None

    def close(self) -> None:  # noqa: B027
        """Called once, however the run ends."""


class Driver:
    """One run. If it is stopped, it keeps what it has found."""

    def __init__(self, space: Space, model: Model, request: Request, budget: Budget) -> None:
        self._space, self._model, self._request, self._budget = space, model, request, budget
        self._listing = Listing(model, request)
        self._incumbent: Assignment | None = None
        self._is_open = self._is_optimal = self._is_exhausted = False
        self._unattained: ObjectiveValue | None = None
        self._history: list[Milestone] = []
        self._next_milestone = 0.0

    def run(self) -> SolveResult:
        stopped_by = None
        try:
            self._search()
        except Stopped as stop:
            stopped_by = stop.cause
        finally:
            self._space.close()
        if self._incumbent is not None and not self._listing.found:
            self._listing.add(self._incumbent)
        return self._result(stopped_by)

    def _search(self) -> None:
        if not self._space.open():
            self._is_exhausted = True
            return
        self._budget.enter("searching", self._figures)
        if self._model.objective:
            self._optimise(self._model.objective)
            self._is_exhausted = self._incumbent is None
            if self._is_exhausted or (self._unattained is None and self._request.limit == 1):
                return
        self._is_exhausted = self._space.list_into(self._listing)

    def _optimise(self, objective: Objective) -> None:
        self._is_open = True
        for better in improvements_within(self._request.gap, self._space, objective):
            self._incumbent = self._incumbent if better is None else better
            if self._incumbent is not None and self._budget.seconds >= self._next_milestone:
                self._note_milestone()
            if better is not None and self._request.on_objective:
                self._request.on_objective(objective_value(objective, better))
            if better is not None and self._request.on_improvement:
                verify(self._model, better)
                self._request.on_improvement(self._model.solution(better))
        if self._incumbent is None:
            return
        least = self._space.least_costs()
        self._is_optimal = least == costs_at(objective, self._incumbent)
        self._unattained = None if self._is_optimal else self._space.unattained_limit()

    def _note_milestone(self) -> None:
        began, objective = self._budget.seconds, self._objective()
        assert objective is not None
        milestone = Milestone(began, objective, self._bound_and_gap()[0])
        if not self._history or self._history[-1][1:] != milestone[1:]:
            self._history.append(milestone)
        # They thin out as the run goes on, and never take much of its time.
        self._next_milestone = 1.01 * began + 50 * (self._budget.seconds - began)

    def _bound_and_gap(self) -> tuple[Bound, float | None]:
        objective = self._model.objective
        if not (objective and self._is_open) or (self._is_exhausted and self._incumbent is None):
            return None, None
        return bound_and_gap(objective, self._space.least_costs(), self._best())

    def _best(self) -> Assignment | None:
        return self._incumbent if self._listing.first is None else self._listing.first

    def _objective(self) -> ObjectiveValue | None:
        best, objective = self._best(), self._model.objective
        return objective_value(objective, best) if objective and best is not None else None

    def _figures(self) -> dict[str, object]:
        bound, gap = self._bound_and_gap()
        proved = {"best": self._objective(), "bound": bound, "gap": gap and f"{gap:.2%}"}
        figures: dict[str, object] = {
            name: each for name, each in proved.items() if each is not None
        }
        figures |= self._space.figures()
        if self._listing.found:
            figures["solutions"] = self._listing.found
        return figures

    def _result(self, stopped_by: StopCause | None) -> SolveResult:
        listing, (bound, gap) = self._listing, self._bound_and_gap()
        best, objective, wishes = self._best(), self._objective(), self._model.wishes
        now = [] if objective is None else [Milestone(self._budget.seconds, objective, bound)]
        return SolveResult(
            solve_status(listing.found, self._is_optimal, stopped_by),
            listing.found,
            listing.solutions,
            objective,
            self._is_exhausted,
            self._space.statistics() | {"seconds": round(self._budget.seconds, 6)},
            stopped_by,
            self._unattained,
            best_bound=bound,
            gap=gap,
            broken=broken_in(wishes if best is not None else (), best or ()) if wishes else None,
            assignment=best,
            last_assignment=listing.last,
            history=[*self._history, *now],
        )
