"""`solve` for a model with assumed ends: search the box, and then answer for what is outside it."""

from collections.abc import Callable
from typing import Any

from csp_cli.base.budget import Budget, Stopped
from csp_cli.bounding.boxes import boxed
from csp_cli.model.expressions import Comparison, Number, Relation, Variable
from csp_cli.model.model import AssumedEnd, Constraint, Declaration, Model
from csp_cli.model.results import SolveResult
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model
from csp_cli.search.unbounded.allowance import Allowance
from csp_cli.search.unbounded.proofs import Proof

Solve = Callable[[Model, Request, Budget], SolveResult]


def solve_beyond_box(
    model: Model, request: Request, budget: Budget, solve: Solve = solve_model
) -> SolveResult:
    """`solve` searches a box. The result's `assumed` end is set if a verdict is withheld."""
    if not model.assumed:
        return solve(model, request, budget)
    result = _Run(model, request._replace(gap=None), budget, solve).run()
    # A bound that was proved within the box says nothing of what lies beyond it.
    bound, gap = (result.objective, 0.0) if result.status == "optimal" else (result.bound, None)
    stats = result.stats | {"seconds": round(budget.seconds, 6)}
    return result._replace(stats=stats, best_bound=bound, gap=gap)


def solve_afresh(model: Model, budget: Budget) -> SolveResult:
    """For a model whose constraints have changed since its box was made. Raises Stopped."""
    result = solve_beyond_box(boxed(model._replace(shown=()), budget), Request(), budget)
    if result.stopped_by:
        raise Stopped(result.stopped_by)
    return result


def unsettled_end(model: Model, found: int, budget: Budget) -> AssumedEnd | None:
    """For a search that went through the box in some other way, and `found` so many solutions.

    None if what it found is all that there is, or with an objective, is the best.
    """
    allowance, further = Allowance(budget), None
    if model.objective and found:
        best = solve_model(model, Request(), budget)
        if best.stopped_by:
            raise Stopped(best.stopped_by)
        further, found = _improvement(model, best), 0
    return _open_end(model, further, found, allowance, budget)


