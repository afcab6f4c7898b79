"""A model with real variables, perhaps beside integers."""

from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import islice

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.base.choices import POLYHEDRON_ALGORITHMS
from csp_cli.base.errors import ModelError
from csp_cli.kernel.state import atoms
from csp_cli.model.expressions import Number
from csp_cli.model.model import Assignment, Model
from csp_cli.model.results import Statistics
from csp_cli.polyhedron.geometry import Linear, fraction
from csp_cli.polyhedron.reading import Parts
from csp_cli.polyhedron.region import Optimum, Region
from csp_cli.presolve import Keeps
from csp_cli.search.driver import ObjectiveValue, Space
from csp_cli.search.engines.branch_and_bound import BranchAndBound
from csp_cli.search.engines.interface import Outcome
from csp_cli.search.engines.mixed_cdcl import EXACT_WORK_FOR_A_TERM, MixedCdcl, fits_a_relaxation
from csp_cli.search.engines.mixed_problem import Found, MixedProblem
from csp_cli.search.listing import Listing
from csp_cli.search.plan import roles_in
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request

# Where an optimum is not attained, the solution shown is this close to it, or closer if the
# objective's values lie close together.
_NEAR = fmpq(1, 1000)
# The exact search goes alone until its nodes times the terms of the rows come to this.
_FIRST_TERMS = 500
_SHARE_OF_CDCL = 20
_NODES_FROM_A_START = 50


