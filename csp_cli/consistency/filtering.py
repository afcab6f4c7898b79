"""From a model to the domains that one level, or each of several, leaves."""

from collections.abc import Sequence
from typing import Literal

from csp_cli.consistency.pipeline import Pipeline
from csp_cli.consistency.registry import BUILT_IN, levels_in
from csp_cli.model.budget import Budget, Stopped
from csp_cli.model.errors import ModelError
from csp_cli.model.model import Model
from csp_cli.model.results import FilterResult, LevelRun


def filter_model(model: Model, level: str, algorithm: str | None, budget: Budget) -> FilterResult:
    started = budget.seconds
    pipeline = Pipeline(model, level, algorithm, budget)
    status: Literal["consistent", "unsat", "unknown"] = "unsat"
    stopped_by = None
    try:
        if pipeline.start():
            pipeline.problem.refuse_if_inexact()
            status = "consistent"
    except Stopped as stop:
        status, stopped_by = "unknown", stop.cause
    stats = pipeline.statistics() | {"seconds": round(budget.seconds - started, 6)}
    problem = pipeline.problem
    variables = () if status == "unsat" else model.variables
    domains = {each.name: problem.domain(each) for each in variables if not each.real}
    ranges = {each.name: problem.ranges[each.index] for each in variables if each.real}
    removed = sum(each.domain.size for each in model.variables if not each.real)
    removed -= sum(domain.size for domain in domains.values())
    narrowed = sum(ranges[each.name] != each.real for each in variables if each.real)
    return FilterResult(status, level, domains, removed, stats, stopped_by, ranges, narrowed)


def compare_levels(model: Model, levels: Sequence[str] | None, budget: Budget) -> list[LevelRun]:
    """Each level starts from the declared domains, so that its time is its own."""
    levels = levels or list(BUILT_IN)
    for level in levels:
        for each in levels_in(level):
            if each.name in BUILT_IN:
                each.load()  # Imports are no part of the first level's time.
    runs = []
    for level in levels:
        started, result, refusal = budget.seconds, None, None
        try:
            result = filter_model(model, level, None, budget)
        except ModelError as error:
            refusal = error
        runs.append(LevelRun(level, result, budget.seconds - started, refusal))
    return runs
