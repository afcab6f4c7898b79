"""When to restart, and how to close in on an optimum."""

from collections.abc import Iterator

from csp_cli.kernel.atoms import AT_LEAST
from csp_cli.kernel.dice import Dice
from csp_cli.kernel.engine import Engine
from csp_cli.search.chooser import Chooser
from csp_cli.search.depth_first import DepthFirst

_FIRST_CUTOFF = 100
_LONG_CUTOFF = 5000
_NO_CUTOFF = 2**62
# A better solution is cheap if it takes no more failures than this.
_CHEAP_FAILURES = 200
# This many cheap ones in a row are a crawl, and worth giving up the tree for.
_STEPS_IN_PLACE = 10


class Strategy:
    """A search over one engine, whose root is at a fixed point.

    Only the "auto" variable order restarts. When listing solutions it stops doing so at the first:
    the rest of that one tree then holds each of the others, once.
    """

    def __init__(
        self,
        engine: Engine,
        urgent: list[int],
        rest: list[int],
        var_order: str,
        value_order: str,
        seed: int,
    ) -> None:
        dice = Dice(seed)
        automatic = var_order == "auto"
        self._engine = engine
        self._chooser = Chooser(engine, urgent, rest, "wdeg" if automatic else var_order, dice)
        if seed and var_order != "input":
            self._chooser.stir()
        self._cutoff = _FIRST_CUTOFF if automatic else _NO_CUTOFF
        self._varies_values = value_order == "auto"
        self.tree = DepthFirst(engine, self._chooser, value_order, dice)
        self.restarts = 0

    def find_first(self) -> bool:
        """Go to a solution, from which `tree.advance` reaches all the others."""
        self.tree.start()
        return self._find_next()

    def decide(self, failures: int) -> bool | None:
        """As `find_first`, but None if about that many failures pass without an answer."""
        self.tree.start()
        found = self._find_next(failures)
        return found if found or self.tree.exhausted else None

    def improvements(self, objective: int, best: int) -> Iterator[None]:
        """Pause at solutions where a variable is ever lower than `best`, down to its minimum.

        While they come cheaply each leap asks for twice the gain of the last, so that a wide
        objective is not crawled down. Once they cost more, branch and bound goes on in place.
        """
        tree, store = self.tree, self._engine.store
        leap = 1
        steps_in_place = 0
        while True:
            if not steps_in_place:
                tree.leave()
                # At most half the gap, so that a leap too far still halves it.
                leap = min(leap, (best - store.bounds(objective)[0] + 1) // 2)
                if leap == 0:
                    return
            tree.ceiling = best - leap
            if not steps_in_place:
                tree.start()
            failures_before = tree.failures
            if tree.advance(_CHEAP_FAILURES) if leap > 1 else self._find_next():
                best = store.bounds(objective)[0]
                tree.follow_this_solution()
                yield
                costly = tree.failures - failures_before > _CHEAP_FAILURES
                steps_in_place = _STEPS_IN_PLACE if costly else max(steps_in_place - 1, 0)
                leap = 1 if steps_in_place else 2 * leap
            elif tree.exhausted:
                tree.leave()
                self._engine.assume((objective, AT_LEAST, tree.ceiling + 1))
                steps_in_place = 0
            else:
                leap = max(leap // 4, 1)

    def _find_next(self, failures: int = _NO_CUTOFF) -> bool:
        tree = self.tree
        while not tree.advance(self._cutoff):
            if tree.exhausted or tree.failures >= failures:
                return False
            self.restarts += 1
            # Short runs escape bad luck; long ones double, so that a proof wastes little.
            self._cutoff += self._cutoff // 2 if self._cutoff < _LONG_CUTOFF else self._cutoff
            self._chooser.stir()
            if self._varies_values:
                tree.at_random = self.restarts % 2 == 1
            tree.start()
        return True
