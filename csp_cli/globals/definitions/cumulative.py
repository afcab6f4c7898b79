"""The tasks that run at any time demand at most the capacity."""

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate
from typing import TYPE_CHECKING

from csp_cli.flat.helpers import Helpers
from csp_cli.globals.definition import (
    Define,
    Definition,
    Kind,
    Span,
    Terms,
    Values,
    Variables,
    check_alike,
)
from csp_cli.globals.formulas import at_most, both, less, total
from csp_cli.globals.tasks import if_present, overload, require_amounts
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Arithmetic, Condition, Expression

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram

_MOST_WORK = 2**58
_MOST_TASKS_FOR_ENERGY = 500


class Cumulative(Definition):
    name = "cumulative"
    signature = {
        "starts": Kind.TERMS,
        "durations": Kind.TERMS,
        "demands": Kind.TERMS,
        "capacity": Kind.TERM,
    }
    optional = {"present": Kind.TERMS}
    side_by_side = ("starts", "durations", "demands", "present")

    def with_optional(
        self, starts: Terms, durations: Terms, demands: Terms, capacity: Expression, present: Terms
    ) -> list[Terms | Expression]:
        check_alike({0: starts, 1: durations, 2: demands, 4: present})
        # A task of no length uses nothing, so a demand need only be kept from being negative.
        pairs = zip(demands, if_present(demands, present), strict=True)
        kept = [own if isinstance(own, int) and own >= 0 else taken for own, taken in pairs]
        return [starts, if_present(durations, present), kept, capacity]

    def check(self, starts: Terms, durations: Terms, demands: Terms, capacity: Expression) -> None:
        check_alike({0: starts, 1: durations, 2: demands})

    def holds(self, starts: Values, durations: Values, demands: Values, capacity: int) -> bool:
        changes: Counter[int] = Counter()
        for start, duration, demand in zip(starts, durations, demands, strict=True):
            changes[start] += demand
            changes[start + duration] -= demand
        loads = accumulate([changes[time] for time in sorted(changes)], initial=0)
        return min([0, *durations, *demands]) == 0 and max(loads) <= capacity

    def miss(self, starts: Values, durations: Values, demands: Values, capacity: int) -> str:
        return overload(starts, durations, demands, capacity)

    def spans(
        self, starts: Terms, durations: Terms, demands: Terms, capacity: Expression
    ) -> list[Span]:
        return [Span([*durations, *demands, capacity], 0)]

    def decompose(
        self, define: Define, starts: Terms, durations: Terms, demands: Terms, capacity: Expression
    ) -> Iterator[Condition]:
        """The load rises only where a task starts (Schutt, Feydy, Stuckey and Wallace, 2009)."""
        ends = list(map(total, zip(starts, durations, strict=True)))
        for time in starts:
            loads = [
                Arithmetic("*", (demand, both(at_most(start, time), less(time, end))))
                for start, end, demand in zip(starts, ends, demands, strict=True)
            ]
            yield at_most(total(loads), capacity)

    def decomposition_size(self, starts: Terms, *others: object) -> int:
        return 2 * len(starts) ** 2

    def flatten(
        self,
        helpers: Helpers,
        for_search: bool,
        starts: Variables,
        durations: Variables,
        demands: Variables,
        capacity: int,
    ) -> None:
        require_amounts(helpers, starts, [*durations, *demands, capacity])
        bounds = helpers.flat.bounds
        tasks = [
            (start, duration, demand)
            for start, duration, demand in zip(starts, durations, demands, strict=True)
            if bounds(duration)[1] and bounds(demand)[1]
        ]
        if tasks:
            super().flatten(helpers, for_search, *zip(*tasks, strict=True), capacity)

    def post(
        self,
        store: Store,
        for_search: bool,
        starts: Variables,
        durations: Variables,
        demands: Variables,
        capacity: int,
    ) -> None:
        from csp_cli.propagators.scheduling import cumulative, energy

        cumulative.Cumulative(store, starts, durations, demands, capacity, for_search)
        reach = max([max(map(abs, store.bounds(x))) for x in (*starts, *durations)])
        height = sum([store.bounds(x)[1] for x in (*demands, capacity)])
        if for_search and reach * height < _MOST_WORK and len(starts) <= _MOST_TASKS_FOR_ENERGY:
            energy.EnergyWindows(store, starts, durations, demands, capacity, thrifty=True)

    def guess(
        self,
        store: Store,
        starts: Variables,
        durations: Variables,
        demands: Variables,
        capacity: int,
    ) -> Iterator[tuple[int, int]]:
        """In the order of their bounds, each as soon as there is room, and none before the last."""
        running: list[tuple[int, int]] = []  # a heap of ends, each with its demand
        room, time = store.bounds(capacity)[1], store.bounds(min(starts, key=store.bounds))[0]
        tasks = sorted(
            zip(starts, durations, demands, strict=True), key=lambda t: store.bounds(t[0])
        )
        for start, duration, demand in tasks:
            length, height = store.bounds(duration)[0], store.bounds(demand)[0]
            time = max(time, store.bounds(start)[0])
            while running and room < height:
                end, freed = heappop(running)
                room, time = room + freed, max(time, end)
            if time <= store.bounds(start)[1]:
                yield from ((start, time), (duration, length), (demand, height))
                heappush(running, (time + length, height))
                room -= height

    def relax(
        self,
        program: "LinearProgram",
        starts: Variables,
        durations: Variables,
        demands: Variables,
        capacity: int,
    ) -> None:
        from csp_cli.relaxation.cuts.crowding import relax_resource

        least = [program.bounds(x)[0] for x in demands]
        relax_resource(program, starts, durations, least, program.bounds(capacity)[1])
