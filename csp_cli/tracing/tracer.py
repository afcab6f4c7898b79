"""Traces filtering at a level, and then a depth-first search that maintains that level."""

from collections.abc import Callable
from typing import Literal

from csp_cli.base.budget import Budget, Stopped
from csp_cli.consistency.pipeline import Pipeline
from csp_cli.kernel.state import atoms
from csp_cli.lowering.problem import index_of
from csp_cli.model.events import Event, TraceResult
from csp_cli.model.model import Model, Solution
from csp_cli.model.traversal import variables_of
from csp_cli.search.engines.depth_first import DepthFirst
from csp_cli.search.engines.interface import NO_LIMIT
from csp_cli.search.engines.restarting import RestartingSearch
from csp_cli.search.plan import Plan
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model
from csp_cli.search.verification import objective_value, verify
from csp_cli.tracing.narrator import Narrator, TraceFull
from csp_cli.tracing.polygon import cuts


class Tracer:
    """One run of `trace`. It stops at `limit` solutions, or with an objective, at the optimum."""

    def __init__(
        self,
        model: Model,
        level: str,
        limit: int | None,
        emit: Callable[[Event], None],
        most_events: int,
        budget: Budget,
    ) -> None:
        self._model, self._level, self._limit, self._budget = model, level, limit, budget
        self._emit = emit
        self._kept = level  # what is maintained, as messages name it
        self._pipeline = Pipeline(model, level, None, budget)
        self._narrator = Narrator(self._pipeline.problem, emit, most_events)
        self._found = 0
        self._is_attained = True
        # The size of the log when each open decision was made.
        self._log_sizes: list[int] = []

    def run(self) -> TraceResult:
        status: Literal["sat", "optimal", "unsat", "unknown"] = "unknown"
        is_cut, stopped_by = False, None
        try:
            if self._filter():
                (self._solve_reals if self._model.has_reals else self._search)()
            status = "optimal" if self._model.objective and self._is_attained else "sat"
            status = status if self._found else "unsat"
        except TraceFull:
            is_cut = True
            self._emit(
                Event(
                    "cut",
                    f"the trace is cut at {self._narrator.count:,} events",
                    self._narrator.depth,
                )
            )
        except Stopped as stop:
            stopped_by = stop.cause
        status = "sat" if status == "unknown" and self._found else status
        return TraceResult(status, self._narrator.count, self._found, is_cut, stopped_by)

    def _filter(self) -> bool:
        narrator, problem = self._narrator, self._pipeline.problem
        for event in cuts(self._model):
            narrator.tell(event)
        self._watch(self._pipeline)
        consistent = self._pipeline.start()
        narrator.read_log()
        if not consistent:
            self._fail_at_root()
            return False
        for x in self._model.variables:
            if x.real and (left := problem.ranges[x.index]) != x.real:
                text = f"{left.min} ≤ {x.label} ≤ {left.max}: as far as {self._level} narrows it"
                narrator.tell(Event("narrow", text, 0, x, left))
        narrator.tell(Event("filtered", f"{self._level} removes nothing more"))
        return True

    def _fail_at_root(self) -> None:
        is_empty = any(
            x.real.min > x.real.max if x.real else not x.domain for x in self._model.variables
        )
        self._narrator.fail("a domain is empty" if is_empty else f"{self._kept} leaves no solution")

    def _watch(self, pipeline: Pipeline) -> None:
        problem = pipeline.problem
        problem.keeps_log = True
        pipeline.on_stage = lambda name: self._narrator.stages.append(
            (problem.engine.log_size, name)
        )

    def _solve_reals(self) -> None:
        result = solve_model(self._model, Request(self._limit or 1), self._budget)
        self._is_attained = result.bound is None
        for solution in result.solutions:
            self._report(solution)
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        if not result.found:
            self._narrator.tell(Event("fail", "the constraints together have no solution"))

    def _search(self) -> None:
        narrator, pipeline = self._narrator, self._pipeline
        if pipeline.base == "nc":
            # `nc` posts only unary constraints, and search needs them all, so `ac` is added.
            pipeline = self._pipeline = Pipeline(self._model, self._level, None, self._budget, "ac")
            self._kept = "ac" if self._level == "nc" else f"{self._level} with ac"
            narrator.continue_in(pipeline.problem)
            self._watch(pipeline)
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
        self._budget.enter("searching", lambda: {"events": narrator.count})
        if problem.goals:
            self._optimise(tree)
            return
        tree.start()
        while self._found != self._limit and tree.advance():
            self._report_assignment()

    def _optimise(self, tree: DepthFirst) -> None:
        problem, narrator = self._pipeline.problem, self._narrator
        engine, best = problem.engine, dict[int, int]()
        for rank, goal in enumerate(problem.goals):
            tree.aim(goal.variable, goal.better_when_high)
            tree.ceiling = best[goal.variable] - 1 if rank else NO_LIMIT
            tree.start()
            while tree.advance():
                self._report_assignment()
                best = {
                    each.variable: engine.store.bounds(each.variable)[0] for each in problem.goals
                }
                tree.ceiling = best[goal.variable] - 1
            tree.leave()
            if not best or goal is problem.goals[-1]:
                return
            narrator.depth, narrator.read_to = 0, 0
            self._log_sizes.clear()
            narrator.tell(Event("restart", "search starts again, for the objective's next term"))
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
                if self._found and self._model.objective
                else f"{self._kept} leaves no solution here"
            )

    def _report_assignment(self) -> None:
        assignment = self._pipeline.problem.assignment()
        verify(self._model, assignment)
        objective = self._model.objective
        value = objective_value(objective, assignment) if objective else None
        terms = value if isinstance(value, tuple) else (value,)
        worth = f", with objective {', '.join(map(str, terms))}" if objective else ""
        self._report(self._model.solution(assignment), worth)

    def _report(self, solution: Solution, worth: str = "") -> None:
        self._narrator.tell(
            Event("solution", f"solution {self._found + 1}{worth}", solution=solution)
        )
        self._found += 1
