"""A textbook search under the driver that every `solve` has."""

from collections.abc import Iterator

from csp_cli.base.budget import Budget
from csp_cli.base.choices import TEXTBOOK_VALUE_ORDERS, TEXTBOOK_VAR_ORDERS
from csp_cli.base.errors import ModelError
from csp_cli.model.expressions import Number
from csp_cli.model.model import Assignment, Model
from csp_cli.model.results import SolveResult, Statistics
from csp_cli.search.bounds import costs_at
from csp_cli.search.driver import Driver, Space
from csp_cli.search.listing import Listing
from csp_cli.search.request import Request
from csp_cli.textbook.arc_consistency import Ac3, Ac5
from csp_cli.textbook.backtracking import backtrack
from csp_cli.textbook.inference import ForwardChecking, Inference
from csp_cli.textbook.levels import MaintainedLevel
from csp_cli.textbook.min_conflicts import min_conflicts
from csp_cli.textbook.network import GaveUp, Network
from csp_cli.textbook.observer import Observer
from csp_cli.textbook.orders import value_order, variable_order
from csp_cli.textbook.tree import TreeConsistency

_VAR_ORDERS = ("auto", "input", *TEXTBOOK_VAR_ORDERS)
_VALUE_ORDERS = ("auto", "min", "max", *TEXTBOOK_VALUE_ORDERS)
WITHOUT_A_LEVEL = (None, "none", "fc")
WITH_A_QUEUE = {"ac3": Ac3, "ac5": Ac5}


def solve_by_textbook(
    model: Model, request: Request, budget: Budget, most_steps: int | None = None
) -> SolveResult:
    """It gives up after `most_steps` assignments and checks."""
    space = TextbookSpace(model, request, budget, Observer(), most_steps)
    result = Driver(space, model, request, budget).run()
    if space.gave_up:
        return result._replace(status="sat" if result.found else "unknown", exhausted=False)
    return result


class TextbookSpace(Space):
    """An objective prunes nothing: every solution is looked at, and the best is kept."""

    def __init__(
        self,
        model: Model,
        request: Request,
        budget: Budget,
        observer: Observer,
        most_steps: int | None = None,
    ) -> None:
        _check(model, request)
        self._model, self._request, self._budget = model, request, budget
        self._observer, self._most_steps = observer, most_steps
        self._network: Network | None = None
        self._inference: Inference | None = None
        self._optimum: list[Number] = []
        self._counts_checks = True
        self.gave_up = False

    def open(self) -> bool:
        self._network = Network(self._model, self._budget, self._observer, self._most_steps)
        return True

    def improvements(self) -> Iterator[Assignment]:
        objective, best = self._model.objective, None
        assert objective is not None
        for found in self._solutions():
            costs = costs_at(objective, found)
            if best is None or costs < best:
                best = costs
                yield found
        self._optimum = [] if self.gave_up else best or []

    def least_costs(self) -> list[Number]:
        return self._optimum

    def list_into(self, listing: Listing) -> bool:
        objective = self._model.objective
        for found in self.distinct_solutions(self._optimum if objective else None):
            listing.add(found)
            if listing.is_full:
                return False
        return True

    def distinct_solutions(self, costs: list[Number] | None = None) -> Iterator[Assignment]:
        """Those that differ in what is shown, and have these costs."""
        model, seen = self._model, set[str]()
        hides_some = {x for each in model.shown for x in each.variables} != set(model.variables)
        for found in self._solutions():
            if model.objective and costs_at(model.objective, found) != costs:
                continue
            if hides_some:
                if (shown := repr(model.solution(found))) in seen:
                    continue
                seen.add(shown)
            yield found

    def statistics(self) -> Statistics:
        stats: Statistics = dict(self._network.counts) if self._network else {}
        if not self._counts_checks:
            stats.pop("checks", None)  # A level's propagators test no tuples that we could count.
        if isinstance(self._inference, TreeConsistency):
            names = [self._model.variables[x].label for x in self._inference.cutset]
            stats["cutset"] = ", ".join(names) or "none"
        return {"nodes": 0, "failures": 0} | stats

    def figures(self) -> dict[str, object]:
        return {"assignments": self.statistics().get("assignments", 0)}

    def _solutions(self) -> Iterator[list[int]]:
        network, request = self._network, self._request
        assert network is not None
        try:
            if request.level and not _at_level(network, request.level, request.algorithm).start():
                if request.search == "min-conflicts":
                    raise GaveUp
                return
            if request.search == "min-conflicts":
                network.observer.search_begins()
                yield from min_conflicts(network, request.seed)
                return
            inference = self._inference = _inference_for(network, request)
            self._counts_checks = not (
                isinstance(inference, MaintainedLevel)
                or (isinstance(inference, Ac3) and inference.wider)
            )
            variables = variable_order(request.var_order, inference)
            if isinstance(inference, TreeConsistency):
                variables = inference.next_variable
            if inference.start():
                network.observer.search_begins()
                values = value_order(request.value_order, inference)
                yield from backtrack(inference, variables, values, request.backjump)
        except GaveUp:
            self.gave_up = True


def _inference_for(network: Network, request: Request) -> Inference:
    if request.search == "tree":
        return TreeConsistency(network)
    if request.maintain is None or request.maintain == "none":
        return Inference(network)
    if request.maintain == "fc":
        return ForwardChecking(network)
    return _at_level(network, request.maintain, request.algorithm)


def _at_level(network: Network, level: str, algorithm: str | None) -> Inference:
    if level == "ac" and algorithm in WITH_A_QUEUE:
        return WITH_A_QUEUE[algorithm](network)
    return MaintainedLevel(network, level, algorithm)


def _check(model: Model, request: Request) -> None:
    search = f"--search {request.search}"
    has_level = request.maintain not in WITHOUT_A_LEVEL
    refused = {
        "--start": bool(request.start),
        "--algorithm without a level": bool(request.algorithm and not (has_level or request.level)),
    }
    if request.search != "textbook":
        refused |= {"--maintain": request.maintain is not None, "--backjump": request.backjump}
        refused["order of variables or values"] = request.names_an_order
    for option in [name for name, is_given in refused.items() if is_given]:
        raise ModelError(f"{search} takes no {option}")
    for order, orders in (request.var_order, _VAR_ORDERS), (request.value_order, _VALUE_ORDERS):
        if order not in orders:
            raise ModelError(f"{search} has no order '{order}'", hint="try " + ", ".join(orders))
    if request.backjump and has_level:
        raise ModelError("--backjump goes with --maintain none or fc, which say what is to blame")
    if request.search == "min-conflicts" and (request.limit != 1 or model.objective):
        message = "min-conflicts seeks one solution, and cannot list, count or optimise"
        raise ModelError(message, hint="try --search textbook")
