"""An oracle for a model with variables that were declared with no bounds."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.bounding.boxes import box_for, in_box
from csp_cli.bounding.spans import EVERYTHING, declared_span, hull
from csp_cli.explanation.oracles import oracle_of
from csp_cli.model.model import AssumedEnd, Model
from csp_cli.model.results import SolveResult
from csp_cli.model.traversal import variables_of
from csp_cli.search.unbounded.solving import solve_afresh


class UnboundedOracle:
    """Asks an ordinary oracle within a box, and believes a conflict only once it holds without it.

    The model's own box will not do, as it follows from constraints that a question may leave out.
    """

    def __init__(self, model: Model, budget: Budget) -> None:
        self.assumed: AssumedEnd | None = None  # what last kept it from answering
        self._model, self._budget = model, budget
        self._unbounded = set(model.unbounded)
        unknown = dict.fromkeys(model.unbounded, EVERYTHING)
        box = box_for(model.unbounded, unknown)
        box = {x: hull([span, declared_span(x)]) for x, span in box.items()}
        self._in_box = oracle_of(in_box(model, box, unknown, budget), budget)

    def work(self) -> int:
        return self._in_box.work()

    def conflict_in(self, numbers: Sequence[int], work: int) -> Collection[int] | bool | None:
        core: Collection[int] | bool | None = numbers
        with suppress(ModelError):  # The box may be too wide for a product.
            core = self._in_box.conflict_in(numbers, work)
        if core is None or isinstance(core, bool):
            return core
        if core is not numbers and not any(map(self._has_unbounded, core)):
            return core
        if len(core) < len(numbers) and self._solved(core).status == "unsat":
            return core
        result = self._solved(numbers)
        self.assumed = result.assumed
        if result.status == "unknown":
            return None
        return False if result.found else set(numbers)

    def _has_unbounded(self, number: int) -> bool:
        condition = self._model.constraints[number].condition
        return not self._unbounded.isdisjoint(variables_of(condition))

    def _solved(self, numbers: Collection[int]) -> SolveResult:
        constraints = tuple([self._model.constraints[number] for number in sorted(numbers)])
        return solve_afresh(self._model._replace(constraints=constraints), self._budget)
