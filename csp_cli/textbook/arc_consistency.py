"""AC-3 (Mackworth, 1977) and AC-5 (Van Hentenryck, Deville and Teng, 1992), with their queues."""

from collections import deque
from collections.abc import Collection, Iterable

from csp_cli.textbook.inference import Inference
from csp_cli.textbook.levels import KernelLevel
from csp_cli.textbook.network import Network
from csp_cli.textbook.observer import Arc, Relation


class Ac3(Inference):
    """A constraint over two variables is two arcs. Wider ones are left to the kernel.

    No arc of an assigned variable is queued, as all that is left to its neighbours supports it.
    """

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        binary = [each for each in network.relations if len(each.scope) == 2]
        self._arcs = [Arc(x, y, each) for each in binary for x, y in (each.scope, each.scope[::-1])]
        self._arcs_to: list[list[Arc]] = [[] for _ in network.domains]
        for arc in self._arcs:
            self._arcs_to[arc.y].append(arc)
        self._queue: deque[Arc] = deque()
        self._queued: set[tuple[int, int, int | None]] = set()
        wide = [each.constraint for each in network.relations if len(each.scope) > 2]
        self.wider = KernelLevel(network, wide, "ac", None) if wide else None

    def start(self) -> bool:
        unary = [each for each in self.network.relations if len(each.scope) == 1]
        if not super().start() or self._filter(unary) is not None:
            return False
        self._enqueue(self._arcs)
        return self._propagate()

    def undo(self) -> None:
        super().undo()
        if self.wider:
            self.wider.pop()

    def legal_values(self, x: int) -> list[int]:
        return self.network.domains[x]

    def _infer(self, x: int) -> Collection[int] | None:
        network = self.network
        self._queue.clear()
        self._queued.clear()
        if self.wider:
            self.wider.push()
        before = network.domains[x]
        self._narrow(x, [network.assignment[x]])
        self._enqueue(self._affected(x, before))
        if not self._propagate():
            return list(network.assignment)
        return self._test(each for each in network.relations_on[x] if len(each.scope) > 2)

    def _propagate(self) -> bool:
        network = self.network
        while self._empty_queue():
            domains = self.wider.filtered() if self.wider else network.domains
            for x, domain in enumerate(domains or ()):
                if len(domain) < len(before := network.domains[x]):
                    self._narrow(x, domain)
                    self._enqueue(self._affected(x, before))
            if not self._queue:
                return domains is not None
        return False

    def _empty_queue(self) -> bool:
        network = self.network
        while self._queue:
            arc = self._queue.popleft()
            self._queued.remove(_identity(arc))
            network.observer.takes(arc, self._queue)
            before = network.domains[arc.x]
            kept = [value for value in before if self._survives(arc, value)]
            if not self._keep(arc.x, kept, [arc.relation]):
                return False
            if len(kept) < len(before):
                self._enqueue(self._affected(arc.x, before, arc.relation))
        return True

    def _survives(self, arc: Arc, value: int) -> bool:
        network = self.network
        tuples = ({arc.x: value, arc.y: support} for support in network.domains[arc.y])
        return any(network.holds_at(arc.relation, each) for each in tuples)

    def _affected(self, y: int, before: list[int], cause: Relation | None = None) -> list[Arc]:
        """The arcs to look at again, now that `y` has less than it had `before`."""
        return [arc for arc in self._arcs_to[y] if arc.relation is not cause]

    def _enqueue(self, arcs: Iterable[Arc]) -> None:
        assignment = self.network.assignment
        new = [arc for arc in arcs if arc.x not in assignment]
        if new := [arc for arc in new if _identity(arc) not in self._queued]:
            self._queue.extend(new)
            self._queued.update(map(_identity, new))
            self.network.observer.enqueues(new)


class Ac5(Ac3):
    """After each arc's first turn, the queue holds an arc with a value that has gone. Only what
    that value supported is looked at again."""

    def _survives(self, arc: Arc, value: int) -> bool:
        is_in_doubt = arc.lost is None or self.network.holds_at(
            arc.relation, {arc.x: value, arc.y: arc.lost}
        )
        return not is_in_doubt or super()._survives(arc, value)

    def _affected(self, y: int, before: list[int], cause: Relation | None = None) -> list[Arc]:
        lost = sorted(set(before).difference(self.network.domains[y]))
        return [arc._replace(lost=value) for arc in self._arcs_to[y] for value in lost]


def _identity(arc: Arc) -> tuple[int, int, int | None]:
    return id(arc.relation), arc.x, arc.lost
