"""A model posted as a request asks."""

from typing import TYPE_CHECKING, Literal

from csp_cli.base.budget import Budget
from csp_cli.base.choices import POLYHEDRON_ALGORITHMS
from csp_cli.base.errors import ModelError
from csp_cli.flat.model import FlatModel
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.lowering.for_search import SearchProblem
from csp_cli.lowering.problem import Problem
from csp_cli.model.model import Model
from csp_cli.model.results import Statistics
from csp_cli.posting.poster import Poster
from csp_cli.presolve import Keeps
from csp_cli.search.request import Request

if TYPE_CHECKING:
    from csp_cli.consistency.pipeline import Pipeline


class Posting:
    """The `problem` to search, with the levels to enforce before that and during it."""

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        if request.search == "learn" and request.maintain:
            raise ModelError("a level cannot be maintained while learning", hint="use --search dfs")
        self._model, self._request, self._budget = model, request, budget
        self._offered = list(POLYHEDRON_ALGORITHMS if model.has_reals else ())
        self._first_filter = self._pipeline(request.level, "nc")
        # A search has to see every constraint, so it cannot keep less than `ac`.
        self.maintained = self._pipeline(request.maintain, "ac")
        self.problem: Problem = (
            self.maintained.problem
            if self.maintained
            else SearchProblem(model, budget, request.names_an_order)
        )
        for name in request.algorithms:
            if name not in self._offered:
                offers = ", ".join(dict.fromkeys(self._offered))
                raise ModelError(
                    f"nothing in this run has the algorithm '{name}'",
                    hint=f"try {offers}" if offers else "it needs a --level, or real variables",
                )

    def presolve(self, keeps: Keeps | None) -> bool:
        """Filter at the first level, and simplify. False if that shows there is no solution."""
        if self._first_filter:
            if not self._first_filter.start():
                return False
            narrowed = map(self._first_filter.problem.domain, self._model.variables)
            self.problem.initial_domains = list(narrowed)
        return not isinstance(self.problem, SearchProblem) or self.problem.presolve(keeps)

    def post(self) -> bool:
        """After `presolve`. False if propagation shows there is no solution."""
        return self.maintained.start() if self.maintained else self.problem.post()

    def twin_of(self, flat: FlatModel) -> Engine:
        """The same propagators, under the same numbers, on another store."""
        if self.maintained:
            twin = Posting(self._model, self._request, self._budget)
            is_consistent = twin.presolve(None) and twin.post() and twin.problem.post_objective()
            engine = twin.problem.engine
        else:
            poster = Poster(flat, self._budget.check, True)
            poster.post()
            engine = poster.engine
            is_consistent = engine.propagate()
        if not is_consistent:
            engine.refute_root()
        return engine

    def statistics(self) -> Statistics:
        first = self._first_filter.stage_statistics() if self._first_filter else {}
        return first | (self.maintained or self.problem).statistics()

    def _pipeline(self, levels: str | None, least_base: Literal["nc", "ac"]) -> "Pipeline | None":
        if levels is None:
            return None
        # Most runs name no level, and should not pay for loading them.
        from csp_cli.consistency.pipeline import Pipeline
        from csp_cli.consistency.registry import levels_in

        offered = [name for level in levels_in(levels) for name in level.load().algorithms]
        self._offered += offered
        chosen = ",".join([name for name in self._request.algorithms if name in offered])
        return Pipeline(self._model, levels, chosen or None, self._budget, least_base)
