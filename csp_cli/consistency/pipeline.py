"""Several levels, run in turn to their common fixed point."""

from collections.abc import Callable, Iterable
from typing import get_args

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.consistency.registry import BUILT_IN, Level, LoadedLevel, levels_in, split_list
from csp_cli.consistency.stage import Domains, Stage
from csp_cli.lowering.for_closure import BaseLevel, ClosureProblem
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Model
from csp_cli.model.results import Statistics

_ROW_BY_ROW = Level("gac", "csp_cli.consistency.polyhedral:RowByRow")


class Pipeline:
    """The model is posted once, for the strongest `base` that a level asks for."""

    def __init__(
        self,
        model: Model,
        levels: str,
        algorithms: str | None,
        budget: Budget,
        least_base: BaseLevel = "nc",
        kept_stages: dict[str, Stage] | None = None,
    ) -> None:
        """`kept_stages` holds stages by their level's name, for one pipeline after another."""
        loaded = [level.load() for level in levels_in(levels)]
        chosen = _algorithms_by_level(loaded, algorithms)
        base = self.base = base_of(loaded, least_base)
        self.problem = ClosureProblem(model, budget, base, chosen.get("ac", "ac5"))
        stages = {} if kept_stages is None else kept_stages
        for each in loaded:
            name = each.level.name
            stages[name] = stages.get(name) or each.stage(chosen.get(name))
        self._stages = [(each, stages[each.level.name]) for each in loaded]
        if model.has_reals:
            rows = _ROW_BY_ROW.load()
            self._stages.insert(0, (rows, rows.make(base == "nc", "polysa" in stages)))
        self._domains = Domains(self.problem)
        # Told the name of each level that is about to run.
        self.on_stage: Callable[[str], None] | None = None

    def start(self) -> bool:
        """Post the model and reach the fixed point. False if there can be no solution."""
        return self.problem.post() and self.run()

    def run(self) -> bool:
        """Reach the fixed point from wherever the engine is, which may be deep in a search."""
        domains, engine = self._domains, self.problem.engine
        domains.failed = False
        depth, settled, turn = engine.depth, 0, 0
        try:
            while settled < len(self._stages):
                loaded, stage = self._stages[turn % len(self._stages)]
                if self.on_stage:
                    self.on_stage(loaded.level.name)
                before = self._state()
                with loaded.level.blamed():
                    stage.narrow(domains)
                after = self._state()
                if domains.failed or not self.problem.settle():
                    return False
                if self._state() != after:
                    settled = 0
                else:
                    settled = settled + 1 if after == before else int(loaded.idempotent)
                turn += 1
        finally:
            # What was only assumed when the run was stopped must not pass for a removal.
            while engine.depth > depth:
                engine.pop()
        return True

    def statistics(self) -> Statistics:
        return self.problem.statistics() | self.stage_statistics()

    def stage_statistics(self) -> Statistics:
        # A plug-in may have put anything there, and every output format has to print it.
        return {
            str(name): value if isinstance(value, int | float) else str(value)
            for name, value in self._domains.stats.items()
        }

    def _state(self) -> tuple[int, int, list[RealRange]]:
        store, ranges = self.problem.engine.store, list(self.problem.ranges.values())
        values = store.total_size(1, len(self.problem.model.variables))
        return values, self.problem.engine.constraint_count, ranges


def base_of(levels: Iterable[LoadedLevel], least: BaseLevel = "nc") -> BaseLevel:
    return max([least, *(each.base for each in levels)], key=get_args(BaseLevel).index)


def _algorithms_by_level(levels: list[LoadedLevel], algorithms: str | None) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for algorithm in [] if algorithms is None else split_list(algorithms):
        takers = [each.level.name for each in levels if algorithm in each.algorithms]
        if not takers:
            raise _no_such_algorithm(algorithm, levels)
        for name in takers:
            if chosen.setdefault(name, algorithm) != algorithm:
                raise ModelError(f"{name} can use {chosen[name]} or {algorithm}, but not both")
    return chosen


def _no_such_algorithm(algorithm: str, levels: list[LoadedLevel]) -> ModelError:
    names = ",".join(each.level.name for each in levels)
    built_in = [Level(*entry).load() for entry in BUILT_IN.items()]
    owners = [each.level.name for each in built_in if algorithm in each.algorithms]
    offers = [
        f"{each.level.name} has {', '.join(each.algorithms)}"
        for each in (levels if any(each.algorithms for each in levels) else built_in)
        if each.algorithms
    ]
    hint = f"it belongs to --level {owners[0]}" if owners else "; ".join(offers)
    return ModelError(f"the level {names} has no algorithm '{algorithm}'", hint=hint)
