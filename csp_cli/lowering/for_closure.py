"""Lowering for a named level, whose fixed point must be exactly that level's closure.

No helper is shared between constraints, since it would carry more from one to the other than the
domains do. A constraint over one or two variables is tabulated, unless its propagators are exact.
Any other with few combinations of values gets a search for supports beside its decomposition.
"""

from contextlib import suppress
from itertools import combinations, compress
from math import comb, inf
from typing import Literal, NamedTuple

from csp_cli.lowering.arcs import Arcs, Listed
from csp_cli.lowering.classes import CLASS_OF_RELATION, CLASSES
from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.direct import Direct
from csp_cli.lowering.exactness import decomposes_exactly
from csp_cli.lowering.forms import Row
from csp_cli.lowering.network import FEW_INTERVALS, Network, TooLarge, index_of
from csp_cli.lowering.problem import Problem
from csp_cli.lowering.rows import fits_in_a_word
from csp_cli.lowering.shapes import is_piecewise, is_plain, is_shifted_variable, without_negation
from csp_cli.lowering.tabulation import Tabulator
from csp_cli.model.budget import Budget
from csp_cli.model.errors import ModelError
from csp_cli.model.expressions import AllDifferent, Comparison, Condition, Logic, Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_INTERVALS
from csp_cli.model.model import Constraint, Model
from csp_cli.model.results import Statistics
from csp_cli.model.traversal import variables_of
from csp_cli.propagators.extensional.relation import Relation

BaseLevel = Literal["nc", "ac", "gac"]

# Supports are exact in any constraint whose declared domains have at most so many combinations.
_MOST_COMBINATIONS = 100_000


class Waiting(NamedTuple):
    """A condition to tabulate once its domains are narrow enough. Until then it is `covered` by
    its decomposition, or not posted at all."""

    origin: int
    condition: Condition
    variables: list[Variable]
    covered: bool


