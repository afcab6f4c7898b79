"""Any constraint as a reviser: its propagators, in a small store of their own.

The store stands at the declared domains. A revision narrows it, reads it and backs out, so one
store serves every constraint of the same shape, as a `forall` makes them.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import TypeVar
from weakref import WeakValueDictionary

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.dynamic.reviser import Reviser
from csp_cli.lowering.for_closure import BaseLevel, ClosureProblem
from csp_cli.lowering.problem import index_of
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint, Model
from csp_cli.model.traversal import renamed

Answer = TypeVar("Answer")


class Bench:
    """Some constraints, over variables that are numbered from 0."""

    def __init__(self, model: Model, level: BaseLevel, budget: Budget) -> None:
        self._model, self._level, self._budget = model, level, budget
        self._standing: ClosureProblem | None = None
        self._stands = True

    def narrowed(self, domains: Sequence[IntSet]) -> list[IntSet] | None:
        """Exactly what `filter` would leave of these domains, or None."""
        return self._ask(domains, lambda problem: self._read(problem, domains))

    def is_inexact(self, domains: Sequence[IntSet]) -> bool:
        """Whether a value that it leaves of these domains may have no support."""
        if self._standing and not self._standing.inexact_constraints():
            return False
        return bool(self._ask(domains, ClosureProblem.inexact_constraints))

    def _ask(
        self, domains: Sequence[IntSet], question: Callable[[ClosureProblem], Answer]
    ) -> Answer | None:
        """Put a question to the closure of these domains, if there is one."""
        # If this run is stopped halfway, its store is not used again.
        problem, self._standing = self._standing or self._stand(), None
        if problem is None:
            problem = ClosureProblem(self._model, self._budget, self._level)
            problem.initial_domains = list(domains)
            return question(problem) if problem.post() else None
        engine = problem.engine
        engine.push()
        narrower = [x for x in self._model.variables if domains[x.index] is not x.domain]
        holds = all(engine.restrict(index_of(x), domains[x.index].intervals) for x in narrower)
        answer = question(problem) if holds else None
        engine.pop()
        self._standing = problem
        return answer

    def _stand(self) -> ClosureProblem | None:
        """None if narrower domains would be given other propagators than the declared ones."""
        if self._stands:
            problem = ClosureProblem(self._model, self._budget, self._level)
            with suppress(ModelError):
                if problem.post() and problem.is_final():
                    return problem
            self._stands = False
        return None

    def _read(self, problem: ClosureProblem, before: Sequence[IntSet]) -> list[IntSet]:
        size = problem.engine.store.size
        return [
            old if size(index_of(x)) == old.size else problem.domain(x)
            for x, old in zip(self._model.variables, before, strict=True)
        ]


class Benches:
    def __init__(self, level: BaseLevel, budget: Budget) -> None:
        self._level, self._budget = level, budget
        self._stand_ins: list[Variable] = []
        self._in_use: WeakValueDictionary[Hashable, Bench] = WeakValueDictionary()

    def bench(
        self,
        constraints: Sequence[Constraint],
        scope: Sequence[Variable],
        declared: Sequence[IntSet],
    ) -> Bench:
        while len(self._stand_ins) < len(scope):
            self._stand_ins.append(Variable(len(self._stand_ins), "", IntSet()))
        names = dict(zip(scope, self._stand_ins, strict=False))
        key = tuple([renamed(each.condition, names) for each in constraints]), tuple(declared)
        bench = self._in_use.get(key)
        if bench is None:
            own = {x: Variable(at, x.name, declared[at]) for at, x in enumerate(scope)}
            copies = [c._replace(condition=renamed(c.condition, own)) for c in constraints]
            model = Model(tuple(own.values()), (), tuple(copies), ())
            bench = self._in_use[key] = Bench(model, self._level, self._budget)
        return bench


class KernelReviser(Reviser):
    def __init__(
        self, constraints: Sequence[Constraint], scope: Sequence[int], bench: Bench
    ) -> None:
        super().__init__(constraints, scope)
        self._bench = bench

    def unsupported(self, domains: Sequence[IntSet]) -> list[IntSet]:
        left = self._bench.narrowed(domains)
        if left is None:
            return list(domains)
        return [_NONE if new is old else old - new for old, new in zip(domains, left, strict=True)]

    def is_inexact(self, domains: Sequence[IntSet]) -> bool:
        return self._bench.is_inexact(domains)


_NONE = IntSet()
