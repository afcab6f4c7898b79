"""Engines that take turns on one store, until one of them has the answer.

Turns are measured in the store's work, so a run repeats exactly. Depth-first search starts, and
most small models end there. After that it alternates with CDCL, and gets an equal share only while
it shows promise. Specialists join later, and earn their turns while CDCL has its own.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from csp_cli.flat.records import Goal
from csp_cli.kernel.state.atoms import Literal
from csp_cli.kernel.state.store import Store
from csp_cli.search.engines.interface import Outcome, SearchEngine, Specialist
from csp_cli.search.engines.restarting import RestartingSearch

_FIRST_TURN = 300_000
_TURN = 2_000_000
_SHARE_OF_A_FAVOURITE = 4
# A unit of CDCL's work takes about this much longer.
_COST_OF_LEARNING = 2.2
# Depth-first search is near its end if, at its recent pace, it needs at most so many times the work
# that has been done so far. It is beyond hope while it has explored less than this of its tree.
_NEAR, _NEXT_TO_NOTHING = 2, 1e-7


class Recipe(NamedTuple):
    """How to make a specialist, if it applies, and the work to wait for before that."""

    name: str
    make: Callable[[], Specialist | None]
    wait: int
    has_solution: bool | None = None  # what it needs of the search so far, if it matters


class Portfolio:
    """A SearchEngine. Each engine but the first is made when it is needed.

    `recipes_for` gives the specialists for a goal. They are for `first_goal` until `aim` names
    another, so that they can look for a first solution that is good. The one whose recipe has the
    name `favoured` gets most of the time, whatever it earns.
    """

    def __init__(
        self,
        store: Store,
        dfs: RestartingSearch,
        make_cdcl: Callable[[], SearchEngine],
        recipes_for: Callable[[Goal | None], list[Recipe]],
        first_goal: Goal | None,
        favoured: str,
    ) -> None:
        self._store, self._dfs, self._make_cdcl = store, dfs, make_cdcl
        dfs.tree.keeps_path = True
        self._cdcl: SearchEngine | None = None
        self._recipes_for, self._specialists_goal = recipes_for, first_goal
        self._recipes: list[Recipe] | None = None  # of those that have yet to be made
        self._credits: dict[Specialist, float] = {}  # the work that each is owed
        self._favoured = favoured
        self._favourite: Specialist | None = None
        self._started_at = store.work()
        self._past_effort: Counter[str] = Counter()
        self._goal: Goal | None = None
        self._guide: list[int] | None = None
        self._current: SearchEngine = dfs
        self._is_cdcl_next = True
        self._turn_left = _FIRST_TURN
        # The work of depth-first search: in all, and when it last found a solution.
        self._dfs_work = self._dfs_work_at_success = 0
        self._progress = [(0, 0.0)]  # that work and the share explored, before each of its turns

    def aim(self, goal: Goal) -> None:
        self._goal = goal
        if goal is not self._specialists_goal:
            for each in self._credits:
                self._past_effort.update(each.effort())
                self._turn_left *= each is not self._current
            self._specialists_goal, self._recipes, self._credits = goal, None, {}
        for engine in self._engines():
            engine.aim(goal)

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        """A question with assumptions is not passed on when a turn ends."""
        outcome = Outcome.PAUSED
        while work > 0 and outcome is Outcome.PAUSED:
            if self._turn_left <= 0:
                self._change_turns()
            before = self._store.work()
            outcome = self._current.solve(ceiling, assumptions, min(work, self._turn_left))
            spent = max(self._store.work() - before, 1)
            self._turn_left -= spent
            work = 0 if assumptions else work - spent
            if self._current is self._dfs:
                self._dfs_work += spent
                if outcome is Outcome.FOUND:
                    self._dfs_work_at_success = self._dfs_work
        return outcome

    def follow(self, values: list[int]) -> None:
        self._guide = values
        for each in self._engines():
            each.follow(values)

    def effort(self) -> Counter[str]:
        total = self._past_effort.copy()
        for each in self._engines():
            total.update(each.effort())
        return total

    def _engines(self) -> list[SearchEngine]:
        return [each for each in (self._dfs, self._cdcl, *self._credits) if each]

    def _change_turns(self) -> None:
        for each in self._credits:
            if each is self._current:
                self._credits[each] += self._turn_left  # It may have run over.
            elif self._current is self._cdcl:
                least = _SHARE_OF_A_FAVOURITE if each is self._favourite else 0
                self._credits[each] += _TURN * max(each.share(), least)
        self._make_specialists()
        if owed := [each for each, credit in self._credits.items() if credit >= _TURN]:
            self._current, self._turn_left = owed[0], int(self._credits[owed[0]])
            self._credits[owed[0]] = 0
        elif self._is_cdcl_next:
            self._cdcl = self._cdcl or self._briefed(self._make_cdcl())
            self._current, self._turn_left, self._is_cdcl_next = self._cdcl, _TURN, False
        else:
            self._current, self._is_cdcl_next = self._dfs, True
            self._turn_left = max(int(_TURN * _COST_OF_LEARNING * self._share_of_dfs()), 1)
        # The turn ends early if a specialist is due.
        for recipe in [] if owed else self._ready_recipes():
            wait = self._started_at + recipe.wait - self._store.work()
            self._turn_left = min(self._turn_left, max(wait, _FIRST_TURN))

    def _make_specialists(self) -> None:
        if self._recipes is None:
            self._recipes = self._recipes_for(self._specialists_goal)
        for recipe in self._ready_recipes():
            if self._store.work() - self._started_at >= recipe.wait:
                self._recipes.remove(recipe)
                if specialist := recipe.make():
                    self._briefed(specialist)
                    self._favourite = (
                        specialist if recipe.name == self._favoured else self._favourite
                    )
                    self._credits[specialist] = _TURN
                return

    def _ready_recipes(self) -> list[Recipe]:
        return [each for each in self._recipes or () if each.has_solution != (not self._guide)]

    def _briefed(self, engine: SearchEngine) -> SearchEngine:
        if self._goal:
            engine.aim(self._goal)
        if self._guide:
            engine.follow(self._guide)
        return engine

    def _share_of_dfs(self) -> float:
        """Its time, as a multiple of CDCL's."""
        explored = self._dfs.tree.explored()
        is_improving = self._dfs_work < 3 * self._dfs_work_at_success
        # With no objective, any leaf may end the search.
        may_be_lucky = self._goal is None and explored > _NEXT_TO_NOTHING
        is_outdone = any(each.share() > 1 for each in self._credits)
        if self._is_dfs_near_its_end(explored) or (is_improving and not is_outdone) or may_be_lucky:
            return 1.0
        return 1 / 6 if explored > _NEXT_TO_NOTHING else 1 / 16

    def _is_dfs_near_its_end(self, explored: float) -> bool:
        if explored < self._progress[-1][1]:  # It has restarted.
            self._progress = [(self._progress[-1][0], 0.0)]
        earlier_work, earlier = self._progress[len(self._progress) // 2]
        self._progress.append((self._dfs_work, explored))
        pace = (explored - earlier) / max(self._dfs_work - earlier_work, 1)
        return 1 - explored < pace * _NEAR * self._store.work()
