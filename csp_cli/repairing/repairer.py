"""The search for repairs.

Every repair has a member of every conflict. So a least set that meets the known conflicts is a
least repair if the rest have a solution, and otherwise they have another conflict: implicit hitting
sets (Davies and Bacchus, 2011). That suits faults that are apart. If conflicts overlap too much for
it, the solver minimises the excuses in the whole model, where the LP can count.
"""

from collections.abc import Collection
from itertools import accumulate

from csp_cli.base.budget import Budget, StopCause, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.explanation.oracles import oracle_of, units_of
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.model.misses import miss_of
from csp_cli.model.model import Assignment, Constraint, Model
from csp_cli.model.results import Repair, RepairResult
from csp_cli.repairing.excuses import Excuses
from csp_cli.search.request import Request
from csp_cli.search.verification import is_satisfied
from csp_cli.solving import solve_request

_WORK_OF_A_QUESTION = 60_000_000
# Hitting sets are given up after so many in a row of one size.
_MOST_IDLE_ROUNDS = 3


class Repairer:
    """One run of `repair`. Sets of units are given by their places."""

    def __init__(
        self, model: Model, keep: Collection[str], only: Collection[str], jobs: int, budget: Budget
    ) -> None:
        _check(model, keep, only)
        kept: list[Constraint] = []
        free: list[Constraint] = []
        for each in model.constraints:
            (kept if each.label in keep or (only and each.label not in only) else free).append(each)
        self._units = [[free[at] for at in unit] for unit in units_of(free)]
        self._jobs, self._budget = jobs, budget
        self._kept = model._replace(constraints=tuple(kept), objective=None, wishes=(), search=())
        # Where each unit's constraints start, after those that are kept.
        self._starts = list(accumulate(map(len, self._units), initial=len(kept)))
        self._conflicts: list[set[int]] = []
        self._least: dict[frozenset[int], Repair] = {}
        self._best_so_far: Repair | None = None

    def run(self, limit: int) -> RepairResult:
        stopped_by: StopCause | None = None
        try:
            self._search(limit)
        except Stopped as stop:
            stopped_by = stop.cause
        stats = {"conflicts": len(self._conflicts), "seconds": round(self._budget.seconds, 6)}
        if frozenset() in self._least:
            return RepairResult("nothing", [], True, dict(stats))
        if repairs := [*self._least.values()] or [*filter(None, [self._best_so_far])]:
            return RepairResult("repaired", repairs, bool(self._least), dict(stats), stopped_by)
        if stopped_by:
            return RepairResult("unknown", [], False, dict(stats), stopped_by)
        return RepairResult("unsat", [], False, dict(stats))

    def relaxed(self) -> Model:
        """The whole model, whose optimum is the next repair."""
        excuses = self._excuses_in(self._kept)
        excuses.add_units(self._budget)
        return excuses.model()

    def _search(self, limit: int) -> None:
        if not self._units:
            self._add_least(self._solved(self._kept))
            return
        self._oracle = oracle_of(self._without(()), self._budget)
        hitting_sets_pay = True
        while len(self._least) < limit and frozenset() not in self._least:
            given_up = self._by_hitting_sets() if hitting_sets_pay else None
            hitting_sets_pay = given_up is not None
            model = self.relaxed() if given_up is None else self._without(given_up)
            if not self._add_least(self._solved(model)):
                return

    def _by_hitting_sets(self) -> set[int] | None:
        """The next repair, or None if they do not soon find it."""
        sizes: list[int] = []
        while (given_up := self._hitting_set()) is not None:
            sizes.append(len(given_up))
            if sizes.count(len(given_up)) > _MOST_IDLE_ROUNDS:
                break
            left_out = set(given_up)
            while conflict := self._conflict_without(left_out):
                self._conflicts.append(conflict)
                left_out |= conflict
            if conflict is None or len(left_out) == len(self._units):
                break
            if left_out == given_up:
                return given_up
            if not (self._best_so_far or self._least):
                self._solved(self._without(left_out))
        return None

    def _hitting_set(self) -> set[int] | None:
        if not self._conflicts:
            return set()
        model = self._excuses_in(Model((), (), (), ())).model()
        result = solve_request(model, Request(), 1, None, self._budget)
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        excused = result.assignment
        return None if excused is None else {at for at, each in enumerate(excused) if each}

    def _conflict_without(self, left_out: set[int]) -> set[int] | None:
        """Empty if the rest have a solution. None if that is not soon known, or if what is kept
        conflicts by itself."""
        starts = self._starts
        places = {
            number: at
            for at in range(len(self._units))
            if at not in left_out
            for number in range(starts[at], starts[at + 1])
        }
        self._budget.enter("searching", lambda: {"conflicts": len(self._conflicts)})
        self._budget.check()
        core = self._oracle.conflict_in([*range(starts[0]), *places], _WORK_OF_A_QUESTION)
        if core is None or isinstance(core, bool):
            return None if core is None else set()
        return {places[number] for number in core if number in places} or None

    def _excuses_in(self, model: Model) -> Excuses:
        excuses = Excuses(model, self._units)
        for conflict in self._conflicts:
            excuses.add_some(conflict, are_excused=True)
        # No later repair holds an earlier one, so the least of those left has nothing to spare.
        for given_up in self._least:
            excuses.add_some(given_up, are_excused=False)
        return excuses

    def _without(self, given_up: Collection[int]) -> Model:
        rest = [part for at, unit in enumerate(self._units) if at not in given_up for part in unit]
        return self._kept._replace(constraints=(*self._kept.constraints, *rest))

    def _solved(self, model: Model) -> Assignment | None:
        result = solve_request(model, Request(), self._jobs, None, self._budget)
        if result.assignment is not None:
            repair, best = self._repair_in(result.assignment)[1], self._best_so_far
            if not best or len(repair.constraints) < len(best.constraints):
                self._best_so_far = repair
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        return result.assignment

    def _add_least(self, assignment: Assignment | None) -> bool:
        if assignment is not None:
            given_up, repair = self._repair_in(assignment)
            self._least[given_up] = repair
        return assignment is not None

    def _repair_in(self, assignment: Assignment) -> tuple[frozenset[int], Repair]:
        """As the evaluator sees it."""
        failing = {
            at: parts
            for at, unit in enumerate(self._units)
            if (parts := [each for each in unit if not is_satisfied(each, assignment)])
        }
        misses = [
            "; ".join(filter(None, [miss_of(each.condition, assignment) for each in parts]))
            for parts in failing.values()
        ]
        constraints = [parts[0] for parts in failing.values()]
        return frozenset(failing), Repair(constraints, misses, self._kept.solution(assignment))


def _check(model: Model, keep: Collection[str], only: Collection[str]) -> None:
    if model.unbounded:
        message = f"{model.unbounded[0]} has no bounds but those that the constraints give it"
        raise ModelError(message, hint="declare its bounds, since a repair gives constraints up")
    for label in (*keep, *only):
        if label not in model.labels:
            labels = ", ".join(model.labels[:20])
            hint = (
                f"the labels are {labels}" if labels else "a label is written like 'budget: x <= 4'"
            )
            message = f"no constraint has the label '{label}'"
            raise ModelError(message, hint=did_you_mean(label, model.labels) or hint)
