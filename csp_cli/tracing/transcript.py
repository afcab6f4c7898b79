"""The events of a trace so far, and the domains that they leave."""

from collections.abc import Callable, Sequence

from csp_cli.base.budget import Stopped
from csp_cli.base.intset import IntSet
from csp_cli.model.events import Event, Replay, TraceResult
from csp_cli.model.model import Assignment, Model, Solution
from csp_cli.model.results import SolveStatus, ranks_of
from csp_cli.search.verification import objective_value, verify


class _TraceFull(Exception):
    pass


class Transcript:
    def __init__(self, model: Model, emit: Callable[[Event], None], most_events: int) -> None:
        self.count = self.depth = self.found = 0
        self._model, self._emit, self._most_events = model, emit, most_events
        self.replay = Replay(model)

    @property
    def domains(self) -> Sequence[IntSet]:
        return self.replay.domains

    def of(self, run: Callable[[], SolveStatus]) -> TraceResult:
        """`run` tells the events, and returns the status if nothing stops it."""
        status: SolveStatus = "unknown"
        is_cut, stopped_by = False, None
        try:
            status = run()
        except _TraceFull:
            is_cut = True
            self._emit(Event("cut", f"the trace is cut at {self.count:,} events", self.depth))
        except Stopped as stop:
            stopped_by = stop.cause
        status = "sat" if status == "unknown" and self.found else status
        return TraceResult(status, self.count, self.found, is_cut, stopped_by)

    def tell(self, event: Event) -> None:
        """At the present `depth`."""
        event = event._replace(depth=self.depth)
        self.replay.apply(event)
        self.send(event)

    def send(self, event: Event) -> None:
        """For an event that has been replayed already."""
        if self.count == self._most_events:
            raise _TraceFull
        self.count += 1
        self._emit(event)

    def tell_assignment(self, assignment: Assignment) -> None:
        verify(self._model, assignment)
        objective = self._model.objective
        value = objective_value(objective, assignment) if objective else None
        terms = ranks_of(value)
        worth = f", with objective {', '.join(map(str, terms))}" if objective else ""
        self.tell_solution(self._model.solution(assignment), worth)

    def tell_solution(self, solution: Solution, worth: str = "") -> None:
        self.tell(Event("solution", f"solution {self.found + 1}{worth}", solution=solution))
        self.found += 1
