"""What the solver answers."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from csp_cli.base.budget import StopCause
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Number, RealRange, Variable
from csp_cli.model.model import Assignment, AssumedEnd, Constraint, Solution, Wish

Statistics = dict[str, int | float | str]
SolveStatus = Literal["sat", "optimal", "unsat", "unknown"]


def ranks_of(score: Any) -> tuple[Any, ...]:
    """An objective's value or bound, which is a tuple only if it has several terms."""
    return score if isinstance(score, tuple) else (score,)


def solve_status(found: int, is_optimal: bool, stopped_by: StopCause | None) -> SolveStatus:
    if found:
        return "optimal" if is_optimal else "sat"
    return "unknown" if stopped_by else "unsat"


class Milestone(NamedTuple):
    """The objective and its bound at some time in a search."""

    seconds: float
    objective: Number | tuple[Number, ...]
    bound: Number | tuple[Number | None, ...] | None


class SolveResult(NamedTuple):
    """The outcome of a search.

    `found` counts the solutions; `solutions` is empty if they were only counted or streamed.
    `objective` is a Fraction if it is written with fractions, and a tuple if it is ranked.
    `exhausted` says that there is no solution (no optimal one, with an objective) beyond these.
    `bound` is the limit that the objective comes ever nearer to, where no solution attains it.

    No solution beats `best_bound`. If ranked, it has the settled terms, a bound on the next, and
    None for the rest. `gap` is its distance from the objective, as a share of that or of 1.

    A verdict is withheld if it would rest on an `assumed` end of a FlatZinc variable's domain.
    `may_be_unbounded` says that no limit to the objective was found, and `unbounded` that it is
    proved to have none.

    `broken` are the wishes that the first solution breaks, or None for a model with no wishes. An
    `assignment` has the value of each variable by index: in that solution, and in the last.
    """

    status: SolveStatus
    found: int
    solutions: list[Solution]
    objective: Number | tuple[Number, ...] | None
    exhausted: bool
    stats: Statistics
    stopped_by: StopCause | None = None
    bound: Number | tuple[Number, ...] | None = None
    may_be_unbounded: bool = False
    unbounded: bool = False
    assumed: AssumedEnd | None = None
    best_bound: Number | tuple[Number | None, ...] | None = None
    gap: float | None = None
    broken: Sequence[Wish] | None = None
    assignment: Assignment | None = None
    last_assignment: Assignment | None = None
    history: Sequence[Milestone] = ()

    @property
    def complete(self) -> bool:
        return self.stopped_by is None and (self.assumed is None or self.may_be_unbounded)


class SearchRun(NamedTuple):
    """One row of a comparison of searches."""

    search: str
    result: SolveResult
    seconds: float


class FilterResult(NamedTuple):
    """What a level leaves of every variable, by name ("g[1,2]"). Empty after `unsat`.

    Integer variables are in `domains`, and real ones in `ranges`. `removed` counts integers, and
    `narrowed` the real variables whose range has shrunk. In the `inexact` constraints, a value
    that is left may have no support. Each of the `open_ends` stands for the values beyond it too.
    """

    status: Literal["consistent", "unsat", "unknown"]
    level: str
    domains: dict[str, IntSet]
    removed: int
    stats: Statistics
    stopped_by: StopCause | None = None
    ranges: Mapping[str, RealRange] = MappingProxyType({})
    narrowed: int = 0
    inexact: Sequence[Constraint] = ()
    open_ends: Sequence[AssumedEnd] = ()


class Fault(NamedTuple):
    """Why one solution, numbered from 1, is invalid.

    `constraint` is what it breaks. For a value outside its domain, that is the declaration. It
    is None where no one statement is to blame, as when a partial solution cannot be completed.
    """

    solution: int
    message: str
    constraint: Constraint | None


class CheckResult(NamedTuple):
    """`checked` counts the solutions that were looked at.

    `left_out` is the most variables that any of them has no value for. The `objective` and the
    `broken` wishes are those of the first, valid or not, as far as its values decide them.
    """

    status: Literal["valid", "invalid", "unknown"]
    checked: int
    faults: list[Fault]
    stopped_by: StopCause | None = None
    left_out: int = 0
    assumed: AssumedEnd | None = None
    objective: Number | tuple[Number, ...] | None = None
    broken: Sequence[Wish] | None = None


class LevelRun(NamedTuple):
    """One column of a comparison. A level that refused has no result."""

    level: str
    result: FilterResult | None
    seconds: float
    refusal: ModelError | None = None


class Step(NamedTuple):
    """Some values of a variable go, as `constraints` leave them no support after the steps before.

    There is one constraint, unless bounds went round a cycle of them.
    """

    variable: Variable
    values: IntSet
    constraints: tuple[Constraint, ...]


class Total(NamedTuple):
    """What so many `constraints` of one label or statement need of a sum, or allow of it.

    `first` is one of them, or None for what the variables' domains need or allow.
    """

    first: Constraint | None
    constraints: int
    needs: bool
    amount: Number


class ExplainResult(NamedTuple):
    """Constraints that conflict, or with a `fact`, that force it. None can be spared if `minimal`.

    A fact that is forced only because they have no solution at all is `vacuous`. `chain` holds the
    removals that lead to the answer, where a session's filtering alone finds it. If the conflict
    is a shortage, its `totals` need more than they allow.
    """

    status: Literal["explained", "nothing", "unknown"]
    constraints: list[Constraint]
    minimal: bool
    fact: str | None
    stats: Statistics
    stopped_by: StopCause | None = None
    vacuous: bool = False
    chain: Sequence[Step] = ()
    assumed: AssumedEnd | None = None
    totals: Sequence[Total] = ()


class Repair(NamedTuple):
    """Constraints to give up, how far the `solution` of the rest misses each, and that solution."""

    constraints: list[Constraint]
    misses: list[str]
    solution: Solution


class RepairResult(NamedTuple):
    """The `repairs` rise in size. If `minimum`, none can be smaller than the first."""

    status: Literal["repaired", "nothing", "unsat", "unknown"]
    repairs: list[Repair]
    minimum: bool
    stats: Statistics
    stopped_by: StopCause | None = None

    @property
    def size(self) -> int | None:
        if self.repairs:
            return len(self.repairs[0].constraints)
        return 0 if self.status == "nothing" else None


class Shift(NamedTuple):
    """What a change did to one variable. `before` is None for a new one."""

    name: str
    before: IntSet | RealRange | None
    after: IntSet | RealRange


class Change(NamedTuple):
    """The outcome of a change to a session, with the names of the constraints that came and went.

    `shifts` are against the last state that was consistent, and there are none after `unsat`.
    """

    status: Literal["consistent", "unsat"]
    added: list[str]
    retracted: list[str]
    shifts: list[Shift]
