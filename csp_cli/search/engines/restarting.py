"""Depth-first search as a SearchEngine: when to restart, and when to go on in place."""

from collections import Counter
from collections.abc import Sequence

from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_MOST, Literal
from csp_cli.kernel.state.random_generator import RandomGenerator
from csp_cli.search.branching.annotation import AnnotationBrancher
from csp_cli.search.branching.variable_selector import VariableSelector
from csp_cli.search.engines.cutoffs import cutoffs_for
from csp_cli.search.engines.depth_first import DepthFirst
from csp_cli.search.engines.interface import NO_LIMIT, Outcome
from csp_cli.search.plan import Plan


class RestartingSearch:
    """It searches below the level at which it takes the turn, which must be at a fixed point.

    It does not restart under assumptions. From a solution, `tree.advance` goes on without restarts,
    and so meets each of the others once.
    """

    def __init__(self, engine: Engine, plan: Plan) -> None:
        random = RandomGenerator(plan.seed)
        order = "wdeg" if plan.var_order == "auto" else plan.var_order
        if plan.annotation and all(choice != "dom_w_deg" for _, choice, _ in plan.annotation):
            order = "first-fail"  # Weights cost time at every failure, and would hardly be used.
        self._engine = engine
        self._selector = VariableSelector(engine, plan.urgent, list(plan.rest), order, random)
        if plan.seed and plan.var_order != "input":
            self._selector.perturb()
        self._cutoffs = cutoffs_for(plan)
        self._restart_at = self._cutoff = next(self._cutoffs)
        self._varies_values = plan.value_order == "auto"
        brancher = None
        if plan.annotation:
            brancher = AnnotationBrancher(engine, plan.annotation, self._selector, random)
        self.tree = DepthFirst(engine, self._selector, plan.value_order, random, brancher)
        self._assumed: list[Literal] | None = None  # by the tree that is under way, if one is
        self._goal = 0
        self._restarts = 0

    def aim(self, goal: Goal) -> None:
        self._goal, self._assumed = goal.variable, None
        self.tree.aim(goal.variable, goal.better_when_high)

    def find_first(self) -> bool:
        """Start again, with no ceiling."""
        self._assumed = None
        return self.solve(NO_LIMIT, (), NO_LIMIT) is Outcome.FOUND

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        tree, engine = self.tree, self._engine
        has_turn = engine.search is self
        if not has_turn:
            engine.give_turn(self)
            tree.take_store()
        if engine.is_refuted:
            return Outcome.REFUTED
        tree.ceiling = ceiling
        if self._still_assumed(ceiling) != list(assumptions):
            tree.start(assumptions)
        elif not has_turn:
            tree.replay()
        self._assumed = list(assumptions)
        tree.deadline = min(engine.store.work() + work, NO_LIMIT)
        try:
            return self._advance(restarts=not assumptions)
        finally:
            tree.deadline = NO_LIMIT

    def suspend(self) -> None:
        self.tree.release_store()
        if self._assumed or not self.tree.keeps_path:
            self._assumed = None

    def follow(self, values: list[int]) -> None:
        self.tree.follow(values)

    def effort(self) -> Counter[str]:
        return Counter(nodes=self.tree.nodes, failures=self.tree.failures, restarts=self._restarts)

    def _still_assumed(self, ceiling: int) -> list[Literal] | None:
        """Without the bounds on the goal that the ceiling now implies."""
        if self._assumed is None:
            return None
        bound = self._goal, AT_MOST
        return [each for each in self._assumed if each[:2] != bound or each[2] < ceiling]

    def _advance(self, restarts: bool) -> Outcome:
        tree = self.tree
        while not tree.advance(self._restart_at - tree.failures if restarts else NO_LIMIT):
            if tree.exhausted:
                self._assumed = None
                return Outcome.REFUTED
            if tree.failures < self._restart_at or not restarts:
                return Outcome.PAUSED
            self._restarts += 1
            self._cutoff = next(self._cutoffs)
            self._restart_at = min(tree.failures + self._cutoff, NO_LIMIT)
            self._selector.perturb()
            if self._varies_values:
                tree.at_random = self._restarts % 2 == 1
            tree.start()
        self._restart_at = min(tree.failures + self._cutoff, NO_LIMIT)
        return Outcome.FOUND
