"""What a search is to branch on, and how."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from csp_cli.flat.records import Goal


class Plan(NamedTuple):
    """Variables are places in the store. The `urgent` come before the `rest`.

    A `script` is followed for as long as it has an open variable, unless the search is `free`.
    """

    urgent: list[int]
    rest: Sequence[int] = ()
    var_order: str = "auto"
    value_order: str = "auto"
    seed: int = 0
    script: Sequence[tuple[Sequence[int], str, str]] = ()
    free: bool = True


class SearchEngine(Protocol):
    """A search that can be paused, and asked for ever better solutions."""

    def aim(self, goal: Goal) -> None:
        """Name the variable that a ceiling limits."""

    def seek(self, ceiling: int, firm: bool, work: int) -> bool | None:
        """Whether there is a solution, or None if that much work does not tell.

        A ceiling is `firm` if no later one will be higher.
        """

    def values(self) -> list[int]:
        """Of every variable in the store, just after a solution was found."""

    def follow(self, values: list[int]) -> None:
        """Look near this solution from now on."""

    def work(self) -> int:
        """Spent so far."""

    def effort(self) -> Counter[str]: ...


NO_LIMIT = 2**62
