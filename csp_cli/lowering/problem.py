"""A model, lowered onto the kernel: either to be searched, or to give an exact closure."""

from collections.abc import Callable, Iterable

from csp_cli.lowering.network import Network, TooLarge
from csp_cli.lowering.shapes import is_plain
from csp_cli.model.budget import Budget
from csp_cli.model.errors import ModelError
from csp_cli.model.expressions import Condition, Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_VALUE
from csp_cli.model.model import Model, Origin
from csp_cli.model.results import Statistics


class Problem:
    """A model's variables in a store. What to post there is for a subclass to say."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model = model
        self.budget = budget
        self.network = Network(budget.check)
        self.engine = self.network.engine

    def index_of(self, variable: Variable) -> int:
        return variable.index + 1

    def helpers(self) -> range:
        return range(len(self.model.variables) + 1, len(self.engine.store))

    def domain(self, variable: Variable) -> IntSet:
        index = self.index_of(variable)
        return self.network.domain(index) if index < len(self.engine.store) else variable.domain

    def assignment(self) -> list[int]:
        return self.engine.store.minima(1, len(self.model.variables))

    def statistics(self) -> Statistics:
        return {
            "propagators": len(self.engine.store.agenda.propagators),
            "propagations": self.engine.propagations + self.engine.notices,
        }

    def _declare(self) -> bool:
        """False if a domain is empty."""
        self.budget.enter("posting", self.statistics)
        if not all(variable.domain for variable in self.model.variables):
            return False
        for variable in self.model.variables:
            try:
                self.network.variable(variable.domain)
            except TooLarge:
                [origin] = [d.origin for d in self.model.declarations if variable in d.variables]
                raise too_large(f"the domain of {variable.name}", origin) from None
            self.budget.check()
        return True

    def _post_all(self, numbers: Iterable[int], require: Callable[[Condition], None]) -> bool:
        """Post the model's constraints with these numbers and propagate. False on failure."""
        for number in numbers:
            constraint = self.model.constraints[number]
            self.engine.store.origin = number
            try:
                require(constraint.condition)
            except TooLarge:
                raise too_large("a value in this constraint", constraint.origin) from None
            self.budget.check()
        return self.engine.propagate()

    def _plain_then_others(self, numbers: Iterable[int]) -> tuple[list[int], list[int]]:
        """The plain constraints go first, so that helpers are bounded from narrower domains."""
        plain: list[int] = []
        others: list[int] = []
        for number in numbers:
            (plain if is_plain(self.model.constraints[number].condition) else others).append(number)
            self.budget.check()
        return plain, others


def too_large(what: str, origin: Origin) -> ModelError:
    return ModelError(
        f"{what} can pass the limit of ±2^{MAX_VALUE.bit_length() - 1} (about {MAX_VALUE:.1e})",
        origin.location,
        "narrow the domains, or count in larger units",
    )
