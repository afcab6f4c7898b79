"""Which specialists a problem gets, and when. Each waits for about the work that it takes to make,
so that a problem which plain search finishes hardly pays for it."""

from collections.abc import Callable

from csp_cli.flat.forms import Form
from csp_cli.flat.listing import rows_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.presolve.census import costs_of
from csp_cli.relaxation.linearisation import definition_of, size_of_relaxation
from csp_cli.search.engines.interface import Specialist
from csp_cli.search.engines.portfolio import Recipe
from csp_cli.search.plan import Plan

_WAIT_FOR_AN_ENTRY = 400
# Where the goal is not a sum an LP seldom helps, so a large one waits up to so many times as long.
_LARGE, _MOST_PATIENCE = 2000, 12
_WAIT_FOR_CORES = 8_000_000
_MOST_ENTRIES = 500_000
_MANY_TERMS, _SMALL_PENALTY = 5, 32


def recipes_for(
    engine: Engine, flat: FlatModel, goal: Goal | None, plan: Plan, post_twin: Callable[[], Engine]
) -> list[Recipe]:
    def make_lp() -> Specialist | None:
        from csp_cli.search.engines.lp_search import lp_search

        return lp_search(engine, flat, goal.variable if goal else 0, plan, post_twin)

    def make_cores() -> Specialist | None:
        from csp_cli.search.engines.core_guided import CoreSearch

        assert goal
        _, cost = definition_of(goal.variable, rows_of(flat)) or (None, Form({}))
        small = [x for x in cost.coefficients if flat.size(x) <= _SMALL_PENALTY]
        if len(small) < max(_MANY_TERMS, len(cost.coefficients) // 2):
            return None
        return CoreSearch(engine, goal.variable, cost, plan, post_twin)

    # A huge model's constraints are dropped once they are posted.
    if not 0 < flat.entries() <= _MOST_ENTRIES:
        return []
    size = min(size_of_relaxation(flat), _MOST_ENTRIES)
    wait = size * _WAIT_FOR_AN_ENTRY
    ranks = [
        rank for rank, each in enumerate(flat.goals) if goal and each.variable == goal.variable
    ]
    if not any(len(costs_of(flat, False)[rank].terms) >= _MANY_TERMS for rank in ranks[:1]):
        wait = int(wait * min(1 + size / _LARGE, _MOST_PATIENCE))
    return [Recipe(make_lp, wait), Recipe(make_cores, wait + _WAIT_FOR_CORES)][: 2 if goal else 1]