class MixedSpace(Space):
    """Exact branch and bound starts, and most small models end there. After that it takes turns
    with CDCL over a relaxation, which has a store and a polyhedron of its own."""

    _mixed: MixedProblem

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        self._model, self._request, self._budget = model, request, budget
        self._posting = Posting(model, request, budget)
        self._region = Region(budget, _algorithm_in(request), request.seed)
        self._tree: BranchAndBound | None = None
        self._cdcl: MixedCdcl | None = None
        self._past_effort: Counter[str] = Counter()
        shown = [variable for declaration in model.shown for variable in declaration.variables]
        self._shown_reals = [each.index for each in shown if each.real]
        self._shown_integers = [each.index for each in shown if not each.real]
        self._best: Found | None = None
        self._is_settled = self._is_starting = False
        # For the first terms, once they are within the gap: their values, and their bounds.
        self._held: list[fmpq] = []
        self._held_leasts: list[Number] = []

    def open(self) -> bool:
        if not _post(self._posting):
            return False
        self._mixed = MixedProblem(self._posting, self._region)
        self._tree = BranchAndBound(self._mixed, self._request)
        return self._mixed.engine.propagate()

    def improvements(self) -> Iterator[list[Number] | None]:
        """With no objective, just a first solution."""
        held = -1 if self._region.decide() else 0
        if held and (found := self._near_start()):
            self._best = found
            yield self.best()
            held *= bool(self._mixed.costs)
        while held < len(self._held):
            held = len(self._held)
            with closing(self._in_turns()) as steps:
                for found in steps:
                    self._best = found or self._best
                    yield found and self.best()
                    if held < len(self._held) or (found and not self._mixed.costs):
                        break
        self._is_settled = True

    def best(self) -> list[Number] | None:
        return self._best and self._best.assignment(self._model)

    def offer(self, assignment: Assignment) -> bool:
        """Take the integers of a solution that was found elsewhere, if they allow a better one."""
        is_real = self._posting.problem.ranges.__contains__
        integers = [0 if is_real(at) else int(value) for at, value in enumerate(assignment)]
        self._mixed.fix_linked(integers)
        optimum = self._region.minimise(self._mixed.costs)
        self._mixed.synchronise()
        if optimum and (self._best is None or optimum.rank < self._best.optimum.rank):
            self._best = Found(optimum, integers)
            return True
        return False

    def least_costs(self) -> list[Number]:
        bounds = [self._tree.least_costs() if self._tree and not self._is_starting else ()]
        if self._cdcl and self._mixed.costs:
            bounds.append((self._cdcl.least_cost(),))
        least = max(bounds)
        if self._best:
            values = self._best.optimum.values
            least = values if self._is_settled else min(least, values)
        return [*self._held_leasts, *map(fraction, least)]

    def hold_until(self, rank: int) -> None:
        assert self._best
        self._held_leasts = self.least_costs()[:rank]
        point = self._best.optimum.point
        self._held.append(self._mixed.costs[0].at(point))
        self._mixed.hold(self._held[-1:])
        values = tuple([cost.at(point) for cost in self._mixed.costs])
        self._best = self._best._replace(optimum=Optimum(values, True, point, point))
        self._past_effort.update(self._cdcl.effort() if self._cdcl else {})
        self._cdcl = None
        if self._tree:
            self._tree.forget_open_nodes()

    def _near_start(self) -> Found | None:
        """The first solution that keeps each of the start's integers which the others allow."""
        assert self._tree
        tree, engine, start = (
            self._tree,
            self._mixed.engine,
            roles_in(self._posting.problem, self._request).start,
        )
        self._is_starting = True  # The bounds of this tree are not those of the model.
        with tree.restoring():
            for literal in start:
                if not tree.descend(engine.depth, literal):
                    engine.pop()
            with closing(tree.improvements(self._mixed.costs)) as nodes:
                found = next(filter(None, islice(nodes, _NODES_FROM_A_START if start else 0)), None)
        tree.forget_open_nodes()
        self._is_starting = False
        return found

    def _in_turns(self) -> Generator[Found | None, None, None]:
        """It ends when either search does."""
        assert self._tree
        tree, request = self._tree, self._request
        may_learn = not (request.search == "dfs" or request.maintain or request.names_an_order)
        terms = self._region.system.terms + 10
        first_nodes = 0 if request.search == "learn" else _FIRST_TERMS // terms
        work = _SHARE_OF_CDCL * EXACT_WORK_FOR_A_TERM * terms
        tree.best = self._best and self._best.optimum
        with closing(tree.improvements(self._mixed.costs)) as nodes:
            for count, found in enumerate(nodes):
                yield found
                if count == first_nodes and may_learn and self._mixed.linked:
                    self._cdcl = self._make_cdcl()
                while self._cdcl:
                    self._cdcl.best = self._best and self._best.optimum
                    outcome = self._cdcl.solve(work)
                    if outcome is Outcome.REFUTED:
                        return
                    if isinstance(outcome, Outcome):
                        break
                    yield outcome
                tree.best = self._best and self._best.optimum

    def _make_cdcl(self) -> MixedCdcl | None:
        with self._budget.building():
            if fits_a_relaxation(mixed := self._posted_again()):
                return MixedCdcl(mixed, self._request.seed, lambda: self._posted_again().engine)
        return None

    def _posted_again(self) -> MixedProblem:
        posting = Posting(self._model, self._request, self._budget)
        with self._budget.keeping_phase():
            _post(posting)
        mixed = MixedProblem(posting, Region(self._budget, "simplex"))
        mixed.hold(self._held)
        mixed.engine.propagate()
        return mixed

    def unattained_limit(self) -> ObjectiveValue | None:
        objective = self._model.objective
        if not (objective and self._best and self._is_settled) or self._best.optimum.attained:
            return None
        sign = 1 if objective.sense == "minimize" else -1
        values = tuple(
            [sign * fraction(each) for each in (*self._held, *self._best.optimum.values)]
        )
        return values if len(objective.terms) > 1 else values[0]

    def list_into(self, listing: Listing) -> bool:
        assert self._tree
        if self._model.objective and self._best:
            self._keep_to_optimum(self._mixed.costs, self._best.optimum)
        else:
            deque(self.improvements(), maxlen=0)
            if self._best is None:
                return True
        for assignment in self._assignments(self._tree):
            listing.add(assignment)
            if listing.is_full:
                return False
        return True

    def statistics(self) -> Statistics:
        stats = self._posting.statistics() | (self._region.statistics() if self._tree else {})
        return dict(self._effort()) | stats | self._effort()

    def figures(self) -> dict[str, object]:
        return dict(self._effort())

    def _effort(self) -> Counter[str]:
        tree, effort = self._tree, Counter(nodes=0, failures=0)
        if tree:
            effort.update(
                nodes=tree.nodes, failures=tree.failures, pivots=self._region.simplex.pivots
            )
        effort.update(self._past_effort)
        effort.update(self._cdcl.effort() if self._cdcl else {})
        return effort

    def _keep_to_optimum(self, costs: Sequence[Linear], optimum: Optimum) -> None:
        rows = [cost.equal_to(value) for cost, value in zip(costs, optimum.values, strict=False)]
        if not optimum.attained:
            if self._request.limit is None:
                raise self._infinite(
                    "no solution attains the optimum, and an infinite number come near it",
                    "ask for some with -n K, or write '<=' for '<'",
                )
            cost, limit, gap = costs[len(rows) - 1], optimum.values[-1], _NEAR
            while gap > (cost.at(optimum.point) - limit) * _NEAR * 10:
                gap /= 10
            rows[-1] = cost.at_most(limit + gap)
        for row in rows:
            self._region.add(Parts(row, None))

    def _assignments(self, tree: BranchAndBound) -> Iterator[list[Number]]:
        """One for each way to give values to the shown variables."""
        is_hidden = not set(self._mixed.linked) <= set(self._shown_integers)
        seen: set[tuple[Number, ...]] = set()
        for found in self._leaves(tree):
            point = found.optimum.point
            if self._request.limit is None and self._region.varies(point, self._shown_reals):
                raise self._infinite(
                    "the solutions are infinite in number, so they cannot all be listed or counted",
                    "ask for some with -n K, or 'show' only integer variables",
                )
            for each in self._region.solutions(point, self._shown_reals):
                assignment = found.assignment(self._model, each)
                key = tuple([assignment[at] for at in self._shown_integers + self._shown_reals])
                if key not in seen:
                    seen.update([key] if is_hidden and self._shown_reals else [])
                    yield assignment

    def _leaves(self, tree: BranchAndBound) -> Iterator[Found]:
        """Split until the integers that are still open make no difference to what is shown."""
        engine, first = self._mixed.engine, None if self._model.objective else self._best
        pending: list[tuple[int, atoms.Literal, Found | None]] = [(engine.depth, atoms.TRUE, first)]
        while pending:
            depth, literal, found = pending.pop()
            if not tree.descend(depth, literal) or not (found := found or tree.any_solution()):
                continue
            self._mixed.synchronise()
            open_ones = [at for at in self._shown_integers if engine.store.size(at + 1) > 1]
            if not open_ones:
                hidden = [at for at in self._mixed.linked if engine.store.size(at + 1) > 1]
                if hidden and self._region.varies(found.optimum.point, self._shown_reals):
                    open_ones = hidden
            if open_ones:
                x, value = open_ones[0] + 1, found.integers[open_ones[0]]
                pending.append((engine.depth, (x, atoms.AT_LEAST, value + 1), None))
                pending.append((engine.depth, (x, atoms.AT_MOST, value - 1), None))
                pending.append((engine.depth, (x, atoms.EQUAL, value), found))
            else:
                self._mixed.fix_linked(found.integers)
                yield found

    def _infinite(self, message: str, hint: str) -> ModelError:
        real = next(
            each for each in (*self._model.shown, *self._model.declarations) if each.is_real
        )
        return ModelError(message, real.origin.location, hint)


def _post(posting: Posting) -> bool:
    # Presolve does not see the constraints over reals, so it may drop no solution.
    return posting.presolve(Keeps.EVERY_SOLUTION) and posting.post()


def _algorithm_in(request: Request) -> str:
    chosen = sorted({name for name in request.algorithms if name in POLYHEDRON_ALGORITHMS})
    if len(chosen) > 1:
        raise ModelError(f"real variables can use {chosen[0]} or {chosen[1]}, but not both")
    return chosen[0] if chosen else "auto"
