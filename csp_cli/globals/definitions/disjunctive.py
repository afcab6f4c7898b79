"""No two tasks overlap. One of duration 0 overlaps nothing."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import TYPE_CHECKING

from csp_cli.flat.forms import Form, Row, combination, form_of, row_of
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
from csp_cli.globals.formulas import at_most, either, equal, total
from csp_cli.globals.tasks import if_present, overload, require_amounts
from csp_cli.kernel.state.atoms import AT_MOST, FALSE, negated
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram

# Up to this many tasks, search gets a literal for the order of each pair, to branch and learn on.
_MOST_ORDERED_TASKS = 60


class Disjunctive(Definition):
    name = "disjunctive"
    signature = {"starts": Kind.TERMS, "durations": Kind.TERMS}
    optional = {"present": Kind.TERMS}
    side_by_side = ("starts", "durations", "present")

    def with_optional(self, starts: Terms, durations: Terms, present: Terms) -> list[Terms]:
        check_alike({0: starts, 1: durations, 2: present})
        return [starts, if_present(durations, present)]

    def check(self, starts: Terms, durations: Terms) -> None:
        check_alike({0: starts, 1: durations})

    def holds(self, starts: Values, durations: Values) -> bool:
        tasks = sorted([task for task in zip(starts, durations, strict=True) if task[1]])
        is_apart = all(
            start + duration <= later for (start, duration), (later, _) in pairwise(tasks)
        )
        return is_apart and min(durations, default=0) >= 0

    def miss(self, starts: Values, durations: Values) -> str:
        return overload(starts, durations, [1] * len(starts), 1)

    def spans(self, starts: Terms, durations: Terms) -> list[Span]:
        return [Span(durations, 0)]

    def decompose(self, define: Define, starts: Terms, durations: Terms) -> Iterator[Condition]:
        for one, other in combinations(zip(starts, durations, strict=True), 2):
            orders = at_most(total(one), other[0]), at_most(total(other), one[0])
            yield either(equal(one[1], 0), equal(other[1], 0), *orders)

    def flatten(
        self, helpers: Helpers, for_search: bool, starts: Variables, durations: Variables
    ) -> None:
        require_amounts(helpers, starts, durations)
        super().flatten(helpers, for_search, starts, durations)
        if for_search and len(starts) <= _MOST_ORDERED_TASKS:
            pairs = zip(starts, durations, strict=True)
            for one, other in combinations(
                [t for t in pairs if helpers.flat.bounds(t[1])[1] > 0], 2
            ):
                _order(helpers, one, other)

    def post(self, store: Store, for_search: bool, starts: Variables, durations: Variables) -> None:
        from csp_cli.propagators.scheduling import disjunctive

        disjunctive.Disjunctive(store, starts, durations)

    def guess(
        self, store: Store, starts: Variables, durations: Variables
    ) -> Iterator[tuple[int, int]]:
        """One after another, in the order of their bounds."""
        end = None
        for start, duration in sorted(
            zip(starts, durations, strict=True), key=lambda t: store.bounds(t[0])
        ):
            (earliest, latest), shortest = store.bounds(start), store.bounds(duration)[0]
            if (time := earliest if end is None else max(earliest, end)) <= latest:
                yield from ((start, time), (duration, shortest))
                end = time + shortest

    def relax(self, program: "LinearProgram", starts: Variables, durations: Variables) -> None:
        from csp_cli.relaxation.cuts.crowding import relax_resource

        relax_resource(program, starts, durations, [1] * len(starts), 1)


def _order(helpers: Helpers, one: tuple[int, int], other: tuple[int, int]) -> None:
    """Each is a start and a duration."""
    builder = helpers.builder
    rows = _ends_by(helpers, *one, other[0]), _ends_by(helpers, *other, one[0])
    absences = [builder.literal(duration, AT_MOST, 0) for _, duration in (one, other)]
    if absences == [FALSE, FALSE]:
        is_first = helpers.new_literal()
        builder.require_row(rows[0], is_first)
        builder.require_row(rows[1], negated(is_first))
    else:
        builder.require_any([*absences, *map(helpers.row_literal, rows)])


def _ends_by(helpers: Helpers, start: int, duration: int, later: int) -> Row:
    low, high = helpers.flat.bounds(duration)
    length = Form({}, low) if low == high else form_of(duration)
    return row_of(combination([(1, form_of(start)), (1, length), (-1, form_of(later))]), "<=")
