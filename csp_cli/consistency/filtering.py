"""From a model to the domains that one level, or each of several, leaves."""

from collections.abc import Sequence
from typing import Literal

from csp_cli.base.budget import Budget, StopCause, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.consistency.pipeline import Pipeline
from csp_cli.consistency.registry import BUILT_IN, levels_in
from csp_cli.consistency.stage import Stage
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Model
from csp_cli.model.results import FilterResult, LevelRun, Statistics


def filter_model(
    model: Model,
    level: str,
    algorithm: str | None,
    budget: Budget,
    stages: dict[str, Stage] | None = None,
) -> FilterResult:
    """`stages` stand in for those of the levels that they are named after."""
    started = budget.seconds
    pipeline = Pipeline(model, level, algorithm, budget, kept_stages=stages)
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
    left = [problem.left_of(each) for each in model.variables]
    result = filter_result(model, status, level, left, stats, stopped_by)
    return result._replace(inexact=problem.inexact_constraints() if status == "consistent" else ())


def filter_result(
    model: Model,
    status: Literal["consistent", "unsat", "unknown"],
    level: str,
    left: Sequence[IntSet | RealRange],
    stats: Statistics,
    stopped_by: StopCause | None = None,
) -> FilterResult:
    pairs = [] if status == "unsat" else list(zip(model.variables, left, strict=True))
    domains = {x.name: each for x, each in pairs if isinstance(each, IntSet)}
    ranges = {x.name: each for x, each in pairs if isinstance(each, RealRange)}
    removed = sum(each.domain.size for each in model.variables if not each.real)
    removed -= sum(domain.size for domain in domains.values())
    narrowed = sum(each != x.real for x, each in pairs if x.real)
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
