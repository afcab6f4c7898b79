"""The steps of `csp explain --steps`."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from csp_cli.base.budget import StopCause
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Constraint


class Fact(NamedTuple):
    variable: Variable
    relation: Literal["=", "!="]
    value: int

    def __str__(self) -> str:
        return f"{self.variable.label} {self.relation} {self.variable.word(self.value)}"


class Deduction(NamedTuple):
    """The `clues` and `facts` force the `conclusions`, and none of them can be spared. `settled`
    are the variables that this and earlier steps together leave with one value."""

    clues: list[Constraint]
    facts: list[Fact]
    conclusions: list[Fact]
    settled: list[Fact]


class DeductionResult(NamedTuple):
    """`left` has the values of each variable that is not settled. With the status "several", each
    is in some solution; with "hint", the steps were stopped at their limit."""

    status: Literal["solved", "several", "hint", "unsat", "unknown"]
    steps: list[Deduction]
    left: Mapping[str, list[Number | str]] = MappingProxyType({})
    stopped_by: StopCause | None = None
