"""HiGHS, as a source of guesses for the exact simplex. Nothing that it says is trusted."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from math import inf
from typing import Any, NamedTuple, cast

from flint import fmpq
from highspy import Highs, HighsBasisStatus, HighsModelStatus, HighsStatus

from csp_cli.base.budget import Budget
from csp_cli.polyhedron.geometry import ZERO, Limits, approximate, clamped
from csp_cli.polyhedron.scaling import magnitude, unit_exponents
from csp_cli.polyhedron.system import System

# HiGHS is left after so many pivots, or pivots times terms, to check the budget, and then resumed.
_PIVOTS_AT_A_TIME = 1000
_WORK_AT_A_TIME = 25_000_000
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "small_matrix_value": 1e-12,  # the least that it allows
    "large_matrix_value": inf,
}
# HiGHS reads a bound of 1e20 or more as infinite. Larger numbers are cut down to these.
_FINITE = fmpq(-(2**60)), fmpq(2**60)


class Proposal(NamedTuple):
    """A basis, and for a region that seems empty, weights under which its rows should clash."""

    held: dict[int, fmpq] | None = None
    weights: dict[int, fmpq] | None = None


class _Refused(Exception):
    """HiGHS returned an error, so its copy of the system may be incomplete."""


class Proposer:
    """Keeps a scaled copy of a system in floating point."""

    def __init__(self, system: System, budget: Budget) -> None:
        self._system = system
        self._budget = budget
        self._highs: Any = cast("Any", Highs)()
        self._shape = -1
        self._places: dict[int, int] = {}
        self._units: dict[int, int] = {}
        self._sent: dict[int, Limits] = {}

    def propose(self, cost: Mapping[int, fmpq]) -> Proposal:
        try:
            self._synchronise(cost)
            is_empty = self._solve() == HighsModelStatus.kInfeasible
            return Proposal(self._basis(), self._clash() if is_empty else None)
        except _Refused:
            self._shape = -1
            return Proposal()

    def _solve(self) -> Any:
        pivots = min(_PIVOTS_AT_A_TIME, 20 + _WORK_AT_A_TIME // (self._system.terms + 1))
        _heed(self._highs.setOptionValue("simplex_iteration_limit", pivots))
        for _ in range(1 + (_PIVOTS_AT_A_TIME + 50 * len(self._sent)) // pivots):
            self._budget.check()
            _heed(_on_another_thread(self._highs.run))
            if self._highs.getModelStatus() != HighsModelStatus.kIterationLimit:
                break
        return self._highs.getModelStatus()

    def _synchronise(self, cost: Mapping[int, fmpq]) -> None:
        if self._shape != self._system.shape:
            self._load()
        highs, system, units = self._highs, self._system, self._units
        for unknown, limits in system.limits.items():
            if self._sent.get(unknown) is not limits:
                change = highs.changeRowBounds if unknown < 0 else highs.changeColBounds
                low, high = limits
                _heed(
                    change(
                        self._places[unknown],
                        -inf if low is None else _scaled(low, -units[unknown]),
                        inf if high is None else _scaled(high, -units[unknown]),
                    )
                )
                self._sent[unknown] = limits
        sizes = [magnitude(a) + units[column] for column, a in cost.items() if a]
        unit = (min(sizes) + max(sizes)) // 2 if sizes else 0
        costs = [_scaled(cost[c], units[c] - unit) if c in cost else 0.0 for c in system.columns]
        _heed(highs.changeColsCost(len(costs), list(range(len(costs))), costs))

    def _load(self) -> None:
        highs, system = self._highs, self._system
        for option in _OPTIONS.items():
            _heed(highs.setOptionValue(*option))
        _heed(highs.clearModel())
        units = self._units = unit_exponents(system)
        self._places = {column: place for place, column in enumerate(system.columns)}
        count = len(system.columns)
        _heed(highs.addVars(count, [0.0] * count, [0.0] * count))
        starts: list[int] = []
        places: list[int] = []
        values: list[float] = []
        for place, (row, direction) in enumerate(system.directions.items()):
            self._places[row] = place
            starts.append(len(places))
            places += [self._places[column] for column in direction.columns]
            values += [_scaled(fmpq(a), units[c] - units[row]) for c, a in direction.terms()]
        count = len(starts)
        free = [-inf] * count, [inf] * count
        _heed(highs.addRows(count, *free, len(places), starts, places, values))
        self._shape, self._sent = system.shape, {}

    def _basis(self) -> dict[int, fmpq] | None:
        basis, system = self._highs.getBasis(), self._system
        statuses = [*basis.col_status, *basis.row_status]
        if not basis.valid or len(statuses) != len(system.limits):
            return None
        held = {}
        for unknown, status in zip([*system.columns, *system.directions], statuses, strict=True):
            if status != HighsBasisStatus.kBasic:
                limits = system.limits[unknown]
                limit = limits[status == HighsBasisStatus.kUpper]
                held[unknown] = clamped(ZERO, limits) if limit is None else limit
        return held

    def _clash(self) -> dict[int, fmpq] | None:
        status, exists, ray = _on_another_thread(self._highs.getDualRay)  # It may solve again.
        if status == HighsStatus.kError or not exists or not all(map(math.isfinite, ray)):
            return None
        # Any weights will do, so these are rounded to what is cheap to add up.
        largest = max(map(abs, ray)) or 1.0
        coarsest = max(self._units[row] for row in self._system.directions)
        return {
            row: fmpq(-int(weight / largest * 2**60) << coarsest - self._units[row])
            for row, weight in zip(self._system.directions, ray, strict=True)
            if weight
        }


def _scaled(number: fmpq, exponent: int) -> float:
    """number * 2^exponent, cut down to what HiGHS reads as finite."""
    scaled = number * (1 << exponent) if exponent >= 0 else number / (1 << -exponent)
    return approximate(clamped(scaled, _FINITE))


def _heed(status: Any) -> None:
    """A warning, as for a dropped coefficient, makes the guess worse but still worth checking."""
    if status == HighsStatus.kError:
        raise _Refused


def _on_another_thread(call: Callable[[], Any]) -> Any:
    """The first solve on a thread fixes HiGHS's number of threads for all later ones there.

    One with another `threads` option then fails, so ours stay off the caller's thread.
    """
    with ThreadPoolExecutor(1) as executor:
        return executor.submit(call).result()
