"""A model, lowered onto the kernel: either to be searched, or to give an exact closure."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple

from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.forms import Form, row_of
from csp_cli.lowering.network import FEW_INTERVALS, Network, TooLarge, TooMuch, index_of
from csp_cli.lowering.rows import variable_for
from csp_cli.lowering.shapes import is_plain
from csp_cli.model.budget import Budget
from csp_cli.model.errors import ModelError
from csp_cli.model.expressions import Condition, RealRange, Relation, Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_VALUE
from csp_cli.model.model import Model, Objective, Origin
from csp_cli.model.results import Statistics

_VARIABLES_BETWEEN_CHECKS = 256


class Goal(NamedTuple):
    """A variable to minimise, the variables whose high values lower it, and a lower bound."""

    variable: int
    better_when_high: list[int]
    least: int


class Problem(ABC):
    """A model's variables in a store. What to post there is for a subclass to say."""

    makes_garbage = False

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model = model
        self.budget = budget
        self.network = Network(budget.check)
        self.engine = self.network.engine
        # What to start from. An earlier filter may have made these narrower than declared.
        self.initial_domains = [variable.domain for variable in model.variables]
        self.goals: list[Goal] = []
        self.keeps_log = False
        # The kernel knows nothing of real variables. The levels that do narrow these.
        self.ranges = {each.index: each.real for each in model.variables if each.real}

    def post(self) -> bool:
        """Post the constraints and propagate. False if that shows there is no solution."""
        with self.budget.building(self.makes_garbage):
            return self._post()

    @abstractmethod
    def _post(self) -> bool: ...

    def post_objective(self) -> bool:
        """Make the `goals`, and propagate."""
        objective = self.model.objective
        if objective is None:
            return True
        # As a row's left side each is whole, in lowest terms, and best when low.
        relation: Relation = "<=" if objective.sense == "minimize" else ">="
        with self.budget.building():
            for form in self.objective_forms(objective):
                cost = row_of(form, relation).coefficients
                try:
                    variable = variable_for(self.network, Form(dict(cost)))
                except TooLarge:
                    raise too_large("the objective", objective.origin) from None
                least = self.network.bounds(variable)[0]
                self.goals.append(Goal(variable, [x for x in cost if cost[x] < 0], least))
        return self.engine.propagate()

    def objective_forms(self, objective: Objective) -> list[Form]:
        """Each term, as linear in the variables and in helpers that are posted for it."""
        self.engine.store.origin = -1
        self.network.max_intervals = FEW_INTERVALS
        terms = Conditions(self.network).terms
        try:
            forms = [terms.form(term, None) for term in objective.terms]
            if not self.network.clipped:
                return forms
        except TooMuch as excess:
            raise ModelError(str(excess), objective.origin.location) from None
        except TooLarge:
            pass
        raise too_large("the objective", objective.origin)

    def helpers(self) -> range:
        return range(len(self.model.variables) + 1, len(self.engine.store))

    def domain(self, variable: Variable) -> IntSet:
        index, initial = index_of(variable), self.initial_domains[variable.index]
        if index >= len(self.network.store):
            return variable.domain
        # Most of a large model's domains are often as they were, and can be shared.
        is_intact = self.network.store.size(index) == initial.size
        return initial if is_intact else self.network.domain(index)

    def left_of(self, variable: Variable) -> IntSet | RealRange:
        return self.ranges[variable.index] if variable.real else self.domain(variable)

    def assignment(self, whole_store: list[int] | None = None) -> list[int]:
        """The model's variables, from the values of a store that was posted alike, or from this."""
        count = len(self.model.variables)
        values = whole_store[1 : count + 1] if whole_store else self.engine.store.minima(1, count)
        for place, leader in self.network.aliases.items():
            values[place - 1] = values[leader - 1]
        return values

    def statistics(self) -> Statistics:
        return {
            "propagators": len(self.engine.store.queue.propagators),
            "propagations": self.engine.propagations + self.engine.notices,
        }

    def _declare(self) -> bool:
        """False if a domain is empty."""
        self.budget.enter("propagating", lambda: {"propagations": self.engine.propagations})
        has_values = all([each.intervals for each in self.initial_domains])
        if not has_values or any(low > high for low, high in self.ranges.values()):
            return False
        for variable, domain in zip(self.model.variables, self.initial_domains, strict=True):
            intervals = domain.intervals
            if intervals[0][0] < -MAX_VALUE or intervals[-1][1] > MAX_VALUE:
                origin = self.model.declaration_of(variable).origin
                raise too_large(f"the domain of {variable.name}", origin)
            if not self.engine.store.new_variable(intervals) % _VARIABLES_BETWEEN_CHECKS:
                self.budget.check()
        if self.keeps_log:
            self.engine.store.start_log()
        return True

    def _post_all(self, numbers: Iterable[int], require: Callable[[Condition], None]) -> bool:
        """Post the model's constraints with these numbers and propagate. False on failure."""
        self._post_each(numbers, require)
        return self.engine.propagate()

    def _post_each(self, numbers: Iterable[int], require: Callable[[Condition], None]) -> None:
        for number in numbers:
            self.engine.store.origin = number
            try:
                require(self.model.constraints[number].condition)
            except TooMuch as excess:
                raise ModelError(str(excess), self.model.constraints[number].location) from None
            except TooLarge:
                raise self._too_large(number) from None
            self.budget.check()

    def _too_large(self, number: int) -> ModelError:
        return too_large("a value in this constraint", self.model.constraints[number].origin)

    def _plain_then_others(self, numbers: Iterable[int]) -> tuple[list[int], list[int]]:
        """The plain constraints go first, so that helpers are bounded from narrower domains."""
        plain: list[int] = []
        others: list[int] = []
        for number in numbers:
            constraint = self.model.constraints[number]
            if not constraint.has_reals:
                (plain if is_plain(constraint.condition) else others).append(number)
            self.budget.check()
        return plain, others


def too_large(what: str, origin: Origin) -> ModelError:
    return ModelError(
        f"{what} can pass the limit of ±2^{MAX_VALUE.bit_length() - 1} (about {MAX_VALUE:.1e})",
        origin.location,
        "narrow the domains, or count in larger units",
    )
