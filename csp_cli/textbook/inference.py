"""What backtracking does after each assignment: nothing, or forward checking."""

from collections.abc import Collection, Iterable, Sequence

from csp_cli.textbook.network import Network
from csp_cli.textbook.observer import Relation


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
        if not all(network.domains):
            network.observer.fails([])
            return False
        return self._test(each for each in network.relations if not each.scope) is None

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
        return self._test(self.network.relations_on[x])

    def _test(self, relations: Iterable[Relation]) -> Collection[int] | None:
        """Those with no variable left, up to the first that fails."""
        network = self.network
        for relation in relations:
            if not network.unassigned_in(relation) and not network.check(relation):
                network.observer.fails([relation])
                return relation.scope
        return None

    def _keep(self, x: int, kept: list[int], relations: Sequence[Relation]) -> bool:
        """Narrow a domain to what has a support in the relations. False if nothing has."""
        network = self.network
        if not kept:
            network.observer.fails(relations, x)
        elif len(kept) < len(network.domains[x]):
            network.observer.removes(x, set(network.domains[x]).difference(kept), relations)
        self._narrow(x, kept, [y for each in relations for y in each.scope])
        return bool(kept)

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
                if not self._keep(x, kept, [relation]):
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
