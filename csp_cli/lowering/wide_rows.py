"""Adding up the rows of a small model with wide domains, before it is searched.

Bounds see nothing wrong with `x + y < z; z <= x + y`, and a search would try each value of x. This
eliminates one wide variable after another, for a contradiction or a better bound.
"""

from collections import Counter
from itertools import chain

from csp_cli.kernel.propagation.elimination import System
from csp_cli.kernel.propagation.inequalities import Inequality
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST
from csp_cli.lowering.network import WIDE_DOMAIN, Network

# The inequalities that may be entered or derived in all, which bounds the time to about 50 ms.
_ALLOWANCE = 4000


class WideRows:
    """`goals` are kept to the last, so that it is their bounds that are found."""

    def __init__(self, network: Network, goals: list[int]) -> None:
        self._network, self._goals = network, goals
        self._allowance = _ALLOWANCE

    def narrow(self) -> bool:
        """False if the rows contradict each other."""
        engine = self._network.engine
        rows = engine.inequalities()
        found = self._bounds(rows)
        if found is None:
            return False
        for propagator in engine.at_work():
            for choice in propagator.disequations() + propagator.choices():
                if all(self._bounds([*rows, option]) is None for option in choice):
                    return False
        return all(engine.assume(self._network.literal(*each)) for each in found)

    def _bounds(self, rows: list[Inequality]) -> list[tuple[int, int, int]] | None:
        """Those that follow from the rows, or None for a contradiction."""
        if self._allowance < len(rows):
            return []
        relaxed = list(map(self._over_wide_variables, rows))
        mentions = Counter(chain.from_iterable(row for row, _ in relaxed))
        for x in mentions:
            low, high = self._network.bounds(x)
            relaxed += [({x: 1}, high), ({x: -1}, -low)]
        self._allowance -= len(relaxed)
        order = sorted(mentions, key=lambda x: (x in self._goals, mentions[x]))
        found = []
        for terms, limit in System(relaxed, self._network.poll).eliminate(order, self._allowance):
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
            low, high = self._network.bounds(x)
            if high - low >= WIDE_DOMAIN:
                kept[x] = factor
            else:
                limit -= min(factor * low, factor * high)
        return kept, limit
