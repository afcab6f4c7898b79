"""Depth-first search and CDCL, taking turns on one store until either has the answer.

Turns are measured in the store's work, so a run repeats exactly. Depth-first search starts, and
most small models end there. After that it gets an equal share only while it shows promise.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from csp_cli.flat.records import Goal
from csp_cli.kernel.state.atoms import Literal
from csp_cli.kernel.state.store import Store
from csp_cli.search.engines.interface import Outcome, SearchEngine
from csp_cli.search.engines.restarting import RestartingSearch

_FIRST_TURN = 300_000
_TURN = 2_000_000
# A unit of CDCL's work takes about this much longer.
_COST_OF_LEARNING = 2.2
# Depth-first search is near its end if, at its recent pace, it needs at most so many times the work
# that has been done so far. It is beyond hope while it has explored less than this of its tree.
_NEAR, _NEXT_TO_NOTHING = 2, 1e-7


class Portfolio:
    """A SearchEngine. The CDCL search is made when it is first needed."""

    def __init__(
        self, store: Store, dfs: RestartingSearch, make_cdcl: Callable[[], SearchEngine]
    ) -> None:
        self._store, self._dfs, self._make_cdcl = store, dfs, make_cdcl
        dfs.tree.keeps_path = True
        self._cdcl: SearchEngine | None = None
        self._goal: Goal | None = None
        self._guide: list[int] | None = None
        self._current: SearchEngine = dfs
        self._turn_left = _FIRST_TURN
        # The work of depth-first search: in all, and when it last found a solution.
        self._dfs_work = self._dfs_work_at_success = 0
        self._progress = [(0, 0.0)]  # that work and the share explored, before each of its turns

    def aim(self, goal: Goal) -> None:
        self._goal = goal
        for each in self._engines():
            each.aim(goal)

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
        total: Counter[str] = Counter()
        for each in self._engines():
            total.update(each.effort())
        return total

    def _engines(self) -> list[SearchEngine]:
        return [self._dfs, self._cdcl] if self._cdcl else [self._dfs]

    def _change_turns(self) -> None:
        if self._current is not self._dfs:
            self._current = self._dfs
            self._turn_left = max(int(_TURN * _COST_OF_LEARNING * self._share_of_dfs()), 1)
            return
        if self._cdcl is None:
            self._cdcl = self._make_cdcl()
            if self._goal:
                self._cdcl.aim(self._goal)
            if self._guide:
                self._cdcl.follow(self._guide)
        self._current, self._turn_left = self._cdcl, _TURN

    def _share_of_dfs(self) -> float:
        """Its time, as a multiple of CDCL's."""
        explored = self._dfs.tree.explored()
        is_improving = self._dfs_work < 3 * self._dfs_work_at_success
        # With no objective, any leaf may end the search.
        may_be_lucky = self._goal is None and explored > _NEXT_TO_NOTHING
        if self._is_dfs_near_its_end(explored) or is_improving or may_be_lucky:
            return 1.0
        return 1 / 6 if explored > _NEXT_TO_NOTHING else 1 / 16

    def _is_dfs_near_its_end(self, explored: float) -> bool:
        if explored < self._progress[-1][1]:  # It has restarted.
            self._progress = [(self._progress[-1][0], 0.0)]
        earlier_work, earlier = self._progress[len(self._progress) // 2]
        self._progress.append((self._dfs_work, explored))
        pace = (explored - earlier) / max(self._dfs_work - earlier_work, 1)
        return 1 - explored < pace * _NEAR * self._store.work()
