"""Keeps expansion within its limit and its budget."""

from csp_cli.language.syntax import Span
from csp_cli.model.budget import Budget
from csp_cli.model.limits import MAX_EXPANSION_STEPS


class Meter:
    def __init__(self, budget: Budget) -> None:
        self.check = budget.check
        self._steps = 0

    def spend(self, steps: int, where: Span) -> None:
        """Pay for work before doing it, so that too much of it is refused at once."""
        self.check()
        self._steps += steps
        if self._steps > MAX_EXPANSION_STEPS:
            raise where.error(
                f"expanding '{where}' passes the limit of {MAX_EXPANSION_STEPS:,} steps",
                "a step is a binding tried or a term produced; use smaller ranges",
            )
