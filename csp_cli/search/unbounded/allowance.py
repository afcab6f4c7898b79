"""A share of a run's time, for an attempt that may never end and that the run can do without."""

from collections.abc import Callable, Mapping
from time import process_time
from typing import Any, TypeVar

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError

Outcome = TypeVar("Outcome")

# An attempt may have to repeat the search of the box, under harder conditions.
_SPARE_SECONDS, _TIMES_THE_SEARCH = 2, 3


class Allowance:
    """Made before the box is searched. Each attempt gets a few times as long as that took."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._started = budget.seconds
        self._seconds: float | None = None

    def attempt(self, work: Callable[[Budget], Outcome]) -> Outcome | None:
        """None if it takes too long or passes a limit. Raises Stopped only if the run must end."""
        if self._seconds is None:
            searched = self._budget.seconds - self._started
            self._seconds = _SPARE_SECONDS + _TIMES_THE_SEARCH * searched
        try:
            return work(_Share(self._budget, self._seconds))
        except (Stopped, ModelError):
            self._budget.check()
            return None


class _Share(Budget):
    """It counts processor time, so that a busy machine does not cost a verdict."""

    def __init__(self, whole: Budget, seconds: float) -> None:
        super().__init__()
        self._whole, self._deadline = whole, process_time() + seconds

    def enter(self, phase: str, figures: Callable[[], Mapping[str, object]] = dict) -> None:
        self._whole.enter(phase, figures)

    def building(self, collecting: bool = False) -> Any:
        return self._whole.building(collecting)

    def check(self) -> None:
        self._whole.check()
        if process_time() > self._deadline and not self._suspended:
            raise Stopped("time limit")
