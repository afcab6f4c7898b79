"""Proving that a search of the box has missed nothing."""

from collections.abc import Mapping, Sequence
from functools import partial

from csp_cli.base.budget import Budget
from csp_cli.bounding.bounds import Bounds, derive_bounds
from csp_cli.bounding.boxes import conditions_on_unbounded, in_box
from csp_cli.bounding.spans import EVERYTHING, Span, declared_span
from csp_cli.model.expressions import Comparison, Condition, Variable
from csp_cli.model.model import Constraint, Model
from csp_cli.model.results import SolveResult
from csp_cli.model.traversal import variables_of
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model
from csp_cli.search.unbounded.allowance import Allowance
from csp_cli.search.unbounded.clamping import at_some_end, clamped
from csp_cli.search.unbounded.normal_form import as_row, normal_form, parts_of

# Up to this size every constraint takes part, and disjunctions are taken case by case.
_FEW_CONSTRAINTS = 200


class Proof:
    """That the model, with one more constraint if it is given, has no solution outside its box.

    The methods are tried in turn, the cheapest first.
    """

    def __init__(
        self, model: Model, further: Constraint | None, allowance: Allowance, budget: Budget
    ) -> None:
        self._allowance = allowance
        self._box = {x: declared_span(x) for x in model.unbounded}
        self._is_small = len(model.constraints) <= _FEW_CONSTRAINTS
        self._conditions = [each.condition for each in model.constraints]
        if not self._is_small:
            self._conditions = conditions_on_unbounded(model, budget)
        self._first: list[Variable] = []
        if further:
            model = model._replace(constraints=(*model.constraints, further))
            self._conditions.insert(0, further.condition)
            self._first = variables_of(further.condition)
        self._model = model._replace(objective=None)
        unknown = dict.fromkeys(model.unbounded, EVERYTHING)
        self._bounds = derive_bounds(self._conditions, unknown, budget)

    def succeeds(self) -> bool:
        methods = [self._by_rows, self._by_clamping, *[self._by_cases] * self._is_small]
        return self._is_inside(self._bounds) or any(map(self._allowance.attempt, methods))

    def shows_nothing_new(self, found: int) -> bool:
        """Failing that: any solution outside shows the same as one of the `found` inside."""
        return bool(self._allowance.attempt(partial(self._by_counting, found)))

    def open_ends(self) -> list[tuple[Variable, int]]:
        """Where a solution may still lie outside, as far as is known."""
        return self._ends_passed(self._bounds.spans)

    def _ends_passed(self, spans: Mapping[Variable, Span]) -> list[tuple[Variable, int]]:
        passed = [(x, 1) for x, (_, high) in self._box.items() if spans[x][1] > high]
        return passed + [(x, -1) for x, (low, _) in self._box.items() if spans[x][0] < low]

    def _is_inside(self, bounds: Bounds) -> bool:
        return bounds.is_empty or not self._ends_passed(bounds.spans)

    def _conjuncts(self, budget: Budget) -> list[Condition]:
        found: list[Condition] = []
        for each in self._conditions:
            budget.check()
            over = set(variables_of(each)) if isinstance(each, Comparison) else self._box
            found += parts_of("and", normal_form(each, over))
        return found

    def _by_rows(self, budget: Budget) -> bool:
        self._bounds = self._added_up(self._conjuncts(budget), self._bounds, budget)
        return self._is_inside(self._bounds)

    def _added_up(self, conjuncts: Sequence[Condition], bounds: Bounds, budget: Budget) -> Bounds:
        from csp_cli.search.unbounded.linear_bounds import Relaxation, contradict_in_integers

        rows = [row for row in map(as_row, conjuncts) if row]
        if contradict_in_integers(rows, bounds.spans, budget):
            return Bounds(bounds.spans, True)
        # The objective alone often settles it.
        for wanted in (self._first, self._box):
            if ends := [end for end in self._ends_passed(bounds.spans) if end[0] in wanted]:
                bounds = Relaxation(rows, bounds.spans, budget).bounds(ends)
                if not bounds.is_empty:
                    bounds = derive_bounds(conjuncts, bounds.spans, budget)
                if bounds.is_empty:
                    break
        return bounds

    def _by_cases(self, budget: Budget) -> bool:
        conjuncts = self._conjuncts(budget)
        cases = [(conjuncts, self._bounds)]
        while cases:
            conjuncts, bounds = cases.pop()
            bounds = derive_bounds(conjuncts, bounds.spans, budget)
            if self._is_inside(bounds) or self._is_inside(
                bounds := self._added_up(conjuncts, bounds, budget)
            ):
                continue
            choice = next((each for each in conjuncts if len(parts_of("or", each)) > 1), None)
            if choice is None:
                return False
            rest = [each for each in conjuncts if each is not choice]
            cases += [([*parts_of("and", each), *rest], bounds) for each in parts_of("or", choice)]
        return True

    def _by_clamping(self, budget: Budget) -> bool:
        model = self._in_narrowed_box(budget)
        has_real_end = any(end.variable.real for end in model.assumed)
        result = _solved(clamped(model, budget), has_real_end or at_some_end(model.assumed), budget)
        return result.status == "unsat"

    def _by_counting(self, found: int, budget: Budget) -> bool:
        model = self._in_narrowed_box(budget)
        shown = {x for each in model.shown for x in each.variables}
        ends, weaker = (
            [end for end in model.assumed if end.variable in shown],
            clamped(model, budget),
        )
        if any(end.variable.real for end in ends):
            return False
        if _solved(weaker, at_some_end(ends), budget).status != "unsat":
            return False
        result = solve_model(weaker, Request(found + 1, count_only=True), budget)
        return result.exhausted and result.found == found

    def _in_narrowed_box(self, budget: Budget) -> Model:
        spans = self._bounds.spans
        box = {
            x: (min(max(spans[x][0], low), high), max(min(spans[x][1], high), low))
            for x, (low, high) in self._box.items()
        }
        return in_box(self._model, box, spans, budget)


def _solved(model: Model, condition: Condition, budget: Budget) -> SolveResult:
    further = Constraint(condition, model.declarations[0].origin)
    model = model._replace(constraints=(*model.constraints, further), shown=())
    return solve_model(model, Request(), budget)
