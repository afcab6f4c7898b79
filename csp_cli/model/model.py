"""A whole model: what every reader produces and every command works on."""

from collections.abc import Sequence
from itertools import repeat
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from csp_cli.base.errors import Location, ModelWarning
from csp_cli.base.intset import IntSet
from csp_cli.model import evaluator
from csp_cli.model.expressions import (
    Comparison,
    Condition,
    Enumeration,
    Expression,
    Number,
    RealRange,
    Variable,
)
from csp_cli.model.lazy import LazyTuple
from csp_cli.model.traversal import degree_of

if TYPE_CHECKING:
    from csp_cli.model.packed import Packed

Value: TypeAlias = "Number | str | list[Value] | dict[str, Value] | None"
Solution: TypeAlias = dict[str, Value]
# A value for each of the model's variables, by index. Those of helpers may follow.
Assignment = Sequence[Number]


class Origin(NamedTuple):
    """The statement that something came from.

    `text` leaves out the label; `binders` are the names that a `forall` binds.
    """

    location: Location
    text: str
    label: str | None = None
    binders: tuple[str, ...] = ()


class Constraint(NamedTuple):
    """One condition that must hold. A `forall`, a chain or a top-level `and` makes several.

    One that `has_reals` is a linear Comparison, or a `!=` between polynomials.
    """

    condition: Condition
    origin: Origin
    bound_values: tuple[int | str, ...] = ()
    has_reals: bool = False

    @property
    def bindings(self) -> dict[str, int | str]:
        return dict(zip(self.origin.binders, self.bound_values, strict=True))

    @property
    def label(self) -> str | None:
        return self.origin.label

    @property
    def text(self) -> str:
        return self.origin.text

    @property
    def location(self) -> Location:
        return self.origin.location


class Wish(NamedTuple):
    """A constraint that need not hold. Its `is_broken` is the very term that a penalty weighs."""

    constraint: Constraint
    weight: Number
    is_broken: Condition

    @property
    def subject(self) -> str:
        """Such as "work[Ann, Mon] = off", if it is as simple as that."""
        match self.constraint.condition:
            case Comparison(relation, Variable() as x, int(value)) if x.admits(value):
                return f"{x.label} {relation} {x.word(value)}"
            case Comparison(relation, Variable() as x, Variable() as y):
                return f"{x.label} {relation} {y.label}"
        return ""


def broken_in(wishes: Sequence[Wish], assignment: Assignment) -> list[Wish]:
    return [each for each in wishes if evaluator.holds(each.is_broken, assignment)]


class PackedConstraints(LazyTuple[Constraint]):
    """Those that are not `given` are `packed`, and become objects only when they are asked for."""

    packed: "Packed"


class Declaration(NamedTuple):
    """A named variable (no ranges), or an array of them stored row by row.

    For a variable that is declared more than once, `statements` has what each of them allows.
    `over` has the names, if any, of each dimension's indices, and `by_name` says that its value
    is keyed by them. A `let` that is shown has no variables, but `terms`, and for each of those a
    variable outside the model that `stands_in` for it in a report.
    """

    name: str
    ranges: tuple[range, ...]
    variables: tuple[Variable, ...]
    origin: Origin
    statements: tuple[tuple[Origin, IntSet | RealRange], ...] = ()
    over: tuple[Enumeration | None, ...] = ()
    by_name: bool = False
    terms: tuple[Expression, ...] = ()
    stands_in: tuple[Variable, ...] = ()

    @property
    def is_real(self) -> bool:
        return bool(self.variables and self.variables[0].real)

    @property
    def cells(self) -> tuple[Variable, ...]:
        """One for each value that it has in a solution."""
        return self.stands_in or self.variables

    def indices(self, dimension: int) -> Sequence[int | str]:
        """As people know them."""
        span, names = self.ranges[dimension], self.over and self.over[dimension]
        return names.members[span.start - 1 : span.stop - 1] if names else span

    def value(self, assignment: Sequence[Number]) -> Value:
        """Its value, nested for an array, given each variable's value by index."""
        cells: list[Value]
        if self.terms:
            cells = list(map(_value_of, self.terms, self.stands_in, repeat(assignment)))
        else:
            cells = [each.spell(assignment[each.index]) for each in self.variables]
        return self._nested(cells, 0) if self.ranges else cells[0]

    def _nested(self, cells: list[Value], dimension: int) -> Value:
        if dimension + 1 < len(self.ranges):
            rows = len(self.ranges[dimension])
            width = len(cells) // rows if rows else 0
            pieces = [cells[row * width : (row + 1) * width] for row in range(rows)]
            cells = [self._nested(piece, dimension + 1) for piece in pieces]
        if self.by_name and self.over[dimension]:
            return dict(zip(map(str, self.indices(dimension)), cells, strict=True))
        return cells


