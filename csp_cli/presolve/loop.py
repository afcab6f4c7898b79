"""Runs the passes in turn, until none changes anything or their share of work is spent."""

from collections.abc import Sequence

from csp_cli.base.budget import Budget
from csp_cli.flat.model import FlatModel
from csp_cli.model.results import Statistics
from csp_cli.presolve.census import census_of, constraints_in
from csp_cli.presolve.context import Context
from csp_cli.presolve.passes import PASSES, Census, Keeps, Pass
from csp_cli.presolve.rebuild import rebuild

# Bounds that creep round a cycle change in every round.
_MOST_ROUNDS = 8


def presolve(
    flat: FlatModel, keeps: Keeps, budget: Budget, passes: Sequence[Pass] = PASSES
) -> Statistics:
    """Simplify the model in place. The same model always gives the same result."""
    context = Context(flat, budget.check)
    allowed = [each for each in passes if each.keeps in (keeps, Keeps.EVERY_SOLUTION)]
    reductions = dict.fromkeys([each.name for each in allowed], 0)
    before = flat.sizes()
    rebuild(context)
    census = census_of(flat)
    changes = 0
    last_seen: dict[str, int] = {}  # by pass: `changes` when it last began
    for each in allowed * _MOST_ROUNDS:
        if flat.is_infeasible or context.is_spent():
            break
        has_news = each.name not in last_seen or (each.repeats and last_seen[each.name] < changes)
        if has_news and each.applies(census):
            last_seen[each.name] = changes
            if made := each.run(context):
                reductions[each.name] += made
                changes += 1
                rebuild(context)
                census = census_of(flat)
    _redirect_goals(context)
    return _statistics(before, census, reductions)


def _statistics(before: Census, after: Census, reductions: dict[str, int]) -> Statistics:
    """Nothing, if no pass changed the model."""
    made = [f"{name.replace('_', ' ')} {count}" for name, count in reductions.items() if count]
    if not made:
        return {}
    return {
        "presolve": f"{before['variables']} -> {after['variables']} variables, "
        f"{constraints_in(before)} -> {after['constraints']} constraints",
        "reductions": ", ".join(made),
    }


def _redirect_goals(context: Context) -> None:
    """Name variables that are not eliminated."""
    flat = context.flat
    for at, goal in enumerate(flat.goals):
        views = map(context.affine_view, goal.better_when_high)
        rising = [root for factor, root, _ in views if factor > 0]
        flat.goals[at] = goal._replace(better_when_high=rising)
