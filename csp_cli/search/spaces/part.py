"""The search of one store: a whole model, or one of its independent parts."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import prod

from csp_cli.base.budget import Budget
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, Literal
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import NO_LIMIT, Outcome, SearchEngine
from csp_cli.search.engines.portfolio import Portfolio, Recipe
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.guessing import LONG_LIST, guessed_start
from csp_cli.search.plan import Plan, Roles, decisions_in, plan_for, without_others_in_annotation
from csp_cli.search.request import Request
from csp_cli.search.shaving import shave_from_below
from csp_cli.search.starting import near_start

_WORK_BETWEEN_PAUSES = 500_000
# A better solution is cheap if it takes no more work than this, or than this for each variable.
_CHEAP_WORK, _CHEAP_WORK_FOR_A_VARIABLE = 200_000, 40
# After a costly one, so many must be cheap in a row before the next leap.
_STEPS_BEFORE_A_LEAP = 10
# An annotation is meant to be followed step by step, but not through a billion values.
_STEPS_OF_AN_ANNOTATION = 1000
_PAUSES_BEFORE_SHAVING = 50


class PartSearch:
    """Its generators yield True for a better solution, which is then `best`, and False to pause.

    `post_twin` posts the same problem again, for a store of a specialist's own and for the checked
    build's audits.
    """

    def __init__(
        self,
        engine: Engine,
        flat: FlatModel,
        goals: Sequence[Goal],
        roles: Roles,
        request: Request,
        budget: Budget,
        post_twin: Callable[[], Engine],
        prefers_declared: bool = False,
    ) -> None:
        self.engine, self._flat, self._goals, self._roles = engine, flat, goals, roles
        self._request, self._budget, self._post_twin = request, budget, post_twin
        self.best: list[int] | None = None  # a value for each variable of the store
        self._leasts = [goal.least for goal in goals]
        self._rank = 0  # of the goal that is being lowered
        self._least_told = -NO_LIMIT
        self.first_wanted = 0  # The goals before this one are good enough as they are.
        engine.drop_retired()
        plan = self._plan = plan_for(request, roles, engine.store.unfixed(), prefers_declared)
        self.multiplier = 1
        if request.count_only and request.limit != 1:
            # A variable that nothing constrains multiplies the count, and needs no search.
            degrees, costs = engine.degrees(), {goal.variable for goal in goals}
            free = {x for x in roles.shown if not degrees[x] and x not in costs}
            self.multiplier = prod(map(engine.store.size, free))
            urgent = [x for x in plan.urgent if x not in free]
            plan = without_others_in_annotation(plan._replace(urgent=urgent))
        self._dfs = RestartingSearch(engine, plan)
        self.tree = self._dfs.tree
        self._search = self._engine_for(request)

    def values(self) -> list[int]:
        """Of the solution that the store holds."""
        return self.engine.store.minima(0, len(self.engine.store))

    def improvements(self) -> Iterator[bool]:
        """A first solution, if there is one, and then each goal brought to its least in turn."""
        if self.best is None:
            yield from self._from_start()
        while self.best is None:
            outcome = self._search.solve(NO_LIMIT, (), _WORK_BETWEEN_PAUSES)
            if outcome is Outcome.REFUTED:
                return
            if outcome is Outcome.FOUND:
                self.best = self.values()
            yield outcome is Outcome.FOUND
        for goal in self._goals:
            if goal is self._goals[-1] and self._request.limit == 1:
                yield from self._descend(goal)
                return
            # The descent ends by refuting its root, and more is to be asked of this store.
            self.engine.push_root()
            yield from self._descend(goal)
            self.engine.pop_root()
            self.engine.tighten_root((goal.variable, AT_MOST, self.best[goal.variable]))
            self._rank += 1

    def leasts(self) -> list[int]:
        """A bound on each goal, given that those before it are no worse than in `best`."""
        if self._rank < len(self._goals):
            x = self._goals[self._rank].variable
            least = NO_LIMIT if self.engine.is_refuted else self.engine.root_minimum(x)
            least = min(least, self.best[x]) if self.best else least
            self._leasts[self._rank] = max(least, self._leasts[self._rank])
        return self._leasts

    def offer(self, values: list[int]) -> None:
        """Take a solution that was found elsewhere, if it is better."""
        new, old = self._costs(values), self._costs(self.best or values)
        # Where a goal is held short of its optimum, a better solution may be worse on this one.
        if self.best is None or (new < old and new[self._rank :] <= old[self._rank :]):
            self.best = values

    def short_nogoods(self) -> tuple[int | None, list[list[Literal]]]:
        """What has lately been learned, the bound included, and the cost that it holds below."""
        if len(self._goals) > 1:
            return None, []  # Each rank has a root of its own.
        nogoods = self.engine.short_nogoods()
        if not (self._goals and self.best):
            return None, nogoods
        x, [least] = self._goals[0].variable, self.leasts()
        if least > self._least_told:
            self._least_told = least
            nogoods.append([(x, AT_LEAST, least)])
        return self.best[x], nogoods

    def adopt(self, cost: int | None, nogoods: list[list[Literal]]) -> bool:
        """Take another search's `short_nogoods`. False if they must wait: they may rule out a
        solution at that cost, so this search needs one as good."""
        if cost is not None and not (self.best and self._costs(self.best) <= [cost]):
            return False
        self.engine.adopt_nogoods(nogoods)
        return True

    def go_to_first_leaf(self) -> None:
        """After `improvements`. From there the `tree` reaches each other solution once.

        Only depth-first search lists solutions, as it needs no memory of those that it has passed.
        """
        assert self.best is not None
        self.tree.keeps_path = False
        if self._goals or self.engine.search is not self._dfs:
            self._dfs.follow(self.best)
            self._dfs.find_first()

    def counts(self, most: int | None) -> Iterator[bool]:
        """Count solutions, until there are at least `most`."""
        if not self._goals:
            yield from self.improvements()
        if self.best is None:
            return
        self.go_to_first_leaf()
        leaves = NO_LIMIT if most is None else min(-(-most // self.multiplier) - 1, NO_LIMIT)
        while True:
            self.tree.deadline = self.engine.store.work() + _WORK_BETWEEN_PAUSES
            self.tree.count(leaves)
            if self.tree.exhausted or self.tree.counted >= leaves:
                return
            yield False

    @property
    def count(self) -> int:
        return 0 if self.best is None else (1 + self.tree.counted) * self.multiplier

    def effort(self) -> Counter[str]:
        effort = self._search.effort()
        if self._request.search == "learn":
            effort.update(self._dfs.effort())
        return effort

    def _from_start(self) -> Iterator[bool]:
        start = list(self._roles.start) or self._guessed_start()
        if start and (yield from near_start(self.engine, self._make_cdcl(), start)):
            self.best = self.values()
            yield True

    def _guessed_start(self) -> list[Literal]:
        is_free = not (
            self._request.names_an_order or self._request.maintain or self._plan.annotation
        )
        if len(self.engine.store) < LONG_LIST or self._request.search == "dfs" or not is_free:
            return []
        return guessed_start(self._flat, self.engine.store)

    def _engine_for(self, request: Request) -> SearchEngine:
        if request.search == "learn":
            return self._make_cdcl()
        is_counting = request.count_only and not self._goals
        if request.search == "dfs" or request.maintain or request.names_an_order or is_counting:
            return self._dfs
        first_goal = self._goals[0] if self._goals else None
        return Portfolio(
            self.engine.store,
            self._dfs,
            self._make_cdcl,
            self._recipes,
            first_goal,
            request.favoured,
        )

    def _recipes(self, goal: Goal | None) -> list[Recipe]:
        if self._plan.annotation and not self._request.free:
            return []
        from csp_cli.search.engines.specialists import Specialists

        with self._budget.building():
            plan, decisions = self._learning_plan(), decisions_in(self._roles, self._plan)
            specialists = Specialists(self.engine, self._flat, plan, decisions, self._post_twin)
            recipes = specialists.recipes_for(goal)
        return [each._replace(make=self._budget.building()(each.make)) for each in recipes]

    def _make_cdcl(self) -> CdclSearch:
        self.engine.give_turn(None)
        return CdclSearch(self.engine, self._learning_plan(), self._post_twin)

    def _learning_plan(self) -> Plan:
        return self._plan._replace(urgent=[*self._plan.urgent, *self._plan.rest], rest=())

    def _costs(self, values: list[int]) -> list[int]:
        return [values[goal.variable] for goal in self._goals]

    def _descend(self, goal: Goal) -> Iterator[bool]:
        """Ask for ever lower values of the goal.

        While they come cheaply, each leap asks for twice the gain of the last, so that a wide
        objective is not crawled down. Once they cost more, the steps are single again.
        """
        assert self.best is not None
        search, x, rank = self._search, goal.variable, self._rank
        is_annotated = bool(self._plan.annotation) and search is self._dfs
        patience = _STEPS_OF_AN_ANNOTATION if is_annotated else 0
        cheap = max(_CHEAP_WORK, _CHEAP_WORK_FOR_A_VARIABLE * len(self.best))
        leap, single_steps, followed, pauses = 1, patience, None, 0
        search.aim(goal)
        while (best := self.best[x]) > (least := self.leasts()[rank]) and rank >= self.first_wanted:
            if followed is not self.best:
                search.follow(followed := self.best)
            # At most half the gap, so that a leap too far still halves it.
            leap = min(leap, (best - least + 1) // 2)
            outcome = search.solve(best - 1, [(x, AT_MOST, best - leap)] * (leap > 1), cheap)
            if outcome is Outcome.FOUND:
                self.best = self.values()
                single_steps = max(single_steps - 1, 0)
                leap = 1 if single_steps else 2 * leap
            elif outcome is Outcome.REFUTED:
                self._leasts[rank] = least = best - leap + 1
                if least < best:
                    self.engine.tighten_root((x, AT_LEAST, least))
            elif leap > 1:
                leap = max(leap // 4, 1)
            else:
                single_steps = max(patience, _STEPS_BEFORE_A_LEAP)
                pauses += 1
                if pauses == _PAUSES_BEFORE_SHAVING and not is_annotated:
                    shave_from_below(self.engine, x, best, _PAUSES_BEFORE_SHAVING * cheap // 4)
            yield outcome is Outcome.FOUND
