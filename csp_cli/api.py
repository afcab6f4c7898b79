"""The functions that the package offers. Each loads its part of the solver when first called."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.choices import ALL_SEARCHES, ALL_VALUE_ORDERS, ALL_VAR_ORDERS, TEXTBOOK_SEARCHES
from csp_cli.base.encodings import as_typed
from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import is_flatzinc, is_xcsp3, refuse_minizinc
from csp_cli.base.files import read_source
from csp_cli.base.limits import MAX_JOBS, MOST_EVENTS
from csp_cli.base.source import Source
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    FilterResult,
    LevelRun,
    RepairResult,
    SearchRun,
    SolveResult,
)

if TYPE_CHECKING:
    from csp_cli.frontends.csp.loading import Inputs
    from csp_cli.model.deductions import DeductionResult
    from csp_cli.model.events import Event, TraceResult
    from csp_cli.session import Session

Readable = str | os.PathLike[str] | Source


def load(
    *sources: Readable,
    defines: Mapping[str, object] | None = None,
    budget: Budget | None = None,
    data: Mapping[str, Readable] | None = None,
    folder: str | os.PathLike[str] | None = None,
    names: bool = False,
) -> Model:
    """Read one model from files, or from text given as `Source(name, text)`.

    `defines` replaces `let` constants, as `-D` does, and `data` the files of tables, as `--data`
    does. A model given as text reads no other file, unless it has a `folder`. With `names`, results
    are keyed by the names of indices, as under `--names`. Raises ModelError if the model is wrong,
    and Stopped if the budget runs out.
    """
    texts = _model_sources(sources)
    if kind := _foreign_kind(texts):
        if len(texts) > 1 or defines or data:
            option = "--data" if data else "-D"
            article = "an" if kind == "XCSP3" else "a"
            message = (
                f"{article} {kind} file is a whole model: it takes no other file, and no {option}"
            )
            raise ModelError(message)
        if kind == "XCSP3":
            from csp_cli.frontends.xcsp3.reader import read_xcsp3

            return read_xcsp3(texts[0], budget or Budget())
        from csp_cli.frontends.flatzinc.loading import load_flatzinc

        return load_flatzinc(texts[0], budget or Budget())
    from csp_cli.frontends.csp.loading import build_model

    return build_model(_inputs(texts, defines, data, folder, names), budget or Budget())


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
    on_objective: Callable[[Number | tuple[Number, ...]], None] | None = None,
) -> SolveResult:
    """Find up to `limit` solutions, or all for None; with an objective, optimal ones.

    `on_solution` is given each as it is found, and the result then keeps none. `level` is
    enforced before the search, and `maintain` at every node of it. `algorithm` is for those
    levels, and for real variables. The search is shared among `jobs` processes, or among the
    workers of the Dask scheduler at the address `cluster`. With a `gap`, such as 0.01, it stops
    at a solution that is proved to be within that share of the optimum. It looks first near
    `start`, which is a solution or a file of them, and may be partial or no longer valid.
    `backjump` is for the search "textbook". `on_objective` is given each better value as it is found.
    """
    from csp_cli.search.request import Request
    from csp_cli.solving import solve_request

    if limit is not None and limit < 1:
        raise ModelError(f"the limit must be at least 1, not {limit}")
    _check_choice("order", var_order, ALL_VAR_ORDERS)
    _check_choice("order", value_order, ALL_VALUE_ORDERS)
    _check_choice("search", search, ALL_SEARCHES)
    orders_and_seed = seed, var_order, value_order
    request = Request(
        limit, count_only, *orders_and_seed, on_solution, level, maintain, algorithm, search
    )._replace(
        backjump=backjump,
        on_objective=on_objective,
        gap=_checked_gap(gap, limit),
        start=() if start is None else _values_in(start, model),
    )
    _check_jobs(jobs)
    if cluster is not None and (jobs > 1 or not cluster.strip()):
        hint = "a cluster's own workers do the work"
        raise ModelError("a cluster needs an address, and no number of jobs", hint=hint)
    return solve_request(model, request, jobs, cluster, budget or Budget())


def filter(
    model: Model,
    level: str = "gac",
    *,
    algorithm: str | None = None,
    jobs: int = 1,
    budget: Budget | None = None,
) -> FilterResult:
    """Find the domains that a consistency level leaves, or a list of them such as "gac,sac".

    The probes of "sac" are shared among `jobs` processes.
    """
    from csp_cli.consistency.filtering import filter_model

    _check_jobs(jobs)
    budget = budget or Budget()
    if model.assumed:
        from csp_cli.search.unbounded.clamping import clamped, with_open_ends

        with budget.suspended():
            weaker = clamped(model, budget)
        result = filter(weaker, level, algorithm=algorithm, jobs=jobs, budget=budget)
        return with_open_ends(model, result)
    if jobs > 1:
        from csp_cli.parallel.probing import filter_with_jobs

        return filter_with_jobs(model, level, algorithm, jobs, budget)
    return filter_model(model, level, algorithm, budget)


def compare(
    model: Model, levels: Sequence[str] | None = None, *, budget: Budget | None = None
) -> list[LevelRun]:
    """Filter at each level, by default the built-in ones. One that refuses stops no other."""
    from csp_cli.consistency.filtering import compare_levels

    budget = budget or Budget()
    if not model.assumed:
        return compare_levels(model, levels, budget)
    from csp_cli.search.unbounded.clamping import clamped, with_open_ends

    with budget.suspended():
        weaker = clamped(model, budget)
    runs = compare_levels(weaker, levels, budget)
    return [run._replace(result=run.result and with_open_ends(model, run.result)) for run in runs]


def check(
    model: Model, solutions: Readable, *, complete: bool = False, budget: Budget | None = None
) -> CheckResult:
    """Check every solution in a file. A partial one is valid if search can complete it.

    Under `complete`, one that lacks a variable which the model shows is invalid.
    """
    from csp_cli.frontends.solutions import solutions_in
    from csp_cli.search.checking import Checker

    checker = Checker(model, budget or Budget(), complete)
    return checker.run(solutions_in(_as_source(solutions), model))


def explain(model: Model, why: str | None = None, *, budget: Budget | None = None) -> ExplainResult:
    """Find a minimal set of constraints that conflict, or that force the condition `why`."""
    from csp_cli.base.text import Text
    from csp_cli.explanation.conflicts import Explainer
    from csp_cli.frontends.csp.facts import read_fact

    budget = budget or Budget()
    if why is None:
        return Explainer(model, budget).run()
    why = as_typed(why)
    try:
        fact = read_fact(Text(Source("--why", why)), model, budget)
    except Stopped as stop:
        return ExplainResult("unknown", [], False, why, {}, stop.cause)
    return Explainer(model, budget, (why.strip(), fact)).run()


def explain_steps(
    model: Model, *, limit: int | None = None, budget: Budget | None = None
) -> "DeductionResult":
    """Deduce what all solutions share, in up to `limit` of the simplest steps."""
    from csp_cli.explanation.deductions import Deducer

    if limit is not None and limit < 1:
        raise ModelError(f"the limit must be at least 1, not {limit}")
    return Deducer(model, budget or Budget()).run(limit)


def compare_searches(model: Model, *, budget: Budget | None = None) -> list[SearchRun]:
    """Seek a first solution with each of the textbook's searches."""
    from csp_cli.textbook import comparison

    return comparison.compare_searches(model, budget or Budget())


