"""What the specialists with a store of their own have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_MOST, EQUAL, Literal
from csp_cli.search.engines.interface import NO_LIMIT, Outcome


class SideSearch(ABC):
    """It puts its work on the shared store's clock, and shows its solutions there."""

    def __init__(self, shared: Engine, goal: int, post: Callable[[], Engine]) -> None:
        self._shared, self._goal = shared, goal
        self._engine = post()
        self._store = self._engine.store
        self._ceiling = NO_LIMIT
        self._solution: list[int] | None = None  # which has yet to be shown
        self._is_showing = False
        self._steps = self._run()

    @abstractmethod
    def _run(self) -> Iterator[bool]:
        """Short steps, with the shared store at its root. They end with a refutation."""

    def aim(self, goal: Goal) -> None:  # noqa: B027
        """It has had its goal from the start."""

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        """Assumptions only ever ask for a lower goal, which it seeks anyway."""
        shared = self._shared
        shared.give_turn(self)
        self.suspend()
        self._ceiling = ceiling
        if shared.is_refuted or not shared.assume((self._goal, AT_MOST, ceiling)):
            shared.refute_root()
        deadline = shared.store.work() + work
        while not shared.is_refuted and shared.store.work() < deadline:
            before = self._store.work()
            if next(self._steps, None) is None:
                shared.refute_root()
            shared.store.spend(self._store.work() - before + 100)
            if self._show_solution():
                return Outcome.FOUND
        return Outcome.REFUTED if shared.is_refuted else Outcome.PAUSED

    def suspend(self) -> None:
        if self._is_showing:
            self._is_showing = False
            self._shared.pop()

    def _show_solution(self) -> bool:
        shared, values, self._solution = self._shared, self._solution, None
        if values is None or shared.is_refuted or values[self._goal] > self._ceiling:
            return False
        shared.push()
        self._is_showing = True
        if not shared.assume_all([(x, EQUAL, value) for x, value in enumerate(values)]):
            self.suspend()
        return self._is_showing
