"""Whether given solutions, whole or partial, satisfy a model."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError, SolverFault
from csp_cli.lowering.for_search import SearchProblem
from csp_cli.model.expressions import Comparison, Expression, Membership, Number, Variable
from csp_cli.model.misses import miss_of
from csp_cli.model.model import AssumedEnd, Constraint, Model, Wish, broken_in
from csp_cli.model.results import CheckResult, Fault
from csp_cli.model.traversal import variables_of
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import Plan
from csp_cli.search.request import Request
from csp_cli.search.verification import is_satisfied, objective_value, verify

Given = dict[Variable, Number]
_Scores = tuple[Number | tuple[Number, ...] | None, list[Wish] | None]

_MOST_NAMED = 5


class Checker:
    """The evaluator judges what the given values decide. Search is used only for the rest."""

    def __init__(self, model: Model, budget: Budget, complete: bool = False) -> None:
        """Under `complete`, a solution must have a value for each variable that is shown."""
        self._model = model
        self._wanted = [x for each in model.shown for x in each.variables] if complete else []
        self._budget = budget
        self._requirements = model.requirements()
        self._problem: SearchProblem | None = None
        self._consistent = True
        self._unbounded = set(model.unbounded)
        self._assumed: AssumedEnd | None = None  # one that left a solution undecided

    def run(self, solutions: Iterable[Given]) -> CheckResult:
        faults: list[Fault] = []
        checked = left_out = 0
        stopped_by = None
        scores: _Scores = None, None
        self._budget.enter("checking", lambda: {"solutions": checked})
        try:
            for given in solutions:
                scores = scores if checked else self._scores(given)
                for message, constraint in self._faults(given):
                    faults.append(Fault(checked + 1, message, constraint))
                checked += 1
                left_out = max(left_out, len(self._model.variables) - len(given))
        except Stopped as stop:
            stopped_by = stop.cause
        if faults:
            return CheckResult("invalid", checked, faults, stopped_by, left_out, None, *scores)
        if stopped_by or self._assumed:
            return CheckResult("unknown", checked, [], stopped_by, left_out, self._assumed, *scores)
        return CheckResult("valid", checked, [], None, left_out, None, *scores)

    def _scores(self, given: Given) -> _Scores:
        model, objective = self._model, None
        assignment = [given.get(variable, 0) for variable in model.variables]

        def is_decided(term: Expression) -> bool:
            return all(x in given for x in variables_of(term))

        if model.objective and all(map(is_decided, model.objective.terms)):
            with suppress(SolverFault, OverflowError):  # A fault says that it is undefined.
                objective = objective_value(model.objective, assignment)
        decided = [each for each in model.wishes if is_decided(each.is_broken)]
        with suppress(OverflowError):  # Only a value outside its domain, which is a fault, can.
            return objective, broken_in(decided, assignment) if model.wishes else None
        return objective, None

    def _faults(self, given: Given) -> Iterator[tuple[str, Constraint | None]]:
        partial = len(given) < len(self._model.variables)
        sound = True
        if lacking := [each.label for each in self._wanted if each not in given]:
            sound = False
            more = f" and {len(lacking) - _MOST_NAMED:,} more" * (len(lacking) > _MOST_NAMED)
            yield f"has no value for {', '.join(lacking[:_MOST_NAMED])}{more}", None
        for fault in self._outside_domains(given):
            sound = False
            yield fault
        assignment = [given.get(variable, 0) for variable in self._model.variables]
        for number, constraint in enumerate(self._requirements):
            self._budget.check()
            if partial and not all(each in given for each in variables_of(constraint.condition)):
                continue
            try:
                is_broken = not is_satisfied(constraint, assignment)
            except ModelError:
                if sound:
                    raise
                continue  # It is too large to work out, and the solution is invalid already.
            if is_broken:
                sound = False
                if number >= len(self._model.constraints):
                    yield "the objective is undefined", constraint
                else:
                    miss = miss_of(constraint.condition, assignment)
                    yield "does not hold" + (miss and f": {miss}"), constraint
        if sound and partial and not self._may_be_completed(given):
            yield "no values of the variables left out complete it", None

    def _outside_domains(self, given: Given) -> Iterator[tuple[str, Constraint]]:
        for declaration in self._model.declarations:
            for variable in declaration.variables:
                if variable in given and not self._admits(variable, given[variable]):
                    value = _spelled(variable, given[variable])
                    yield (
                        f"{variable.label} = {value} is outside its domain",
                        Constraint(Membership(variable, variable.domain), declaration.origin),
                    )

    def _admits(self, x: Variable, value: Number) -> bool:
        return bool(x.real or value.denominator == 1) if x in self._unbounded else x.admits(value)

    def _may_be_completed(self, given: Given) -> bool:
        if all(x.admits(given[x]) for x in given) and self._can_complete(given):
            return True
        if not self._model.assumed:
            return False
        from csp_cli.search.unbounded.solving import solve_afresh

        result = solve_afresh(self._with_values(given), self._budget)
        self._assumed = self._assumed or result.assumed
        return result.status != "unsat"

    def _with_values(self, given: Given) -> Model:
        origin = self._model.declarations[0].origin
        fixed = [Constraint(Comparison("=", x, given[x]), origin, (), bool(x.real)) for x in given]
        return self._model._replace(constraints=(*self._requirements, *fixed), objective=None)

    def _can_complete(self, given: Given) -> bool:
        if self._model.has_reals:
            return self._solved_with(given)
        if self._problem is None:
            self._problem = SearchProblem(self._model, self._budget)
            self._consistent = self._problem.post() and self._problem.post_objective()
        if not self._consistent:
            return False
        problem, engine = self._problem, self._problem.engine
        engine.give_turn(None)
        while engine.depth:
            engine.pop()
        engine.push()
        if not all(engine.assume(problem.taking(x, int(given[x]))) for x in given):
            return False
        if not RestartingSearch(engine, Plan(list(range(len(engine.store))))).find_first():
            return False
        verify(self._model, problem.assignment())
        return True

    def _solved_with(self, given: Given) -> bool:
        from csp_cli.search.solving import solve_model

        result = solve_model(self._with_values(given), Request(), self._budget)
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        return result.found > 0


def _spelled(variable: Variable, value: Number) -> Number | str:
    is_member = variable.enumeration and 1 <= value <= len(variable.enumeration.members)
    return variable.spell(value) if is_member else value
