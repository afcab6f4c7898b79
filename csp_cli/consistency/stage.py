"""The public protocol of a level: a stage, and the domains that it narrows."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Protocol

from csp_cli.base.intset import IntSet
from csp_cli.kernel.state.atoms import EQUAL, FALSE, UNEQUAL, Literal
from csp_cli.lowering.for_closure import ClosureProblem
from csp_cli.lowering.problem import index_of
from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint
from csp_cli.model.results import Statistics
from csp_cli.model.traversal import variables_of


class Rule:
    """One constraint of the model: its `text`, its `label` or None, and its `variables` by name."""

    def __init__(self, constraint: Constraint) -> None:
        self._condition = constraint.condition
        self._scope = variables_of(constraint.condition)
        self.text = constraint.origin.text
        self.label = constraint.origin.label
        self.variables = tuple(variable.name for variable in self._scope)

    def holds(self, values: Mapping[str, int]) -> bool:
        """Whether it is satisfied by these values, which must cover its variables."""
        return holds(self._condition, {each.index: values[each.name] for each in self._scope})


class Domains(Mapping[str, IntSet]):
    """The values left to each integer variable, by name. Every change is propagated at once.

    A change that empties a domain sets `failed`. Later changes do nothing, and the domains mean
    nothing, until the end of the `assuming` block if there is one.
    """

    def __init__(self, problem: ClosureProblem) -> None:
        self._problem = problem
        self.failed = False
        self.stats: Statistics = {}

    def __getitem__(self, name: str) -> IntSet:
        self._problem.budget.check()
        return self._problem.domain(self._variables[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)

    @cached_property
    def constraints(self) -> list[Rule]:
        return [Rule(each) for each in self._problem.model.constraints if not each.has_reals]

    def remove(self, name: str, value: int) -> None:
        self._impose(self._literal(name, UNEQUAL, value))

    def restrict(self, name: str, values: IntSet | Iterable[int]) -> None:
        """Keep only these values."""
        if isinstance(values, range) and values.step == 1:
            values = IntSet.between(values.start, values.stop - 1)
        left = self[name]
        kept = left & values if isinstance(values, IntSet) else IntSet.of(self._among(left, values))
        x = index_of(self._variables[name])
        self.failed = self.failed or not self._problem.engine.restrict(x, kept.intervals)

    def fail(self) -> None:
        """Declare that there is no solution."""
        self._impose(FALSE)

    @contextmanager
    def assuming(self, name: str, value: int) -> Iterator[bool]:
        """Assign a value for the length of a block, and yield whether that is consistent."""
        literal, failed = self._literal(name, EQUAL, value), self.failed
        if failed:
            yield False
            return
        self._problem.engine.push()
        try:
            self._impose(literal)
            yield not self.failed
        finally:
            self._problem.engine.pop()
            self.failed = False

    @cached_property
    def _variables(self) -> dict[str, Variable]:
        return {each.name: each for each in self._problem.model.variables if not each.real}

    def _among(self, left: IntSet, values: Iterable[int]) -> Iterator[int]:
        for value in values:
            self._problem.budget.check()
            if value in left:
                yield value

    def _literal(self, name: str, kind: int, value: int) -> Literal:
        x = index_of(self._variables[name])
        return self._problem.literal(x, kind, value)

    def _impose(self, literal: Literal) -> None:
        self._problem.budget.check()
        self.failed = self.failed or not self._problem.engine.assume(literal)


class Stage(Protocol):
    """What an entry point in the group `csp_cli.levels` makes when it is called.

    The entry point, usually a class, may also have these attributes:

    - `base`: "nc", "ac" or "gac" (the default), the least that every change is propagated with.
    - `algorithms`: names for `--algorithm`. The one chosen is passed to it as an argument.
    - `idempotent`: true if a second `narrow` would never remove more, which saves that call.
    """

    def narrow(self, domains: Domains) -> None:
        """Remove values that are in no solution."""


def problem_behind(domains: Domains) -> ClosureProblem:
    """For the built-in stages, which work on the kernel itself."""
    return domains._problem
