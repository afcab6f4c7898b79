"""From a model to its solutions."""

from collections import Counter
from math import prod

from csp_cli.base.budget import Budget, StopCause
from csp_cli.base.errors import ModelError
from csp_cli.kernel.state.atoms import AT_MOST
from csp_cli.lowering.shapes import is_basic, is_plain
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult, Statistics, solve_status
from csp_cli.search.descent import improvements
from csp_cli.search.engines.portfolio import Portfolio
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import NO_LIMIT, Plan, SearchEngine
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request
from csp_cli.search.solve_run import SolveRun
from csp_cli.search.verification import verify

# Solutions are checked until this many constraints have been evaluated, and after that only the
# ones whose number is a power of two.
_CHECKING_ALLOWANCE = 20_000
_MOST_COUNTED = 2**62
_STEPS_OF_A_SCRIPT = 1000


def solve_model(model: Model, request: Request, budget: Budget) -> SolveResult:
    if model.has_reals:
        from csp_cli.search.real_solving import RealSolver

        return RealSolver(model, request, budget).run()
    return Solver(model, request, budget).run()


class Solver(SolveRun):
    """One run of `solve` over integers."""

    branches_on_helpers = True

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        super().__init__(model, request, budget)
        self._posting = Posting(model, request, budget)
        self._problem = self._posting.problem
        self._needs_no_search = False
        self._strategy: RestartingSearch | None = None
        self._seeker: SearchEngine | None = None
        self._learners: list[SearchEngine] = []
        # The goals that are settled, each at its optimum.
        self._held: list[tuple[int, int, int]] = []
        if request.search == "learn" and request.maintain:
            raise ModelError("a level cannot be maintained while learning", hint="use --search dfs")
        self._reported = 0
        self._unconstrained: set[int] = set()
        self._multiplier = 1
        self._best: list[int] | None = None
        self._optimal = False

    def _report_best(self) -> None:
        if self._best is not None and not self._reported:
            self._report(self._best)

    def _search(self) -> None:
        with self._budget.building():
            self._needs_no_search = self._is_decided_by_propagation()
        if not (self._posting.post() and self._problem.post_objective()):
            self._exhausted = True
            return
        if self._needs_no_search:
            self._report(self._problem.assignment())
            return
        strategy = self._open_tree()
        seeker = self._seeker = self._make_seeker(strategy)
        if not seeker.seek(NO_LIMIT, True, NO_LIMIT):
            self._exhausted = True
            return
        values = seeker.values()
        if self._model.objective:
            values = self._optimise(strategy, values)
        if self._request.limit == 1:
            self._report(self._problem.assignment(values))
            return
        # Only plain search lists solutions, as it needs no memory of those that it has passed.
        if self._model.objective or getattr(seeker, "current", seeker) is not strategy:
            strategy.follow(values)
            strategy.find_first()
        self._enumerate(strategy)

    def _open_tree(self) -> RestartingSearch:
        self._budget.enter("searching", self._figures)
        with self._budget.building():
            self._problem.engine.drop_retired()
            self._plan = self._make_plan()
            strategy = self._strategy = RestartingSearch(self._problem.engine, self._plan)
        if self._posting.maintained:
            strategy.tree.maintain = self._posting.maintained.run
        return strategy

    def _make_seeker(self, strategy: RestartingSearch) -> SearchEngine:
        request = self._request
        if request.search == "learn":
            return self._make_learner()
        has_own_order = (request.var_order, request.value_order) != ("auto", "auto")
        is_counting = request.count_only and not self._model.objective
        if request.search == "dfs" or request.maintain or has_own_order or is_counting:
            return strategy
        return Portfolio(strategy, self._make_learner)

    def _make_learner(self) -> SearchEngine:
        from csp_cli.search.learners import learner_for

        plan = self._plan._replace(
            urgent=[*self._plan.urgent, *self._plan.rest, *self._unconstrained], rest=()
        )
        self._learners.append(learner_for(lambda: self._posting.again().engine, plan, self._held))
        self._budget.enter("searching", self._figures)
        return self._learners[-1]

    def _is_decided_by_propagation(self) -> bool:
        """Once basic constraints are arc consistent, the minima of the domains are a solution."""
        request = self._request
        if (
            self._model.objective
            or self._model.search
            or request.limit != 1
            or request.value_order not in ("auto", "min")
        ):
            return False
        conditions = (constraint.condition for constraint in self._model.constraints)
        return all(is_plain(each) and is_basic(each) for each in conditions)

    def _make_plan(self) -> Plan:
        problem, request = self._problem, self._request
        engine, place = problem.engine, problem.place
        declared = sorted(set(map(place, self._model.variables)))
        shown = {place(each) for name in self._model.shown for each in name.variables}
        # Helpers are functions of the declared variables, so branching on them repeats nothing.
        by_weight = self.branches_on_helpers and request.var_order in ("auto", "wdeg")
        helpers = sorted({x for x in problem.helpers() if engine.store.size(x) > 1} - {*declared})
        if request.limit == 1 or len(shown) == len(declared):
            urgent, rest = (declared + helpers, []) if by_weight else (declared, helpers)
        else:
            urgent, rest = sorted(shown), [x for x in declared if x not in shown] + helpers
        if request.count_only:
            # A variable that nothing constrains multiplies the count, and needs no search.
            degrees, goals = engine.degrees(), {goal.variable for goal in problem.goals}
            self._unconstrained = {x for x in shown if not degrees[x] and x not in goals}
            self._multiplier = prod([engine.store.size(x) for x in self._unconstrained])
            urgent = [x for x in urgent if x not in self._unconstrained]
        allowed = set(urgent)
        script = [
            ([x for x in map(place, variables) if x in allowed], which, how)
            for variables, which, how in (self._model.search if request.var_order == "auto" else ())
        ]
        orders = request.var_order, request.value_order, request.seed
        return Plan(urgent, rest, *orders, [each for each in script if each[0]], request.free)

    def _optimise(self, strategy: RestartingSearch, values: list[int]) -> list[int]:
        """From a first solution, settle each goal in turn, and hold it there at the root."""
        assert self._seeker
        engine = self._problem.engine
        self._improve_to(values)
        # A script is meant to be followed step by step, but not through a billion values.
        patience = _STEPS_OF_A_SCRIPT if self._plan.script and self._seeker is strategy else 0
        for goal in self._problem.goals:
            x = goal.variable
            if self._held:
                # What was learned rests on a ceiling that no longer holds.
                self._seeker = self._make_seeker(strategy)
            self._seeker.aim(goal)
            self._seeker.follow(values)
            for better in improvements(self._seeker, x, values, goal.least, patience):
                self._improve_to(values := better)
            strategy.leave()
            self._held.append((x, AT_MOST, values[x]))
            engine.assume(self._held[-1])
        self._optimal = True
        return values

    def _improve_to(self, values: list[int]) -> None:
        self._best = self._problem.assignment(values)
        if self._request.on_improvement:
            verify(self._model, self._best)
            self._request.on_improvement(self._model.solution(self._best))

    def _enumerate(self, strategy: RestartingSearch) -> None:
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
            self._hand_over(self._model.solution(assignment))

    def _found(self) -> int:
        counted = self._strategy.tree.counted if self._strategy else 0
        found = (self._reported + counted) * self._multiplier
        return min(found, self._request.limit or found)

    def _effort(self) -> Statistics:
        effort = Counter(nodes=0, failures=0, restarts=0)
        for each in [self._strategy, *self._learners] if self._strategy else ():
            effort.update(each.effort())
        return dict(effort)

    def _figures(self) -> dict[str, object]:
        figures: dict[str, object] = dict(self._effort())
        if (best := self._objective_at(self._best)) is not None:
            figures["best"] = best
        if self._reported:
            figures["solutions"] = self._found()
        return figures

    def _result(self, stopped_by: StopCause | None) -> SolveResult:
        status = solve_status(self._reported, self._optimal, stopped_by)
        objective = self._objective_at(self._best)
        stats = self._posting.statistics() | self._effort()
        if self._needs_no_search:
            stats["method"] = "node and arc consistency alone, as the constraints are basic"
        stats["seconds"] = round(self._budget.seconds, 6)
        return SolveResult(
            status, self._found(), self._solutions, objective, self._exhausted, stats, stopped_by
        )
