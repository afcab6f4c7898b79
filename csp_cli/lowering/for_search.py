"""Lowering for search, which may be weaker or stronger than a named level if that is quicker."""

from typing import NamedTuple

from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.forms import Form, row_of
from csp_cli.lowering.network import TooLarge
from csp_cli.lowering.problem import Problem, too_large
from csp_cli.lowering.rows import variable_for
from csp_cli.lowering.shapes import is_piecewise
from csp_cli.lowering.tabulation import Tabulator
from csp_cli.model.budget import Budget
from csp_cli.model.expressions import Arithmetic, Comparison, Condition, Logic
from csp_cli.model.model import Model, Objective
from csp_cli.model.traversal import variables_of


class Goal(NamedTuple):
    """A variable to minimise, and the variables whose high values lower it."""

    variable: int
    better_when_high: list[int]


class SearchProblem(Problem):
    def __init__(self, model: Model, budget: Budget) -> None:
        super().__init__(model, budget)
        self.goals: list[Goal] = []
        self._conditions = Conditions(self.network, thrifty=True)
        self._tabulator = Tabulator(self.network, most_pairs=10_000, allowance=2_000_000)

    def post(self) -> bool:
        """Post everything and propagate. False if that shows there is no solution."""
        plain, others = self._plain_then_others(range(len(self.model.constraints)))
        if not (
            self._declare()
            and self._post_all(plain, self._conditions.require)
            and self._post_all(others, self._require)
        ):
            return False
        if self.model.objective:
            self._post_objective(self.model.objective)
        return self.engine.propagate()

    def _require(self, condition: Condition) -> None:
        variables = variables_of(condition, at_most=3)
        small = len(variables) == 1 or (len(variables) == 2 and not _decomposes_well(condition))
        if (
            not small
            or is_piecewise(condition)
            or not self._tabulator.try_require(condition, variables)
        ):
            self._conditions.require(condition)

    def _post_objective(self, objective: Objective) -> None:
        self.engine.store.origin = -1
        try:
            for term in objective.terms:
                form = self._conditions.terms.form(term, None)
                # As a row's left side it is whole, in lowest terms, and best when low.
                cost = row_of(form, "<=" if objective.sense == "minimize" else ">=").coefficients
                variable = variable_for(self.network, Form(dict(cost)))
                self.goals.append(Goal(variable, [x for x in cost if cost[x] < 0]))
            if self.network.clipped:
                raise TooLarge
        except TooLarge:
            raise too_large("the objective", objective.origin) from None


def _decomposes_well(condition: Condition) -> bool:
    """Clauses give search literals to branch on, and disequations sleep until a side is fixed."""
    match condition:
        case Logic() | Comparison("!=", Arithmetic("abs"), int()):
            return True
    return False
