"""Models that minimise a sum of *excuses*: a 0/1 variable for each unit that may be given up."""

from collections.abc import Collection, Iterator, Sequence

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Comparison, Logic, Sum, Variable
from csp_cli.model.extents import bounds_of
from csp_cli.model.model import Constraint, Declaration, Model, Objective

# The parts of a chain or an `and`, which are one constraint to whoever wrote it.
Unit = list[Constraint]

_ZERO_OR_ONE = IntSet.between(0, 1)


class Excuses:
    """The `model` has the constraints that are kept. Units are given by their places."""

    def __init__(self, model: Model, units: Sequence[Unit]) -> None:
        self._model, self._units = model, units
        self._variables, self._constraints = list(model.variables), list(model.constraints)
        self.excuses = [self._new_variable() for _ in units]

    def add_units(self, budget: Budget) -> None:
        """Each must hold unless it is excused."""
        for unit, excuse in zip(self._units, self.excuses, strict=True):
            budget.check()
            self._constraints += [each for part in unit for each in self._excused(part, excuse)]

    def add_some(self, places: Collection[int], are_excused: bool) -> None:
        """At least one of these is excused, or at least one is not."""
        tests = [Comparison("=", self.excuses[at], int(are_excused)) for at in sorted(places)]
        self._constraints.append(Constraint(Logic("or", tuple(tests)), self._units[0][0].origin))

    def model(self) -> Model:
        model, origin = self._model, self._units[0][0].origin
        added = tuple(self._variables[len(model.variables) :])
        declaration = Declaration("", (range(len(added)),), added, origin)
        total = Sum((1,) * len(self.excuses), tuple(self.excuses))
        return model._replace(
            variables=tuple(self._variables),
            declarations=(*model.declarations, declaration),
            constraints=tuple(self._constraints),
            objective=Objective("minimize", (total,), origin),
        )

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
