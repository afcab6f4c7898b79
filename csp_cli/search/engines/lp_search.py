"""CDCL search with a linear relaxation at each node, which it also branches by."""

from collections import Counter
from collections.abc import Callable, Sequence

from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import Literal
from csp_cli.relaxation.linearisation import linearised
from csp_cli.relaxation.relaxation import Relaxation
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import Outcome
from csp_cli.search.plan import Plan

_LEAST_SHARE, _GREATEST_SHARE = 1 / 64, 8
# Its share falls if it is slower than this. A solution counts as so many conflicts.
_WORK_FOR_A_CONFLICT, _CONFLICTS_FOR_A_SOLUTION = 120_000, 20
# It is given this much before its pace counts, and this for each row and column.
_GRACE, _GRACE_BY_SIZE = 1_500_000, 1000


def lp_search(
    engine: Engine, flat: FlatModel, goal: int, plan: Plan, post_twin: Callable[[], Engine]
) -> "LpSearch | None":
    """None if the relaxation would say nothing."""
    engine.give_turn(None)
    if engine.is_refuted:
        return None
    program = linearised(flat, engine.store, goal)
    program.tie_literals()
    if not (program.rows or program.separators):
        return None
    relaxation = Relaxation(engine, program, post_twin)
    search = CdclSearch(engine, plan, post_twin, relaxation)
    return LpSearch(engine, goal, search, relaxation, len(program.rows) + len(program.columns))


class LpSearch:
    """A Specialist."""

    def __init__(
        self, engine: Engine, goal: int, search: CdclSearch, relaxation: Relaxation, size: int
    ) -> None:
        self._engine, self._goal, self._search, self._relaxation = engine, goal, search, relaxation
        self._grace = _GRACE + _GRACE_BY_SIZE * size
        self._plain_bound = engine.root_minimum(goal)
        self._best: int | None = None
        self._solutions = self._work = 0

    def aim(self, goal: Goal) -> None:
        self._search.aim(goal)

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        """Assumptions only ever ask for a lower goal, which the LP seeks anyway."""
        before = self._engine.store.work()
        outcome = self._search.solve(ceiling, (), work)
        self._work += self._engine.store.work() - before
        self._solutions += outcome is Outcome.FOUND
        return outcome

    def follow(self, values: list[int]) -> None:
        self._best = values[self._goal]
        self._search.follow(values)

    def effort(self) -> Counter[str]:
        return self._search.effort()

    def distances_from(self, values: Sequence[int]) -> dict[int, float]:
        return self._relaxation.distances_from(values)

    def share(self) -> float:
        """What the LP prunes, against what it costs."""
        relaxation, conflicts = self._relaxation, self._search.effort()["failures"]
        progress = conflicts + _CONFLICTS_FOR_A_SOLUTION * self._solutions
        pace = (self._grace + _WORK_FOR_A_CONFLICT * progress) / max(self._work, 1)
        if not self._goal or self._best is None:
            worth = ((relaxation.failures + 1) / (conflicts + 5)) ** 3
            worth = worth if relaxation.has_solved_root else 0.1
        else:
            closed = self._share_of_gap_closed(self._best)
            worth = closed**4 * (relaxation.explanations + 5) / (conflicts + 5)
            # A poor first solution hides how good the bound is, until the LP has had its own try.
            if closed > 0.1 and not self._solutions:
                worth = max(worth, closed * min(pace, 1) ** 2 * (conflicts < 30))
            # With next to no gap, few nodes are needed, so they can be slow.
            pace *= max(0.1 / (1.01 - closed), 1)
        return min(max(12 * worth * min(pace, 1) ** 3, _LEAST_SHARE), _GREATEST_SHARE)

    def _share_of_gap_closed(self, best: int) -> float:
        """Of that between the best solution and the bound that there was without the LP."""
        gain = max(self._relaxation.root_bound - self._plain_bound, 0)
        return gain / max(best - self._plain_bound, gain, 1)
