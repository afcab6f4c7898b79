"""Plain search and learning, taking turns on one problem until either has the answer.

Turns are measured in the stores' work, so a run repeats exactly. Plain search starts, and most
small models end there. It gets the larger share only while its tree looks small, or while the
nogoods say little more than the decisions that led to them.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from csp_cli.lowering.problem import Goal
from csp_cli.search.plan import Seeker
from csp_cli.search.strategy import Strategy

_FIRST_TURN = 300_000
_TURN = 2_000_000
_SMALL_SHARE, _LARGE_SHARE = 1 / 16, 4.0
# Nogoods that span this share of the depth of their conflicts are not paying.
_POOR_GLUE = 0.75
# Plain search is near its end if, at its pace so far, it needs this many times the work done.
_NEAR_END = 4


class Portfolio:
    """A Seeker. The learner is made when it is first needed."""

    def __init__(self, plain: Strategy, make_learner: Callable[[], Any]) -> None:
        self._plain = plain
        self._make_learner = make_learner
        self._learner: Any = None
        self._goal: Goal | None = None
        self._guide: list[int] | None = None
        self.current: Seeker = plain
        self._turn_left = _FIRST_TURN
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
            self.current, self._turn_left = self._plain, int(_TURN * self._share_of_plain())
            return
        if self._learner is None:
            self._learner = self._make_learner()
            if self._goal:
                self._learner.aim(self._goal)
            if self._guide:
                self._learner.follow(self._guide)
        self.current, self._turn_left = self._learner, _TURN

    def _share_of_plain(self) -> float:
        is_near_end = self._plain.tree.explored() * _NEAR_END * self.work() > self._work["plain"]
        is_poor = self._learner.mean_glue > _POOR_GLUE * self._learner.mean_depth
        return _LARGE_SHARE if is_poor else 1.0 if is_near_end else _SMALL_SHARE