def repair(
    model: Model,
    *,
    keep: Collection[str] = (),
    only: Collection[str] = (),
    limit: int = 1,
    jobs: int = 1,
    budget: Budget | None = None,
) -> RepairResult:
    """Find the fewest constraints to give up, and up to `limit` such sets with none to spare.

    Those with a label in `keep` are never given up, and if there is an `only`, no others are.
    """
    from csp_cli.repairing.repairer import Repairer

    if limit < 1:
        raise ModelError(f"the limit must be at least 1, not {limit}")
    _check_jobs(jobs)
    kept, allowed = (
        [as_typed(each) for each in ([own] if isinstance(own, str) else own)]
        for own in (keep, only)
    )
    return Repairer(model, kept, allowed, jobs, budget or Budget()).run(limit)


def write(model: Model, result: SolveResult, path: str | os.PathLike[str]) -> bool:
    """Write the last solution for people, as .xlsx, .csv or .html. The file is replaced whole or
    not at all. Returns False, and leaves it alone, if there is no solution."""
    from csp_cli.report.files import write_output

    return write_output(model, result, os.fspath(path))


def trace(
    model: Model,
    on_event: Callable[["Event"], None],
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
) -> "TraceResult":
    """Filter at a level and search while keeping it, and hand over each step as it is taken.

    A textbook `search` takes its options as in `solve`, and first filters to `level` unless
    that is None.
    """
    from csp_cli.search.request import Request
    from csp_cli.tracing.running import trace_request

    _check_choice("search", search, ("auto", *TEXTBOOK_SEARCHES))
    request = Request(limit, False, seed, var_order, value_order, None, level, maintain, algorithm)
    request = request._replace(search=search, backjump=backjump)
    return trace_request(model, request, on_event, max_events, budget or Budget())


