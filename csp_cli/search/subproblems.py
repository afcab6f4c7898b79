"""Counting and listing the solutions of one subproblem after another, a slice of time each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from time import monotonic

from csp_cli.base.budget import Budget
from csp_cli.kernel.state.atoms import AT_MOST, negated
from csp_cli.model.model import Model
from csp_cli.model.subproblem import Slice, Step, Subproblem
from csp_cli.search.engines.depth_first import DepthFirst
from csp_cli.search.engines.interface import NO_LIMIT
from csp_cli.search.listing import Listing
from csp_cli.search.request import Request
from csp_cli.search.spaces.integers import IntegerSpace

# The clock is read after so many failures, or so many solutions.
_LEAVES_BETWEEN_LOOKS = 500
_LEAVES_OF_A_TRIAL = 2000
# A slice ends once its solutions hold this many values, so that memory stays bounded.
_MOST_VALUES = 50_000


class SubproblemSolver:
    """For a model with no objective. Paths name only shown variables: their places are the same in
    every process, and no two subproblems can then hold solutions that look alike."""

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        self._request, self._budget = request._replace(limit=None), budget
        space = IntegerSpace(model, self._request, budget)
        search = space.whole(prefers_declared=True) if space.open(may_split=False) else None
        budget.enter("searching", space.figures)
        self._problem, self._listing = space.problem, Listing(model, self._request)
        self._tree = search.tree if search else None
        self._multiplier = search.multiplier if search else 1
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

    def explore(self, parts: Sequence[Subproblem], wanted: int | None, seconds: float) -> Slice:
        """Search them in turn, until the time is up or enough is found."""
        assert self._tree is not None, "a problem that fails at the root has no subproblem"
        most = NO_LIMIT if wanted is None else min(-(-wanted // self._multiplier), NO_LIMIT)
        if not self._request.count_only:
            most = min(most, self._most_solutions)
        effort, end = self._effort_so_far(self._tree), monotonic() + seconds
        listing = self._listing
        listing.solutions, listing.first, rest, found = [], None, list(parts), 0
        while rest:
            more, left = self._explore_path(self._tree, rest[0].path, most - found, end)
            found += more
            rest[:1] = [] if left is None else [rest[0]._replace(path=left)]
            if found >= most or monotonic() > end:
                break
        effort = self._effort_so_far(self._tree) - effort
        ends = [each or () for each in (listing.first, listing.last)]
        return Slice(found * self._multiplier, listing.solutions, rest, effort, ends)

    def _explore_path(
        self, tree: DepthFirst, path: tuple[Step, ...], most: int, end: float
    ) -> tuple[int, tuple[Step, ...] | None]:
        """How many solutions were found, and what is left to search."""
        leaves, before, found = _LEAVES_BETWEEN_LOOKS, self._listing.found + tree.counted, 0
        tree.resume([(taken, other is not None) for taken, other in path])
        while True:
            if found and self._request.count_only:
                tree.count(tree.counted + min(most - found, leaves), leaves)
            elif tree.advance(leaves):
                self._listing.add(self._problem.assignment())
            found = self._listing.found + tree.counted - before
            self._budget.check()
            if tree.exhausted or found >= most or monotonic() > end:
                left = _path_left(tree)
                # Time is no reason to stop until something has been done.
                if left != path:
                    return found, left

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
