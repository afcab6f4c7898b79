"""Maintaining a consistency level, with the kernel's own filtering."""

from collections.abc import Collection, Sequence

from csp_cli.consistency.pipeline import Pipeline
from csp_cli.kernel.state.atoms import UNEQUAL
from csp_cli.lowering.problem import index_of
from csp_cli.model.model import Constraint
from csp_cli.textbook.inference import Inference
from csp_cli.textbook.network import Network


class KernelLevel:
    """Some constraints on a store, whose domains follow those of the network."""

    def __init__(
        self, network: Network, constraints: Sequence[Constraint], level: str, algorithm: str | None
    ) -> None:
        self._network = network
        rules = network.model._replace(constraints=tuple(constraints), objective=None)
        self._pipeline = Pipeline(rules, level, algorithm, network.budget)
        self._is_posted = False

    def push(self) -> None:
        self._pipeline.problem.engine.push()

    def pop(self) -> None:
        self._pipeline.problem.engine.pop()

    def filtered(self) -> list[list[int]] | None:
        """What the level leaves of the network's domains, or None if it fails."""
        network, problem = self._network, self._pipeline.problem
        domains = list(zip(network.model.variables, network.domains, strict=True))
        network.observer.level_begins(self._pipeline)
        holds, self._is_posted = self._is_posted or problem.post(), True
        if holds:
            lost = [
                problem.literal(index_of(x), UNEQUAL, value)
                for x, own in domains
                for value in sorted(set(problem.domain(x)).difference(own))
            ]
            holds = problem.engine.assume_all(lost) and problem.settle() and self._pipeline.run()
        network.observer.level_ends(holds)
        return [list(problem.domain(x)) for x, _ in domains] if holds else None


class MaintainedLevel(Inference):
    """A level may leave a constraint undecided, so those that are fully assigned are tested too."""

    def __init__(self, network: Network, level: str, algorithm: str | None) -> None:
        super().__init__(network)
        self._level = KernelLevel(network, network.model.requirements(), level, algorithm)

    def start(self) -> bool:
        return super().start() and self._enforce()

    def undo(self) -> None:
        super().undo()
        self._level.pop()

    def _infer(self, x: int) -> Collection[int] | None:
        self._level.push()
        self._narrow(x, [self.network.assignment[x]])
        return super()._infer(x) if self._enforce() else list(self.network.assignment)

    def _enforce(self) -> bool:
        domains = self._level.filtered()
        for x, domain in enumerate(domains or ()):
            self._narrow(x, domain)
        return domains is not None
