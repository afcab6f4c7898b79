"""What is proved about the objective, and when that is near enough.

A *cost* is a term of the objective, negated if that is maximised, so that lower is always better.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Protocol

from csp_cli.model.expressions import Number
from csp_cli.model.model import Assignment, Objective
from csp_cli.model.results import ranks_of
from csp_cli.model.traversal import is_whole
from csp_cli.search.verification import objective_value

Bound = Number | tuple[Number | None, ...] | None


class Optimiser(Protocol):
    def improvements(self) -> Iterator[Assignment | None]: ...

    def least_costs(self) -> list[Number]: ...

    def hold_until(self, rank: int) -> None: ...


def costs_at(objective: Objective, assignment: Assignment) -> list[Number]:
    value = objective_value(objective, assignment)
    return [_sign(objective) * each for each in ranks_of(value)]


def relative_gap(cost: Number, least: Number) -> Fraction:
    return abs(Fraction(cost - least)) / max(1, cost, -cost)


def improvements_within(
    gap: Fraction | None, space: Optimiser, objective: Objective | None
) -> Iterator[Assignment | None]:
    """The space's improvements, with each term held in turn once it is within the gap."""
    if not gap or objective is None:
        yield from space.improvements()
        return
    rank, costs = 0, list[Number]()
    for better in space.improvements():
        yield better
        costs = costs if better is None else costs_at(objective, better)
        while costs and rank < len(least := space.least_costs()):
            if relative_gap(costs[rank], least[rank]) > gap:
                break
            rank += 1
            if rank == len(costs):
                return
            space.hold_until(rank)


def bound_and_gap(
    objective: Objective, least: Sequence[Number], best: Assignment | None
) -> tuple[Bound, float | None]:
    """As they are reported: the terms that are settled, a bound on the next, and no more."""
    costs = [] if best is None else costs_at(objective, best)
    rank = 0
    while rank < min(len(least), len(costs)) - 1 and least[rank] >= costs[rank]:
        rank += 1
    if not least:
        return None, None
    proved = [*costs[:rank], min([least[rank], *costs[rank : rank + 1]])]
    values: list[Number | None] = [
        _sign(objective) * (-(-cost // 1) if is_whole(term) else Fraction(cost))
        for cost, term in zip(proved, objective.terms, strict=False)
    ]
    values += [None] * (len(objective.terms) - len(values))
    gap = None
    if costs and (proved[rank] < costs[rank] or len(proved) == len(costs)):
        bound = values[rank] or 0
        gap = float(min(relative_gap(costs[rank], _sign(objective) * bound), Fraction(10**300)))
    return tuple(values) if len(values) > 1 else values[0], gap


def _sign(objective: Objective) -> int:
    return 1 if objective.sense == "minimize" else -1
