"""HiGHS, as a source of guesses for the exact simplex. Nothing that it says is trusted."""

import math
from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple, cast

from flint import fmpq
from highspy import Highs, HighsBasisStatus, HighsModelStatus

from csp_cli.model.budget import Budget
from csp_cli.polyhedron.geometry import ONE, ZERO, Limits, clamped
from csp_cli.polyhedron.system import System

# HiGHS is left after so many pivots, or pivots times terms, to check the budget, and then resumed.
_PIVOTS_AT_A_TIME = 1000
_WORK_AT_A_TIME = 25_000_000


class Proposal(NamedTuple):
    """A basis, and for a region that seems empty, weights under which its rows should clash."""

    held: dict[int, fmpq] | None = None
    weights: dict[int, fmpq] | None = None


class Proposer:
    """Keeps a copy of a system in floating point, with each row scaled to coefficients of 1."""

    def __init__(self, system: System, budget: Budget) -> None:
        self._system = system
        self._budget = budget
        self._highs: Any = cast("Any", Highs)()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._shape = -1
        self._places: dict[int, int] = {}
        self._scales: dict[int, int] = {}
        self._sent: dict[int, Limits] = {}

    def propose(self, cost: Mapping[int, fmpq]) -> Proposal:
        try:
            self._synchronise(cost)
        except OverflowError:
            return Proposal()
        pivots = min(_PIVOTS_AT_A_TIME, 20 + _WORK_AT_A_TIME // (self._system.terms + 1))
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        for _ in range(1 + (_PIVOTS_AT_A_TIME + 50 * len(self._sent)) // pivots):
            self._budget.check()
            self._highs.run()
            if self._highs.getModelStatus() != HighsModelStatus.kIterationLimit:
                break
        is_empty = self._highs.getModelStatus() == HighsModelStatus.kInfeasible
        return Proposal(self._basis(), self._clash() if is_empty else None)

    def _synchronise(self, cost: Mapping[int, fmpq]) -> None:
        highs, system = self._highs, self._system
        if self._shape != system.shape:
            self._load()
        for unknown, limits in system.limits.items():
            if self._sent.get(unknown) is not limits:
                change = highs.changeRowBounds if unknown < 0 else highs.changeColBounds
                scale, (low, high) = self._scales.get(unknown, 1), limits
                change(
                    self._places[unknown],
                    -inf if low is None else float(low / scale),
                    inf if high is None else float(high / scale),
                )
                self._sent[unknown] = limits
        steepest = max(map(abs, cost.values()), default=ONE) or ONE
        costs = [float(cost[each] / steepest) if each in cost else 0.0 for each in system.columns]
        highs.changeColsCost(len(costs), list(range(len(costs))), costs)

    def _load(self) -> None:
        highs, system = self._highs, self._system
        highs.clearModel()
        self._shape, self._sent, self._scales = system.shape, {}, {}
        self._places = {column: place for place, column in enumerate(system.columns)}
        count = len(system.columns)
        highs.addVars(count, [0.0] * count, [0.0] * count)
        starts: list[int] = []
        places: list[int] = []
        values: list[float] = []
        for place, (unknown, (columns, coefficients)) in enumerate(system.directions.items()):
            scale = self._scales[unknown] = max(map(abs, coefficients), default=1)
            self._places[unknown] = place
            starts.append(len(places))
            places += [self._places[column] for column in columns]
            values += [a / scale for a in coefficients]
        count = len(starts)
        highs.addRows(count, [-inf] * count, [inf] * count, len(places), starts, places, values)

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
        _, exists, ray = self._highs.getDualRay()
        if not exists or not all(map(math.isfinite, ray)):
            return None
        # Any weights will do, so these are rounded to what is cheap to add up.
        largest = max(map(abs, ray)) or 1.0
        unit = 2**60 * max(self._scales.values())
        return {
            row: fmpq(-int(weight / largest * 2**60) * unit // self._scales[row])
            for row, weight in zip(self._system.directions, ray, strict=True)
            if weight
        }
