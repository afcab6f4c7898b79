"""Keeps expansion within its limit and its budget."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeVar

from csp_cli.base.budget import Budget
from csp_cli.base.limits import MAX_EXPANSION_STEPS
from csp_cli.frontends.csp.syntax.tree import Span

Item = TypeVar("Item")

ITEMS_BETWEEN_CHECKS = 4096
_STEPS_BETWEEN_CHECKS = 64


class Meter:
    def __init__(self, budget: Budget) -> None:
        self.check = budget.check
        self._steps = self._next_check = 0

    def paced(self, items: Sequence[Item], batch: int = ITEMS_BETWEEN_CHECKS) -> Iterable[Item]:
        """The items, with the budget checked before each batch if there is more than one."""
        if len(items) <= batch:
            return items
        return chain.from_iterable(self._batches(items, batch))

    def _batches(self, items: Sequence[Item], batch: int) -> Iterator[Sequence[Item]]:
        for start in range(0, len(items), batch):
            self.check()
            yield items[start : start + batch]

    def spend(self, steps: int, where: Span) -> None:
        """Count steps before taking them, so that too many are refused at once."""
        self._steps += steps
        if self._steps >= self._next_check:
            self._next_check = self._steps + _STEPS_BETWEEN_CHECKS
            self.check()
        if self._steps > MAX_EXPANSION_STEPS:
            self.foresee(0, where)

    def foresee(self, steps: int, where: Span) -> None:
        """Refuse now if so many steps, which are sure to be taken later, would be too many."""
        if self._steps + steps > MAX_EXPANSION_STEPS:
            raise where.error(
                f"expanding '{where}' passes the limit of {MAX_EXPANSION_STEPS:,} steps",
                "a step is a binding tried or a term produced; use smaller ranges",
            )
