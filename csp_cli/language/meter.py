"""Keeps expansion within its limit and its budget."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from csp_cli.language.syntax import Span
from csp_cli.model.budget import Budget
from csp_cli.model.limits import MAX_EXPANSION_STEPS

Item = TypeVar("Item")

ITEMS_BETWEEN_CHECKS = 4096


class Meter:
    def __init__(self, budget: Budget) -> None:
        self.check = budget.check
        self._steps = 0

    def paced(self, items: Sequence[Item]) -> Iterable[Item]:
        """The items, with the budget checked now and then if they are many."""
        return items if len(items) <= ITEMS_BETWEEN_CHECKS else self._in_batches(items)

    def _in_batches(self, items: Sequence[Item]) -> Iterator[Item]:
        for start in range(0, len(items), ITEMS_BETWEEN_CHECKS):
            self.check()
            yield from items[start : start + ITEMS_BETWEEN_CHECKS]

    def spend(self, steps: int, where: Span) -> None:
        """Pay for work before doing it, so that too much of it is refused at once."""
        self.check()
        self._steps += steps
        if self._steps > MAX_EXPANSION_STEPS:
            raise where.error(
                f"expanding '{where}' passes the limit of {MAX_EXPANSION_STEPS:,} steps",
                "a step is a binding tried or a term produced; use smaller ranges",
            )
