"""A dynamic network at any level: the stronger ones are run again on top of its closure."""

from collections.abc import Callable
from typing import get_args

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.consistency.pipeline import Pipeline, base_of
from csp_cli.consistency.registry import levels_in
from csp_cli.consistency.stage import Stage
from csp_cli.dynamic.network import DynamicNetwork
from csp_cli.lowering.for_closure import BaseLevel
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Model
from csp_cli.model.results import Shift


class LevelledNetwork:
    def __init__(self, level: str, budget: Budget) -> None:
        loaded = [each.load() for each in levels_in(level)]
        self.network = DynamicNetwork(base_of(loaded), budget)
        # What is left of each variable in the last state that was consistent.
        self.left: list[IntSet | RealRange] = []
        self._names = [each.level.name for each in loaded]
        self._budget = budget
        self._stages: dict[str, Stage] = {}

    def level(self, has_reals: bool) -> str:
        """Real variables bring the polyhedron with them."""
        return ",".join(dict.fromkeys(self._names + ["polysa"] * has_reals))

    def settle(self, model: Callable[[], Model], has_reals: bool) -> list[Shift] | None:
        """What has changed since the last consistent state, or None if this is not one."""
        network = self.network
        self._budget.enter("filtering", network.work.copy)
        if not network.settle():
            return None
        now: dict[int, IntSet | RealRange] = {
            x: network.domains[x] for x in sorted(network.changed)
        }
        if has_reals or not set(self._names) <= set(get_args(BaseLevel)):
            pipeline = Pipeline(
                model(), self.level(has_reals), None, self._budget, "nc", self._stages
            )
            pipeline.problem.initial_domains = list(network.domains)
            if not pipeline.start():
                return None
            now = dict(enumerate(map(pipeline.problem.left_of, network.variables)))
            # A later state may need no pipeline, and must then undo what this one removed.
            network.changed = {x for x in now if now[x] != network.domains[x]}
        else:
            network.changed = set()
        shifts = []
        for x, after in now.items():
            before = self.left[x] if x < len(self.left) else None
            self.left[x : x + 1] = [after]
            if after != before:
                shifts.append(Shift(network.variables[x].name, before, after))
        return shifts

    def keep_variables(self, how_many: int) -> None:
        self.network.keep_variables(how_many)
        del self.left[how_many:]
