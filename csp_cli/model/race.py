"""What searches that race each other report."""

from collections import Counter, deque
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from csp_cli.model.expressions import Number

MOST_BATCHES = 16  # of nogoods that wait in one place. Older ones are dropped.


class RaceReport(NamedTuple):
    """How far one of several searches has got."""

    effort: Counter[str]
    least_costs: tuple[Number, ...] = ()


class Nogoods(NamedTuple):
    """Clauses over the store of one independent part. They hold in each of its solutions whose goal
    is below `cost`, or in all of them if that is None."""

    part: int
    cost: int | None
    clauses: list[list[tuple[int, int, int]]]


def emptied(waiting: deque[Nogoods]) -> list[Nogoods]:
    """Other threads may add and take at the same time."""
    taken = []
    with suppress(IndexError):
        while True:
            taken.append(waiting.popleft())
    return taken


def furthest(reports: Sequence[RaceReport]) -> RaceReport:
    """The effort of the one that has searched the most nodes, and the best of their bounds."""
    effort = max([each.effort for each in reports], key=lambda each: each["nodes"], default=None)
    return RaceReport(effort or Counter(), max([each.least_costs for each in reports], default=()))