class Objective(NamedTuple):
    """What to optimise. Several terms are ranked, the first mattering most."""

    sense: Literal["minimize", "maximize"]
    terms: tuple[Expression, ...]
    origin: Origin


class AssumedEnd(NamedTuple):
    """An end of a domain that a solution may lie beyond: the low one for `side` -1, or the high."""

    variable: Variable
    side: int
    value: Number


class Phase(NamedTuple):
    """A step of the search that a FlatZinc model asks for, in MiniZinc's words."""

    variables: tuple[Variable, ...]
    variable_choice: str
    value_choice: str


class Restarts(NamedTuple):
    """When a FlatZinc model asks its search to start again, in MiniZinc's words."""

    kind: str  # none, constant, linear, geometric or luby
    scale: int = 1
    base: float = 1


class Passage(NamedTuple):
    """A stretch of a model's text. A declaration `declares` the names that are new in it.

    One that `must_stay` says more than which numbers are allowed, so no other text can replace it.
    """

    text: str
    declares: tuple[str, ...] = ()
    must_stay: bool = False


class Model(NamedTuple):
    """`shown` is what `show` names, or all the declarations where there is no `show`.

    `passages`, joined, are the text that it was read from, as one file with `-D` applied.
    `vocabulary` is for the language, to read a further condition with the same names.

    The `unbounded` variables, which only FlatZinc has, were declared with no bounds. The ends of
    their domains follow from the constraints, except for those that are `assumed`.
    """

    variables: tuple[Variable, ...]
    declarations: Sequence[Declaration]
    constraints: Sequence[Constraint]
    shown: tuple[Declaration, ...]
    objective: Objective | None = None
    passages: tuple[Passage, ...] = ()
    vocabulary: object = None
    search: tuple[Phase, ...] = ()
    files: tuple[tuple[str, str], ...] = ()  # the name and the text of each, for a .csp model
    warnings: tuple[ModelWarning, ...] = ()
    unbounded: tuple[Variable, ...] = ()
    assumed: tuple[AssumedEnd, ...] = ()
    start: tuple[tuple[int, Number], ...] = ()  # from FlatZinc: values to try, by variable index
    restarts: Restarts | None = None
    wishes: tuple[Wish, ...] = ()
    labels: tuple[str, ...] = ()
    data_files: tuple[str, ...] = ()

    @property
    def has_reals(self) -> bool:
        return any(map(attrgetter("real"), self.variables))

    @property
    def packed(self) -> "Packed | None":
        return self.constraints.packed if isinstance(self.constraints, PackedConstraints) else None

    def unpacked_numbers(self) -> Sequence[int]:
        """Of the constraints that are not `packed`."""
        if isinstance(self.constraints, PackedConstraints):
            return list(self.constraints.given)
        return range(len(self.constraints))

    def requirements(self) -> list[Constraint]:
        """The constraints, and then that the objective is defined: that each term equals itself."""
        if self.objective is None:
            return list(self.constraints)
        terms = [term for term in self.objective.terms if degree_of(term) is None]
        origin = self.objective.origin
        return [*self.constraints, *[Constraint(Comparison("=", t, t), origin) for t in terms]]

    def declaration_of(self, variable: Variable) -> Declaration:
        return next(each for each in self.declarations if variable in each.variables)

    def solution(self, assignment: Sequence[Number]) -> Solution:
        """An assignment as the user sees it."""
        return {each.name: each.value(assignment) for each in self.shown}


def _value_of(term: Expression, stand_in: Variable, assignment: Sequence[Number]) -> Value:
    """None where it is undefined."""
    try:
        number = evaluator.value(term, assignment)
    except (evaluator.Undefined, OverflowError):
        return None
    return stand_in.spell(int(number) if number.denominator == 1 else number)
