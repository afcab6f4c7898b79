"""What defines a global constraint. The language, FlatZinc and the solver all read it from here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from csp_cli.model.expressions import Condition, Expression, Global

if TYPE_CHECKING:
    from csp_cli.flat.helpers import Helpers

Terms = Sequence[Expression]
Values = Sequence[int]
Variables = Sequence[int]  # of the flat model, which are also those of the store
# Gives a variable that equals a term. The term must be defined everywhere.
Define = Callable[[Expression], Expression]


class Kind(Enum):
    TERM = "one whole term"
    TERMS = "a list of them"
    INDEXED_TERMS = "a list of them whose first index matters"
    GROUPED_TERMS = "every argument, in any grouping"
    INTEGER = "a constant"
    INTEGERS = "a list of constants"
    SET = "a set of them"

    @property
    def is_constant(self) -> bool:
        return self in (Kind.INTEGER, Kind.INTEGERS, Kind.SET)


class Span(NamedTuple):
    """Terms that must each lie from `low` to `high`, or be at least `low` if there is no `high`."""

    terms: Sequence[Any]
    low: int
    high: int | None = None


class Misfit(ValueError):
    """Arguments that a global cannot take. The message follows its name, as in "needs ..."."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


class Definition:
    """A subclass with a `name` defines a global.

    Every method takes the constraint's arguments last: those of `signature` in order, and then the
    first index of each INDEXED_TERMS. A term is a value in `holds`, a variable's number in
    `flatten`, `post`, `relax` and `guess`, and an expression elsewhere.

    | Method              | Gives                                                              |
    |---------------------|--------------------------------------------------------------------|
    | `holds`             | the meaning, for the evaluator. It shares no code with the others. |
    | `miss`              | for values that it does not hold for: "allows 3, has 4 at 9"       |
    | `decompose(define)` | conditions that, with `spans`, say the same                        |
    | `post(store, ...)`  | a propagator. With none, the decomposition is posted.              |
    | `relax(program)`    | linear rows that every solution keeps, if it has a propagator      |
    | `guess(store, ...)` | variables with values that are likely to meet it, if it is long    |
    """

    defined: ClassVar[list[Definition]] = []

    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    signature: ClassVar[dict[str, Kind]]
    # Arguments that .csp text may add at the end. `with_optional` folds them into the others.
    optional: ClassVar[dict[str, Kind]] = {}
    # So that .csp text can match them by name: the lists that have an item for each of the same
    # things, the arguments whose values are compared, and by argument the list that it indexes.
    side_by_side: ClassVar[tuple[str, ...]] = ()
    alike: ClassVar[tuple[str, ...]] = ()
    indexes: ClassVar[dict[str, str]] = {}
    with_optional: Callable[..., Sequence[Any]]
    holds: Callable[..., bool]
    decompose: Callable[..., Iterable[Condition]]
    post: Callable[..., None] | None = None
    relax: Callable[..., None] | None = None
    guess: Callable[..., Iterable[tuple[int, int]]] | None = None
    miss: Callable[..., str] | None = None
    lists_by_value = 0  # so many of its first lists want a column for each value in `relax`

    def compared_terms(self, *arguments: Any) -> Variables:
        """The variables that it compares with others. If one is wide, search gets the decomposition
        too, as a literal for `x < y` settles at once what values would one by one."""
        return []

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            Definition.defined.append(cls())

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)  # A worker gets a copy.

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    def check(self, *arguments: Any) -> None:
        """Raise Misfit unless the arguments fit together."""

    def spans(self, *arguments: Any) -> Iterable[Span]:
        """Bounds that every solution keeps."""
        return ()

    def decomposition_size(self, *arguments: Any) -> int:
        """About how many parts it has. This is for one part for each pair of the first list."""
        return len(arguments[0]) ** 2 // 2

    def filters_exactly(self, *arguments: Any) -> bool:
        """Whether the propagator is domain consistent, where no variable is repeated."""
        return False

    def flatten(self, helpers: Helpers, for_search: bool, *arguments: Any) -> None:
        """Add the call that `post` will get. An override adds what the propagator relies on, and
        with `for_search` what is implied and helps a search."""
        from csp_cli.flat.records import Predicate

        lists, constants = self._separated(arguments)
        predicate = Predicate("global_constraint", (self, tuple(map(len, lists)), constants))
        helpers.builder.require_call(predicate, [x for each in lists for x in each])

    def constraint(self, *arguments: Any) -> Global:
        """Raises Misfit."""
        self.check(*arguments)
        return Global(self, *self._separated(arguments))

    def in_order(self, lists: Iterable[Sequence[Any]], constants: Iterable[Any]) -> list[Any]:
        """The arguments, from the lists of terms and the constants that a Global keeps apart."""
        lists, constants = iter(lists), iter(constants)
        arguments = []
        for kind in self.signature.values():
            given = next(constants if kind.is_constant else lists)
            arguments.append(given[0] if kind is Kind.TERM else given)
        return [*arguments, *constants]

    def of_call(
        self, xs: Sequence[int], sizes: Iterable[int], constants: Iterable[Any]
    ) -> list[Any]:
        """The same for a flat call, whose variables are lists of these sizes, one after another."""
        ends = pairwise(accumulate(sizes, initial=0))
        return self.in_order([xs[start:end] for start, end in ends], constants)

    def _separated(self, arguments: Sequence[Any]) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        kinds = list(self.signature.values())
        pairs = list(zip(kinds, arguments, strict=False))
        lists = [
            (each,) if kind is Kind.TERM else tuple(each)
            for kind, each in pairs
            if not kind.is_constant
        ]
        constants = [each for kind, each in pairs if kind.is_constant]
        return tuple(lists), (*constants, *arguments[len(kinds) :])


def check_alike(lists: dict[int, Sequence[Any]]) -> None:
    """The lists, by their positions among the arguments, must have one length."""
    first = len(next(iter(lists.values())))
    for position, each in lists.items():
        if len(each) != first:
            fault = f"needs lists of one length, but has {first} and {len(each)} items"
            raise Misfit(fault, position)
