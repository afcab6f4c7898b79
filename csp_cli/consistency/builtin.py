"""The levels that come with the solver."""

from collections.abc import Callable
from typing import ClassVar

from csp_cli.base.errors import ModelError, too_much_memory
from csp_cli.base.limits import MAX_ALGORITHM_BYTES, MAX_PROBED_VALUES
from csp_cli.consistency.beyond_sac import one_ac, path_consistency, spac
from csp_cli.consistency.greedy_sac import greedy_sac
from csp_cli.consistency.prober import Prober
from csp_cli.consistency.sac import bytes_for_sac_opt, sac1, sac2, sac_opt
from csp_cli.consistency.stage import Domains, problem_behind
from csp_cli.lowering.problem import Problem, index_of


class Propagation:
    """A level that the propagators reach by themselves, once they are posted for its `base`."""

    idempotent = True

    def narrow(self, domains: Domains) -> None:
        domains.failed = not problem_behind(domains).settle()


class NodeConsistency(Propagation):
    base = "nc"


class ArcConsistency(Propagation):
    base = "ac"
    algorithms = ("ac5", "ac3", "ac4")

    def __init__(self, algorithm: str = "ac5") -> None:
        """The algorithm is a choice of propagators, which the pipeline makes when it posts."""


class GeneralisedArcConsistency(Propagation):
    base = "gac"


def _no_bytes(_: Prober) -> int:
    return 0


def _bytes_for_all_pairs(prober: Prober) -> int:
    return 8 * prober.count * prober.width


class Probing:
    """A level that tries each value of each declared variable. Helpers are never probed."""

    idempotent = True

    def __init__(
        self,
        name: str,
        enforce: Callable[[Prober], bool],
        bytes_needed: Callable[[Prober], int] = _no_bytes,
        alternative: str = "",
    ) -> None:
        self._name = name
        self._enforce = enforce
        self._bytes_needed = bytes_needed
        self._alternative = alternative

    def narrow(self, domains: Domains) -> None:
        problem = problem_behind(domains)
        prober = Prober(problem.engine, self.variables_to_probe(problem))
        needed = self._bytes_needed(prober)
        if needed > MAX_ALGORITHM_BYTES:
            raise too_much_memory(self._name, needed, self._alternative)
        earlier = int(domains.stats.get("probes", 0))
        if problem.engine.depth == 0:
            problem.budget.enter(self._name, lambda: {"probes": earlier + prober.probes})
        try:
            domains.failed = not self._enforce(prober)
        finally:
            domains.stats["probes"] = earlier + prober.probes

    def variables_to_probe(self, problem: Problem) -> list[int]:
        """A variable that is fixed, or that nothing constrains any more, has nothing to show."""
        size, degrees = problem.engine.store.size, problem.engine.degrees()
        declared = {index_of(variable): variable for variable in problem.model.variables}
        chosen = [x for x in declared if degrees[x] and size(x) > 1]
        total = sum(map(size, chosen))
        if total > MAX_PROBED_VALUES:
            widest = declared[max(chosen, key=size)]
            raise ModelError(
                f"{self._name} would have to try {total:,} values one by one, and the limit is"
                f" {MAX_PROBED_VALUES:,}",
                problem.model.declaration_of(widest).origin.location,
                "narrow the domains, or use --level gac",
            )
        return chosen


class SingletonArcConsistency(Probing):
    _ALGORITHMS: ClassVar = {
        "greedy": (greedy_sac, _no_bytes),
        "sac1": (sac1, _no_bytes),
        "sac2": (sac2, _bytes_for_all_pairs),
        "sac-opt": (sac_opt, bytes_for_sac_opt),
    }
    algorithms = tuple(_ALGORITHMS)

    def __init__(self, algorithm: str = "greedy") -> None:
        name = "sac" if algorithm == "greedy" else algorithm
        super().__init__(name, *self._ALGORITHMS[algorithm], "--algorithm greedy")


class OneArcConsistency(Probing):
    def __init__(self) -> None:
        super().__init__("1ac", one_ac)


class SingletonPropagatedArcConsistency(Probing):
    def __init__(self) -> None:
        super().__init__("spac", spac, _bytes_for_all_pairs, "--level 1ac")


class PathConsistency(Probing):
    def __init__(self) -> None:
        super().__init__("pc", path_consistency, _bytes_for_all_pairs, "--level 1ac")