class ClosureProblem(Problem):
    makes_garbage = True  # a scratch store for each condition that is tabulated

    def __init__(
        self, model: Model, budget: Budget, level: BaseLevel, algorithm: str = "ac5"
    ) -> None:
        super().__init__(model, budget)
        self._level = level
        self._algorithm = algorithm
        self._prepare()

    def _prepare(self) -> None:
        self._conditions = Conditions(self.network, matching=self._level == "gac")
        self._tabulator = Tabulator(self.network, most_pairs=1_000_000, allowance=inf)
        self._arcs = Arcs(self.network, self._algorithm)
        # The propagators that promise exactness at any width.
        self._exact: list[range] = []
        self._waiting: list[Waiting] = []
        # The origin and variables of each wider condition that has only its decomposition.
        self._decomposed: list[tuple[int, list[Variable]]] = []

    def _declare(self) -> bool:
        if not super()._declare():
            return False
        self._direct = Direct(self.network, self.model.variables, sharing=False)
        return True

    def _post(self) -> bool:
        """Reach the closure. False if a domain is emptied."""
        numbers = [
            number
            for number, constraint in enumerate(self.model.constraints)
            if self._level != "nc" or len(variables_of(constraint.condition, at_most=2)) < 2
        ]
        plain, others = self._plain_then_others(numbers)
        narrowed = self.initial_domains
        # Decompositions differ with the domains, so they are made from the declared ones: the
        # closure then does not depend on what was narrowed first.
        if others and all(narrowed):
            with suppress(ModelError):
                return self._post_as_declared(plain + others, narrowed) and self.settle()
            # Some value is within the kernel's limit only if the domains are narrowed first.
            self.network = Network(self.budget.check)
            self.engine, self.initial_domains = self.network.engine, narrowed
            self._prepare()
        return (
            self._declare()
            and self._post_all(plain, self._require)
            and self._post_all(others, self._require)
            and self.settle()
        )

    def _post_as_declared(self, numbers: list[int], narrowed: list[IntSet]) -> bool:
        declared = self.initial_domains = [variable.domain for variable in self.model.variables]
        if not self._declare():
            return False
        self._post_each(numbers, self._require)
        self.engine.store.origin = -1
        for variable, domain in zip(self.model.variables, narrowed, strict=True):
            if domain is not declared[variable.index]:
                self.network.require_member(index_of(variable), domain)
        return True

    def settle(self) -> bool:
        """Propagate, and at the root tabulate what has become narrow enough. False on failure."""
        while self.engine.propagate():
            waiting = len(self._waiting)
            if self.engine.depth == 0:
                self._post_waiting()
            if len(self._waiting) == waiting:
                return self.engine.propagate()
        return False

    def is_final(self) -> bool:
        """Whether nothing waits to be tabulated once its domains are narrower."""
        return not self._waiting

    def refuse_if_inexact(self) -> None:
        for each in self._waiting:
            if not each.covered:
                raise ModelError(
                    f"these domains are past the limit of {self._arcs.algorithm}, which tests"
                    " pairs of values one by one",
                    self.model.constraints[each.origin].origin.location,
                    "--algorithm ac5 filters this constraint at any width",
                )
        propagators = self.engine.store.queue.propagators
        for ids in self._exact:
            for propagator in propagators[ids.start : ids.stop]:
                if propagator.is_approximating():
                    raise ModelError(
                        "filtering this exactly would break a domain into more intervals than"
                        f" the limit of {MAX_INTERVALS:,}",
                        self.model.constraints[propagator.origin].origin.location,
                        "narrow the domains, or use 'csp solve', which can work from bounds",
                    )

    def inexact_constraints(self) -> list[Constraint]:
        """Those in which a value that is left may have no support."""
        doubtful = self._decomposed + [
            (each.origin, each.variables)
            for each in self._waiting
            if not _has_few_combinations(each.variables)
        ]
        size = self.engine.store.size
        origins = {origin for origin, xs in doubtful if any(size(index_of(x)) > 1 for x in xs)}
        return [self.model.constraints[origin] for origin in sorted(origins)]

    def statistics(self) -> Statistics:
        classes = self._arcs.classes.copy()
        classes["general"] += sum(len(each.variables) == 2 for each in self._waiting)
        return {
            "support_checks": self.engine.store.checks,
            "queue_operations": self.engine.propagations + self.engine.notices,
            **{name: classes[name] for name in CLASSES if classes[name]},
        }

    def _require(self, condition: Condition) -> None:
        if type(condition) is Comparison and self._try_directly(condition):
            return
        condition = without_negation(condition)
        variables = variables_of(condition, at_most=3)
        exact = is_plain(condition) or is_piecewise(condition)
        if isinstance(condition, AllDifferent):
            self._require_all_different(condition)
        elif len(variables) == 2 and exact:
            self._require_exact_binary(condition, variables)
        elif exact:
            self._require_exact(condition)
            if len(variables) > 2:
                self._make_exact(condition)
        elif len(variables) > 2 and isinstance(condition, Logic) and condition.operator == "and":
            for part in condition.operands:
                self._require(part)
        else:
            self._require_general(condition, variables)

    def _try_directly(self, comparison: Comparison) -> bool:
        """The commonest rows, with the propagators that the general way would give them."""
        if comparison.relation == "=" or self._algorithm != "ac5":
            return False
        variables = self._direct.require_as_written(comparison)
        if variables == 2:
            self._arcs.classes[CLASS_OF_RELATION.get(comparison.relation, "monotonic")] += 1
        return variables >= 0

    def _require_exact(self, condition: Condition) -> None:
        propagators = self.engine.store.queue.propagators
        first = len(propagators)
        self._decompose(condition, MAX_INTERVALS)
        self._exact.append(range(first, len(propagators)))

    def _require_exact_binary(self, condition: Condition, variables: list[Variable]) -> None:
        if not isinstance(condition, Comparison):
            self._require_general(condition, variables)
        elif self._arcs.algorithm != "ac5":
            self._waiting.append(Waiting(self.engine.store.origin, condition, variables, False))
        else:
            self._require_exact(condition)
            name = CLASS_OF_RELATION.get(condition.relation, "monotonic")
            self._arcs.classes[name if is_plain(condition) else f"piecewise_{name}"] += 1

    def _require_general(self, condition: Condition, variables: list[Variable]) -> None:
        if len(variables) == 1 and self._tabulator.try_unary(condition, variables[0]):
            return
        covered = len(variables) != 2 or not self._tabulator.can_tabulate(variables)
        if covered:
            self._decompose(condition, FEW_INTERVALS)
            self._make_exact(condition)
        if len(variables) in (1, 2):
            self._waiting.append(Waiting(self.engine.store.origin, condition, variables, covered))

    def _make_exact(self, condition: Condition) -> None:
        """Add what a condition's decomposition lacks, or else note that it may lack something."""
        variables = variables_of(condition)
        if not variables or (len(variables) > 2 and decomposes_exactly(condition)):
            return
        if _has_few_combinations(variables):
            self._tabulator.search_for_supports(condition, variables)
        elif len(variables) > 2:
            self._decomposed.append((self.engine.store.origin, variables))

    def _require_all_different(self, condition: AllDifferent) -> None:
        """The propagator is exact for terms `x + c` of distinct variables, where under `ac` it is
        AC-5 on all their `!=` at once. Any other pair of terms is posted as a `!=` of its own."""
        terms, pairwise = condition.terms, self._level == "ac" and len(condition.terms) > 1
        own_arcs = pairwise and self._arcs.algorithm != "ac5"
        shifted = [is_shifted_variable(term) and not own_arcs for term in terms]
        subjects = [variables_of(term, at_most=1) for term in terms]
        variables = [
            each
            for subject, plain in zip(subjects, shifted, strict=True)
            if plain
            for each in subject
        ]
        regular = all(shifted) and len(set(variables)) == len(variables)
        if pairwise or regular:
            self._decompose(AllDifferent(tuple(compress(terms, shifted))), FEW_INTERVALS)
        else:
            self._require_general(condition, variables_of(condition, at_most=3))
        if pairwise:
            self._arcs.classes["anti_functional"] += comb(len(set(variables)), 2)
        for i, j in () if regular else combinations(range(len(terms)), 2):
            if not (shifted[i] and shifted[j]) or subjects[i] == subjects[j]:
                self._require(Comparison("!=", terms[i], terms[j]))
            self.budget.check()

    def _post_waiting(self) -> None:
        batch: list[Listed] = []
        still_waiting = []
        for each in self._waiting:
            self.budget.check()
            self.engine.store.origin = each.origin
            try:
                if len(each.variables) == 1:
                    # Bisection has had its turn. To repeat it would nibble at the domain for ever.
                    if self._tabulator.can_tabulate(each.variables):
                        self._tabulator.try_unary(each.condition, each.variables[0])
                    else:
                        still_waiting.append(each)
                elif pairs := self._pairs(each):
                    x, y = map(index_of, each.variables)
                    batch.append(Listed(each.origin, x, y, pairs))
                else:
                    still_waiting.append(each)
            except TooLarge:
                raise self._too_large(each.origin) from None
        self._waiting = still_waiting
        self._arcs.post(batch)

    def _pairs(self, waiting: Waiting) -> Row | Relation | None:
        if isinstance(waiting.condition, Comparison) and is_plain(waiting.condition):
            row = self._conditions.row(waiting.condition, None)
            if len(row.coefficients) == 2 and fits_in_a_word(self.network, row):
                return row if self._arcs.can_test(row) else None
        return self._tabulator.binary(waiting.condition, waiting.variables)

    def _decompose(self, condition: Condition, max_intervals: int) -> None:
        self._conditions.forget()
        self.network.max_intervals = max_intervals
        self._conditions.require(condition)


def _has_few_combinations(variables: list[Variable]) -> bool:
    combinations = 1
    for each in variables:
        combinations *= each.domain.size
        if combinations > _MOST_COMBINATIONS:
            return False
    return True
