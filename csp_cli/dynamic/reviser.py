"""What the dynamic network asks of a constraint, and what it remembers of a removal."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import takewhile

from csp_cli.base.intset import IntSet
from csp_cli.model.model import Constraint

# Values of some variables, by their index in the model.
Values = dict[int, IntSet]


class Removal:
    """The values that one revision removed and that are still out. The reviser justifies them.

    A removal relies only on earlier ones, which keeps the justifications well founded.
    """

    __slots__ = ("reviser", "time", "values")

    def __init__(self, time: int, reviser: Reviser, values: Values) -> None:
        self.time = time
        self.reviser = reviser
        self.values = values


class Reviser(ABC):
    """The filter of a constraint. `scope` holds its variables, of which there is at least one."""

    def __init__(self, constraints: Sequence[Constraint], scope: Sequence[int]) -> None:
        self.constraints = tuple(constraints)
        self.scope = tuple(scope)
        self.removals: dict[int, Removal] = {}  # by time, rising

    @abstractmethod
    def unsupported(self, domains: Sequence[IntSet]) -> list[IntSet]:
        """For any domains of its scope, the values that it rules out: all, if it cannot hold."""

    def revise(self, domains: Sequence[IntSet]) -> list[IntSet]:
        """The same, for the network's present domains, whose every change it has been told of."""
        return self.unsupported(domains)

    def is_inexact(self, domains: Sequence[IntSet]) -> bool:
        """Whether a value that it leaves of these domains may have no support."""
        return False

    def on_removal(self, x: int, values: IntSet, removal: Removal) -> None:  # noqa: B027
        """Some values of x have gone."""

    def on_return(
        self, x: int, values: IntSet, time: int
    ) -> Iterable[tuple[Removal, Values | None]]:
        """Some values that went at this time are back. Which of its removals must follow them?

        None in place of the values is a doubt, which `unsupported` is asked to settle.
        """
        later = takewhile(lambda each: each.time > time, reversed(self.removals.values()))
        return [(each, None) for each in later]
