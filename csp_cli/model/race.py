"""What searches that race each other report."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from csp_cli.model.expressions import Number


class RaceReport(NamedTuple):
    """How far one of several searches has got."""

    effort: Counter[str]
    least_costs: tuple[Number, ...] = ()


def furthest(reports: Sequence[RaceReport]) -> RaceReport:
    """The effort of the one that has searched the most nodes, and the best of their bounds."""
    effort = max([each.effort for each in reports], key=lambda each: each["nodes"], default=None)
    return RaceReport(effort or Counter(), max([each.least_costs for each in reports], default=()))
