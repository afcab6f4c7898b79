"""What backtracking does after each assignment: nothing, forward checking, or a level."""

from collections.abc import Collection, Iterable

from csp_cli.consistency.pipeline import Pipeline
from csp_cli.textbook.network import Network, Relation


class Inference:
    """By itself it infers nothing, and tests a constraint once all its variables are assigned.

    `culprits` has, for each variable, the assigned ones that have taken values from it.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.culprits: list[frozenset[int]] = [frozenset()] * len(network.domains)
        self._trail: list[list[tuple[int, list[int], frozenset[int]]]] = [[]]

    def start(self) -> bool:
        network = self.network
        constants = [each for each in network.relations if not each.scope]
        return all(network.domains) and all(map(network.check, constants))

    def after(self, x: int) -> Collection[int] | None:
        """None, or the variables that are to blame for a failure. `undo` follows in any case."""
        self._trail.append([])
        return self._infer(x)

    def undo(self) -> None:
        for x, domain, culprits in reversed(self._trail.pop()):
            self.network.domains[x], self.culprits[x] = domain, culprits

    def legal_values(self, x: int) -> list[int]:
        """Those that break no constraint with what is assigned."""
        network = self.network
        ready = [each for each in network.relations_on[x] if network.unassigned_in(each) == [x]]
        return [
            value
            for value in network.domains[x]
            if all(network.allows(each, x, value, is_counted=False) for each in ready)
        ]

    def _infer(self, x: int) -> Collection[int] | None:
        network = self.network
        for relation in network.relations_on[x]:
            if not network.unassigned_in(relation) and not network.check(relation):
                return relation.scope
        return None

    def _narrow(self, x: int, domain: list[int], causes: Iterable[int] = ()) -> None:
        domains = self.network.domains
        if len(domain) < len(domains[x]):
            self._trail[-1].append((x, domains[x], self.culprits[x]))
            domains[x], self.culprits[x] = domain, self.culprits[x].union(causes) - {x}

    def _filter(self, relations: Iterable[Relation]) -> Collection[int] | None:
        """Those with one variable left, up to the first that leaves it no value."""
        network = self.network
        for relation in relations:
            if len(unassigned := network.unassigned_in(relation)) == 1:
                [x] = unassigned
                kept = [each for each in network.domains[x] if network.allows(relation, x, each)]
                self._narrow(x, kept, relation.scope)
                if not kept:
                    return self.culprits[x]
        return None


class ForwardChecking(Inference):
    """Haralick and Elliott (1980): a constraint filters the last of its variables."""

    def start(self) -> bool:
        return super().start() and self._filter(self.network.relations) is None

    def legal_values(self, x: int) -> list[int]:
        return self.network.domains[x]

    def _infer(self, x: int) -> Collection[int] | None:
        return self._filter(self.network.relations_on[x])


class MaintainedLevel(Inference):
    """A level may leave a constraint undecided, so those that are fully assigned are tested too."""

    def __init__(self, network: Network, level: str, algorithm: str | None) -> None:
        super().__init__(network)
        model = network.model
        rules = model._replace(constraints=tuple(model.requirements()), objective=None)
        self._pipeline = Pipeline(rules, level, algorithm, network.budget)

    def start(self) -> bool:
        return super().start() and self._pipeline.start() and self._read_domains()

    def undo(self) -> None:
        super().undo()
        self._pipeline.problem.engine.pop()

    def _infer(self, x: int) -> Collection[int] | None:
        network, problem = self.network, self._pipeline.problem
        problem.engine.push()
        choice = problem.taking(network.model.variables[x], network.assignment[x])
        holds = problem.engine.assume(choice) and problem.settle() and self._pipeline.run()
        if holds and self._read_domains():
            return super()._infer(x)
        return list(network.assignment)

    def _read_domains(self) -> bool:
        network = self.network
        for x, variable in enumerate(network.model.variables):
            left = self._pipeline.problem.domain(variable)
            self._narrow(x, [each for each in network.domains[x] if each in left])
        return all(network.domains)
