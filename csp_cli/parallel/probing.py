"""Singleton arc consistency with its probes shared out."""

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.consistency.builtin import SingletonArcConsistency
from csp_cli.consistency.filtering import filter_model
from csp_cli.consistency.registry import levels_in, split_list
from csp_cli.consistency.stage import Domains, problem_behind
from csp_cli.model.model import Model
from csp_cli.model.results import FilterResult
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.startup import coordinating
from csp_cli.search.request import Request

# Any other level may add constraints that the workers do not have.
_KNOWN_TO_WORKERS = {"nc", "ac", "gac", "sac"}


def filter_with_jobs(
    model: Model, level: str, algorithm: str | None, jobs: int, budget: Budget
) -> FilterResult:
    names = {each.name for each in levels_in(level)}
    if "sac" not in names or model.has_reals:
        return filter_model(model, level, algorithm, budget)
    named = set(split_list(algorithm or "greedy")) & set(SingletonArcConsistency.algorithms)
    with coordinating(model, Request(), budget, jobs) as coordinator:
        stage = SharedProbes(min(named, default="greedy"), coordinator, names <= _KNOWN_TO_WORKERS)
        return filter_model(model, level, algorithm, budget, {"sac": stage})


class SharedProbes(SingletonArcConsistency):
    """In a round each worker probes its share of the variables. The last round removes nothing."""

    def __init__(self, algorithm: str, coordinator: Coordinator, workers_know_all: bool) -> None:
        super().__init__(algorithm)
        self._algorithm, self._coordinator = algorithm, coordinator
        self._workers_know_all = workers_know_all

    def narrow(self, domains: Domains) -> None:
        problem, coordinator = problem_behind(domains), self._coordinator
        variables = problem.model.variables
        before: list[IntSet] = []
        domains.stats.setdefault("probes", 0)
        problem.budget.enter("sac", lambda: {"probes": domains.stats["probes"]})
        while (now := list(map(problem.domain, variables))) != before:
            before = now
            places, size = self.variables_to_probe(problem), coordinator.pool.size
            for first in range(min(size, len(places))):
                coordinator.submit(("probe", before, places[first::size], self._algorithm))
            while coordinator.under_way:
                for _, (left, probes) in coordinator.results():
                    domains.stats["probes"] = int(domains.stats["probes"]) + probes
                    if left is None:
                        domains.fail()
                    for variable, old, new in zip(variables, before, left or (), strict=False):
                        if new != old:
                            domains.restrict(variable.name, new)
                    if domains.failed:
                        coordinator.cancel_all()
                        return
        if not self._workers_know_all:
            super().narrow(domains)
