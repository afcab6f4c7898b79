"""The steps of a traced run."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from csp_cli.base.budget import StopCause
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import AssumedEnd, Constraint, Model, Solution

Kind = Literal[
    "remove",
    "narrow",
    "row",
    "filtered",
    "decide",
    "fail",
    "backtrack",
    "solution",
    "restart",
    "cut",
]


class Event(NamedTuple):
    """`text` says it in words. `depth` counts the decisions in force after it.

    kind       has                            means
    remove     variable, values, constraint   the values go
    narrow     variable, values               a real variable keeps this range
    row        constraint, polygon            two real variables' region, after one more row
    filtered                                  the level's closure is reached, and search begins
    decide     variable, values               the domains are saved, and then these values go
    fail       constraint                     there is no solution here
    backtrack  variable, values               the domains are as when this depth was last left,
                                              and then these values go
    solution   solution
    restart                                   the domains are as they were when search began
    cut                                       there are more events, which are left out
    """

    kind: Kind
    text: str
    depth: int = 0
    variable: Variable | None = None
    values: IntSet | RealRange | None = None
    constraint: Constraint | None = None
    solution: Solution | None = None
    polygon: Sequence[tuple[Fraction, Fraction]] | None = None


class TraceResult(NamedTuple):
    """If a domain has an `assumed` end, the events hold only up to it. The status holds for good.

    It `is_withheld` if a stronger one would have rested on that end.
    """

    status: Literal["sat", "optimal", "unsat", "unknown"]
    events: int
    found: int
    is_cut: bool = False
    stopped_by: StopCause | None = None
    assumed: AssumedEnd | None = None
    is_withheld: bool = False


class Replay:
    """The integer domains as a trace's events leave them, by each variable's index."""

    def __init__(self, model: Model) -> None:
        self.domains = [variable.domain for variable in model.variables]
        # What each change replaced, and how many changes there were at each open decision.
        self._undo: list[tuple[int, IntSet]] = []
        self._marks: list[int] = []
        self._search_began = 0

    def apply(self, event: Event) -> None:
        if event.kind == "filtered":
            self._search_began = len(self._undo)
        elif event.kind == "decide":
            self._marks.append(len(self._undo))
        elif event.kind in ("backtrack", "restart"):
            mark = self._marks[event.depth] if event.kind == "backtrack" else self._search_began
            del self._marks[event.depth :]
            while len(self._undo) > mark:
                index, domain = self._undo.pop()
                self.domains[index] = domain
        if event.variable and isinstance(event.values, IntSet):
            index = event.variable.index
            self._undo.append((index, self.domains[index]))
            self.domains[index] -= event.values
