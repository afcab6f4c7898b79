"""The steps of a traced run."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from csp_cli.base.budget import StopCause
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import AssumedEnd, Constraint, Model, Solution
from csp_cli.model.results import SolveStatus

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
    "retry",
    "dead-end",
    "conflict",
    "assign",
    "arc",
    "queue",
]


class Event(NamedTuple):
    """`text` says it in words. `depth` counts the decisions in force after it.

    kind       has                            means
    remove     variable, values, constraint   the values go
    narrow     variable, values               a real variable keeps this range
    row        constraint, polygon            two real variables' region, after one more row
    filtered                                  the level's closure is reached, and search begins
    decide     variable, values               the domains are saved, and then these values go
    fail       constraint, variable, values   there is no solution here; a variable's last values go
    backtrack  variable, values               the domains are as when this depth was last left,
                                              and then these values go
    solution   solution
    restart                                   the domains are as they were when search began
    cut                                       there are more events, which are left out

    Only a textbook search has these:

    retry      variable, values               the decision at this depth is undone, and made anew
    dead-end   variable                       it has no value left; deeper decisions are undone
    conflict   variable, conflict_set         its conflict set has grown
    assign     variable, values               it has all its declared values but these
    arc        arcs, constraint               the arc is taken from the queue
    queue      arcs                           the arcs join the queue

    A deduction may rest on further `clues` than its `constraint`.
    """

    kind: Kind
    text: str
    depth: int = 0
    variable: Variable | None = None
    values: IntSet | RealRange | None = None
    constraint: Constraint | None = None
    solution: Solution | None = None
    polygon: Sequence[tuple[Fraction, Fraction]] | None = None
    conflict_set: Sequence[Variable] | None = None
    arcs: Sequence[tuple[Variable, Variable]] | None = None
    clues: Sequence[Constraint] = ()


class TraceResult(NamedTuple):
    """If a domain has an `assumed` end, the events hold only up to it. The status holds for good.

    It `is_withheld` if a stronger one would have rested on that end.
    """

    status: SolveStatus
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
        elif event.kind == "restart":
            self._rewind(self._search_began, 0)
        elif event.kind == "retry":
            self._rewind(self._marks[event.depth - 1], event.depth)
        elif event.kind in ("backtrack", "dead-end") and len(self._marks) > event.depth:
            self._rewind(self._marks[event.depth], event.depth)
        if event.variable and isinstance(event.values, IntSet):
            index = event.variable.index
            self._undo.append((index, self.domains[index]))
            before = event.variable.domain if event.kind == "assign" else self.domains[index]
            self.domains[index] = before - event.values

    def last_change_of(self, variable: Variable) -> int:
        """Its place among the changes in force, or -1."""
        places = reversed(range(len(self._undo)))
        return next((at for at in places if self._undo[at][0] == variable.index), -1)

    def _rewind(self, mark: int, depth: int) -> None:
        del self._marks[depth:]
        while len(self._undo) > mark:
            index, domain = self._undo.pop()
            self.domains[index] = domain