class _Run:
    _result: SolveResult  # in the boxes that have been searched so far

    def __init__(self, model: Model, request: Request, budget: Budget, solve: Solve) -> None:
        self._model, self._request, self._budget, self._solve = model, request, budget, solve
        self._allowance = Allowance(budget)
        self._best: list[Number] | None = None

    def run(self) -> SolveResult:
        if self._model.objective or self._request.limit == 1:
            return self._answer_for_one()
        result = self._result = self._list(None)
        if result.status != "unknown" or result.stopped_by:
            return result
        try:
            self._widen()
        except Stopped as stop:
            return result._replace(stopped_by=stop.cause)
        return self._list(None) if self._result.found else result

    def _answer_for_one(self) -> SolveResult:
        result = self._result = self._seek(self._model, self._solve, self._budget)
        if not result.stopped_by and (self._model.objective or not result.found):
            try:
                result = self._verdict()
            except Stopped as stop:
                result = _unproved(self._result)._replace(stopped_by=stop.cause)
        if self._best is None:
            return result
        if self._request.limit != 1 and result.status == "optimal":
            listed = self._list(_on_objective(self._model, "=", result.objective))
            if listed.found:
                return listed._replace(status="optimal", objective=result.objective)
            result = result._replace(stopped_by=listed.stopped_by)
        solutions = [] if self._request.count_only else [self._model.solution(self._best)]
        if solutions and self._request.on_solution:
            self._request.on_solution(solutions.pop())
        return result._replace(solutions=solutions, exhausted=False)

    def _verdict(self, may_widen: bool = True) -> SolveResult:
        """The result, once a search has gone through the whole box."""
        model, result = self._model, self._result
        further = _improvement(model, result) if result.found else None
        end = _open_end(model, further, 0, self._allowance, self._budget)
        if end is None:
            return result
        is_goal = bool(result.found) and (end.variable, end.side) == _goal_of(model)
        if is_goal and self._has_ray(end):
            return _unproved(result)._replace(may_be_unbounded=True, unbounded=True)
        if may_widen:
            self._widen()
            if self._result.found and not model.objective:
                return self._result
            if self._model is not model:
                return self._verdict(may_widen=False)
        return _unproved(self._result)._replace(may_be_unbounded=is_goal, assumed=end)

    def _has_ray(self, goal: AssumedEnd) -> bool:
        from csp_cli.search.unbounded.rays import has_ray

        model, best = self._model, self._best or []
        return bool(self._allowance.attempt(lambda share: has_ray(model, best, goal, share)))

    def _widen(self) -> None:
        """Seek a better result in the widest box. If that search ends, the model takes that box."""
        result = self._result
        wide = question = boxed(self._model, self._budget, widest=True)
        if result.found:
            question = _with(wide, _improvement(wide, result))
        better = self._allowance.attempt(lambda share: self._seek(question, solve_model, share))
        if better and better.found:
            self._result = better._replace(stats=result.stats, stopped_by=None)
        if better and not better.stopped_by:
            self._model = wide
        self._budget.check()

    def _seek(self, model: Model, solve: Solve, budget: Budget) -> SolveResult:
        """One solution, or the best. It is kept whole, and not yet handed over."""
        origin = model.declarations[0].origin
        whole = Declaration("", (range(len(model.variables)),), model.variables, origin)
        told = self._request.on_improvement

        def keep(solution: Any) -> None:
            self._best = [int(each) if type(each) is bool else each for each in solution[""]]

        def tell(solution: Any) -> None:
            if told:
                told(model.solution(solution[""]))

        request = self._request._replace(
            limit=1, count_only=False, on_solution=keep, on_improvement=tell if told else None
        )
        return solve(model._replace(shown=(whole,)), request, budget)

    def _list(self, further: Constraint | None) -> SolveResult:
        model = self._model
        question = (_with(model, further) if further else model)._replace(objective=None)
        result = self._solve(question, self._request, self._budget)
        if not result.exhausted:
            return result
        try:
            end = _open_end(model, further, result.found, self._allowance, self._budget)
        except Stopped as stop:
            return _unproved(result)._replace(stopped_by=stop.cause)
        if end is None:
            return result
        # With as many as were asked for, it is enough not to say that they are all.
        return _unproved(result)._replace(
            assumed=None if result.found == self._request.limit else end
        )


def _open_end(
    model: Model, further: Constraint | None, found: int, allowance: Allowance, budget: Budget
) -> AssumedEnd | None:
    """One past which there may be more than the `found` solutions of the box, or None."""
    proof = Proof(model, further, allowance, budget)
    if proof.succeeds() or (found and proof.shows_nothing_new(found)):
        return None
    open_ends, goal = set(proof.open_ends()), _goal_of(model)
    shown = {x for each in model.shown for x in each.variables}

    def relevance(end: AssumedEnd) -> tuple[bool, ...]:
        x = end.variable
        is_out_of_reach = not x.real and x.domain.size == 1
        return end[:2] in open_ends, is_out_of_reach, end[:2] == goal, x in shown

    return max(model.assumed, key=relevance)


def _goal_of(model: Model) -> tuple[object, int] | None:
    """The objective, and the side on which it gets better."""
    objective = model.objective
    return objective and (objective.terms[0], 1 if objective.sense == "maximize" else -1)


def _improvement(model: Model, result: SolveResult) -> Constraint:
    """What a solution would have to satisfy to prove this result wrong."""
    is_least = model.objective and model.objective.sense == "minimize"
    if result.bound is not None:
        return _on_objective(model, "<=" if is_least else ">=", result.bound)
    return _on_objective(model, "<" if is_least else ">", result.objective)


def _on_objective(model: Model, relation: Relation, value: Any) -> Constraint:
    assert model.objective
    [term] = model.objective.terms
    has_reals = isinstance(term, Variable) and bool(term.real)
    return Constraint(Comparison(relation, term, value), model.objective.origin, (), has_reals)


def _with(model: Model, constraint: Constraint) -> Model:
    return model._replace(constraints=(*model.constraints, constraint))


def _unproved(result: SolveResult) -> SolveResult:
    return result._replace(status="sat" if result.found else "unknown", exhausted=False, bound=None)
