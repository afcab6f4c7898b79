"""From a model to the domains that a level leaves."""

from typing import cast, get_args

from csp_cli.lowering.for_closure import BaseLevel, ClosureProblem
from csp_cli.model.budget import Budget, Stopped
from csp_cli.model.errors import ModelError
from csp_cli.model.model import Model
from csp_cli.model.results import FilterResult


def filter_model(model: Model, level: str, budget: Budget) -> FilterResult:
    if level not in get_args(BaseLevel):
        hint = "the levels are " + ", ".join(get_args(BaseLevel))
        raise ModelError(f"there is no level '{level}'", hint=hint)
    problem = ClosureProblem(model, budget, cast("BaseLevel", level))
    stopped_by = None
    try:
        consistent = problem.post()
        if consistent:
            problem.refuse_if_inexact()
    except Stopped as stop:
        consistent, stopped_by = True, stop.cause
    domains = {each.name: problem.domain(each) for each in model.variables if consistent}
    removed = sum(each.domain.size for each in model.variables)
    removed -= sum(domain.size for domain in domains.values())
    stats = problem.statistics() | {"seconds": round(budget.seconds, 6)}
    if not consistent:
        return FilterResult("unsat", level, domains, removed, stats)
    return FilterResult(
        "unknown" if stopped_by else "consistent", level, domains, removed, stats, stopped_by
    )
