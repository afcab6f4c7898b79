"""Large-neighbourhood search (Shaw, 1998), with sizes that propagation guides (Perron, Shaw and
Furnon, 2004). Each neighbourhood is a temporary root, so its nogoods are short and go with it."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from random import Random

from csp_cli.flat.listing import rows_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_MOST, EQUAL, TRUE, Literal, holds_at
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import Outcome
from csp_cli.search.engines.side_search import SideSearch
from csp_cli.search.neighbourhoods.bandit import Kind, chosen
from csp_cli.search.neighbourhoods.orders import Distances, Orders
from csp_cli.search.plan import Plan

_WORK, _WORK_FOR_AN_ENTRY = 150_000, 10
# After so many tries in vain, it also moves to solutions that are only as good.
_PATIENCE = 10
_WIDE = 20
_LEAST_SHARE, _GREATEST_SHARE = 1 / 16, 2


class NeighbourhoodSearch(SideSearch):
    """A Specialist, which must have a solution to `follow` before it is asked for a better one."""

    def __init__(
        self,
        shared: Engine,
        flat: FlatModel,
        goal: Goal,
        decisions: list[int],
        plan: Plan,
        post: Callable[[], Engine],
        distances: Distances,
    ) -> None:
        super().__init__(shared, goal.variable, post)
        for earlier in flat.goals[: [each.variable for each in flat.goals].index(goal.variable)]:
            x = earlier.variable
            self._engine.tighten_root((x, AT_MOST, shared.store.bounds(x)[1]))
        self._random, self._decisions = Random(plan.seed), decisions
        self._search = CdclSearch(self._engine, plan, post)
        self._search.aim(goal)
        self._wide = {x for x in decisions if flat.size(x) > _WIDE}
        # Rows such as "if this is first, it ends before that starts".
        self._precedences = [
            (guard, set(row.coefficients))
            for row, guard in rows_of(flat)
            if guard != TRUE
            and row.relation == "<="
            and len(self._wide & row.coefficients.keys()) > 1
        ]
        orders = Orders(flat, decisions, self._random, distances)
        ways = (
            (False, True) if 2 * len(self._wide) > len(decisions) or self._precedences else (False,)
        )
        self._kinds = [
            Kind(order, keeps_order) for order in orders.applicable() for keeps_order in ways
        ]
        # This kind joins once the LP has a point.
        self._distances, self._awaiting_lp = distances, [Kind(orders.round_the_lp, False)]
        self._work = _WORK + _WORK_FOR_AN_ENTRY * flat.entries()
        self._base: list[int] = []
        self._tries = self._tries_in_vain = 0
        self._work_at_success = self._store.work()

    def follow(self, values: list[int]) -> None:
        if not self._base or values[self._goal] < self._base[self._goal]:
            self._base, self._tries_in_vain = values, 0

    def effort(self) -> Counter[str]:
        return self._search.effort() + Counter(neighbourhoods=self._tries)

    def share(self) -> float:
        fresh = (self._work_at_success + 10 * self._work) / (self._store.work() + 1)
        return min(max(_GREATEST_SHARE * fresh**2, _LEAST_SHARE), _GREATEST_SHARE)

    def _run(self) -> Iterator[bool]:
        while True:
            if self._awaiting_lp and self._distances(self._base):
                self._kinds.append(self._awaiting_lp.pop())
            kind, cost = chosen(self._kinds, self._random), self._base[self._goal]
            self._tries += 1
            self._tries_in_vain += 1
            self._engine.push_root()
            is_exhausted = not self._keep_most(kind) or (yield from self._descend(cost))
            self._engine.pop_root()
            kind.note(self._base[self._goal] < cost, is_exhausted)
            yield True

    def _keep_most(self, kind: Kind) -> bool:
        """Hold the far variables as they are in the base. False if that fails."""
        engine, size, base = self._engine, self._store.size, self._base
        wanted = max(round(kind.freed * len(self._decisions)), 2)
        order = kind.order(base, wanted)
        self._store.spend(40 * len(order))
        if kind.keeps_order:
            return engine.assume_all(self._orderings(order[wanted:], set(order[:wanted])))
        # Fixing one variable may fix others, so it goes by halves until so many are left.
        while (surplus := len(order) - wanted) > 0:
            far = order[wanted + surplus // 2 :]
            if not engine.assume_all([(x, EQUAL, base[x]) for x in far]):
                return False
            order = [x for x in order if size(x) > 1]
        return True

    def _orderings(self, kept: list[int], free: set[int]) -> list[Literal]:
        base = self._base
        self._store.spend(10 * len(self._precedences))
        guards = [g for g, xs in self._precedences if free.isdisjoint(xs) and holds_at(g, base)]
        return guards + [(x, AT_MOST, base[x]) for x in kept if x in self._wide]

    def _descend(self, cost: int) -> Generator[bool, None, bool]:
        """Ask for ever lower values, in leaps that double. True if none is left."""
        work = self._work * (1 + self._tries_in_vain // (5 * _PATIENCE))
        deadline, leap = self._store.work() + work, 1
        is_sideways = self._tries_in_vain > _PATIENCE and self._tries % 3 == 0
        ceiling = cost if is_sideways else cost - 1
        while (left := deadline - self._store.work()) > 0:
            further = [(self._goal, AT_MOST, ceiling + 1 - leap)] * (leap > 1)
            outcome = self._search.solve(ceiling, further, left // 2 + 1 if further else left)
            if outcome is Outcome.FOUND:
                self._take(self._store.minima(0, len(self._store)))
                ceiling, leap = self._base[self._goal] - 1, 2 * leap
                deadline += work // 8
            elif leap > 1:
                leap = max(leap // 4, 1)
            elif outcome is Outcome.REFUTED:
                return True
            if self._store.work() > deadline - work // 2:
                yield True
        return False

    def _take(self, values: list[int]) -> None:
        if values[self._goal] < self._base[self._goal]:
            self._solution, self._tries_in_vain = values, 0
            self._work_at_success = self._store.work()
        if values[self._goal] <= self._base[self._goal]:
            self._base = values
