"""A model as a constraint network, with a partial assignment and the counts of a search."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from math import comb

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.model.expressions import AllDifferent, Comparison
from csp_cli.model.model import Constraint, Model
from csp_cli.model.traversal import variables_of
from csp_cli.search.verification import is_satisfied
from csp_cli.textbook.observer import Observer, Relation

_MOST_VALUES, _MOST_CONSTRAINTS = 1_000_000, 500_000


class GaveUp(Exception):
    """A search has taken all the steps that it was allowed."""


class Network:
    """Variables go by their indices. `assignment` has them in the order they were assigned."""

    def __init__(
        self, model: Model, budget: Budget, observer: Observer, most_steps: int | None = None
    ) -> None:
        _refuse_unsuitable(model)
        self.model, self.budget, self._steps_left = model, budget, most_steps
        self.observer = observer
        self.domains = [list(x.domain) for x in model.variables]
        self.assignment: dict[int, int] = {}
        self.counts = Counter(nodes=0, failures=0, assignments=0, checks=0)
        self.relations: list[Relation] = []
        self.relations_on: list[list[Relation]] = [[] for _ in model.variables]
        for constraint in _with_pairs(model):
            budget.check()
            scope = tuple([x.index for x in variables_of(constraint.condition)])
            self.relations.append(Relation(constraint, scope))
            for x in scope:
                self.relations_on[x].append(self.relations[-1])

    def count(self, what: str) -> None:
        self.budget.check()
        self.counts[what] += 1
        if self._steps_left is not None:
            self._steps_left -= 1
            if self._steps_left < 0:
                raise GaveUp

    def check(self, relation: Relation, is_counted: bool = True) -> bool:
        """What a heuristic looks at to choose an order is not counted."""
        if is_counted:
            self.count("checks")
        else:
            self.budget.check()
        return is_satisfied(relation.constraint, self.assignment)  # type: ignore[arg-type]

    def allows(self, relation: Relation, x: int, value: int, is_counted: bool = True) -> bool:
        """For the one variable of the relation that is not assigned."""
        self.assignment[x] = value
        try:
            return self.check(relation, is_counted)
        finally:
            del self.assignment[x]

    def holds_at(self, relation: Relation, values: dict[int, int]) -> bool:
        """One check, of a tuple that need not be assigned."""
        self.count("checks")
        return is_satisfied(relation.constraint, values)  # type: ignore[arg-type]

    def unassigned_in(self, relation: Relation) -> list[int]:
        return [x for x in relation.scope if x not in self.assignment]

    def solution(self) -> list[int]:
        return [self.assignment[x] for x in range(len(self.domains))]


def _with_pairs(model: Model) -> Iterator[Constraint]:
    for each in model.requirements():
        if isinstance(each.condition, AllDifferent) and len(each.condition.terms) > 1:
            for left, right in combinations(each.condition.terms, 2):
                yield each._replace(condition=Comparison("!=", left, right))
        else:
            yield each


def _refuse_unsuitable(model: Model) -> None:
    hint = "leave out --search and --algorithm"
    if model.has_reals or model.unbounded:
        raise ModelError(
            "a textbook search needs a finite set of values for each variable", hint=hint
        )
    if sum([x.domain.size for x in model.variables]) > _MOST_VALUES:
        raise ModelError(f"a textbook search takes at most {_MOST_VALUES:,} values", hint=hint)
    conditions = (each.condition for each in model.constraints)
    sizes = (comb(len(c.terms), 2) if isinstance(c, AllDifferent) else 1 for c in conditions)
    if sum(sizes) > _MOST_CONSTRAINTS:
        message = f"a textbook search takes at most {_MOST_CONSTRAINTS:,} constraints and pairs"
        raise ModelError(message, hint=hint)
