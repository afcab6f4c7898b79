"""Lowering for a named level, whose fixed point must be exactly that level's closure.

No helper is shared between constraints, since it would carry more from one to the other than the
domains do. A constraint over one or two variables is tabulated, unless its propagators are exact.
"""

from itertools import combinations
from math import inf
from typing import Literal

from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.network import FEW_INTERVALS
from csp_cli.lowering.problem import Problem
from csp_cli.lowering.shapes import is_piecewise, is_plain, is_shifted_variable
from csp_cli.lowering.tabulation import Tabulator
from csp_cli.model.budget import Budget
from csp_cli.model.errors import ModelError
from csp_cli.model.expressions import AllDifferent, Comparison, Condition, Logic, Variable
from csp_cli.model.limits import MAX_INTERVALS
from csp_cli.model.model import Model
from csp_cli.model.traversal import variables_of

BaseLevel = Literal["nc", "ac", "gac"]


class ClosureProblem(Problem):
    def __init__(self, model: Model, budget: Budget, level: BaseLevel) -> None:
        super().__init__(model, budget)
        self._level = level
        self._conditions = Conditions(self.network, matching=level == "gac")
        self._tabulator = Tabulator(self.network, most_pairs=1_000_000, allowance=inf)
        # The propagators that promise exactness at any width.
        self._exact: list[range] = []
        # Conditions that were too wide to tabulate, and their constraints' numbers.
        self._too_wide: list[tuple[int, Condition, list[Variable]]] = []

    def post(self) -> bool:
        """Reach the closure. False if a domain is emptied."""
        numbers = [
            number
            for number, constraint in enumerate(self.model.constraints)
            if self._level != "nc" or len(variables_of(constraint.condition, at_most=2)) < 2
        ]
        plain, others = self._plain_then_others(numbers)
        return (
            self._declare()
            and self._post_all(plain, self._require_exact)
            and self._post_all(others, self._require)
            and self.settle()
        )

    def settle(self) -> bool:
        """Propagate at the root, tabulating what has become narrow enough. False on failure."""
        self.budget.enter("filtering", self.statistics)
        while self.engine.propagate():
            waiting = len(self._too_wide)
            self._too_wide = [each for each in self._too_wide if not self._tabulate(*each)]
            if len(self._too_wide) == waiting:
                return self.engine.propagate()
        return False

    def refuse_if_inexact(self) -> None:
        propagators = self.engine.store.agenda.propagators
        for ids in self._exact:
            for propagator in propagators[ids.start : ids.stop]:
                if propagator.is_approximating():
                    raise ModelError(
                        "filtering this exactly would break a domain into more intervals than"
                        f" the limit of {MAX_INTERVALS:,}",
                        self.model.constraints[propagator.origin].origin.location,
                        "narrow the domains, or use 'csp solve', which can work from bounds",
                    )

    def _require(self, condition: Condition) -> None:
        if is_plain(condition) or is_piecewise(condition):
            self._require_exact(condition)
        elif isinstance(condition, AllDifferent):
            self._require_all_different(condition)
        elif (
            isinstance(condition, Logic)
            and condition.operator == "and"
            and len(variables_of(condition, at_most=3)) > 2
        ):
            for part in condition.operands:
                self._require(part)
        else:
            self._require_general(condition)

    def _require_exact(self, condition: Condition) -> None:
        propagators = self.engine.store.agenda.propagators
        first = len(propagators)
        self._decompose(condition, MAX_INTERVALS)
        self._exact.append(range(first, len(propagators)))

    def _require_general(self, condition: Condition) -> None:
        variables = variables_of(condition, at_most=3)
        if len(variables) in (1, 2):
            entry = self.engine.store.origin, condition, variables
            if self._tabulate(*entry):
                return
            self._too_wide.append(entry)
        self._decompose(condition, FEW_INTERVALS)

    def _require_all_different(self, condition: AllDifferent) -> None:
        """The propagator is exact for terms `x + c` of distinct variables. Any other pair of terms
        is posted as a `!=` of its own."""
        terms = condition.terms
        shifted = [is_shifted_variable(term) for term in terms]
        subjects = [variables_of(term, at_most=1) for term in terms]
        variables = [each for subject in subjects for each in subject]
        if all(shifted) and len(set(variables)) == len(variables):
            self._decompose(condition, FEW_INTERVALS)
            return
        if self._level != "ac" or len(terms) == 1:
            self._require_general(condition)
        else:
            self._decompose(AllDifferent(tuple(filter(is_shifted_variable, terms))), FEW_INTERVALS)
        for i, j in combinations(range(len(terms)), 2):
            if not (shifted[i] and shifted[j]) or subjects[i] == subjects[j]:
                self._require(Comparison("!=", terms[i], terms[j]))
            self.budget.check()

    def _tabulate(self, number: int, condition: Condition, variables: list[Variable]) -> bool:
        self.engine.store.origin = number
        return self._tabulator.try_require(condition, variables)

    def _decompose(self, condition: Condition, max_intervals: int) -> None:
        self._conditions.forget()
        self.network.max_intervals = max_intervals
        self._conditions.require(condition)
