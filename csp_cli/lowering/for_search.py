"""Lowering for search, which may be weaker or stronger than a named level if that is quicker."""

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.flat.records import EQUAL_VARIABLE, NOTHING, WIDE_DOMAIN, Predicate
from csp_cli.flattening.membership import require_member
from csp_cli.lowering.problem import Problem, index_of
from csp_cli.lowering.shapes import is_piecewise, is_plain, is_table
from csp_cli.lowering.tabulation import Tabulator
from csp_cli.model.expressions import Arithmetic, Comparison, Condition, Logic
from csp_cli.model.model import Model
from csp_cli.model.results import Statistics
from csp_cli.model.traversal import variables_of
from csp_cli.posting.poster import Poster
from csp_cli.presolve import Keeps, presolve


def has_wide_domain(model: Model) -> bool:
    return any(x.domain and x.domain.max - x.domain.min >= WIDE_DOMAIN for x in model.variables)


class SearchProblem(Problem):
    """Flattened with shared helpers, and presolved.

    Under `keeps_order` presolve replaces a variable only by an equal one, so that a named order of
    variables and values means what it says.
    """

    is_for_search = True

    def __init__(self, model: Model, budget: Budget, keeps_order: bool = False) -> None:
        super().__init__(model, budget)
        self._keeps_order = keeps_order
        self._is_presolved = False
        self._tabulator = Tabulator(budget.check, most_pairs=10_000, allowance=2_000_000)
        self._presolve_statistics: Statistics = {}

    def statistics(self) -> Statistics:
        return super().statistics() | self._presolve_statistics

    def presolve(self, keeps: Keeps | None) -> bool:
        """Make the `flat` model. False if that shows there is no solution.

        With None for what the passes must keep, none is run.
        """
        self._is_presolved = True
        if not self._has_values():
            return False
        with self.budget.building():
            self.budget.enter("presolving")
            try:
                self._flatten(narrowing=False)
            except ModelError:
                # Some value may be within the kernel's limit once the domains have been narrowed.
                self._flatten(narrowing=True)
            # What is added from now on is posted, as the store will not read a flat domain again.
            self._use(self.flat, simplifies=False)
            if keeps is not None and not self.flat.is_infeasible:
                self._protect_variables(keeps)
                self._presolve_statistics = presolve(self.flat, keeps, self.budget)
        return not self.flat.is_infeasible

    def _post(self) -> bool:
        if not (self._is_presolved or self.presolve(Keeps.EVERY_SOLUTION)):
            return False
        self._poster.post()
        if not self.engine.propagate():
            return False
        self._read_goals()
        return True

    def _flatten(self, narrowing: bool) -> None:
        """The linear constraints go first, so that helpers are bounded from narrower domains."""
        model = self.model
        self._declare(self.initial_domains, simplifies=True)
        if model.packed:
            from csp_cli.flattening.packed import require_packed

            require_packed(self._builder, model.packed)
        numbers = self._integer_constraints(model.unpacked_numbers())
        others = self._flattener.require_linear(model.constraints, numbers, self.budget.check)
        if narrowing:
            plain = {n for n in others if is_plain(model.constraints[n].condition)}
            self._flatten_each(sorted(plain), self._require)
            others = [number for number in others if number not in plain]
            self._narrow()
        if not self.flat.is_infeasible:
            self._flatten_each(others, self._require)
        # The objective of a model with real variables is the polyhedron's.
        if model.objective and not self.ranges:
            if narrowing:
                self._narrow()
            if not self.flat.is_infeasible:
                self._flatten_objective(model.objective)

    def _narrow(self) -> None:
        poster = Poster(self.flat, self.budget.check, True)
        poster.post()
        if poster.engine.propagate():
            poster.read_domains()
        else:
            self.flat.is_infeasible = True

    def _protect_variables(self, keeps: Keeps) -> None:
        model, flat = self.model, self.flat
        every = range(1, len(model.variables) + 1)
        flat.protect([goal.variable for goal in flat.goals], NOTHING)
        if self.ranges or self._keeps_order:
            flat.protect(every, NOTHING if self.ranges else EQUAL_VARIABLE)
            return
        for phase in model.search:
            flat.protect(map(index_of, phase.variables), EQUAL_VARIABLE)
        shown = [index_of(x) for declaration in model.shown for x in declaration.variables]
        if keeps is Keeps.EVERY_SOLUTION and len(shown) < len(every):
            flat.protect(shown, EQUAL_VARIABLE)

    def _require(self, condition: Condition) -> None:
        if not self._try_tabulating(condition):
            self._flattener.require(condition)

    def _try_tabulating(self, condition: Condition) -> bool:
        variables = variables_of(condition, at_most=3)
        if not 1 <= len(variables) <= 2:
            return False
        xs = list(map(index_of, variables))
        if len(xs) == 2 and not self._tabulator.can_tabulate(list(map(self.flat.size, xs))):
            return False
        if _decomposes_well(condition, len(xs)):
            return False
        domains = list(map(self.flat.domain, xs))
        if len(xs) == 1:
            values, is_exact = self._tabulator.unary(condition, variables[0], domains[0])
            require_member(self._builder, xs[0], values)
            return is_exact
        if relation := self._tabulator.binary(condition, variables, domains):
            self._builder.require_call(Predicate("binary_table", (relation,)), xs)
        return relation is not None


def _decomposes_well(condition: Condition, variables: int) -> bool:
    """Clauses give search literals to branch on, and disequations sleep until a side is fixed."""
    if is_table(condition):
        return False
    match condition:
        case Logic() | Comparison("!=", Arithmetic("abs"), int()):
            return variables == 2
    return is_plain(condition) or is_piecewise(condition)


class SeparableProblem(SearchProblem):
    """Each constraint stands alone, so that any can be switched off. Nothing is propagated."""

    def _post(self) -> bool:
        self._declare(self.initial_domains, simplifies=False)
        self._flatten_each(self._integer_constraints(), self._require_alone)
        self._poster.post()
        return True

    def _require_alone(self, condition: Condition) -> None:
        self._flattener.helpers.forget()
        if self._flattener.require_if_row(condition) < 0:
            self._require(condition)
