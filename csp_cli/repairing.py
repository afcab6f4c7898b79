"""The fewest constraints to give up, so that the rest have a solution.

Each that may be given up gets a variable that excuses it, and the solver minimises their sum. So
the proof is an ordinary proof of an optimum, with the LP, cores and neighbourhoods behind it.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from itertools import islice

from csp_cli.base.budget import Budget, StopCause, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.model.expressions import Comparison, Logic, Sum, Variable
from csp_cli.model.extents import bounds_of
from csp_cli.model.misses import miss_of
from csp_cli.model.model import Assignment, Constraint, Declaration, Model, Objective
from csp_cli.model.results import Repair, RepairResult
from csp_cli.search.request import Request
from csp_cli.search.solving import space_of
from csp_cli.search.verification import is_satisfied, verify
from csp_cli.solving import solve_request

# The model is first searched as it stands for about a second, as its globals then filter best.
_FIRST_STEPS = 100
_ZERO_OR_ONE = IntSet.between(0, 1)


class Repairer:
    """One run of `repair`."""

    def __init__(
        self, model: Model, keep: Collection[str], only: Collection[str], budget: Budget
    ) -> None:
        _check(model, keep, only)
        self._model, self._budget = model._replace(objective=None, wishes=(), search=()), budget
        self._kept: list[Constraint] = []
        # The parts of a chain or an `and` are one constraint to whoever wrote it.
        units: dict[tuple[int, Hashable], list[Constraint]] = defaultdict(list)
        for each in model.constraints:
            if each.label in keep or (only and each.label not in only):
                self._kept.append(each)
            else:
                units[id(each.origin), each.bound_values].append(each)
        self._units = list(units.values())
        self._variables = list(model.variables)
        self._repairs: list[Repair] = []
        self._is_minimum = self._needs_none = False

    def run(self, limit: int, jobs: int) -> RepairResult:
        stopped_by: StopCause | None = None
        try:
            self._search(limit, jobs)
        except Stopped as stop:
            stopped_by = stop.cause
        stats = {"seconds": round(self._budget.seconds, 6)}
        if self._needs_none:
            return RepairResult("nothing", [], True, dict(stats))
        if not self._repairs:
            return RepairResult(
                "unknown" if stopped_by else "unsat", [], False, dict(stats), stopped_by
            )
        return RepairResult("repaired", self._repairs, self._is_minimum, dict(stats), stopped_by)

    def _search(self, limit: int, jobs: int) -> None:
        has_solution = self._first_look()
        self._needs_none = bool(has_solution)
        if has_solution or (has_solution is False and not self._units):
            return
        relaxed, excuses = self.relaxed()
        origin = relaxed.declarations[-1].origin
        while len(self._repairs) < limit:
            result = solve_request(relaxed, Request(), jobs, None, self._budget)
            if result.assignment is not None and (result.status == "optimal" or not self._repairs):
                places = self._note(result.assignment)
                self._is_minimum, self._needs_none = result.status == "optimal", not places
                # No later set holds this one, so the least of those left has nothing to spare.
                another = Logic("or", tuple([Comparison("=", excuses[at], 0) for at in places]))
                constraints = *relaxed.constraints, Constraint(another, origin)
                relaxed = relaxed._replace(constraints=constraints)
            if result.stopped_by:
                raise Stopped(result.stopped_by)
            if result.assignment is None or self._needs_none:
                return

    def _first_look(self) -> bool | None:
        """Whether the model has a solution, if that is soon known."""
        space = space_of(self._model, Request(), self._budget)
        if not space.open():
            return False
        self._budget.enter("searching", space.figures)
        steps, taken = space.improvements(), 0
        for found in islice(steps, _FIRST_STEPS):
            if found is not None:
                verify(self._model, found)
                return True
            taken += 1
        return None if taken == _FIRST_STEPS else False

    def relaxed(self) -> tuple[Model, list[Variable]]:
        """The model with an excuse for each constraint that may be given up, and the excuses."""
        model, constraints = self._model, list(self._kept)
        excuses = [self._new_variable() for _ in self._units]
        for unit, excuse in zip(self._units, excuses, strict=True):
            self._budget.check()
            constraints += [each for part in unit for each in self._excused(part, excuse)]
        origin = model.constraints[0].origin
        added = tuple(self._variables[len(model.variables) :])
        return model._replace(
            variables=tuple(self._variables),
            declarations=(
                *model.declarations,
                Declaration("", (range(len(added)),), added, origin),
            ),
            constraints=tuple(constraints),
            objective=Objective("minimize", (Sum((1,) * len(excuses), tuple(excuses)),), origin),
        ), excuses

    def _excused(self, part: Constraint, excuse: Variable) -> Iterator[Constraint]:
        """A row with real variables cannot stand under `or`, so it is loosened by its range."""
        if not (part.has_reals and isinstance(part.condition, Comparison)):
            yield part._replace(condition=Logic("or", (Comparison("=", excuse, 1), part.condition)))
            return
        relation, left, right = part.condition
        difference = Sum((1, -1), (left, right))
        if relation == "!=":
            shift = self._new_variable()
            yield part._replace(condition=Comparison("!=", difference, shift))
            yield Constraint(Comparison("<=", shift, excuse), part.origin)
            return
        low, high = bounds_of(difference)
        if relation[0] != ">":
            room = Sum((max(high, 0) + 1,), (excuse,))
            yield part._replace(
                condition=Comparison("<" if relation == "<" else "<=", difference, room)
            )
        if relation[0] != "<":
            room = Sum((min(low, 0) - 1,), (excuse,))
            yield part._replace(
                condition=Comparison(">" if relation == ">" else ">=", difference, room)
            )

    def _new_variable(self) -> Variable:
        self._variables.append(Variable(len(self._variables), "", _ZERO_OR_ONE))
        return self._variables[-1]

    def _note(self, assignment: Assignment) -> list[int]:
        """Keep the repair that the evaluator sees in a solution, and return its units' places."""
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
        self._repairs.append(Repair(constraints, misses, self._model.solution(assignment)))
        return list(failing)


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
