"""The functions that search for solutions."""

import os
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from csp_cli.api import results
from csp_cli.api.budgets import check_jobs, check_limit, interruptible
from csp_cli.api.loading import Readable, as_source
from csp_cli.api.results import SolveResult
from csp_cli.base.budget import Budget
from csp_cli.base.choices import ALL_SEARCHES, ALL_VALUE_ORDERS, ALL_VAR_ORDERS, TEXTBOOK_SEARCHES
from csp_cli.base.encodings import as_typed
from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MOST_EVENTS
from csp_cli.base.source import Source
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import RepairResult, SearchRun
from csp_cli.model.results import SolveResult as PlainResult

if TYPE_CHECKING:
    from csp_cli.api.stories import TraceResult
    from csp_cli.model.events import Event


def solve(
    model: Model,
    *,
    limit: int | None = 1,
    count_only: bool = False,
    seed: int = 0,
    var_order: str = "auto",
    value_order: str = "auto",
    level: str | None = None,
    maintain: str | None = None,
    algorithm: str | None = None,
    search: str = "auto",
    jobs: int = 1,
    cluster: str | None = None,
    on_solution: Callable[[Solution], None] | None = None,
    budget: Budget | None = None,
    gap: float | Fraction | None = None,
    start: Readable | Solution | None = None,
    backjump: bool = False,
    on_improvement: Callable[[Solution], None] | None = None,
    on_objective: Callable[[Number | tuple[Number, ...]], None] | None = None,
    time_limit: float | None = None,
) -> SolveResult:
    """Find up to `limit` solutions, or all for None; with an objective, optimal ones.

    `on_solution` is given each as it is found, and the result then keeps none. `level` is
    enforced before the search, and `maintain` at every node of it. `algorithm` is for those
    levels, and for real variables. The search is shared among `jobs` processes, or among the
    workers of the Dask scheduler at the address `cluster`. With a `gap`, such as 0.01, it stops
    at a solution that is proved to be within that share of the optimum. It looks first near
    `start`, which is a solution or a file of them, and may be partial or no longer valid.
    `backjump` is for the search "textbook". `on_improvement` is given each better solution as it
    is found, and `on_objective` its value.
    """
    from csp_cli.search.request import Request
    from csp_cli.solving import solve_request

    check_limit(limit)
    _check_choice("order", var_order, ALL_VAR_ORDERS)
    _check_choice("order", value_order, ALL_VALUE_ORDERS)
    _check_choice("search", search, ALL_SEARCHES)
    orders_and_seed = seed, var_order, value_order
    request = Request(
        limit, count_only, *orders_and_seed, on_solution, level, maintain, algorithm, search
    )._replace(
        backjump=backjump,
        on_improvement=on_improvement,
        on_objective=on_objective,
        gap=_checked_gap(gap, limit),
        start=() if start is None else _values_in(start, model),
    )
    check_jobs(jobs)
    if cluster is not None and (jobs > 1 or not cluster.strip()):
        hint = "a cluster's own workers do the work"
        raise ModelError("a cluster needs an address, and no number of jobs", hint=hint)
    with interruptible(budget, time_limit) as own:
        return SolveResult.of(solve_request(model, request, jobs, cluster, own), model)


def compare_searches(
    model: Model, *, budget: Budget | None = None, time_limit: float | None = None
) -> list[SearchRun]:
    """Seek a first solution with each of the textbook's searches."""
    from csp_cli.textbook import comparison

    with interruptible(budget, time_limit) as own:
        return comparison.compare_searches(model, own)


def repair(
    model: Model,
    *,
    keep: Collection[str] = (),
    only: Collection[str] = (),
    limit: int = 1,
    jobs: int = 1,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> RepairResult:
    """Find the fewest constraints to give up, and up to `limit` such sets with none to spare.

    Those with a label in `keep` are never given up, and if there is an `only`, no others are.
    """
    from csp_cli.repairing.repairer import Repairer

    check_limit(limit)
    check_jobs(jobs)
    kept, allowed = (
        [as_typed(each) for each in ([own] if isinstance(own, str) else own)]
        for own in (keep, only)
    )
    with interruptible(budget, time_limit) as own:
        return results.RepairResult.of(Repairer(model, kept, allowed, jobs, own).run(limit), model)


def write(model: Model, result: PlainResult, path: str | os.PathLike[str]) -> bool:
    """Write the last solution for people, as .xlsx, .csv or .html. The file is replaced whole or
    not at all. Returns False, and leaves it alone, if there is no solution."""
    from csp_cli.report.files import write_output

    return write_output(model, result, os.fspath(path))


def trace(
    model: Model,
    on_event: Callable[["Event"], None] | None = None,
    level: str | None = "gac",
    *,
    limit: int | None = 1,
    max_events: int = MOST_EVENTS,
    budget: Budget | None = None,
    algorithm: str | None = None,
    search: str = "auto",
    maintain: str | None = None,
    var_order: str = "auto",
    value_order: str = "auto",
    backjump: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
) -> "TraceResult":
    """Filter at a level and search while keeping it, and hand over each step as it is taken.

    A textbook `search` takes its options as in `solve`, and first filters to `level` unless
    that is None. With no `on_event`, the result keeps the events as its `steps`.
    """
    from csp_cli.api.stories import TraceResult
    from csp_cli.search.request import Request
    from csp_cli.tracing.running import trace_request

    _check_choice("search", search, ("auto", *TEXTBOOK_SEARCHES))
    check_limit(limit)
    request = Request(limit, False, seed, var_order, value_order, None, level, maintain, algorithm)
    request = request._replace(search=search, backjump=backjump)
    steps: list[Event] = []
    with interruptible(budget, time_limit) as own:
        told = trace_request(model, request, on_event or steps.append, max_events, own)
    result = TraceResult.of(told, model)
    result.steps = steps
    return result


def _values_in(start: Readable | Solution, model: Model) -> tuple[tuple[int, Number], ...]:
    """Those of the last solution, which in a run's output is the best."""
    import json

    from csp_cli.frontends.solutions import solutions_in

    if isinstance(start, dict):
        start = Source("start", json.dumps(start, default=str))
    *_, last = solutions_in(as_source(start), model)
    return tuple([(x.index, value) for x, value in last.items()])


def _checked_gap(gap: float | Fraction | None, limit: int | None) -> Fraction | None:
    if gap is None:
        return None
    if not 0 <= gap < float("inf"):
        raise ModelError(f"the gap must be a number that is not negative, not {gap}")
    if gap and limit != 1:
        hint = "only optimal solutions can be listed or counted"
        raise ModelError("with a gap there is just one solution", hint=hint)
    return Fraction(str(gap))  # 0.01 means a hundredth, and not the nearest float.


def _check_choice(noun: str, choice: str, choices: Sequence[str]) -> None:
    if choice not in choices:
        raise ModelError(f"there is no {noun} '{choice}'", hint="try " + ", ".join(choices))