def open_session(
    *sources: Readable,
    level: str = "gac",
    defines: Mapping[str, object] | None = None,
    budget: Budget | None = None,
    data: Mapping[str, Readable] | None = None,
    folder: str | os.PathLike[str] | None = None,
    names: bool = False,
) -> "Session":
    """Start from a model, as `load` reads it, or from nothing, to add and retract constraints."""
    from csp_cli.session import Session

    texts = _model_sources(sources)
    if kind := _foreign_kind(texts):
        hint = f"'csp solve', 'csp filter' and 'csp explain' read {kind}"
        raise ModelError(f"the shell works on .csp models, not on {kind}", hint=hint)
    return Session(_inputs(texts, defines, data, folder, names), level, budget or Budget())


def _values_in(start: Readable | Solution, model: Model) -> tuple[tuple[int, Number], ...]:
    """Those of the last solution, which in a run's output is the best."""
    import json

    from csp_cli.frontends.solutions import solutions_in

    if isinstance(start, dict):
        start = Source("start", json.dumps(start, default=str))
    *_, last = solutions_in(_as_source(start), model)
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


def _check_jobs(jobs: int) -> None:
    if not 1 <= jobs <= MAX_JOBS:
        raise ModelError(f"the number of jobs must be from 1 to {MAX_JOBS:,}, not {jobs}")


def _inputs(
    sources: Sequence[Source],
    defines: Mapping[str, object] | None,
    data: Mapping[str, Readable] | None,
    folder: str | os.PathLike[str] | None,
    names: bool,
) -> "Inputs":
    from csp_cli.frontends.csp.data_files import DataFiles
    from csp_cli.frontends.csp.loading import Inputs

    texts = {as_typed(name): as_typed(str(value)) for name, value in (defines or {}).items()}
    tables = {
        as_typed(name): each if isinstance(each, Source) else os.fspath(each)
        for name, each in (data or {}).items()
    }
    files = DataFiles(sources, tables, None if folder is None else os.fspath(folder))
    return Inputs(sources, texts, files, names)


def _foreign_kind(texts: Sequence[Source]) -> str | None:
    if any(map(is_flatzinc, texts)):
        return "FlatZinc"
    return "XCSP3" if any(map(is_xcsp3, texts)) else None


def _model_sources(sources: Sequence[Readable]) -> list[Source]:
    texts = list(map(_as_source, sources))
    for each in texts:
        refuse_minizinc(each)
    return texts


def _as_source(source: Readable) -> Source:
    return source if isinstance(source, Source) else read_source(source)
