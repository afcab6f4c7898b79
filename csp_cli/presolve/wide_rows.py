"""Fourier-Motzkin elimination over the wide variables of a small model.

Bounds see nothing wrong with `x + y < z; z <= x + y`, and a search would try each value of x. This
eliminates one wide variable after another, for a contradiction or a better bound. The rows are
those that the propagators state, so `max`, `div` and the like take part.
"""

from collections import Counter
from collections.abc import Callable
from itertools import chain

from csp_cli.flat.records import WIDE_DOMAIN
from csp_cli.kernel.propagation.elimination import System
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.propagation.inequalities import Inequality
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, TRUE, Literal
from csp_cli.posting.poster import Poster
from csp_cli.presolve.context import Context

# The inequalities that may be entered or derived in all, which bounds the time to about 50 ms.
_ALLOWANCE = 4000


def wide_rows(context: Context) -> int:
    flat, builder = context.flat, context.builder
    poster = Poster(flat.copy(), builder.poll, True)
    poster.post()
    goals = [goal.variable for goal in flat.goals]
    found = _Elimination(poster.engine, goals, builder.poll).consequences()
    if found is None:
        flat.is_infeasible = True
        return 1
    narrowed = 0
    for x, kind, value in found:
        if x < len(flat) and (bound := builder.literal(x, kind, value)) != TRUE:
            builder.require_any([bound])
            narrowed += 1
    return narrowed


class _Elimination:
    """`goals` are kept to the last, so that it is their bounds that are found."""

    def __init__(self, engine: Engine, goals: list[int], poll: Callable[[], None]) -> None:
        self._engine, self._store, self._goals, self._poll = engine, engine.store, goals, poll
        self._allowance = _ALLOWANCE

    def consequences(self) -> list[Literal] | None:
        """Bounds that follow from the model, or None if it has no solution."""
        if not self._engine.propagate():
            return None
        rows = self._engine.inequalities()
        found = self._bounds(rows)
        if found is None:
            return None
        for propagator in self._engine.at_work():
            for choice in propagator.disequations() + propagator.choices():
                if all(self._bounds([*rows, option]) is None for option in choice):
                    return None
        return found

    def _bounds(self, rows: list[Inequality]) -> list[Literal] | None:
        """Those that follow from the rows, or None for a contradiction."""
        if self._allowance < len(rows):
            return []
        relaxed = list(map(self._over_wide_variables, rows))
        mentions = Counter(chain.from_iterable(row for row, _ in relaxed))
        for x in mentions:
            low, high = self._store.bounds(x)
            relaxed += [({x: 1}, high), ({x: -1}, -low)]
        self._allowance -= len(relaxed)
        order = sorted(mentions, key=lambda x: (x in self._goals, mentions[x]))
        found = []
        for terms, limit in System(relaxed, self._poll).eliminate(order, self._allowance):
            self._allowance -= 1
            if not terms and limit < 0:
                return None
            if len(terms) == 1:
                [(x, sign)] = terms
                found.append((x, AT_MOST, limit) if sign > 0 else (x, AT_LEAST, -limit))
        return found

    def _over_wide_variables(self, row: Inequality) -> Inequality:
        """Each other variable takes the value that suits the row best."""
        kept, limit = {}, row[1]
        for x, factor in row[0].items():
            low, high = self._store.bounds(x)
            if high - low >= WIDE_DOMAIN:
                kept[x] = factor
            else:
                limit -= min(factor * low, factor * high)
        return kept, limit
