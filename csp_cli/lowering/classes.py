"""AC-5's classes of binary constraint, recognised from the pairs that a constraint allows.

Values with the same supports form a group. When the groups on the two sides are paired off, exclude
each other in pairs, or are nested, the constraint is `=`, `!=` or `>=` between group numbers, and a
removal costs constant time.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise
from operator import or_
from typing import Literal, NamedTuple

from csp_cli.base.intset import IntSet
from csp_cli.flat.forms import Row
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate
from csp_cli.propagators.extensional.relation import Relation

CLASS_OF_RELATION = {"=": "functional", "!=": "anti_functional", "<=": "monotonic"}
CLASSES = (
    *CLASS_OF_RELATION.values(),
    *(f"piecewise_{name}" for name in CLASS_OF_RELATION.values()),
    "general",
)


class Grouping(NamedTuple):
    """A pair is allowed when its first value's group is `relation` its second's."""

    name: str
    relation: Literal["=", "!=", ">="]
    first: dict[int, int]
    second: dict[int, int]

    def flatten(self, helpers: Helpers, x: int, y: int) -> None:
        group_of_x = helpers.over(IntSet.of(self.first.values()))
        group_of_y = group_of_x
        if self.relation != "=":
            group_of_y = helpers.over(IntSet.of(self.second.values()))
            sign: Literal["!=", "<="] = "!=" if self.relation == "!=" else "<="
            helpers.builder.require_row(Row({group_of_x: -1, group_of_y: 1}, sign, 0))
        for groups, variable, group in ((self.first, x, group_of_x), (self.second, y, group_of_y)):
            keys = sorted(groups)
            predicate = Predicate("constant_element", (keys, [groups[key] for key in keys]))
            helpers.builder.require_call(predicate, [variable, group])


def grouping_of(relation: Relation) -> Grouping | None:
    """The relation's class, among the values that have any support. None for a general one."""
    rows, columns = relation.rows(), relation.columns()
    if not rows:
        return None
    distinct = sorted(set(rows.values()), key=int.bit_count)
    every = reduce(or_, distinct)
    conflicts = [every ^ row for row in distinct]
    group_of_row = {row: group for group, row in enumerate(distinct)}
    first = {value: group_of_row[row] for value, row in rows.items()}

    def named(plain: bool, name: str) -> str:
        return name if plain else f"piecewise_{name}"

    def by_column(parts: Iterable[int]) -> dict[int, int]:
        return {columns[at]: group for group, part in enumerate(parts) for at in _bits(part)}

    if _are_disjoint(distinct):
        one_to_one = len(rows) == len(distinct) == every.bit_count()
        return Grouping(named(one_to_one, "functional"), "=", first, by_column(distinct))
    if all(smaller & ~larger == 0 for smaller, larger in pairwise(distinct)):
        second = by_column(larger ^ smaller for smaller, larger in pairwise([0, *distinct]))
        in_order = _is_ordered(first) and _is_ordered(second)
        if in_order or not _are_disjoint(conflicts):
            return Grouping(named(in_order, "monotonic"), ">=", first, second)
    if _are_disjoint(conflicts):
        # The values that conflict with nothing are a last group, which no first value is in.
        second = by_column([*conflicts, every ^ reduce(or_, conflicts)])
        clashes = sum((every ^ row).bit_count() for row in rows.values())
        one_to_one = clashes == sum(map(bool, conflicts))
        return Grouping(named(one_to_one, "anti_functional"), "!=", first, second)
    return None


def _are_disjoint(sets: list[int]) -> bool:
    return sum(map(int.bit_count, sets)) == reduce(or_, sets).bit_count()


def _is_ordered(groups: dict[int, int]) -> bool:
    numbers = [groups[value] for value in sorted(groups)]
    return sorted(numbers) in (numbers, numbers[::-1])


def _bits(mask: int) -> list[int]:
    found = []
    while mask:
        found.append(mask.bit_length() - 1)
        mask ^= 1 << found[-1]
    return found
