"""The functions that filter, check and explain."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from csp_cli.api import results
from csp_cli.api.budgets import check_jobs, check_limit, interruptible
from csp_cli.api.loading import Readable, as_source
from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.encodings import as_typed
from csp_cli.base.source import Source
from csp_cli.model.model import Model
from csp_cli.model.results import CheckResult, ExplainResult, FilterResult, LevelRun

if TYPE_CHECKING:
    from csp_cli.model.deductions import DeductionResult


def filter(
    model: Model,
    level: str = "gac",
    *,
    algorithm: str | None = None,
    jobs: int = 1,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> FilterResult:
    """Find the domains that a consistency level leaves, or a list of them such as "gac,sac".

    The probes of "sac" are shared among `jobs` processes.
    """
    from csp_cli.consistency.filtering import filter_model

    check_jobs(jobs)
    with interruptible(budget, time_limit) as own:
        if jobs > 1:
            from csp_cli.parallel.probing import filter_with_jobs

            result = filter_with_jobs(_bounded(model, own), level, algorithm, jobs, own)
        else:
            result = filter_model(_bounded(model, own), level, algorithm, own)
    return results.FilterResult.of(_unbounded(model, result), model)


def compare(
    model: Model,
    levels: Sequence[str] | None = None,
    *,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> list[LevelRun]:
    """Filter at each level, by default the built-in ones. One that refuses stops no other."""
    from csp_cli.consistency.filtering import compare_levels

    with interruptible(budget, time_limit) as own:
        runs = compare_levels(_bounded(model, own), levels, own)
    return [run._replace(result=run.result and _unbounded(model, run.result)) for run in runs]


def check(
    model: Model,
    solutions: Readable,
    *,
    complete: bool = False,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> CheckResult:
    """Check every solution in a file. A partial one is valid if search can complete it.

    Under `complete`, one that lacks a variable which the model shows is invalid.
    """
    from csp_cli.frontends.solutions import solutions_in
    from csp_cli.search.checking import Checker

    with interruptible(budget, time_limit) as own:
        result = Checker(model, own, complete).run(solutions_in(as_source(solutions), model))
    return results.CheckResult.of(result, model)


def explain(
    model: Model,
    why: str | None = None,
    *,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> ExplainResult:
    """Find a minimal set of constraints that conflict, or that force the condition `why`."""
    from csp_cli.base.text import Text
    from csp_cli.explanation.conflicts import Explainer
    from csp_cli.frontends.csp.facts import read_fact

    why = None if why is None else as_typed(why)
    with interruptible(budget, time_limit) as own:
        try:
            fact = None
            if why is not None:
                fact = why.strip(), read_fact(Text(Source("--why", why)), model, own)
            result = Explainer(model, own, fact).run()
        except Stopped as stop:
            result = ExplainResult("unknown", [], False, why, {}, stop.cause)
    return results.ExplainResult.of(result, model)


def explain_steps(
    model: Model,
    *,
    limit: int | None = None,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> "DeductionResult":
    """Deduce what all solutions share, in up to `limit` of the simplest steps."""
    from csp_cli.api.stories import DeductionResult
    from csp_cli.explanation.deductions import Deducer

    check_limit(limit)
    with interruptible(budget, time_limit) as own:
        return DeductionResult.of(Deducer(model, own).run(limit), model)


def _bounded(model: Model, budget: Budget) -> Model:
    """A weaker model, in which each assumed end stands for all that lies beyond it."""
    if not model.assumed:
        return model
    from csp_cli.search.unbounded.clamping import clamped

    with budget.suspended():
        return clamped(model, budget)


def _unbounded(model: Model, result: FilterResult) -> FilterResult:
    if not model.assumed:
        return result
    from csp_cli.search.unbounded.clamping import with_open_ends

    return with_open_ends(model, result)
