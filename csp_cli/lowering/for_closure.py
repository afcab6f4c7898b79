"""Lowering for a named level, whose fixed point must be exactly that level's closure.

No helper is shared between constraints, since it would carry more from one to the other than the
domains do. A constraint over one or two variables is tabulated, unless its propagators are exact.
Any other with few combinations of values gets a search for supports beside its decomposition.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations, compress
from math import comb, inf
from typing import Literal, NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_INTERVALS, MAX_VALUE
from csp_cli.flat.forms import Row, row_of
from csp_cli.flat.records import Predicate
from csp_cli.flattening.membership import require_member
from csp_cli.lowering.arcs import Arcs, Listed
from csp_cli.lowering.classes import CLASS_OF_RELATION, CLASSES
from csp_cli.lowering.exactness import decomposes_exactly
from csp_cli.lowering.problem import Problem, index_of
from csp_cli.lowering.shapes import is_piecewise, is_plain, is_shifted_variable, without_negation
from csp_cli.lowering.tabulation import Tabulator
from csp_cli.model.expressions import AllDifferent, Comparison, Condition, Logic, Variable
from csp_cli.model.model import Constraint, Model
from csp_cli.model.results import Statistics
from csp_cli.model.traversal import variables_of
from csp_cli.posting.poster import FEW_INTERVALS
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
        self._matching = level == "gac"
        self._tabulator = Tabulator(budget.check, most_pairs=1_000_000, allowance=inf)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._arcs = Arcs(self._flattener.helpers, self.engine.store, self._algorithm)
        # The propagators that promise exactness at any width.
        self._exact: list[range] = []
        self._waiting: list[Waiting] = []
        # The origin and variables of each wider condition that has only its decomposition.
        self._decomposed: list[tuple[int, list[Variable]]] = []

    def _declare(self, domains: Sequence[IntSet], simplifies: bool = False) -> None:
        super()._declare(domains, simplifies)
        self._start_afresh()
        self._poster.declare()
        if self.keeps_log:
            self.engine.store.start_log()

    def _post(self) -> bool:
        """Reach the closure. False if a domain is emptied."""
        plain: list[int] = []
        others: list[int] = []
        for number in self._integer_constraints():
            condition = self.model.constraints[number].condition
            if self._level != "nc" or len(variables_of(condition, at_most=2)) < 2:
                (plain if is_plain(condition) else others).append(number)
            self.budget.check()
        # Decompositions differ with the domains, so they are made from the declared ones: the
        # closure then does not depend on what was narrowed first.
        if others:
            with suppress(ModelError):
                self._post_as_declared(plain + others)
                return self.settle()
        # Some value may be within the kernel's limit only if the domains are narrowed first.
        self._declare(self.initial_domains)
        self._post_each(plain)
        if not self.engine.propagate():
            return False
        if others:
            self._poster.read_domains()
            self._post_each(others)
        return self.settle()

    def _post_as_declared(self, numbers: list[int]) -> None:
        self._declare([variable.domain for variable in self.model.variables])
        self._post_each(numbers)
        self._builder.origin = -1
        for variable, domain in zip(self.model.variables, self.initial_domains, strict=True):
            if domain is not variable.domain:
                require_member(self._builder, index_of(variable), domain)
        self._poster.post()

    def _post_each(self, numbers: list[int]) -> None:
        self._flatten_each(numbers, self._require)
        self._poster.post()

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
        if type(condition) is Comparison and self._try_row(condition):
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

    def _try_row(self, comparison: Comparison) -> bool:
        """Under AC-5 a linear inequality or disequation needs nothing but its own propagator."""
        if comparison.relation == "=" or self._algorithm != "ac5":
            return False
        variables = self._flattener.require_if_row(comparison)
        if variables == 2:
            self._arcs.classes[CLASS_OF_RELATION.get(comparison.relation, "monotonic")] += 1
        return variables >= 0

    def _require_exact(self, condition: Condition) -> None:
        propagators = self.engine.store.queue.propagators
        self._poster.post()
        first = len(propagators)
        self._decompose(condition)
        self._poster.max_intervals = MAX_INTERVALS
        self._poster.post()
        self._poster.max_intervals = FEW_INTERVALS
        self._exact.append(range(first, len(propagators)))

    def _require_exact_binary(self, condition: Condition, variables: list[Variable]) -> None:
        if not isinstance(condition, Comparison):
            self._require_general(condition, variables)
        elif self._arcs.algorithm != "ac5":
            self._waiting.append(Waiting(self._builder.origin, condition, variables, False))
        else:
            self._require_exact(condition)
            name = CLASS_OF_RELATION.get(condition.relation, "monotonic")
            self._arcs.classes[name if is_plain(condition) else f"piecewise_{name}"] += 1

    def _require_general(self, condition: Condition, variables: list[Variable]) -> None:
        if len(variables) == 1 and self._try_unary(condition, variables[0]):
            return
        covered = len(variables) != 2 or not self._can_tabulate(variables)
        if covered:
            self._decompose(condition)
            self._make_exact(condition)
        if len(variables) in (1, 2):
            self._waiting.append(Waiting(self._builder.origin, condition, variables, covered))

    def _make_exact(self, condition: Condition) -> None:
        """Add what a condition's decomposition lacks, or else note that it may lack something."""
        variables = variables_of(condition)
        if not variables or (len(variables) > 2 and decomposes_exactly(condition)):
            return
        if _has_few_combinations(variables):
            self._search_for_supports(condition, variables)
        elif len(variables) > 2:
            self._decomposed.append((self._builder.origin, variables))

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
            self._decompose(AllDifferent(tuple(compress(terms, shifted))))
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
        with self._locating_excess():
            for each in self._waiting:
                self.budget.check()
                self._builder.origin = each.origin
                xs = list(map(index_of, each.variables))
                # Bisection has had its turn. To repeat it would nibble at the domain for ever.
                if len(xs) == 1 and self._can_tabulate(each.variables):
                    self._try_unary(each.condition, each.variables[0])
                elif len(xs) == 2 and (pairs := self._pairs(each)):
                    batch.append(Listed(each.origin, xs[0], xs[1], pairs))
                else:
                    still_waiting.append(each)
        self._waiting = still_waiting
        self._arcs.post(batch)
        self._poster.post()

    def _pairs(self, waiting: Waiting) -> Row | Relation | None:
        condition, variables = waiting.condition, waiting.variables
        if isinstance(condition, Comparison) and is_plain(condition):
            relation, left, right = condition
            form = self._flattener.form
            row = row_of(form(left, None).minus(form(right, None)), relation)
            if len(row.coefficients) == 2 and self._fits_in_a_word(row):
                return row if self._arcs.can_test(row) else None
        if not self._can_tabulate(variables):
            return None
        return self._tabulator.binary(condition, variables, self._present_domains(variables))

    def _fits_in_a_word(self, row: Row) -> bool:
        bounds = self.engine.store.bounds
        terms = [abs(a) * max(*map(abs, bounds(x)), 1) for x, a in row.coefficients.items()]
        return abs(row.constant) + sum(terms) <= MAX_VALUE

    def _try_unary(self, condition: Condition, variable: Variable) -> bool:
        """Require the values that satisfy the condition. False if some others are among them."""
        values, is_exact = self._tabulator.unary(
            condition, variable, *self._present_domains([variable])
        )
        if is_exact or values.size < self.engine.store.size(index_of(variable)):
            require_member(self._builder, index_of(variable), values)
        return is_exact

    def _search_for_supports(self, condition: Condition, variables: list[Variable]) -> None:
        scratch = self._tabulator.scratch(condition, variables, self._present_domains(variables))
        if scratch is None:
            self._builder.require_any([])
        else:
            xs = map(index_of, variables)
            self._builder.require_call(Predicate("support_search", (scratch,)), xs)

    def _can_tabulate(self, variables: list[Variable]) -> bool:
        return self._tabulator.can_tabulate(
            [self.engine.store.size(index_of(x)) for x in variables]
        )

    def _present_domains(self, variables: list[Variable]) -> list[IntSet]:
        return [IntSet(self.engine.store.intervals(index_of(x))) for x in variables]

    def _decompose(self, condition: Condition) -> None:
        self._flattener.helpers.forget()
        self._flattener.require(condition)


def _has_few_combinations(variables: list[Variable]) -> bool:
    combinations = 1
    for each in variables:
        combinations *= each.domain.size
        if combinations > _MOST_COMBINATIONS:
            return False
    return True
