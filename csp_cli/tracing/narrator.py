"""Turns the domain changes that the kernel logs into trace events."""

from collections.abc import Callable
from itertools import pairwise

from csp_cli.base.intset import IntSet
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    FIRST_CLAUSE,
    SHORTCUT,
    UNEQUAL,
    Literal,
)
from csp_cli.lowering.for_closure import ClosureProblem
from csp_cli.lowering.problem import Problem, index_of
from csp_cli.model.events import Event, Replay
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import variables_of
from csp_cli.tracing.culprits import STEPS_BEFORE_SHORTCUTS, fails_alone, steps_of
from csp_cli.tracing.reasons import failure_in, name_of, reason_for, removal, state_of

_LEVEL_WORDS = {
    "1ac": "it survives under no value of some other variable",
    "spac": "it fails once the others keep only the values under which it survives",
    "pc": "it fails once the pairs that fail are forbidden",
    "polysa": "the linear rows together rule that out",
}
_PROBING = ("sac", "1ac", "spac", "pc")
# Up to this many values that a probing level removes at once are explained one by one.
_FEW = 64


class TraceFull(Exception):
    pass


class Narrator:
    """Replays the log on a copy of the domains, so a reason uses the domains before its removal."""

    def __init__(self, problem: Problem, emit: Callable[[Event], None], most_events: int) -> None:
        self.count = 0
        self.depth = 0
        self.read_to = 0
        # Pairs of a position in the log and the consistency level that started to run there.
        self.stages: list[tuple[int, str]] = []
        self._problem, self._model = problem, problem.model
        self._emit, self._most_events = emit, most_events
        self._replay = Replay(problem.model)
        self._held: Event | None = None  # not yet emitted, as the next may be merged into it
        self._shadow: ClosureProblem | None = None
        self._last_stage = ""  # the last level to run in what `read_log` last read
        self._steps = (0, 0)  # the engine's step count at the last two calls of `read_log`
        self._scopes: dict[int, list[Variable]] = {}  # by the constraint's id
        self._has_solution = False

    def tell(self, event: Event) -> None:
        self._flush()
        self._has_solution |= event.kind == "solution"
        self._replay.apply(event)
        self._send(event._replace(depth=self.depth))

    def continue_in(self, problem: Problem) -> None:
        """Switch to another problem's log. Values that are already removed yield no new event."""
        self._problem, self.read_to, self._steps = problem, 0, (0, 0)

    def branch(self, literal: Literal, is_decision: bool, depth: int) -> None:
        """Emit a decision, or a backtrack that negates one, and apply it to the domains' copy."""
        variable = self._model.variables[literal[0] - 1]
        claim = _claim_of(literal, variable)
        event = Event("decide" if is_decision else "backtrack", "", depth, variable)
        self._replay.apply(event)
        values = self._excluded(variable, *literal[1:], literal[2])
        self._replay.apply(Event("remove", "", depth, variable, values))
        self.depth = depth
        self._send(
            event._replace(
                text=f"try {claim}" if is_decision else f"go back, and try {claim}", values=values
            )
        )

    def read_log(self) -> None:
        engine = self._problem.engine
        starts = [(self.read_to, ""), *self.stages, (engine.log_size, "")]
        self._last_stage = starts[-2][1]
        self._steps = self._steps[1], steps_of(engine)
        self.stages.clear()
        for (first, stage), (end, _) in pairwise(starts):
            changes = engine.log(first)
            for x, kind, value, last, reason in changes[: len(changes) - len(engine.log(end))]:
                if 0 < x <= len(self._model.variables):
                    variable = self._model.variables[x - 1]
                    self._remove(
                        variable, self._excluded(variable, kind, value, last), reason, stage
                    )
        self.read_to = engine.log_size
        self._flush()

    def _excluded(self, variable: Variable, kind: int, value: int, last: int) -> IntSet:
        """The values of the variable's domain that a logged change removes."""
        domain = self._replay.domains[variable.index]
        if not domain:
            return domain
        if kind == EQUAL:
            return domain - IntSet.of([value])
        ends = {AT_LEAST: (domain.min, value - 1), AT_MOST: (value + 1, domain.max)}
        return domain & IntSet.between(*ends.get(kind, (value, last)))

    def fail(self, why_else: str) -> None:
        constraint = self._constraint_of(self._problem.engine, self._problem.engine.culprit)
        # Posting, or a level such as `pc`, can fail outside a propagator, leaving `culprit` stale.
        is_sure = (
            self.depth > 0
            and self._last_stage == ""
            and self._steps[1] - self._steps[0] < STEPS_BEFORE_SHORTCUTS
        )
        domains, budget = self._replay.domains, self._problem.budget
        if constraint and not (is_sure or fails_alone(constraint, domains, budget)):
            constraint = None
        text = why_else
        if constraint:
            text = f"{failure_in(constraint, domains)} ({name_of(constraint)})"
        self.tell(Event("fail", text, constraint=constraint))

    def _remove(self, variable: Variable, values: IntSet, reason: int, stage: str) -> None:
        constraint = self._constraint_of(self._problem.engine, reason)
        is_one_by_one = values.size <= _FEW and not constraint and stage in _PROBING
        for part in (
            [IntSet.of([each]) for each in values] if is_one_by_one else [values] * bool(values)
        ):
            self._problem.budget.check()
            if constraint:
                scope = self._scope_of(constraint)
                why = reason_for(constraint, scope, variable, part, self._replay.domains)
                why += f" ({name_of(constraint)})"
                blamed: Constraint | None = constraint
            else:
                why, blamed = self._reason_of_stage(variable, part, reason, stage)
            event = Event("remove", why, self.depth, variable, part, blamed)
            self._replay.apply(event)
            held = self._held
            if held and held[:4] == event[:4] and isinstance(held.values, IntSet):
                self._held = held._replace(values=held.values | part)
            else:
                self._flush()
                self._held = event

    def _reason_of_stage(
        self, variable: Variable, values: IntSet, reason: int, stage: str
    ) -> tuple[str, Constraint | None]:
        if reason == SHORTCUT:
            return "bounds would go round a cycle of constraints until there", None
        # Before the first solution the objective has no bound: it need only be defined.
        objective = "not be good enough" if self._has_solution else "be undefined"
        if self._problem.goals and (reason >= 0 or reason < FIRST_CLAUSE or not stage):
            return f"the objective would {objective}", None
        if stage in _PROBING and values.size == 1:
            assumed = f"assuming {state_of(variable, values)} fails"
            if failed := self._probe((index_of(variable), EQUAL, values.min)):
                return f"{assumed}: {failed[0]} ({name_of(failed[1])})", failed[1]
            if self._problem.goals and stage == "sac":
                return f"{assumed}: the objective would {objective}", None
        if self._problem.goals and stage in _PROBING:
            return f"it is ruled out, given the objective ({stage})", None
        if stage == "gac":
            return "a constraint over real variables rules that out", None
        words = _LEVEL_WORDS.get(stage, "it is ruled out")
        return f"{words} ({stage})" if stage else words, None

    def _probe(self, assumption: Literal) -> tuple[str, Constraint] | None:
        """Why an assumption fails. The kernel undid the probe, so a second store repeats it."""
        if self._shadow is None:
            self._shadow = ClosureProblem(self._model, self._problem.budget, "gac")
            self._shadow.post()
        engine = self._shadow.engine
        domains = list(self._replay.domains)
        steps = steps_of(engine)
        engine.push()
        is_alive = all(engine.restrict(x + 1, each.intervals) for x, each in enumerate(domains))
        fails = not (is_alive and engine.assume(assumption))
        constraint = self._constraint_of(engine, engine.culprit) if fails else None
        for x in self._scope_of(constraint) if constraint else ():
            domains[x.index] = self._shadow.domain(x)
        engine.pop()
        is_sure = is_alive and steps_of(engine) - steps < STEPS_BEFORE_SHORTCUTS
        if constraint and (is_sure or fails_alone(constraint, domains, self._problem.budget)):
            return failure_in(constraint, domains, is_assumed=True), constraint
        return None

    def _scope_of(self, constraint: Constraint) -> list[Variable]:
        if id(constraint) not in self._scopes:
            self._scopes[id(constraint)] = variables_of(constraint.condition)
        return self._scopes[id(constraint)]

    def _constraint_of(self, engine: Engine, reason: int) -> Constraint | None:
        origin = engine.origin_of(reason)
        return self._model.constraints[origin] if origin >= 0 else None

    def _flush(self) -> None:
        event, self._held = self._held, None
        if event and event.variable and isinstance(event.values, IntSet):
            self._send(event._replace(text=removal(event.variable, event.values, event.text)))

    def _send(self, event: Event) -> None:
        if self.count == self._most_events:
            raise TraceFull
        self.count += 1
        self._emit(event)


def _claim_of(literal: Literal, variable: Variable) -> str:
    _, kind, value = literal
    sign = {AT_LEAST: "≥", AT_MOST: "≤", EQUAL: "=", UNEQUAL: "≠"}[kind]
    is_named = variable.enumeration and kind >= EQUAL
    return f"{variable.label} {sign} {variable.spell(value) if is_named else value}"
