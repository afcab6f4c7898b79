"""Core-guided search for a goal that is a sum of many small penalties.

It is OLL (Morgado, Dodaro and Marques-Silva, 2014) over integers (Gange, Berg, Demirović and
Stuckey, 2020), with stratification and hardening. Every term is assumed to be at its least. A
*core* is a set of terms that cannot all be, so their sum becomes a new term with a higher least.
"""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator

from csp_cli.flat.forms import Form
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, TRUE, Literal, negated
from csp_cli.posting.rows import post_sum
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import NO_LIMIT, Outcome
from csp_cli.search.engines.side_search import SideSearch
from csp_cli.search.plan import Plan

# By term: the least value of its variable times the sign of its weight.
Leasts = dict[int, int]

_SLICE = 100_000
_WORK_TO_DROP_A_TERM = 30_000
_LARGEST_CORE_TO_SHRINK = 60
_LEAST_SHARE, _GREATEST_SHARE = 1 / 40, 3


class CoreSearch(SideSearch):
    """A Specialist. Its store gains a variable for each sum, and takes the shared root's bounds.

    The goal always equals `offset` plus each term's weight times its variable.
    """

    def __init__(
        self, shared: Engine, goal: int, cost: Form, plan: Plan, post: Callable[[], Engine]
    ) -> None:
        super().__init__(shared, goal, post)
        self._plan, self._post = plan, post
        self._offset = int(cost.constant)
        self._weights = {x: int(weight) for x, weight in cost.coefficients.items()}
        # The cores whose sums are yet to be posted: each term's sign, the weight, the least sum.
        self._waiting: list[tuple[dict[int, int], int, int]] = []
        self._search = CdclSearch(self._engine, plan, post)
        self._effort = Counter(cores=0)
        self._work_when_ahead = 0  # when its bound was last raised past the shared one

    def follow(self, values: list[int]) -> None:
        """Its solutions come from below the best, and owe nothing to it."""

    def effort(self) -> Counter[str]:
        return self._effort + self._search.effort()

    def share(self) -> float:
        fresh = (self._work_when_ahead + _SLICE) / (self._store.work() + _SLICE)
        return min(max(_GREATEST_SHARE * fresh**3, _LEAST_SHARE), _GREATEST_SHARE)

    def _run(self) -> Iterator[bool]:
        threshold = max(map(abs, self._weights.values()))
        while self._exchange_bounds():
            heavy = [x for x, weight in self._weights.items() if abs(weight) >= threshold]
            leasts = self._leasts([x for x in heavy if self._store.size(x) > 1])
            if (yield from self._ask(leasts, NO_LIMIT)) is Outcome.REFUTED:
                core = yield from self._shrunk(self._core_among(leasts))
                if not core or not self._relax(core):
                    return
            elif self._waiting:
                self._post_sums()
            else:
                lower = [abs(w) for w in self._weights.values() if abs(w) < threshold]
                threshold = min(max(lower, default=1), threshold // 2) or 1

    def _ask(self, leasts: Leasts, work: int) -> Generator[bool, None, Outcome]:
        """Whether the terms can all be that low."""
        self._store.spend(20 * len(leasts))
        assumptions = [self._at_most(x, least) for x, least in leasts.items()]
        self._engine.give_turn(None)
        deadline = self._store.work() + work
        while True:
            outcome = self._search.solve(NO_LIMIT, assumptions, min(work, _SLICE))
            if outcome is Outcome.FOUND:
                self._solution = self._store.minima(0, len(self._shared.store))
            yield True
            if outcome is not Outcome.PAUSED or self._store.work() >= deadline:
                return outcome

    def _core_among(self, leasts: Leasts) -> Leasts:
        return {} if self._engine.is_refuted else {x: leasts[x] for x in self._search.core()}

    def _shrunk(self, core: Leasts) -> Generator[bool, None, Leasts]:
        """Try briefly without each term, the lightest first."""
        for x in sorted(core, key=lambda x: abs(self._weights[x])):
            if x in core and 1 < len(core) <= _LARGEST_CORE_TO_SHRINK:
                others = {y: least for y, least in core.items() if y != x}
                if (yield from self._ask(others, _WORK_TO_DROP_A_TERM)) is Outcome.REFUTED:
                    core = self._core_among(others)
        return core

    def _relax(self, core: Leasts) -> bool:
        """Move the weight that its terms have in common to their sum. False if that refutes."""
        self._effort["cores"] += 1
        least = sum(core.values()) + 1
        if len(core) == 1:
            return self._engine.tighten_root(negated(self._at_most(next(iter(core)), least - 1)))
        if sum(self._leasts(core).values()) >= least:
            return True  # What was learned meanwhile says as much.
        signs = {x: 1 if self._weights[x] > 0 else -1 for x in core}
        weight = min([abs(self._weights[x]) for x in core])
        for x, sign in signs.items():
            self._weights[x] -= sign * weight
        self._weights = {x: w for x, w in self._weights.items() if w}
        self._waiting.append((signs, weight, least))
        return True

    def _post_sums(self) -> None:
        """Only once no more disjoint cores are found (Berg and Järvisalo, 2017)."""
        self._engine.give_turn(None)
        for signs, weight, least in self._waiting:
            most = sum([sign * self._store.bounds(x)[sign > 0] for x, sign in signs.items()])
            total = self._store.new_variable(((least, max(most, least)),))
            post_sum(self._store, signs | {total: -1}, "=", 0, TRUE)
            self._weights[total] = weight
        self._waiting = []
        if not self._engine.propagate():
            self._engine.refute_root()
        self._effort.update(self._search.effort())
        self._search = CdclSearch(self._engine, self._plan, self._post)

    def _exchange_bounds(self) -> bool:
        """Take the shared root's bounds, give it the goal's, and harden. False if that refutes."""
        engine, shared = self._engine, self._shared
        engine.give_turn(None)
        if engine.is_refuted or not engine.narrow_root_to(shared.store, self._goal):
            return False
        bound = self._offset + sum([weight * least for _, weight, least in self._waiting])
        leasts = self._leasts(self._weights)
        bound += sum([abs(self._weights[x]) * least for x, least in leasts.items()])
        low, high = shared.store.bounds(self._goal)
        if bound > low:
            self._work_when_ahead = self._store.work()
        if bound > high or not shared.assume((self._goal, AT_LEAST, bound)):
            return False
        limits = [
            self._at_most(x, leasts[x] + (high - bound) // abs(weight))
            for x, weight in self._weights.items()
            if abs(weight) * (self._store.size(x) - 1) > high - bound
        ]
        self._store.spend(40 * len(self._weights))
        return all(map(engine.tighten_root, limits))

    def _leasts(self, terms: Iterable[int]) -> Leasts:
        self._engine.give_turn(None)
        bounds, weights = self._store.bounds, self._weights
        return {x: bounds(x)[0] if weights[x] > 0 else -bounds(x)[1] for x in terms}

    def _at_most(self, x: int, limit: int) -> Literal:
        return (x, AT_MOST, limit) if self._weights[x] > 0 else (x, AT_LEAST, -limit)
