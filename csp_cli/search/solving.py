"""From a model to its solutions, in this process."""

from typing import TYPE_CHECKING

from csp_cli.base.budget import Budget
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult
from csp_cli.search.driver import Driver
from csp_cli.search.request import Request
from csp_cli.search.spaces.integers import IntegerSpace

if TYPE_CHECKING:
    from csp_cli.search.spaces.mixed import MixedSpace


def solve_model(model: Model, request: Request, budget: Budget) -> SolveResult:
    return Driver(space_of(model, request, budget), model, request, budget).run()


def space_of(
    model: Model, request: Request, budget: Budget, tuning: Request | None = None
) -> "IntegerSpace | MixedSpace":
    """The engines follow `tuning` where it is given."""
    if model.has_reals:
        from csp_cli.search.spaces.mixed import MixedSpace

        return MixedSpace(model, tuning or request, budget)
    return IntegerSpace(model, request, budget, tuning)
