"""Lowering for search, which may be weaker or stronger than a named level if that is quicker."""

from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.direct import Direct
from csp_cli.lowering.forms import form_of
from csp_cli.lowering.globals import require_all_different
from csp_cli.lowering.network import WIDE_DOMAIN
from csp_cli.lowering.presolve import find_aliases, find_cliques
from csp_cli.lowering.problem import Problem
from csp_cli.lowering.shapes import is_piecewise, is_plain, is_table
from csp_cli.lowering.tabulation import Tabulator
from csp_cli.model.budget import Budget
from csp_cli.model.expressions import Arithmetic, Comparison, Condition, Logic
from csp_cli.model.model import Model
from csp_cli.model.traversal import variables_of
from csp_cli.propagators.extensional.binary_table import BinaryTable

_FEW_PROPAGATORS = 300


def has_wide_domain(model: Model) -> bool:
    return any(x.domain and x.domain.max - x.domain.min >= WIDE_DOMAIN for x in model.variables)


class SearchProblem(Problem):
    """Where there are real variables, every variable keeps its own place."""

    def __init__(self, model: Model, budget: Budget) -> None:
        super().__init__(model, budget)
        self._conditions = Conditions(self.network, thrifty=True)
        self._tabulator = Tabulator(self.network, most_pairs=10_000, allowance=2_000_000)

    def _post(self) -> bool:
        model, network = self.model, self.network
        if not model.has_reals:
            self._merge_aliases()
        if not self._declare():
            return False
        declined = self._post_directly(sharing=True)
        plain, others = self._plain_then_others(declined)
        # Rows that do not fit in a word may do so once the others have narrowed the domains.
        if not (self.engine.propagate() and self._post_all(plain, self._require_plain)):
            return False
        self._post_each(others, self._require)
        network.store.origin = -1
        for clique in [] if model.has_reals else find_cliques(model, network.aliases):
            require_all_different(network, list(map(form_of, clique)), True, True)
        return self.engine.propagate() and self._add_up_rows()

    def post_objective(self) -> bool:
        return super().post_objective() and (not self.goals or self._add_up_rows())

    def _add_up_rows(self) -> bool:
        """Find what no row shows alone."""
        return self._add_up_parallel_rows() and self._add_up_wide_rows()

    def _add_up_parallel_rows(self) -> bool:
        rows = self.engine.rows_over_shared_variables()
        if not rows:
            return True
        from csp_cli.lowering.parallel_rows import narrow_by_parallel_rows

        return narrow_by_parallel_rows(self.network, rows)

    def _add_up_wide_rows(self) -> bool:
        store = self.engine.store
        if len(store.queue.propagators) > _FEW_PROPAGATORS or not has_wide_domain(self.model):
            return True
        from csp_cli.lowering.wide_rows import WideRows

        return WideRows(self.network, [goal.variable for goal in self.goals]).narrow()

    def _merge_aliases(self) -> None:
        self.network.aliases = find_aliases(self.model)
        domains = self.initial_domains = list(self.initial_domains)
        for place, leader in self.network.aliases.items():
            if domains[leader - 1].intervals != domains[place - 1].intervals:
                domains[leader - 1] &= domains[place - 1]

    def _post_directly(self, sharing: bool) -> list[int]:
        """Post the commonest constraints, and return the numbers of the rest."""
        direct = Direct(self.network, self.model.variables, sharing)
        return direct.require_all(self.model.constraints, self.budget.check)

    def _require_plain(self, condition: Condition) -> None:
        if not (is_table(condition) and self._try_tabulating(condition)):
            self._conditions.require(condition)

    def _require(self, condition: Condition) -> None:
        if is_piecewise(condition) or not self._try_tabulating(condition):
            self._conditions.require(condition)

    def _try_tabulating(self, condition: Condition) -> bool:
        variables = variables_of(condition, at_most=3)
        if len(variables) == 1:
            return self._tabulator.try_unary(condition, variables[0])
        if (
            len(set(map(self.network.place, variables))) != 2
            or len(variables) != 2
            or _decomposes_well(condition)
        ):
            return False
        relation = self._tabulator.binary(condition, variables)
        if relation:
            x, y = map(self.network.place, variables)
            BinaryTable(self.engine.store, x, y, relation)
        return relation is not None


def _decomposes_well(condition: Condition) -> bool:
    """Clauses give search literals to branch on, and disequations sleep until a side is fixed."""
    match condition:
        case Logic() | Comparison("!=", Arithmetic("abs"), int()):
            return not is_table(condition)
    return False


class SeparableProblem(SearchProblem):
    """Each constraint stands alone, so that any can be switched off. Nothing is propagated."""

    def _post(self) -> bool:
        if not self._declare():
            return False
        self._post_each(self._post_directly(sharing=False), self._require_alone)
        return True

    def _require_alone(self, condition: Condition) -> None:
        self._conditions.forget()
        (self._require_plain if is_plain(condition) else self._require)(condition)
