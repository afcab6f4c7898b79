"""Feasibility jump as a Specialist. What it finds counts only once the store has accepted it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from csp_cli.flat.listing import at_most_ones_of, calls_of, clauses_of, rows_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Goal
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_MOST, EQUAL, TRUE, UNEQUAL, Literal
from csp_cli.search.engines.interface import Outcome
from csp_cli.search.local.jump import ITSELF, FeasibilityJump

_RELATIONS = {"<=": AT_MOST, "=": EQUAL, "!=": UNEQUAL}
_MOST_TESTS = 1_000_000
_LEAST_SHARE, _GREATEST_SHARE = 1 / 32, 1
# It is given this much work, for each entry of the model, before it must show progress.
_GRACE = 1000


def local_search(engine: Engine, flat: FlatModel, seed: int) -> "LocalSearch | None":
    """None unless the constraints are rows, clauses and `alldifferent`.

    A constraint that only defines a goal is left to the store.
    """
    engine.give_turn(None)
    calls, goals = calls_of(flat), {goal.variable for goal in flat.goals}
    needed = [call for call in calls if goals.isdisjoint(call[1][-1:])]
    if any(name != "alldifferent" or guard != TRUE for (name, _), _, guard in needed):
        return None
    if engine.is_refuted or sum([flat.size(x) for _, xs, _ in needed for x in xs]) > _MOST_TESTS:
        return None
    jump = FeasibilityJump(engine.store, seed)
    for clause in clauses_of(flat):
        jump.add_row([(each, -1) for each in clause], AT_MOST, -1, TRUE)
    distinct = [_tests_by_value(flat, xs, constants[0]) for (_, constants), xs, _ in needed]
    for literals in (*at_most_ones_of(flat), *[tests for each in distinct for tests in each]):
        jump.add_row([(each, 1) for each in literals], AT_MOST, 1, TRUE)
    rows = rows_of(flat)
    uses = Counter(x for row, _ in rows for x in goals & row.coefficients.keys())
    for (coefficients, relation, constant), guard in rows:
        if relation != "=" or not any(uses[x] == 1 for x in goals & coefficients.keys()):
            terms = [((x, ITSELF, 0), factor) for x, factor in coefficients.items()]
            jump.add_row(terms, _RELATIONS[relation], constant, guard)
    return LocalSearch(engine, jump, _GRACE * flat.entries())


def _tests_by_value(
    flat: FlatModel, xs: Sequence[int], offsets: Sequence[int]
) -> Iterator[list[Literal]]:
    tests: defaultdict[int, list[Literal]] = defaultdict(list)
    for x, offset in zip(xs, offsets, strict=True):
        for value in flat.domain(x):
            tests[value + offset].append((x, EQUAL, value))
    return (each for each in tests.values() if len(each) > 1)


class LocalSearch:
    """It retires once it has had its answer, or another engine has a solution."""

    def __init__(self, engine: Engine, jump: FeasibilityJump, grace: int) -> None:
        self._engine, self._jump, self._grace = engine, jump, grace
        self._is_retired = self._is_showing = False
        self._work = self._work_at_progress = 0

    def aim(self, goal: Goal) -> None:
        self._is_retired = True

    def follow(self, values: list[int]) -> None:
        self._is_retired = True

    def solve(self, ceiling: int, assumptions: Sequence[Literal], work: int) -> Outcome:
        engine, jump = self._engine, self._jump
        engine.give_turn(self)
        self.suspend()
        if engine.is_refuted:
            return Outcome.REFUTED
        if self._is_retired:
            engine.store.spend(work)  # That ends its turn.
            return Outcome.PAUSED
        fewest = jump.fewest_violated
        self._is_retired = jump.run(work)
        self._work += work
        if jump.fewest_violated < fewest:
            self._work_at_progress = self._work
        return Outcome.FOUND if self._is_retired and self._show() else Outcome.PAUSED

    def suspend(self) -> None:
        if self._is_showing:
            self._is_showing = False
            self._engine.pop()

    def effort(self) -> Counter[str]:
        return Counter(jumps=self._jump.jumps)

    def share(self) -> float:
        """It keeps its share for as long as it keeps violating fewer rows than ever."""
        fresh = (self._work_at_progress + self._grace) / (self._work + self._grace)
        return 0 if self._is_retired else max(_GREATEST_SHARE * fresh**2, _LEAST_SHARE)

    def _show(self) -> bool:
        engine, store = self._engine, self._engine.store
        engine.push()
        self._is_showing = True
        if not engine.assume_all(self._jump.assignment()) or not all(
            engine.assume((x, AT_MOST, store.bounds(x)[0])) for x in store.unfixed()
        ):
            self.suspend()
        return self._is_showing
