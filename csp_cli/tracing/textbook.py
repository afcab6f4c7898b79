"""Traces a textbook search, with its conflict sets and its queue of arcs."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.consistency.pipeline import Pipeline
from csp_cli.model.events import Event, Kind
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Model
from csp_cli.model.results import SolveStatus
from csp_cli.search.request import Request
from csp_cli.textbook.observer import Arc, Observer, Relation
from csp_cli.textbook.solving import TextbookSpace
from csp_cli.tracing import reasons
from csp_cli.tracing.narrator import Narrator
from csp_cli.tracing.transcript import Transcript

_MOST_ARCS_NAMED = 5


class TextbookTracer(Observer):
    def __init__(
        self, model: Model, request: Request, transcript: Transcript, budget: Budget
    ) -> None:
        self._model, self._request, self._transcript = model, request, transcript
        self._variables = model.variables
        self._space = TextbookSpace(model, request, budget, self)
        self._narrators: dict[Pipeline, Narrator] = {}

    def run(self) -> SolveStatus:
        space, objective = self._space, self._model.objective
        space.open()
        limit = None if objective else self._request.limit
        for found in islice(
            space.improvements() if objective else space.distinct_solutions(), limit
        ):
            self._transcript.tell_assignment(found)
        if not self._transcript.found:
            return "unknown" if space.gave_up else "unsat"
        return "optimal" if objective else "sat"

    def search_begins(self) -> None:
        request = self._request
        is_filtered = request.level or request.maintain not in (None, "none")
        text = "nothing more is removed, so search begins" if is_filtered else "search begins"
        self._transcript.tell(Event("filtered", text))

    def tries(self, x: int, value: int, depth: int) -> None:
        transcript, variable = self._transcript, self._variables[x]
        kind: Kind = "decide" if depth > transcript.depth else "retry"
        transcript.depth = depth
        text = f"try {reasons.state_of(variable, IntSet.of([value]))}"
        event = Event(kind, text, depth, variable)
        transcript.replay.apply(event)
        event = event._replace(values=transcript.domains[x] - IntSet.of([value]))
        transcript.replay.apply(event._replace(kind="remove"))
        transcript.send(event)

    def repairs(self, x: int, value: int, broken: int) -> None:
        variable, kept = self._variables[x], IntSet.of([value])
        count = {0: "no constraint is", 1: "1 constraint is"}.get(
            broken, f"{broken} constraints are"
        )
        text = f"set {reasons.state_of(variable, kept)}: {count} broken"
        self._transcript.tell(Event("assign", text, 0, variable, variable.domain - kept))

    def removes(self, x: int, values: Collection[int], relations: Sequence[Relation]) -> None:
        variable, lost = self._variables[x], IntSet.of(values)
        first, *more = [each.constraint for each in relations]
        scope, domains = self._scope_of(relations), self._transcript.domains
        why = reasons.reason_for(first, scope, variable, lost, domains)
        text = reasons.removal(variable, lost, f"{why} ({_names_of(relations)})")
        self._transcript.tell(Event("remove", text, 0, variable, lost, first, clues=more))

    def fails(self, relations: Sequence[Relation], emptied: int | None = None) -> None:
        variable = None if emptied is None else self._variables[emptied]
        domains = self._transcript.domains
        if not relations:
            event = Event("fail", "a domain is empty")
        elif variable is None or len(relations) == 1:
            event = reasons.failure(relations[0].constraint, domains, variable)
        else:
            first, *more = [each.constraint for each in relations]
            text = (
                f"{_names_of(relations)}: they cannot hold together, which empties {variable.label}"
            )
            event = Event("fail", text, 0, variable, domains[variable.index], first, clues=more)
        self._transcript.tell(event)

    def blames(self, x: int, conflict_set: Sequence[int]) -> None:
        variable, members = self._variables[x], [self._variables[y] for y in conflict_set]
        names = ", ".join([each.label for each in members])
        text = f"the conflict set of {variable.label} is {{{names}}}"
        self._transcript.tell(Event("conflict", text, 0, variable, conflict_set=members))

    def goes_back(self, x: int, depth: int, target: int | None, is_jump: bool) -> None:
        text = f"{self._variables[x].label} has no value left to try"
        if target is None:
            text += ", and no choice is to blame" if depth else ""
        elif is_jump:
            text += f": jump back to {self._variables[target].label}, the last of its conflict set"
        else:
            text += f": go back to {self._variables[target].label}"
        self._transcript.depth = depth
        self._transcript.tell(Event("dead-end", text, depth, self._variables[x]))

    def takes(self, arc: Arc, queue: Collection[Arc]) -> None:
        waiting = f"the queue has {self._listed(queue)}" if queue else "the queue is empty"
        text = f"revise {self._written(arc)} by {_names_of([arc.relation])}; {waiting}"
        constraint = arc.relation.constraint
        variable = self._variables[arc.x]
        self._transcript.tell(
            Event("arc", text, 0, variable, None, constraint, arcs=self._ends([arc]))
        )

    def enqueues(self, arcs: Sequence[Arc]) -> None:
        text = f"put {self._listed(arcs)} on the queue"
        self._transcript.tell(Event("queue", text, arcs=self._ends(arcs)))

    def level_begins(self, pipeline: Pipeline) -> None:
        if pipeline not in self._narrators:
            self._narrators[pipeline] = Narrator(pipeline, self._transcript)
        else:
            self._narrators[pipeline].read_to = pipeline.problem.engine.log_size
        self._narrator = self._narrators[pipeline]

    def level_ends(self, holds: bool) -> None:
        self._narrator.read_log()
        if not holds:
            self._narrator.fail("filtering leaves no solution here")

    def _scope_of(self, relations: Iterable[Relation]) -> list[Variable]:
        indices = dict.fromkeys([x for each in relations for x in each.scope])
        return [self._variables[x] for x in indices]

    def _ends(self, arcs: Iterable[Arc]) -> list[tuple[Variable, Variable]]:
        return [(self._variables[each.x], self._variables[each.y]) for each in arcs]

    def _written(self, arc: Arc) -> str:
        x, y = self._variables[arc.x], self._variables[arc.y]
        lost = "" if arc.lost is None else f" ≠ {reasons.spelled(y, IntSet.of([arc.lost]))}"
        return f"({x.label}, {y.label}{lost})"

    def _listed(self, arcs: Collection[Arc]) -> str:
        first = ", ".join(map(self._written, islice(arcs, _MOST_ARCS_NAMED)))
        more = len(arcs) - _MOST_ARCS_NAMED
        return f"{first} and {more:,} more" if more > 0 else first


def _names_of(relations: Sequence[Relation]) -> str:
    return reasons.listed(list(dict.fromkeys([reasons.name_of(x.constraint) for x in relations])))
