"""From a model to its solutions."""

from math import prod
from typing import Literal

from csp_cli.kernel.atoms import AT_MOST
from csp_cli.lowering.network import index_of
from csp_cli.lowering.shapes import is_basic, is_plain
from csp_cli.model.budget import Budget, StopCause, Stopped
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import SolveResult, Statistics
from csp_cli.search.request import Posting, Request
from csp_cli.search.strategy import Strategy
from csp_cli.search.verification import objective_value, verify

# Solutions are checked until this many constraints have been evaluated, and after that only the
# ones whose number is a power of two.
_CHECKING_ALLOWANCE = 20_000
_MOST_COUNTED = 2**62


def solve_model(model: Model, request: Request, budget: Budget) -> SolveResult:
    if model.has_reals:
        from csp_cli.search.real_solving import RealSolver

        return RealSolver(model, request, budget).run()
    return Solver(model, request, budget).run()


class Solver:
    """One run of `solve` over integers."""

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        self._model = model
        self._request = request
        self._budget = budget
        self._posting = Posting(model, request, budget)
        self._problem = self._posting.problem
        self._needs_no_search = False
        self._strategy: Strategy | None = None
        self._solutions: list[Solution] = []
        self._reported = 0
        self._multiplier = 1
        self._best: list[int] | None = None
        self._optimal = False
        self._exhausted = False

    def run(self) -> SolveResult:
        stopped_by = None
        try:
            self._search()
        except Stopped as stop:
            stopped_by = stop.cause
        if self._best is not None and not self._reported:
            self._report(self._best)
        return self._result(stopped_by)

    def _search(self) -> None:
        self._needs_no_search = self._is_decided_by_propagation()
        if not (self._posting.post() and self._problem.post_objective()):
            self._exhausted = True
            return
        if self._needs_no_search:
            self._report(self._problem.assignment())
            return
        self._budget.enter("searching", self._figures)
        strategy = self._strategy = self._plan()
        if self._posting.maintained:
            strategy.tree.maintain = self._posting.maintained.run
        if not strategy.find_first():
            self._exhausted = True
            return
        if self._model.objective:
            self._optimise(strategy)
            if self._request.limit == 1:
                return
            strategy.find_first()
        self._enumerate(strategy)

    def _is_decided_by_propagation(self) -> bool:
        """Once basic constraints are arc consistent, the minima of the domains are a solution."""
        request = self._request
        if (
            self._model.objective
            or request.limit != 1
            or request.value_order not in ("auto", "min")
        ):
            return False
        conditions = (constraint.condition for constraint in self._model.constraints)
        return all(is_plain(each) and is_basic(each) for each in conditions)

    def _plan(self) -> Strategy:
        problem, request = self._problem, self._request
        engine = problem.engine
        declared = [index_of(variable) for variable in self._model.variables]
        shown = {index_of(each) for name in self._model.shown for each in name.variables}
        # Helpers are functions of the declared variables, so branching on them repeats nothing.
        by_weight = request.var_order in ("auto", "wdeg")
        helpers = [x for x in problem.helpers() if engine.store.size(x) > 1]
        if request.limit == 1 or len(shown) == len(declared):
            urgent, rest = (declared + helpers, []) if by_weight else (declared, helpers)
        else:
            urgent, rest = sorted(shown), [x for x in declared if x not in shown] + helpers
        if request.count_only:
            # A variable that nothing constrains multiplies the count, and needs no search.
            degrees, goals = engine.degrees(), {goal.variable for goal in problem.goals}
            free = {x for x in shown if not degrees[x] and x not in goals}
            self._multiplier = prod([engine.store.size(x) for x in free])
            urgent = [x for x in urgent if x not in free]
        return Strategy(engine, urgent, rest, request.var_order, request.value_order, request.seed)

    def _optimise(self, strategy: Strategy) -> None:
        """From a first solution, settle each goal in turn, and hold it there at the root."""
        engine, goals = self._problem.engine, self._problem.goals
        self._best = self._problem.assignment()
        reached = [engine.store.bounds(goal.variable)[0] for goal in goals]
        strategy.tree.follow_this_solution()
        for rank, goal in enumerate(goals):
            strategy.tree.aim(goal.variable, goal.better_when_high)
            for _ in strategy.improvements(goal.variable, reached[rank]):
                self._best = self._problem.assignment()
                reached = [engine.store.bounds(each.variable)[0] for each in goals]
            engine.assume((goal.variable, AT_MOST, reached[rank]))
        strategy.tree.ceiling = reached[-1]
        self._optimal = True

    def _enumerate(self, strategy: Strategy) -> None:
        """Report the solution that the tree is at, and those after it."""
        tree, limit = strategy.tree, self._request.limit
        self._report(self._problem.assignment())
        if self._request.count_only:
            wanted = _MOST_COUNTED if limit is None else -(-limit // self._multiplier) - 1
            tree.count(min(wanted, _MOST_COUNTED))
        else:
            while self._reported != limit and tree.advance():
                self._report(self._problem.assignment())
                self._budget.check()
        self._exhausted = tree.exhausted

    def _report(self, assignment: list[int]) -> None:
        number = self._reported + 1
        cost = len(self._model.constraints) + len(assignment)
        if number * cost <= _CHECKING_ALLOWANCE or number.bit_count() == 1:
            verify(self._model, assignment)
        self._reported = number
        if not self._request.count_only:
            (self._request.on_solution or self._solutions.append)(self._model.solution(assignment))

    def _found(self) -> int:
        counted = self._strategy.tree.counted if self._strategy else 0
        found = (self._reported + counted) * self._multiplier
        return min(found, self._request.limit or found)

    def _effort(self) -> Statistics:
        strategy = self._strategy
        return {
            "nodes": strategy.tree.nodes if strategy else 0,
            "failures": strategy.tree.failures if strategy else 0,
            "restarts": strategy.restarts if strategy else 0,
        }

    def _figures(self) -> dict[str, object]:
        figures: dict[str, object] = dict(self._effort())
        if self._model.objective and self._best is not None:
            figures["best"] = objective_value(self._model.objective, self._best)
        if self._reported:
            figures["solutions"] = self._found()
        return figures

    def _result(self, stopped_by: StopCause | None) -> SolveResult:
        status: Literal["sat", "optimal", "unsat", "unknown"]
        if self._reported:
            status = "optimal" if self._optimal else "sat"
        else:
            status = "unknown" if stopped_by else "unsat"
        objective = None
        if self._model.objective and self._best is not None:
            objective = objective_value(self._model.objective, self._best)
        stats = self._effort() | self._posting.statistics()
        if self._needs_no_search:
            stats["method"] = "node and arc consistency alone, as the constraints are basic"
        stats["seconds"] = round(self._budget.seconds, 6)
        return SolveResult(
            status, self._found(), self._solutions, objective, self._exhausted, stats, stopped_by
        )
