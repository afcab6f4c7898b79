"""Real variables with workers, which race for the integers. The reals, and any listing, are then
worked out here."""

from collections.abc import Iterator

from csp_cli.base.budget import Budget
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model
from csp_cli.model.results import Statistics
from csp_cli.search.driver import Space
from csp_cli.search.request import Request
from csp_cli.search.spaces.mixed import MixedSpace


class SharedMixedSpace(MixedSpace):
    def __init__(self, model: Model, request: Request, budget: Budget, workers: Space) -> None:
        super().__init__(model, request, budget)
        self._workers, self._is_shared = workers, False

    def improvements(self) -> Iterator[list[Number] | None]:
        """With no integers to search there is nothing to share, and a ranked gap is held here."""
        is_ranked_gap = self._request.gap and len(self._mixed.costs) > 1
        self._is_shared = bool(self._mixed.engine.store.unfixed()) and not is_ranked_gap
        if not self._is_shared:
            yield from super().improvements()
            return
        self._workers.open()
        for assignment in self._workers.improvements():
            yield self.best() if assignment is not None and self.offer(assignment) else None
        self._is_settled = not self._request.gap

    def least_costs(self) -> list[Number]:
        is_theirs = self._is_shared and not self._is_settled
        return self._workers.least_costs() if is_theirs else super().least_costs()

    def statistics(self) -> Statistics:
        return super().statistics() | (self._workers.statistics() if self._is_shared else {})

    def figures(self) -> dict[str, object]:
        return self._workers.figures() if self._is_shared else super().figures()

    def close(self) -> None:
        self._workers.close()
