"""The loops of a `forall` or a generator: `i in SET, j in SET where COND`."""

from collections.abc import Callable, Iterable, Sequence

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_BINDINGS
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Bound,
    Expansion,
    Symbolic,
    Value,
    as_set,
)
from csp_cli.frontends.csp.syntax.tree import Node, is_unpacked
from csp_cli.model.expressions import Enumeration
from csp_cli.model.traversal import variables_of

# A `where` builds nothing, so its terms are cheaper than those of a body.
_WHERE_TERMS_IN_A_STEP = 10
_BINDINGS_BETWEEN_CHECKS = 16
_MOST_SPELLED = 4


Items = IntSet | Sequence[Value]


def items_in(value: Value, where: Node) -> Items:
    """The members of a set, or the items of a list."""
    if isinstance(value, Array):
        return value.items
    members = value.members(where) if isinstance(value, Symbolic) else None
    return as_set(value, where) if members is None else members


def count_of(items: Items) -> int:
    return items.size if isinstance(items, IntSet) else len(items)


class Binder:
    """One `name in values where keeps`. If it `is_over_set`, each value is one number or name."""

    __slots__ = ("enumeration", "is_over_set", "keeps", "node", "values")

    def __init__(
        self, node: Node, values: Expansion, enumeration: Enumeration | None, is_over_set: bool
    ) -> None:
        self.node = node
        self.values = values
        self.enumeration = enumeration
        self.is_over_set = is_over_set
        self.keeps: Callable[[Bound], object] | None = None

    def spell(self, value: Value) -> int | str:
        if type(value) is int and self.enumeration:
            return self.enumeration.members[value - 1]
        return spelled(value)


def spelled(value: Value) -> int | str:
    """A value, briefly."""
    if isinstance(value, Symbolic):
        return value.spelled()
    if isinstance(value, Array):
        shown = [str(spelled(item)) for item in value.items[:_MOST_SPELLED]]
        return f"[{', '.join(shown + ['...'] * (len(value.items) > _MOST_SPELLED))}]"
    if isinstance(value, tuple):
        return "a term in " + ", ".join(map(str, variables_of(value, _MOST_SPELLED)))
    return (
        value if type(value) is int else str(value).lower() if type(value) is bool else str(value)
    )


class Loops:
    """`binders` are all that the body sees; the first `outer` belong to loops further out."""

    def __init__(self, node: Node, binders: list[Binder], outer: int, meter: Meter) -> None:
        self.binders = binders
        self._node = node
        self._outer = outer
        self._meter = meter

    def bindings(self, bound: Bound) -> list[Bound]:
        """Every binding, listed before any is expanded so that too many are refused early."""
        rows = [bound]
        for binder in self.binders[self._outer :]:
            rows = self._extended(rows, binder)
        self._meter.spend(len(rows) * self._node.children[-1].size, self._node)
        return rows

    def paced(self, bindings: list[Bound]) -> Iterable[Bound]:
        return self._meter.paced(bindings, _BINDINGS_BETWEEN_CHECKS)

    def noting(self, error: ModelError, bound: Bound) -> ModelError:
        """The error, saying under which binding it arose."""
        pairs = list(zip(self.binders, bound, strict=False))[self._outer :]
        named = [pair for pair in pairs if not is_unpacked(pair[0].node.word)] or pairs
        values = ", ".join(f"{binder.node.word} = {binder.spell(value)}" for binder, value in named)
        message = f"{error.message} (at {values})" if values else error.message
        return ModelError(message, error.location, error.hint)

    def _extended(self, rows: list[Bound], binder: Binder) -> list[Bound]:
        keeps, check = binder.keeps, self._meter.check
        extended: list[Bound] = []
        for row, values in zip(rows, self._sets(rows, binder), strict=True):
            for tried, value in enumerate(values):
                if not tried % _BINDINGS_BETWEEN_CHECKS:
                    check()
                candidate = (*row, value)
                try:
                    if keeps is None or keeps(candidate):
                        extended.append(candidate)
                except ModelError as error:
                    raise self.noting(error, candidate) from None
                if len(extended) > MAX_BINDINGS:
                    raise self._too_many(binder)
        return extended

    def _sets(self, rows: list[Bound], binder: Binder) -> list[Items]:
        """The binder's values under each row. Each value counts towards the limit on steps."""
        cost = 1 + binder.node.children[-1].size // _WHERE_TERMS_IN_A_STEP if binder.keeps else 1
        sets = []
        candidates = 0
        for row in rows:
            try:
                values = items_in(binder.values(row), binder.node.children[0])
            except ModelError as error:
                raise self.noting(error, row) from None
            candidates += count_of(values)
            if candidates > MAX_BINDINGS and not binder.keeps:
                raise self._too_many(binder)
            self._meter.spend(cost * count_of(values) + 1, self._node)
            sets.append(values)
        return sets

    def _too_many(self, binder: Binder) -> ModelError:
        return binder.node.error(
            f"'{binder.node}' takes this loop past the limit of {MAX_BINDINGS:,} bindings"
        )
