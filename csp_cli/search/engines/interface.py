"""What every search engine offers. Several may take turns on one store."""

from collections import Counter
from collections.abc import Sequence
from enum import Enum
from typing import Protocol

from csp_cli.flat.records import Goal
from csp_cli.kernel.state.atoms import Literal

NO_LIMIT = 2**62


class Outcome(Enum):
    FOUND = "the store holds a solution"
    REFUTED = "there is none under the ceiling and the assumptions"
    PAUSED = "the work is spent; asking again goes on from there"


class SearchEngine(Protocol):
    def aim(self, goal: Goal) -> None:
        """Name the variable that the ceiling limits."""

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        """Take the store's turn, and search. The ceiling never rises until the next `aim`, and may
        be made a fact of the root. Assumptions hold for this call only."""

    def follow(self, values: list[int]) -> None:
        """Look near this solution from now on."""

    def effort(self) -> Counter[str]: ...


class Specialist(SearchEngine, Protocol):
    """An engine for one goal, which is worth much on some problems and nothing on others."""

    def share(self) -> float:
        """The time that it has shown itself to be worth, as a multiple of plain CDCL's."""
