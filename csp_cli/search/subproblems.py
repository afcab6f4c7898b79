"""Counting and listing the solutions of one subproblem after another, a slice of time each."""

from collections import Counter
from collections.abc import Iterator
from time import monotonic
from typing import NamedTuple

from csp_cli.kernel.atoms import AT_MOST, negated
from csp_cli.model.budget import Budget
from csp_cli.model.model import Model, Solution
from csp_cli.model.subproblem import Step, Subproblem
from csp_cli.search.depth_first import DepthFirst
from csp_cli.search.plan import NO_LIMIT
from csp_cli.search.request import Request
from csp_cli.search.solving import Solver

# The clock is read after so many failures, or so many solutions.
_LEAVES_BETWEEN_LOOKS = 500
_LEAVES_OF_A_TRIAL = 2000
# A slice ends once its solutions hold this many values, so that memory stays bounded.
_MOST_VALUES = 50_000


class Slice(NamedTuple):
    """What was found, and the `rest` of the subproblem if it was not finished."""

    found: int
    solutions: list[Solution]
    rest: Subproblem | None
    effort: Counter[str]


class SubproblemSolver(Solver):
    """For a model with no objective. Paths name only shown variables: their places are the same in
    every process, and no two subproblems can then hold solutions that look alike."""

    branches_on_helpers = False

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        super().__init__(model, request._replace(limit=None), budget)
        self._tree = self._open_tree().tree if self._posting.post() else None
        self._most_solutions = max(_MOST_VALUES // (len(model.variables) + 1), 1)

    def divide(self, parts: int) -> list[Subproblem]:
        """The whole problem, in about so many parts, without those that propagation refutes."""
        if (tree := self._tree) is None:
            return []
        # A short trial teaches the search which variables matter. Its count is not used.
        tree.resume([])
        tree.count(tree.counted + _LEAVES_OF_A_TRIAL, _LEAVES_OF_A_TRIAL)
        tree.leave()
        return list(self._halves(tree, (), (parts - 1).bit_length()))

    def explore(self, subproblem: Subproblem, wanted: int | None, seconds: float) -> Slice:
        assert self._tree is not None, "a problem that fails at the root has no subproblem"
        tree, leaves, end = self._tree, _LEAVES_BETWEEN_LOOKS, monotonic() + seconds
        most = NO_LIMIT if wanted is None else min(-(-wanted // self._multiplier), NO_LIMIT)
        if not self._request.count_only:
            most = min(most, self._most_solutions)
        effort, before = self._effort_so_far(tree), self._reported + tree.counted
        self._solutions, path = [], subproblem.path
        tree.resume([(taken, other is not None) for taken, other in path])
        found = 0
        while True:
            if found and self._request.count_only:
                tree.count(tree.counted + min(most - found, leaves), leaves)
            elif tree.advance(leaves):
                self._report(self._problem.assignment())
            found = self._reported + tree.counted - before
            self._budget.check()
            if tree.exhausted or found >= most or monotonic() > end:
                left = _path_left(tree)
                # Time is no reason to stop until something has been done.
                if left != path:
                    break
        rest = None if left is None else Subproblem(left, subproblem.share)
        effort = self._effort_so_far(tree) - effort
        return Slice(found * self._multiplier, self._solutions, rest, effort)

    def _effort_so_far(self, tree: DepthFirst) -> Counter[str]:
        propagations = self._problem.engine.propagations + self._problem.engine.notices
        return Counter(nodes=tree.nodes, failures=tree.failures, propagations=propagations)

    def _halves(self, tree: DepthFirst, path: tuple[Step, ...], depth: int) -> Iterator[Subproblem]:
        engine = self._problem.engine
        x = tree.favourite()
        if x is None or not depth:
            yield Subproblem(path, 0.5 ** len(path))
            return
        lower = x, AT_MOST, sum(engine.store.bounds(x)) // 2
        for half in (lower, negated(lower)):
            self._budget.check()
            engine.push()
            if engine.assume(half):
                yield from self._halves(tree, (*path, Step(half)), depth - 1)
            engine.pop()


def _path_left(tree: DepthFirst) -> tuple[Step, ...] | None:
    """What a paused tree has yet to search."""
    steps, is_tip_done = tree.path()
    path = [Step(atom, negated(atom) if is_open else None) for atom, is_open in steps]
    if not is_tip_done:
        return tuple(path)
    while path:
        if other := path.pop().other:
            return (*path, Step(other))
    return None
