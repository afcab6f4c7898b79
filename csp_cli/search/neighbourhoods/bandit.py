"""Which kind of neighbourhood to try next, and how large."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from csp_cli.search.neighbourhoods.orders import Order

_MEMORY = 0.85
_LEAST_WEIGHT = 0.04


@dataclass
class Kind:
    """One that `keeps_order` lets wide variables fall, and holds them only in their order."""

    order: Order
    keeps_order: bool
    freed: float = 0.25  # the share of the decision variables
    success: float = 0.5  # of its recent tries
    tries: int = 0

    def note(self, has_improved: bool, is_exhausted: bool) -> None:
        """It grows when it is searched to the end, and shrinks when it is not, ever more gently."""
        self.tries += 1
        self.success = _MEMORY * self.success + (1 - _MEMORY) * has_improved
        step = 1 + max(self.tries**-0.5, 0.15)
        odds = self.freed / (1 - self.freed) * (step if is_exhausted else 1 / step)
        self.freed = min(max(odds / (1 + odds), 0.001), 0.95)


def chosen(kinds: Sequence[Kind], random: Random) -> Kind:
    """At random, by recent success."""
    return random.choices(kinds, [_LEAST_WEIGHT + each.success for each in kinds])[0]
