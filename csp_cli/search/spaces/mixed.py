"""A model with real variables, perhaps beside integers."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.base.choices import POLYHEDRON_ALGORITHMS
from csp_cli.base.errors import ModelError
from csp_cli.kernel.state import atoms
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model
from csp_cli.model.results import Statistics
from csp_cli.polyhedron.geometry import Linear, fraction
from csp_cli.polyhedron.reading import Parts
from csp_cli.polyhedron.region import Optimum, Region
from csp_cli.presolve import Keeps
from csp_cli.search.driver import ObjectiveValue, Space
from csp_cli.search.engines.branch_and_bound import BranchAndBound, Found
from csp_cli.search.listing import Listing
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request

# Where an optimum is not attained, the solution shown is this close to it, or closer if the
# objective's values lie close together.
_NEAR = fmpq(1, 1000)


class MixedSpace(Space):
    def __init__(self, model: Model, request: Request, budget: Budget) -> None:
        self._model, self._request = model, request
        self._posting = Posting(model, request, budget)
        self._region = Region(budget, _algorithm_in(request), request.seed)
        self._tree: BranchAndBound | None = None
        shown = [variable for declaration in model.shown for variable in declaration.variables]
        self._shown_reals = [each.index for each in shown if each.real]
        self._shown_integers = [each.index for each in shown if not each.real]
        self._best: Found | None = None

    def open(self) -> bool:
        # Presolve does not see the constraints over reals, so it may drop no solution.
        if not (self._posting.presolve(Keeps.EVERY_SOLUTION) and self._posting.post()):
            return False
        self._tree = BranchAndBound(self._posting, self._request, self._region)
        return self._posting.problem.engine.propagate()

    def improvements(self) -> Iterator[list[Number]]:
        assert self._tree
        if self._region.decide():
            for found in self._tree.improvements(self._tree.costs):
                self._best = found
                yield found.assignment(self._model)

    def unattained_limit(self) -> ObjectiveValue | None:
        objective = self._model.objective
        if not (objective and self._best) or self._best.optimum.attained:
            return None
        sign = 1 if objective.sense == "minimize" else -1
        values = tuple([sign * fraction(each) for each in self._best.optimum.values])
        return values if len(objective.terms) > 1 else values[0]

    def list_into(self, listing: Listing) -> bool:
        assert self._tree
        if self._best:
            self._keep_to_optimum(self._tree.costs, self._best.optimum)
        elif not self._region.decide():
            return True
        for assignment in self._assignments(self._tree):
            listing.add(assignment)
            if listing.is_full:
                return False
        return True

    def statistics(self) -> Statistics:
        tree = self._tree
        stats: Statistics = {"nodes": tree.nodes if tree else 0}
        stats["failures"] = tree.failures if tree else 0
        return stats | self._posting.statistics() | (self._region.statistics() if tree else {})

    def figures(self) -> dict[str, object]:
        nodes = self._tree.nodes if self._tree else 0
        return {"pivots": self._region.simplex.pivots, "nodes": nodes}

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
        real = next(
            each for each in (*self._model.shown, *self._model.declarations) if each.is_real
        )
        return ModelError(message, real.origin.location, hint)


def _algorithm_in(request: Request) -> str:
    chosen = sorted({name for name in request.algorithms if name in POLYHEDRON_ALGORITHMS})
    if len(chosen) > 1:
        raise ModelError(f"real variables can use {chosen[0]} or {chosen[1]}, but not both")
    return chosen[0] if chosen else "auto"
