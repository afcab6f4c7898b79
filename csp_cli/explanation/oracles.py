"""Deciding whether some of a model's constraints, given by their numbers, have a solution."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Protocol

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.explanation.shortage import shortage_in
from csp_cli.kernel.learning.assumptions import Assumptions
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.lowering.for_search import SeparableProblem, has_wide_domain
from csp_cli.model.model import Constraint, Model
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import Outcome
from csp_cli.search.plan import Plan
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model
from csp_cli.search.spaces.integers import IntegerSpace

_FEW_CONSTRAINTS = 30
_FIRST_TRY, _TURN = 200_000, 1_000_000


class Oracle(Protocol):
    def conflict_in(self, numbers: Sequence[int], work: int) -> Collection[int] | bool | None:
        """An unsatisfiable core of these constraints, or False if they have a solution.

        None if the limit of `work` is reached first, or the subset cannot be decided.
        """

    def work(self) -> int: ...


def units_of(constraints: Sequence[Constraint]) -> list[list[int]]:
    """The numbers of those that come from one statement and binding, as `a < b < c` gives two."""
    units: dict[tuple[int, Hashable], list[int]] = defaultdict(list)
    for number, each in enumerate(constraints):
        units[id(each.origin), each.bound_values].append(number)
    return list(units.values())


def oracle_of(model: Model, budget: Budget) -> Oracle:
    # Presolve adds up linear rows over wide domains or shared variables, but not rows that have a
    # selector. A small model with such rows is therefore solved afresh for each subset.
    is_small = len(model.constraints) <= _FEW_CONSTRAINTS
    # A constraint's values may be within the kernel's limit only thanks to the other constraints.
    with suppress(ModelError):
        if not (model.has_reals or (is_small and has_wide_domain(model))):
            oracle = SelectorOracle(model, budget)
            if not (is_small and oracle.has_parallel_rows()):
                return EscalatingOracle(oracle, model, budget)
    return RestartingOracle(model, budget)


class SelectorOracle:
    """Posts every constraint once, under a selector that is assumed true in subsets that have it.

    A learnt clause contains the selectors that it depends on, so it stays valid for every subset.
    A refutation ends with a core: the selectors that it needed.
    """

    def __init__(self, model: Model, budget: Budget) -> None:
        def post() -> Engine:
            problem = SeparableProblem(model, budget)
            problem.post()
            return problem.engine

        engine = self._engine = post()
        plan = Plan([x for x, degree in enumerate(engine.degrees()) if degree])
        self._selectors = [engine.store.new_variable(((0, 1),)) for _ in model.constraints]
        self._assumptions = Assumptions(engine)
        self._search = CdclSearch(engine, plan, post)
        self._search.select_by(self._selectors)
        self._search.take_turn()

    def has_parallel_rows(self) -> bool:
        return bool(self._engine.rows_over_shared_variables())

    def conflict_in(self, numbers: Sequence[int], work: int) -> Collection[int] | bool | None:
        search = self._search
        search.leave()
        search.assumed(self._assumptions.start(numbers, self._selectors))
        return self.resume(work)

    def resume(self, work: int) -> Collection[int] | bool | None:
        """Go on with the last question."""
        search = self._search
        outcome = search.run(work)
        if outcome is not Outcome.REFUTED:
            return None if outcome is Outcome.PAUSED else False
        return {x - self._selectors[0] for x in search.core()}

    def work(self) -> int:
        return self._engine.store.work()


class EscalatingOracle:
    """Clauses cannot count. So a question that the selectors do not soon answer is looked at for a
    shortage, and then also given to the whole solver, which takes turns with them."""

    def __init__(self, selectors: SelectorOracle, model: Model, budget: Budget) -> None:
        self._selectors, self._model, self._budget = selectors, model._replace(shown=()), budget

    def work(self) -> int:
        return self._selectors.work()

    def conflict_in(self, numbers: Sequence[int], work: int) -> Collection[int] | bool | None:
        answer = self._selectors.conflict_in(numbers, min(work, _FIRST_TRY))
        if answer is not None:
            return answer
        constraints = tuple([self._model.constraints[number] for number in numbers])
        if shortage := shortage_in(constraints, self._budget):
            return {numbers[place] for place in shortage.amounts}
        steps = self._steps_of_solver(self._model._replace(constraints=constraints))
        for _ in range(0, work, _TURN):
            if (has_solution := next(steps, None)) is not None:
                return False if has_solution else set(numbers)
            if (answer := self._selectors.resume(_TURN)) is not None:
                break
        return answer

    def _steps_of_solver(self, model: Model) -> Iterator[bool | None]:
        """None for each pause, and then whether there is a solution."""
        space = IntegerSpace(model, Request(), self._budget)
        with suppress(ModelError):
            with self._budget.keeping_phase():
                is_open = space.open()
            for found in space.improvements() if is_open else ():
                yield True if found is not None else None
            yield False


class RestartingOracle:
    """Solves each subset from scratch, as a model of its own. It ignores the limit of `work`."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._model, self._budget = model._replace(shown=()), budget
        self._has_answered = False

    def work(self) -> int:
        return 0

    def conflict_in(self, numbers: Sequence[int], work: int) -> Collection[int] | bool | None:
        constraints = tuple([self._model.constraints[number] for number in numbers])
        try:
            result = solve_model(
                self._model._replace(constraints=constraints), Request(), self._budget
            )
        except ModelError:
            if self._has_answered:
                return None
            raise
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        self._has_answered = True
        return False if result.found else set(numbers)
