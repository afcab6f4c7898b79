"""Turns the domain changes that the kernel logs into trace events."""

from itertools import pairwise

from csp_cli.base.intset import IntSet
from csp_cli.consistency.pipeline import Pipeline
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
from csp_cli.lowering.problem import index_of
from csp_cli.model.events import Event
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import variables_of
from csp_cli.tracing.culprits import STEPS_BEFORE_SHORTCUTS, fails_alone, steps_of
from csp_cli.tracing.reasons import (
    crowd_in,
    failure,
    failure_in,
    name_of,
    reason_for,
    removal,
    state_of,
)
from csp_cli.tracing.transcript import Transcript

_LEVEL_WORDS = {
    "1ac": "it survives under no value of some other variable",
    "spac": "it fails once the others keep only the values under which it survives",
    "pc": "it fails once the pairs that fail are forbidden",
    "polysa": "the linear rows together rule that out",
}
_PROBING = ("sac", "1ac", "spac", "pc")
# Up to this many values that a probing level removes at once are explained one by one.
_FEW = 64


class Narrator:
    """Replays the log on a copy of the domains, so a reason uses the domains before its removal.

    Values that the transcript has removed already yield no new event.
    """

    def __init__(self, pipeline: Pipeline, transcript: Transcript) -> None:
        problem = self._problem = pipeline.problem
        self._model, self._transcript, self._replay = problem.model, transcript, transcript.replay
        self.read_to = 0
        # Pairs of a position in the log and the consistency level that started to run there.
        self._stages: list[tuple[int, str]] = []
        self._held: Event | None = None  # not yet emitted, as the next may be merged into it
        self._shadow: ClosureProblem | None = None
        self._last_stage = ""  # the last level to run in what `read_log` last read
        self._steps = (0, 0)  # the engine's step count at the last two calls of `read_log`
        self._scopes: dict[int, list[Variable]] = {}  # by the constraint's id
        problem.keeps_log = True
        pipeline.on_stage = lambda name: self._stages.append((problem.engine.log_size, name))

    def branch(self, literal: Literal, is_decision: bool, depth: int) -> None:
        """Emit a decision, or a backtrack that negates one, and apply it to the domains' copy."""
        variable = self._model.variables[literal[0] - 1]
        claim = _claim_of(literal, variable)
        event = Event("decide" if is_decision else "backtrack", "", depth, variable)
        self._replay.apply(event)
        values = self._excluded(variable, *literal[1:], literal[2])
        self._replay.apply(Event("remove", "", depth, variable, values))
        self._transcript.depth = depth
        self._transcript.send(
            event._replace(
                text=f"try {claim}" if is_decision else f"go back, and try {claim}", values=values
            )
        )

    def read_log(self) -> None:
        engine = self._problem.engine
        starts = [(self.read_to, ""), *self._stages, (engine.log_size, "")]
        self._last_stage = starts[-2][1]
        self._steps = self._steps[1], steps_of(engine)
        self._stages.clear()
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
            self._transcript.depth > 0
            and self._last_stage == ""
            and self._steps[1] - self._steps[0] < STEPS_BEFORE_SHORTCUTS
        )
        domains, budget = self._replay.domains, self._problem.budget
        if constraint and not (is_sure or fails_alone(constraint, domains, budget)):
            constraint = None
        if not constraint:
            self._transcript.tell(Event("fail", why_else))
            return
        # No value of any of its variables has a support. This is the one that was being revised.
        suspects = crowd_in(constraint, domains) or self._scope_of(constraint)
        emptied = min(suspects[:_FEW], key=self._replay.last_change_of, default=None)
        self._transcript.tell(failure(constraint, domains, emptied))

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
            event = Event("remove", why, self._transcript.depth, variable, part, blamed)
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
        objective = "not be good enough" if self._transcript.found else "be undefined"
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
            self._transcript.send(
                event._replace(text=removal(event.variable, event.values, event.text))
            )


def _claim_of(literal: Literal, variable: Variable) -> str:
    _, kind, value = literal
    sign = {AT_LEAST: "≥", AT_MOST: "≤", EQUAL: "=", UNEQUAL: "≠"}[kind]
    if variable.boolean and kind < EQUAL and value == (kind == AT_LEAST):
        sign, kind = "=", EQUAL
    is_named = (variable.enumeration or variable.boolean) and kind >= EQUAL
    return f"{variable.label} {sign} {variable.word(value) if is_named else value}"
