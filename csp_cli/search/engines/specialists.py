"""Which specialists a problem gets, and when. Each waits for about the work that it takes to make,
so that a problem which plain search finishes hardly pays for it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from csp_cli.flat.forms import Form
from csp_cli.flat.listing import rows_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.presolve.costs import costs_of
from csp_cli.relaxation.linearisation import definition_of, size_of_relaxation
from csp_cli.search.engines.interface import NO_LIMIT, Specialist
from csp_cli.search.engines.portfolio import Recipe
from csp_cli.search.plan import Plan

if TYPE_CHECKING:
    from csp_cli.search.engines.lp_search import LpSearch

_WAIT_FOR_AN_ENTRY = 400
# Where the goal is not a sum an LP seldom helps, so a large one waits up to so many times as long.
_LARGE, _MOST_PATIENCE = 2000, 12
_WAIT_FOR_A_SECOND_STORE = 4_000_000
_MANY_DECISIONS = 6
_MOST_TO_RELAX = 500_000
_MANY_TERMS, _SMALL_PENALTY = 5, 32


class Specialists:
    """For one store. `decisions` are the variables that a person would call the model's choices."""

    def __init__(
        self,
        engine: Engine,
        flat: FlatModel,
        plan: Plan,
        decisions: list[int],
        post: Callable[[], Engine],
    ) -> None:
        self._engine, self._flat, self._plan, self._post = engine, flat, plan, post
        self._decisions = decisions
        self._lp_search: LpSearch | None = None

    def recipes_for(self, goal: Goal | None) -> list[Recipe]:
        entries = self._flat.entries()
        if not entries:  # A huge model's constraints are dropped once they are posted.
            return []
        wait = self._wait_for_lp(goal) if entries <= _MOST_TO_RELAX else NO_LIMIT
        recipes = [Recipe("relaxation", partial(self._lp, goal), wait)]
        wait = _WAIT_FOR_A_SECOND_STORE + entries * _WAIT_FOR_AN_ENTRY // 5
        recipes.append(Recipe("jumps", self._jumps, wait, has_solution=False))
        if goal:
            recipes.append(Recipe("cores", partial(self._cores, goal), 2 * wait))
            recipes.append(
                Recipe(
                    "neighbourhoods", partial(self._neighbourhoods, goal), wait, has_solution=True
                )
            )
        return recipes

    def _wait_for_lp(self, goal: Goal | None) -> int:
        flat = self._flat
        size = min(size_of_relaxation(flat), _MOST_TO_RELAX)
        costs = zip(flat.goals, costs_of(flat, needs_top=False), strict=True)
        terms = [len(cost.terms) for each, cost in costs if goal and each.variable == goal.variable]
        patience = (
            1 if terms and terms[0] >= _MANY_TERMS else min(1 + size / _LARGE, _MOST_PATIENCE)
        )
        return int(size * _WAIT_FOR_AN_ENTRY * patience)

    def _lp(self, goal: Goal | None) -> Specialist | None:
        from csp_cli.search.engines.lp_search import lp_search

        x = goal.variable if goal else 0
        self._lp_search = lp_search(self._engine, self._flat, x, self._plan, self._post)
        return self._lp_search

    def _distances_from_lp(self, values: Sequence[int]) -> dict[int, float]:
        return self._lp_search.distances_from(values) if self._lp_search else {}

    def _jumps(self) -> Specialist | None:
        from csp_cli.search.local.search import local_search

        return local_search(self._engine, self._flat, self._plan.seed)

    def _cores(self, goal: Goal) -> Specialist | None:
        from csp_cli.search.engines.core_guided import CoreSearch

        _, cost = definition_of(goal.variable, rows_of(self._flat)) or (None, Form({}))
        small = [x for x in cost.coefficients if self._flat.size(x) <= _SMALL_PENALTY]
        if len(small) < max(_MANY_TERMS, len(cost.coefficients) // 2):
            return None
        return CoreSearch(self._engine, goal.variable, cost, self._plan, self._post)

    def _neighbourhoods(self, goal: Goal) -> Specialist | None:
        from csp_cli.search.neighbourhoods.search import NeighbourhoodSearch

        goals = {each.variable for each in self._flat.goals}
        decisions = [x for x in self._decisions if x not in goals and self._flat.size(x) > 1]
        if len(decisions) < _MANY_DECISIONS:
            return None
        self._engine.give_turn(None)
        return NeighbourhoodSearch(
            self._engine,
            self._flat,
            goal,
            decisions,
            self._plan,
            self._post,
            self._distances_from_lp,
        )
