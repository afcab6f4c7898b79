"""Which variable to branch on next.

The candidates are scanned in blocks, and a tournament tree is kept over the blocks' winners. Only
blocks with a changed variable are scanned again, so a choice stays cheap in a large model.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.domain import is_fixed
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.types import Var
from cython.cimports.libcpp.vector import vector

BLOCK = cython.declare(Int, 32)
GROWTH = cython.declare(cython.double, 1.01)


class VariableSelector:
    """The open variable with the lowest score; any of the `urgent` comes before any of the `rest`.

    Under "wdeg" the score is the domain's size over a weight that grows with each failure that
    the variable had a part in. Older failures count for less.
    """

    def __init__(
        self,
        engine: Engine,
        urgent: list[int],
        rest: list[int],
        order: str,
        random: RandomGenerator,
    ) -> None:
        self.store = engine.store
        self.random = random
        self.weighted = order == "wdeg"
        self.by_size = order in ("wdeg", "first-fail")
        self.by_minimum = order == "smallest"
        self.shuffled = order == "random"
        self.urgent = len(urgent)
        self.increment = 1.0
        self.candidates = vector[Var]()
        self.weights = vector[cython.double]()
        self.positions = vector[Int](len(engine.store), -1)  # by variable
        degrees = engine.degrees() if self.weighted else []
        for index in urgent + rest:
            self.positions[index] = length(self.candidates)
            self.candidates.push_back(self.store.var(index))
            self.weights.push_back(max(degrees[index], 0.5) if self.weighted else 1.0)
        self.leaves = 1
        while self.leaves * BLOCK < length(self.candidates):
            self.leaves *= 2
        # By node of the tree, whose root is 1: the best position below it, or -1, and its score.
        self.winners = vector[Int](2 * self.leaves, -1)
        self.scores = vector[cython.double](2 * self.leaves, 0.0)
        self.stale = vector[Int]()
        self.is_stale = vector[cython.bint](self.leaves, False)
        self.attach()
        if self.shuffled:
            self.perturb()

    def attach(self) -> None:
        """Become the one selector that the store tells of changes."""
        self.store.trail.touched.clear()
        for index in range(length(self.positions)):
            # With one block there is nothing to save by being told.
            self.store.var(index).touched = self.leaves == 1 or self.positions[index] < 0
        self._mark_all()

    def choose(self) -> Var:
        """NULL when all are fixed."""
        if self.leaves == 1:
            self._rescan(0)
        else:
            for x in self.store.trail.touched:
                x.touched = False
                self._mark(self.positions[x.id])
            self.store.trail.touched.clear()
            for block in self.stale:
                self.is_stale[block] = False
                self._rescan(block)
            self.stale.clear()
        return self.candidates[self.winners[1]] if self.winners[1] >= 0 else cython.NULL

    def is_urgent(self, x: Var) -> cython.bint:
        return self.positions[x.id] < self.urgent

    def bump(self, x: Var) -> cython.int:
        position = self.positions[x.id]
        if position >= 0:
            self.weights[position] += self.increment
            self._mark(position)
        return 0

    def decay(self) -> cython.int:
        """Make the bumps so far count for less than those to come."""
        self.increment *= GROWTH
        if self.increment > 1e100:
            self.increment *= 1e-100
            for position in range(length(self.weights)):
                self.weights[position] = max(self.weights[position] * 1e-100, 1e-100)
            self._mark_all()
        return 0

    def perturb(self) -> cython.int:
        """Break ties anew, at random."""
        for position in range(length(self.weights)):
            kept = 0.0 if self.shuffled else self.weights[position]
            self.weights[position] = kept + (kept or 1.0) * 1e-3 * (1.0 - self.random.uniform())
        return self._mark_all()

    def _mark(self, position: Int) -> cython.int:
        block = position // BLOCK
        if not self.is_stale[block]:
            self.is_stale[block] = True
            self.stale.push_back(block)
        return 0

    def _mark_all(self) -> cython.int:
        for block in range(self.leaves):
            self._mark(block * BLOCK)
        return 0

    @cython.cdivision(True)
    def _rescan(self, block: Int) -> cython.void:
        winner: Int = -1
        best: cython.double = 0.0
        for position in range(block * BLOCK, min((block + 1) * BLOCK, length(self.candidates))):
            if position == self.urgent and winner >= 0:
                break
            x = self.candidates[position]
            if not is_fixed(x):
                score = (x.size if self.by_size else 1) / self.weights[position]
                if self.by_minimum:
                    score += x.min
                if winner < 0 or score < best:
                    winner, best = position, score
        node = self.leaves + block
        self.winners[node], self.scores[node] = winner, best
        while node > 1:
            left = node & ~1
            better = left + 1 if self._beats(left + 1, left) else left
            node >>= 1
            self.winners[node], self.scores[node] = self.winners[better], self.scores[better]

    def _beats(self, node: Int, rival: Int) -> cython.bint:
        """Whether a node's winner is better than that of a rival to its left."""
        if self.winners[node] < 0 or self.winners[rival] < 0:
            return self.winners[node] >= 0
        if self.winners[rival] < self.urgent <= self.winners[node]:
            return False
        return self.scores[node] < self.scores[rival]
