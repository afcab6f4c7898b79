"""A solution as a sequence of simple deductions (Bogaerts, Gamba and Guns, 2021).

A deduction is a minimal conflict between some clues, some known facts and a value. One clue is
simpler than two, and then the fewer facts the simpler.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import Location, ModelError
from csp_cli.explanation.oracles import oracle_of, units_of
from csp_cli.model.deductions import Deduction, DeductionResult, Fact
from csp_cli.model.expressions import Comparison, Variable
from csp_cli.model.model import Constraint, Model, Origin
from csp_cli.model.traversal import variables_of
from csp_cli.search.engines.interface import NO_LIMIT

_MOST_VALUES = 5_000
# One clue and one fact. No other clue is looked at again while such a step is at hand.
_SIMPLE_ENOUGH = (1, 1)

# A clue by its place, or a fact.
_Premise = int | Fact


class _Argument(NamedTuple):
    """The premises rule out the `value`, and none of them can be spared."""

    premises: list[_Premise]
    value: Fact

    @property
    def cost(self) -> tuple[int, int]:
        clues = sum([isinstance(each, int) for each in self.premises])
        return clues, len(self.premises) - clues


class Deducer:
    def __init__(self, model: Model, budget: Budget) -> None:
        if model.has_reals or model.unbounded:
            raise ModelError("steps need a finite set of values for each variable")
        if sum([x.domain.size for x in model.variables]) > _MOST_VALUES:
            hint = "ask about one fact with --why"
            raise ModelError(f"steps are for models of at most {_MOST_VALUES:,} values", hint=hint)
        self._model, self._budget = model, budget
        self._constraints = model.requirements()
        self._clues = units_of(self._constraints)
        self._scopes = [
            {x for at in clue for x in variables_of(self._constraints[at].condition)}
            for clue in self._clues
        ]
        self._left = {x: list(x.domain) for x in model.variables}
        self._in_a_solution: set[Fact] = set()
        # By clue: its simplest arguments, as the facts were when it was last looked at.
        self._arguments: dict[int, list[_Argument]] = {}
        self._stale = set(range(len(self._clues)))

    def run(self, limit: int | None) -> DeductionResult:
        steps: list[Deduction] = []
        if not all(self._left.values()):
            return DeductionResult("unsat", [])
        try:
            self._budget.enter("explaining", lambda: {"steps": len(steps)})
            self._post()
            if self._conflict(range(len(self._clues))) is not None:
                return DeductionResult("unsat", [])
            while argument := self._simplest():
                steps.append(self._deduce(argument.premises))
                if len(steps) == limit:
                    break
        except Stopped as stop:
            return DeductionResult("unknown", steps, stopped_by=stop.cause)
        open_ = {x.name: list(map(x.spell, own)) for x, own in self._left.items() if len(own) > 1}
        if not open_:
            return DeductionResult("solved", steps)
        return DeductionResult("hint" if argument else "several", steps, open_)

    def _post(self) -> None:
        constraints = list(self._constraints)
        self._numbers: dict[_Premise, list[int]] = dict(enumerate(self._clues))
        origin = Origin(Location("", 1, 1, ""), "a known fact")
        for x, values in self._left.items():
            for fact in [each for v in values for each in (Fact(x, "=", v), Fact(x, "!=", v))]:
                self._numbers[fact] = [len(constraints)]
                constraints.append(Constraint(Comparison(fact.relation, x, fact.value), origin))
        model = self._model._replace(constraints=tuple(constraints), objective=None)
        self._oracle = oracle_of(model, self._budget)

    def _conflict(self, premises: Iterable[_Premise], *assumed: Fact) -> list[_Premise] | None:
        """Some of the premises that cannot hold with what is assumed, or None if they all can."""
        self._budget.check()
        premises = list(premises)
        numbers = [number for each in (*premises, *assumed) for number in self._numbers[each]]
        core = self._oracle.conflict_in(numbers, NO_LIMIT)
        if core is None:
            raise ModelError("some of the constraints have values too large to be taken apart")
        if isinstance(core, bool):
            return None
        needed = set(core)
        return [each for each in premises if not needed.isdisjoint(self._numbers[each])]

    def _simplest(self) -> _Argument | None:
        best = self._best_at_hand()
        while self._stale and not (best and best.cost <= _SIMPLE_ENOUGH):
            clue = min(self._stale, key=lambda each: (len(self._scopes[each]), each))
            self._stale.remove(clue)
            scope = sorted(self._scopes[clue], key=lambda x: x.index)
            self._arguments[clue] = list(self._arguments_from([clue], scope))
            best = self._best_at_hand()
        if best:
            return best
        everything = self._arguments_from(range(len(self._clues)), self._model.variables)
        return min(everything, key=lambda each: each.cost, default=None)

    def _best_at_hand(self) -> _Argument | None:
        arguments = (each for own in self._arguments.values() for each in own)
        still_open = (
            each for each in arguments if each.value.value in self._left[each.value.variable]
        )
        return min(still_open, key=lambda each: each.cost, default=None)

    def _arguments_from(self, clues: Sequence[int], xs: Sequence[Variable]) -> Iterator[_Argument]:
        facts = [fact for x in xs for fact in self._known_of(x)]
        for value in self._open_values(xs):
            core = self._conflict([*clues, *facts], value)
            if core is None and len(clues) == len(self._clues):
                self._in_a_solution.add(value)
            if core is None:
                continue
            # Facts are kept at hand while clues are dropped, since a clue is the dearer.
            kept = self._spared([each for each in core if isinstance(each, int)], facts, value)
            needed = [
                each for each in self._conflict([*kept, *facts], value) or () if each not in kept
            ]
            yield _Argument([*kept, *self._spared(needed, kept, value)], value)

    def _spared(
        self, premises: list[_Premise], others: Sequence[_Premise], value: Fact
    ) -> list[_Premise]:
        """Those that are needed, beside the others."""
        for premise in list(premises):
            rest = [each for each in premises if each != premise]
            if self._conflict([*rest, *others], value) is not None:
                premises = rest
        return premises

    def _open_values(self, xs: Iterable[Variable]) -> list[Fact]:
        values = [Fact(x, "=", v) for x in xs if len(self._left[x]) > 1 for v in self._left[x]]
        return [each for each in values if each not in self._in_a_solution]

    def _known_of(self, x: Variable) -> list[Fact]:
        left = self._left[x]
        if len(left) == 1 and x.domain.size > 1:
            return [Fact(x, "=", left[0])]
        return [Fact(x, "!=", value) for value in x.domain if value not in left]

    def _deduce(self, premises: list[_Premise]) -> Deduction:
        """All that the premises force."""
        clues = [each for each in premises if isinstance(each, int)]
        scope = sorted({x for clue in clues for x in self._scopes[clue]}, key=lambda x: x.index)
        forced, settled = [], []
        for x in scope:
            lost = [f for f in self._open_values([x]) if self._conflict(premises, f) is not None]
            if not lost:
                continue
            left = self._left[x] = [v for v in self._left[x] if Fact(x, "=", v) not in lost]
            self._stale |= {clue for clue, own in enumerate(self._scopes) if x in own}
            if len(left) == 1 and self._conflict(premises, Fact(x, "!=", left[0])) is not None:
                forced.append(Fact(x, "=", left[0]))
                continue
            forced += [each._replace(relation="!=") for each in lost]
            settled += [Fact(x, "=", left[0])] * (len(left) == 1)
        cited = [self._constraints[self._clues[clue][0]] for clue in clues]
        return Deduction(
            cited, [each for each in premises if isinstance(each, Fact)], forced, settled
        )
