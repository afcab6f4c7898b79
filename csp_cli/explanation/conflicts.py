"""A minimal set of constraints that conflict, or that force a fact.

A fact is forced by the constraints that conflict with its negation. The first refutation gives an
unsatisfiable core. It is minimised by deleting blocks of constraints, halving the block size down
to one, so an interrupted run still has a conflict to show.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import reduce
from typing import Any, Literal, cast

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.explanation.oracles import Oracle, oracle_of, units_of
from csp_cli.explanation.shortage import totals_of
from csp_cli.model.expressions import OPPOSITES, Comparison, Logic, Sum
from csp_cli.model.model import AssumedEnd, Constraint, Model, Origin
from csp_cli.model.results import ExplainResult, Total
from csp_cli.model.traversal import degree_of
from csp_cli.search.engines.interface import NO_LIMIT

# In the first pass of deletion, a subset's limit of work is this plus what the first core took.
_QUICK_WORK = 1_000_000

# Indices of constraints that come from one statement and binding, as `a < b < c` gives two.
_Unit = list[int]


class Explainer:
    """One run of `explain`. A `fact` is given as its text and its parts."""

    def __init__(
        self, model: Model, budget: Budget, fact: tuple[str, Sequence[Constraint]] | None = None
    ) -> None:
        self._budget = budget
        self._fact = fact[0] if fact else None
        constraints = model.requirements()
        self._units = units_of(constraints)
        # The fact fails if any one of these can hold.
        denials = denials_of(fact[1]) if fact else []
        self._cases = [[len(constraints) + at] for at in range(len(denials))] if fact else [[]]
        self._model = model._replace(constraints=(*constraints, *denials), objective=None)
        self._conflict: list[_Unit] | None = None
        self._minimal = self._vacuous = False
        self._questions = 0
        self._totals: list[Total] = []
        self._assumed: AssumedEnd | None = None

    def run(self) -> ExplainResult:
        status: Literal["explained", "nothing", "unknown"] = "nothing"
        stopped_by = None
        if origins := _empty_declaration(self._model):
            constraints = [Constraint(False, origin) for origin in origins]
            return ExplainResult(
                "explained", constraints, True, self._fact, {}, None, bool(self._fact)
            )
        try:
            if not self._search():
                status = "unknown"
        except Stopped as stop:
            status, stopped_by = "unknown", stop.cause
        return ExplainResult(
            status if self._conflict is None else "explained",
            [self._model.constraints[unit[0]] for unit in self._conflict or ()],
            self._minimal,
            self._fact,
            {"questions": self._questions, "seconds": round(self._budget.seconds, 6)},
            stopped_by,
            self._vacuous,
            assumed=self._assumed,
            totals=self._totals,
        )

    def culprits(self) -> list[Constraint]:
        """Every part of the constraints that were reported."""
        return [self._model.constraints[at] for unit in self._conflict or () for at in unit]

    def _search(self) -> bool:
        """False if it cannot be told whether there is a conflict."""
        self._oracle = self._make_oracle()
        core = self._core_of(self._units, self._cases, NO_LIMIT)
        if not isinstance(core, list):
            self._assumed = getattr(self._oracle, "assumed", None) if core is None else None
            return core is not None
        self._conflict = core
        # A part of the model may be far harder to decide than the whole, so that is put off.
        self._minimal = self._shrink(_QUICK_WORK + self._oracle.work()) or self._shrink(NO_LIMIT)
        self._vacuous = bool(self._fact and self._core_of(self._conflict, [[]], NO_LIMIT))
        if not (self._fact or self._model.unbounded):
            self._totals = totals_of(self.culprits(), self._budget)
        return True

    def _make_oracle(self) -> Oracle:
        if not self._model.unbounded:
            return oracle_of(self._model, self._budget)
        from csp_cli.explanation.unbounded_oracle import UnboundedOracle

        return UnboundedOracle(self._model, self._budget)

    def _shrink(self, work: int) -> bool:
        """Delete constraints that the conflict does not need. True if it is then known minimal."""
        conflict = self._conflict or []
        size = len(conflict)
        while True:
            size, start, is_certain = max(min(size, len(conflict)) // 2, 1), 0, True
            while start < len(conflict):
                core = self._core_of(conflict[:start] + conflict[start + size :], self._cases, work)
                if isinstance(core, list):
                    start = bisect_left(core, conflict[start])
                    self._conflict = conflict = core
                else:
                    start += size
                    is_certain &= core is not None
            if size == 1:
                return is_certain

    def _core_of(
        self, units: list[_Unit], cases: list[list[int]], work: int
    ) -> list[_Unit] | bool | None:
        """Those that conflict with every case. False if one has a solution, and None if unknown."""
        numbers = [number for unit in units for number in unit]
        needed: set[int] = set()
        for case in cases:
            self._questions += 1
            self._budget.enter("explaining", self._figures)
            self._budget.check()
            core = self._oracle.conflict_in(numbers + case, work)
            if core is None or isinstance(core, bool):
                return core
            needed.update(core)
        return [unit for unit in units if not needed.isdisjoint(unit)]

    def _figures(self) -> dict[str, object]:
        size = len(self._conflict) if self._conflict else None
        return {"questions": self._questions, "smallest_conflict": size}


def denials_of(fact: Sequence[Constraint]) -> list[Constraint]:
    """One for the parts over integers together, and one for each part over reals."""
    whole = tuple([each.condition for each in fact if not each.has_reals])
    denials = []
    if whole:
        denied = Logic("not", (Logic("and", whole) if len(whole) > 1 else whole[0],))
        denials.append(Constraint(denied, fact[0].origin))
    for each in fact:
        if each.has_reals:
            relation, left, right = cast("Comparison", each.condition)
            if degree_of(Sum((1, 1), (left, right))) not in (0, 1):
                raise ModelError("a fact about real variables must be linear", each.location)
            denials.append(each._replace(condition=Comparison(OPPOSITES[relation], left, right)))
    return denials


def _empty_declaration(model: Model) -> list[Origin]:
    """The fewest statements that leave one variable no value, if there are any."""
    for declaration in model.declarations:
        for x in declaration.variables[:1]:
            needed = list(declaration.statements or [(declaration.origin, x.real or x.domain)])
            if _share_nothing(needed):
                for each in list(needed):
                    rest = [other for other in needed if other is not each]
                    needed = rest if rest and _share_nothing(rest) else needed
                return [origin for origin, _ in needed]
    return []


def _share_nothing(statements: list[tuple[Origin, Any]]) -> bool:
    common = reduce(lambda one, other: one & other, [values for _, values in statements])
    return not common or common.min > common.max
