"""The functions that the package offers. Each loads its part of the solver when first called."""

import os
from collections.abc import Callable, Mapping, Sequence

from csp_cli.model.budget import Budget
from csp_cli.model.choices import VALUE_ORDERS, VAR_ORDERS
from csp_cli.model.errors import ModelError
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import CheckResult, FilterResult, LevelRun, SolveResult
from csp_cli.model.source import Source

Readable = str | os.PathLike[str] | Source


def load(
    *sources: Readable, defines: Mapping[str, object] | None = None, budget: Budget | None = None
) -> Model:
    """Read one model from files, or from text given as `Source(name, text)`.

    `defines` replaces `let` constants, as `-D` does. Raises ModelError if the model is wrong, and
    Stopped if the budget runs out.
    """
    from csp_cli.language import build_model

    texts = {name: str(value) for name, value in (defines or {}).items()}
    return build_model([_as_source(each) for each in sources], texts, budget)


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
    on_solution: Callable[[Solution], None] | None = None,
    budget: Budget | None = None,
) -> SolveResult:
    """Find up to `limit` solutions, or all for None; with an objective, optimal ones.

    `on_solution` is given each as it is found, and the result then keeps none. `level` is
    enforced before the search, and `maintain` at every node of it. `algorithm` is for those
    levels, and for real variables.
    """
    from csp_cli.search.request import Request
    from csp_cli.search.solving import Solver

    if limit is not None and limit < 1:
        raise ModelError(f"the limit must be at least 1, not {limit}")
    for order, orders in ((var_order, VAR_ORDERS), (value_order, VALUE_ORDERS)):
        if order not in orders:
            raise ModelError(f"there is no order '{order}'", hint="try " + ", ".join(orders))
    request = Request(
        limit, count_only, seed, var_order, value_order, on_solution, level, maintain, algorithm
    )
    if model.has_reals:
        from csp_cli.search.real_solving import RealSolver

        return RealSolver(model, request, budget or Budget()).run()
    return Solver(model, request, budget or Budget()).run()


def filter(
    model: Model, level: str = "gac", *, algorithm: str | None = None, budget: Budget | None = None
) -> FilterResult:
    """Find the domains that a consistency level leaves, or a list of them such as "gac,sac"."""
    from csp_cli.consistency.filtering import filter_model

    return filter_model(model, level, algorithm, budget or Budget())


def compare(
    model: Model, levels: Sequence[str] | None = None, *, budget: Budget | None = None
) -> list[LevelRun]:
    """Filter at each level, by default the built-in ones. One that refuses stops no other."""
    from csp_cli.consistency.filtering import compare_levels

    return compare_levels(model, levels, budget or Budget())


def check(model: Model, solutions: Readable, *, budget: Budget | None = None) -> CheckResult:
    """Check every solution in a file. A partial one is valid if search can complete it."""
    from csp_cli.language import read_solutions
    from csp_cli.search.checking import Checker

    return Checker(model, budget or Budget()).run(read_solutions(_as_source(solutions), model))


def _as_source(source: Readable) -> Source:
    from csp_cli.language import read_source

    return source if isinstance(source, Source) else read_source(source)
