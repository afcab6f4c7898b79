"""A Model, flattened and posted on the kernel: either to be searched, or to give a closure."""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VALUE
from csp_cli.flat.builder import Builder
from csp_cli.flat.forms import Form, Row, row_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal, TooLarge, TooMuch
from csp_cli.flattening.conditions import Flattener
from csp_cli.kernel.state.atoms import EQUAL, Literal
from csp_cli.model.expressions import Condition, RealRange, Relation, Variable
from csp_cli.model.model import Model, Objective, Origin
from csp_cli.model.results import Statistics
from csp_cli.posting.poster import Poster


def index_of(variable: Variable) -> int:
    """A Model's variable in the flat model and the store, where the constant 0 comes first."""
    return variable.index + 1


class Problem(ABC):
    """What to flatten, and how, is for a subclass to say."""

    makes_garbage = False
    is_for_search = False

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model = model
        self.budget = budget
        # What to start from. An earlier filter may have made these narrower than declared.
        self.initial_domains = [variable.domain for variable in model.variables]
        self.goals: list[Goal] = []
        self.keeps_log = False
        # The kernel knows nothing of real variables. The levels that do narrow these.
        self.ranges = {each.index: each.real for each in model.variables if each.real}
        self._matching = True
        self._use(FlatModel(), simplifies=False)

    def post(self) -> bool:
        """Post the constraints and propagate. False if that shows there is no solution."""
        with self.budget.building(self.makes_garbage):
            self.budget.enter("propagating", lambda: {"propagations": self.engine.propagations})
            return self._has_values() and self._post()

    @abstractmethod
    def _post(self) -> bool: ...

    def post_objective(self) -> bool:
        """Make the `goals`, unless `post` has, and propagate."""
        if self.model.objective and not self.goals:
            with self.budget.building():
                self._flatten_objective(self.model.objective)
                self._poster.post()
                self._read_goals()
        return self.engine.propagate()

    def objective_forms(self, objective: Objective) -> list[Form]:
        """Each term, as linear in the variables and in helpers that are posted for it."""
        forms = self._forms_of(objective)
        self._poster.post()
        return forms

    def require_row(self, row: Row) -> None:
        """Post one more row, which comes from no constraint. Nothing is propagated."""
        self._builder.origin = -1
        self._builder.require_row(row)
        self._poster.post()

    def places(self) -> Sequence[int]:
        """For each of the model's variables, that of the store whose value decides its own."""
        return array("i", map(self.flat.root_of, range(1, len(self.model.variables) + 1)))

    def literal(self, x: int, kind: int, value: int) -> Literal:
        """For any variable of the flat model, eliminated or not, and a value of any size."""
        return self.flat.resolved(self._builder.literal(x, kind, value))

    def taking(self, variable: Variable, value: int) -> Literal:
        return self.literal(index_of(variable), EQUAL, value)

    def domain(self, variable: Variable) -> IntSet:
        """What is left of a variable that presolve has not eliminated."""
        index, initial = index_of(variable), self.initial_domains[variable.index]
        store = self.engine.store
        if index >= len(store):
            return variable.domain
        # Most of a large model's domains are often as they were, and can be shared.
        return initial if store.size(index) == initial.size else IntSet(store.intervals(index))

    def left_of(self, variable: Variable) -> IntSet | RealRange:
        return self.ranges[variable.index] if variable.real else self.domain(variable)

    def assignment(self) -> list[int]:
        """The model's variables, at the solution that the store holds."""
        count, store = len(self.model.variables), self.engine.store
        if self.flat.has_views():
            return self.flat.completed(store.minima(0, len(store)))[1 : count + 1]
        return store.minima(1, count)

    def statistics(self) -> Statistics:
        return {
            "propagators": self.engine.constraint_count,
            "propagations": self.engine.propagations + self.engine.notices,
        }

    def _has_values(self) -> bool:
        is_empty = any(low > high for low, high in self.ranges.values())
        return not is_empty and all([each.intervals for each in self.initial_domains])

    def _use(self, flat: FlatModel, simplifies: bool) -> None:
        """Flatten into this model from now on, and post it on a new store."""
        self.flat = flat
        self._builder = Builder(flat, simplifies, self.budget.check)
        self._flattener = Flattener(self._builder, self._matching, self.is_for_search)
        self._poster = Poster(flat, self.budget.check, self.is_for_search)
        self.engine = self._poster.engine

    def _declare(self, domains: Sequence[IntSet], simplifies: bool) -> None:
        """Start again, from a flat model that has just the model's variables."""
        self._use(flat := FlatModel(), simplifies)
        if (too_wide := flat.add_variables(domains, self.budget.check)) is not None:
            variable = self.model.variables[too_wide]
            origin = self.model.declaration_of(variable).origin
            raise too_large(f"the domain of {variable.label}", origin)

    def _integer_constraints(self, among: Sequence[int] | None = None) -> Sequence[int]:
        """Their numbers."""
        constraints = self.model.constraints
        numbers = range(len(constraints)) if among is None else among
        return [n for n in numbers if not constraints[n].has_reals] if self.ranges else numbers

    def _flatten_each(self, numbers: Iterable[int], require: Callable[[Condition], None]) -> None:
        constraints, builder, check = self.model.constraints, self._builder, self.budget.check
        with self._locating_excess():
            for number in numbers:
                builder.origin = number
                require(constraints[number].condition)
                check()

    @contextmanager
    def _locating_excess(self) -> Iterator[None]:
        """Report what passes a limit as an error in the constraint that is being flattened."""
        try:
            yield
        except TooLarge as excess:
            origin = self.model.constraints[self._builder.origin].origin
            raise _refusal(excess, "a value in this constraint", origin) from None

    def _flatten_objective(self, objective: Objective) -> None:
        # As a row's left side each is whole, in lowest terms, and best when low.
        relation: Relation = "<=" if objective.sense == "minimize" else ">="
        for form in self._forms_of(objective):
            cost = row_of(form, relation).coefficients
            try:
                variable = self._flattener.helpers.variable_for(Form(dict(cost)))
            except TooLarge as excess:
                raise _refusal(excess, "the objective", objective.origin) from None
            sign = 1 if objective.sense == "minimize" else -1
            unit = next((Fraction(sign * form.coefficients[x], a) for x, a in cost.items()), 1)
            rising = [x for x in cost if cost[x] < 0]
            self.flat.goals.append(Goal(variable, rising, unit=unit, offset=sign * form.constant))

    def _forms_of(self, objective: Objective) -> list[Form]:
        self._builder.origin = -1
        if not self._builder.simplifies:
            self._flattener.helpers.forget()
        try:
            forms = [self._flattener.form(term, None) for term in objective.terms]
            if self._flattener.helpers.clipped:
                raise TooLarge
        except TooLarge as excess:
            raise _refusal(excess, "the objective", objective.origin) from None
        return forms

    def _read_goals(self) -> None:
        bounds = self.engine.store.bounds
        self.goals = [goal._replace(least=bounds(goal.variable)[0]) for goal in self.flat.goals]


def too_large(what: str, origin: Origin) -> ModelError:
    return ModelError(
        f"{what} can pass the limit of ±2^{MAX_VALUE.bit_length() - 1} (about {MAX_VALUE:.1e})",
        origin.location,
        "narrow the domains, or count in larger units",
    )


def _refusal(excess: TooLarge, what: str, origin: Origin) -> ModelError:
    if isinstance(excess, TooMuch):
        return ModelError(str(excess), origin.location)
    return too_large(what, origin)
