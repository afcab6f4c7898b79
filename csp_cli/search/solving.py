"""From a model to its solutions, in this process."""

from csp_cli.base.budget import Budget
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult
from csp_cli.search.driver import Driver, Space
from csp_cli.search.request import Request
from csp_cli.search.spaces.integers import IntegerSpace


def solve_model(model: Model, request: Request, budget: Budget) -> SolveResult:
    return Driver(_space_of(model, request, budget), model, request, budget).run()


def _space_of(model: Model, request: Request, budget: Budget) -> Space:
    if model.has_reals:
        from csp_cli.search.spaces.mixed import MixedSpace

        return MixedSpace(model, request, budget)
    return IntegerSpace(model, request, budget)
