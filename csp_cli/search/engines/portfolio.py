"""Plain search and learning, taking turns on one problem until either has the answer.

Turns are measured in the stores' work, so a run repeats exactly. Plain search starts, and most
small models end there. After that it gets an equal share only while it shows promise.
"""

from collections import Counter
from collections.abc import Callable

from csp_cli.flat.records import Goal
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import SearchEngine

_FIRST_TURN = 300_000
_TURN = 2_000_000
# A unit of the learner's work takes about this much longer.
_COST_OF_LEARNING = 2.2
# The share of the tree that plain search has explored: near its end, and beyond hope.
_MUCH, _NEXT_TO_NOTHING = 0.05, 1e-7


class Portfolio:
    """A SearchEngine. The learner is made when it is first needed."""

    def __init__(self, plain: RestartingSearch, make_learner: Callable[[], SearchEngine]) -> None:
        self._plain = plain
        self._make_learner = make_learner
        self._learner: SearchEngine | None = None
        self._goal: Goal | None = None
        self._guide: list[int] | None = None
        self.current: SearchEngine = plain
        self._turn_left = _FIRST_TURN
        self._last_success = 0  # plain search's work when it last found a solution
        self._work = {"plain": 0, "learner": 0}

    def aim(self, goal: Goal) -> None:
        self._goal = goal
        self._plain.aim(goal)
        if self._learner:
            self._learner.aim(goal)

    def seek(self, ceiling: int, firm: bool, work: int) -> bool | None:
        while work > 0:
            if self._turn_left <= 0:
                self._change_turns()
            seeker = self.current
            before = seeker.work()
            found = seeker.seek(ceiling, firm, min(work, self._turn_left))
            spent = max(seeker.work() - before, 1)
            if found and seeker is self._plain:
                self._last_success = seeker.work()
            self._work["plain" if seeker is self._plain else "learner"] += spent
            self._turn_left -= spent
            work -= spent
            if found is not None or not firm:
                return found
        return None

    def values(self) -> list[int]:
        return self.current.values()

    def follow(self, values: list[int]) -> None:
        self._guide = values
        self._plain.follow(values)
        if self._learner:
            self._learner.follow(values)

    def work(self) -> int:
        return sum(self._work.values())

    def effort(self) -> Counter[str]:
        total = self._plain.effort()
        total.update(self._learner.effort() if self._learner else {})
        return total

    def _change_turns(self) -> None:
        if self.current is not self._plain:
            self.current, self._turn_left = (
                self._plain,
                int(_TURN * _COST_OF_LEARNING * self._share_of_plain()),
            )
            return
        if self._learner is None:
            self._learner = self._make_learner()
            if self._goal:
                self._learner.aim(self._goal)
            if self._guide:
                self._learner.follow(self._guide)
        self.current, self._turn_left = self._learner, _TURN

    def _share_of_plain(self) -> float:
        """Its time, as a multiple of the learner's."""
        explored = self._plain.tree.explored()
        is_improving = self._plain.work() < 3 * self._last_success
        # With no objective, any leaf may end the search.
        may_be_lucky = self._goal is None and explored > _NEXT_TO_NOTHING
        if explored > _MUCH or is_improving or may_be_lucky:
            return 1.0
        return 1 / 6 if explored > _NEXT_TO_NOTHING else 1 / 16
