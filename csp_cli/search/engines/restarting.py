"""Depth-first search as a SearchEngine: when to restart, and when to go on in place."""

from collections import Counter

from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST
from csp_cli.kernel.state.random_generator import RandomGenerator
from csp_cli.search.branching.annotation import AnnotationBrancher
from csp_cli.search.branching.variable_selector import VariableSelector
from csp_cli.search.engines.depth_first import DepthFirst
from csp_cli.search.plan import NO_LIMIT, Plan

_FIRST_CUTOFF = 100
_LONG_CUTOFF = 5000


class RestartingSearch:
    """A search over one engine, whose root is at a fixed point.

    Only the "auto" variable order restarts, and not under a script. When listing solutions it stops
    doing so at the first: the rest of that one tree then holds each of the others, once.
    """

    def __init__(self, engine: Engine, plan: Plan) -> None:
        random = RandomGenerator(plan.seed)
        automatic = plan.var_order == "auto"
        order = "wdeg" if automatic else plan.var_order
        if plan.script and all(choice != "dom_w_deg" for _, choice, _ in plan.script):
            order = "first-fail"  # Weights cost time at every failure, and would hardly be used.
        self._engine = engine
        self._chooser = VariableSelector(engine, plan.urgent, list(plan.rest), order, random)
        if plan.seed and plan.var_order != "input":
            self._chooser.perturb()
        self._cutoff = _FIRST_CUTOFF if automatic and not plan.script else NO_LIMIT
        self._restart_at = self._cutoff
        self._varies_values = plan.value_order == "auto"
        script = (
            AnnotationBrancher(engine, plan.script, self._chooser, random) if plan.script else None
        )
        self.tree = DepthFirst(engine, self._chooser, plan.value_order, random, script)
        self._is_under_way = False
        self._goal = 0
        self._restarts = 0

    def aim(self, goal: Goal) -> None:
        self._goal = goal.variable
        self.tree.aim(goal.variable, goal.better_when_high)
        self.leave()

    def leave(self) -> None:
        """Go back to the root."""
        self.tree.leave()
        self._is_under_way = False

    def find_first(self) -> bool:
        """Go to a solution, from which `tree.advance` reaches all the others."""
        self.leave()
        return bool(self.seek(NO_LIMIT, True, NO_LIMIT))

    def seek(self, ceiling: int, firm: bool, work: int) -> bool | None:
        tree = self.tree
        goes_on = self._is_under_way and firm and ceiling <= tree.ceiling
        tree.ceiling = ceiling
        if not goes_on:
            tree.start()
        self._is_under_way = True
        tree.deadline = min(self._engine.store.work() + work, NO_LIMIT)
        try:
            return self._advance(restarts=firm)
        finally:
            tree.deadline = NO_LIMIT

    def values(self) -> list[int]:
        self._restart_at = min(self.tree.failures + self._cutoff, NO_LIMIT)
        return self._engine.store.minima(0, len(self._engine.store))

    def follow(self, values: list[int]) -> None:
        self.tree.follow(values)

    def work(self) -> int:
        return self._engine.store.work()

    def effort(self) -> Counter[str]:
        return Counter(nodes=self.tree.nodes, failures=self.tree.failures, restarts=self._restarts)

    def _advance(self, restarts: bool) -> bool | None:
        tree = self.tree
        while not tree.advance(self._restart_at - tree.failures if restarts else NO_LIMIT):
            if tree.exhausted:
                self.leave()
                if not restarts:
                    self._engine.assume((self._goal, AT_LEAST, tree.ceiling + 1))
                return False
            if tree.failures < self._restart_at or not restarts:
                return None
            self._restarts += 1
            # Short runs escape bad luck; long ones double, so that a proof wastes little.
            self._cutoff += self._cutoff // 2 if self._cutoff < _LONG_CUTOFF else self._cutoff
            self._restart_at = tree.failures + self._cutoff
            self._chooser.perturb()
            if self._varies_values:
                tree.at_random = self._restarts % 2 == 1
            tree.start()
        return True
