"""Traces filtering at a level, and then a depth-first search that maintains that level."""

from csp_cli.base.budget import Budget, Stopped
from csp_cli.consistency.pipeline import Pipeline
from csp_cli.kernel.state import atoms
from csp_cli.lowering.problem import index_of
from csp_cli.model.events import Event
from csp_cli.model.model import Model
from csp_cli.model.results import SolveStatus
from csp_cli.model.traversal import variables_of
from csp_cli.search.engines.depth_first import DepthFirst
from csp_cli.search.engines.interface import NO_LIMIT
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import Plan
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model
from csp_cli.tracing.narrator import Narrator
from csp_cli.tracing.polygon import cuts
from csp_cli.tracing.transcript import Transcript


class Tracer:
    """One run of `trace`. It stops at `limit` solutions, or with an objective, at the optimum."""

    def __init__(
        self, model: Model, request: Request, transcript: Transcript, budget: Budget
    ) -> None:
        self._model, self._transcript, self._budget = model, transcript, budget
        self._level = self._kept = request.level or "gac"  # `_kept` is what messages name
        self._limit, self._algorithm = request.limit, request.algorithm
        self._pipeline = Pipeline(model, self._level, self._algorithm, budget)
        self._narrator = Narrator(self._pipeline, transcript)
        self._is_attained = True
        # The size of the log when each open decision was made.
        self._log_sizes: list[int] = []

    def run(self) -> SolveStatus:
        if self._filter():
            (self._solve_reals if self._model.has_reals else self._search)()
        if not self._transcript.found:
            return "unsat"
        return "optimal" if self._model.objective and self._is_attained else "sat"

    def _filter(self) -> bool:
        narrator, problem = self._narrator, self._pipeline.problem
        for event in cuts(self._model):
            self._transcript.tell(event)
        consistent = self._pipeline.start()
        narrator.read_log()
        if not consistent:
            self._fail_at_root()
            return False
        for x in self._model.variables:
            if x.real and (left := problem.ranges[x.index]) != x.real:
                text = f"{left.min} ≤ {x.label} ≤ {left.max}: as far as {self._level} narrows it"
                self._transcript.tell(Event("narrow", text, 0, x, left))
        self._transcript.tell(Event("filtered", f"{self._level} removes nothing more"))
        return True

    def _fail_at_root(self) -> None:
        is_empty = any(
            x.real.min > x.real.max if x.real else not x.domain for x in self._model.variables
        )
        self._narrator.fail("a domain is empty" if is_empty else f"{self._kept} leaves no solution")

    def _solve_reals(self) -> None:
        result = solve_model(self._model, Request(self._limit or 1), self._budget)
        self._is_attained = result.bound is None
        for solution in result.solutions:
            self._transcript.tell_solution(solution)
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        if not result.found:
            self._transcript.tell(Event("fail", "the constraints together have no solution"))

    def _search(self) -> None:
        narrator, pipeline = self._narrator, self._pipeline
        if pipeline.base == "nc":
            # `nc` posts only unary constraints, and search needs them all, so `ac` is added.
            pipeline = Pipeline(self._model, self._level, self._algorithm, self._budget, "ac")
            self._kept = "ac" if self._level == "nc" else f"{self._level} with ac"
            narrator = self._narrator = Narrator(pipeline, self._transcript)
            self._pipeline = pipeline
            consistent = pipeline.start()
        else:
            consistent = True
        problem = pipeline.problem
        narrator.read_log()
        if not consistent:
            self._fail_at_root()
            return
        consistent = problem.post_objective()
        narrator.read_log()
        if not consistent:
            narrator.fail("no solution gives the objective a value")
            return
        terms = [term for each in self._model.shown for term in (*each.variables, *each.terms)]
        shown = sorted({index_of(x) for term in terms for x in variables_of(term)})
        rest = sorted(set(range(1, len(self._model.variables) + 1)) - set(shown))
        plan = Plan(shown + rest) if problem.goals else Plan(shown, rest)
        tree = RestartingSearch(problem.engine, plan._replace(var_order="first-fail")).tree
        tree.maintain, tree.observer = pipeline.run, self._observe
        self._budget.enter("searching", lambda: {"events": self._transcript.count})
        if problem.goals:
            self._optimise(tree)
            return
        tree.start()
        while self._transcript.found != self._limit and tree.advance():
            self._transcript.tell_assignment(problem.assignment())

    def _optimise(self, tree: DepthFirst) -> None:
        problem, narrator = self._pipeline.problem, self._narrator
        engine, best = problem.engine, dict[int, int]()
        for rank, goal in enumerate(problem.goals):
            tree.aim(goal.variable, goal.better_when_high)
            tree.ceiling = best[goal.variable] - 1 if rank else NO_LIMIT
            tree.start()
            while tree.advance():
                self._transcript.tell_assignment(problem.assignment())
                best = {
                    each.variable: engine.store.bounds(each.variable)[0] for each in problem.goals
                }
                tree.ceiling = best[goal.variable] - 1
            tree.leave()
            if not best or goal is problem.goals[-1]:
                return
            self._transcript.depth = narrator.read_to = 0
            self._log_sizes.clear()
            self._transcript.tell(
                Event("restart", "search starts again, for the objective's next term")
            )
            engine.assume((goal.variable, atoms.AT_MOST, best[goal.variable]))

    def _observe(self, literal: atoms.Literal, is_decision: bool, consistent: bool) -> None:
        narrator, depth = self._narrator, self._pipeline.problem.engine.depth - 1
        if is_decision and depth:
            self._log_sizes.append(narrator.read_to)
        elif not is_decision:
            narrator.read_to = self._log_sizes[depth]
            del self._log_sizes[depth:]
        if depth or not is_decision:
            narrator.branch(literal, is_decision, depth)
        narrator.read_log()
        if not consistent:
            narrator.fail(
                "nothing here is better than the best so far"
                if self._transcript.found and self._model.objective
                else f"{self._kept} leaves no solution here"
            )
