"""From a model with real variables to its solutions."""

from collections.abc import Iterator, Sequence
from typing import Literal

from flint import fmpq

from csp_cli.base.budget import Budget, StopCause
from csp_cli.base.choices import POLYHEDRON_ALGORITHMS
from csp_cli.base.errors import ModelError
from csp_cli.kernel.state import atoms
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult, Statistics
from csp_cli.polyhedron.geometry import Linear, fraction
from csp_cli.polyhedron.reading import Parts
from csp_cli.polyhedron.region import Optimum, Region
from csp_cli.search.branch_and_bound import BranchAndBound, Found
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request
from csp_cli.search.solve_run import SolveRun
from csp_cli.search.verification import verify

# Where an optimum is not attained, the solution shown is this close to it, or closer if the
# objective's values lie close together.
_NEAR = fmpq(1, 1000)


class RealSolver(SolveRun):
    """One run of `solve`."""

    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        super().__init__(model, request, budget)
        self._posting = Posting(model, request, budget)
        self._region = Region(budget, _algorithm_in(request), request.seed)
        self._tree: BranchAndBound | None = None
        shown = [variable for declaration in model.shown for variable in declaration.variables]
        self._shown_reals = [each.index for each in shown if each.real]
        self._shown_integers = [each.index for each in shown if not each.real]
        self._found = 0
        self._first: list[Number] | None = None
        self._best: Found | None = None
        self._proved = False

    def _report_best(self) -> None:
        if self._best and not self._found:
            self._report(self._best.assignment(self._model))

    def _search(self) -> None:
        self._exhausted = not self._posting.post()
        if self._exhausted:
            return
        tree = self._tree = BranchAndBound(self._posting, self._request, self._region)
        self._budget.enter("searching", self._figures)
        self._exhausted = not (self._posting.problem.engine.propagate() and self._region.decide())
        if self._exhausted:
            return
        if tree.costs:
            for self._best in tree.improvements(tree.costs):
                if self._request.on_improvement:
                    verify(self._model, assignment := self._best.assignment(self._model))
                    self._request.on_improvement(self._model.solution(assignment))
            self._proved, self._exhausted = True, self._best is None
            if self._best is None or (self._request.limit == 1 and self._best.optimum.attained):
                return
            self._keep_to_optimum(tree.costs, self._best.optimum)
        for assignment in self._assignments(tree):
            self._report(assignment)
            if self._found == self._request.limit:
                return
        self._exhausted = True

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
        is_hidden = not set(tree.linked) <= set(self._shown_integers)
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
        engine = self._posting.problem.engine
        pending: list[tuple[int, atoms.Literal, Found | None]] = [(engine.depth, atoms.TRUE, None)]
        while pending:
            depth, literal, found = pending.pop()
            if not tree.descend(depth, literal) or not (found := found or tree.any_solution()):
                continue
            tree.synchronise()
            open_ones = [at for at in self._shown_integers if engine.store.size(at + 1) > 1]
            if not open_ones:
                hidden = [at for at in tree.linked if engine.store.size(at + 1) > 1]
                if hidden and self._region.varies(found.optimum.point, self._shown_reals):
                    open_ones = hidden
            if open_ones:
                x, value = open_ones[0] + 1, found.integers[open_ones[0]]
                pending.append((engine.depth, (x, atoms.AT_LEAST, value + 1), None))
                pending.append((engine.depth, (x, atoms.AT_MOST, value - 1), None))
                pending.append((engine.depth, (x, atoms.EQUAL, value), found))
            else:
                tree.fix_linked(found.integers)
                yield found

    def _infinite(self, message: str, hint: str) -> ModelError:
        real = next(each for each in self._model.shown + self._model.declarations if each.is_real)
        return ModelError(message, real.origin.location, hint)

    def _report(self, assignment: list[Number]) -> None:
        verify(self._model, assignment)
        self._found += 1
        self._first = self._first or assignment
        if not self._request.count_only:
            self._hand_over(self._model.solution(assignment))

    def _figures(self) -> dict[str, object]:
        figures: dict[str, object] = {"pivots": self._region.simplex.pivots}
        figures["nodes"] = self._tree.nodes if self._tree else 0
        if self._best and self._model.objective:
            figures["best"] = self._objective_at(self._best.assignment(self._model))
        return figures

    def _result(self, stopped_by: StopCause | None) -> SolveResult:
        status: Literal["sat", "optimal", "unsat", "unknown"] = "sat"
        objective = bound = None
        if self._first is None:
            status = "unknown" if stopped_by else "unsat"
        elif self._model.objective and self._best:
            objective = self._objective_at(self._first)
            if self._proved and self._best.optimum.attained:
                status = "optimal"
            elif self._proved:
                sign = 1 if self._model.objective.sense == "minimize" else -1
                values = tuple([sign * fraction(each) for each in self._best.optimum.values])
                bound = values if isinstance(objective, tuple) else values[0]
        tree = self._tree
        stats: Statistics = {"nodes": tree.nodes if tree else 0}
        stats["failures"] = tree.failures if tree else 0
        stats |= self._posting.statistics() | (self._region.statistics() if tree else {})
        stats["seconds"] = round(self._budget.seconds, 6)
        answer = status, self._found, self._solutions, objective, self._exhausted, stats
        return SolveResult(*answer, stopped_by, bound)


def _algorithm_in(request: Request) -> str:
    chosen = sorted({name for name in request.algorithms if name in POLYHEDRON_ALGORITHMS})
    if len(chosen) > 1:
        raise ModelError(f"real variables can use {chosen[0]} or {chosen[1]}, but not both")
    return chosen[0] if chosen else "auto"
