"""DnGAC4 for a table of allowed rows over distinct variables.

Each value counts the living rows that support it. A dead row is filed under its killer, the first
of its values to go. When a killer returns, the row passes to the next. If this table itself removed
that one, it did so for want of this row, so that value returns too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from csp_cli.base.intset import IntSet
from csp_cli.dynamic.reviser import Removal, Reviser, Values
from csp_cli.model.model import Constraint

# A column and a value in it.
_Cell = tuple[int, int]


def rows_within(rows: Iterable[Any], domains: Sequence[IntSet]) -> list[tuple[int, ...]]:
    """Each row once, if the domains have its values."""
    whole = [row for row in dict.fromkeys(rows) if Fraction not in map(type, row)]
    for at, domain in enumerate(domains):
        if absent := {value for value in {row[at] for row in whole} if value not in domain}:
            whole = [row for row in whole if row[at] not in absent]
    return whole


class TableReviser(Reviser):
    """The rows lie within the declared domains. `count` is told how many are visited."""

    def __init__(
        self,
        constraint: Constraint,
        scope: Sequence[int],
        rows: list[tuple[int, ...]],
        count: Callable[[int], None],
    ) -> None:
        super().__init__([constraint], scope)
        self._count = count
        self._rows = rows
        self._rows_with: dict[_Cell, list[int]] = defaultdict(list)
        for number, row in enumerate(self._rows):
            for cell in enumerate(row):
                self._rows_with[cell].append(number)
        count(len(rows))
        self._listed = [IntSet.of({row[at] for row in self._rows}) for at in range(len(scope))]
        self._supports = {cell: len(numbers) for cell, numbers in self._rows_with.items()}
        self._is_alive = [True] * len(rows)
        self._killed_by: dict[_Cell, list[int]] = {}
        self._gone: dict[_Cell, Removal] = {}
        # What the next revision must look at.
        self._suspects: set[_Cell] = set()
        self._may_have_unlisted = True

    def unsupported(self, domains: Sequence[IntSet]) -> list[IntSet]:
        rows = [row for row in self._rows if all(map(IntSet.__contains__, domains, row))]
        return [each - IntSet.of({row[at] for row in rows}) for at, each in enumerate(domains)]

    def revise(self, domains: Sequence[IntSet]) -> list[IntSet]:
        # What is reported stays suspect: at a wipe-out, the network does not remove it all.
        self._suspects = {
            (column, value)
            for column, value in self._suspects
            if not self._supports[column, value] and value in domains[column]
        }
        lost: list[list[int]] = [[] for _ in domains]
        for column, value in self._suspects:
            lost[column].append(value)
        found = list(map(IntSet.of, lost))
        if self._may_have_unlisted:
            unlisted = [each - listed for each, listed in zip(domains, self._listed, strict=True)]
            self._may_have_unlisted = any(unlisted)
            return [a | b for a, b in zip(found, unlisted, strict=True)]
        return found

    def on_removal(self, x: int, values: IntSet, removal: Removal) -> None:
        for cell in self._cells(x, values):
            self._gone[cell] = removal
            if not self._supports[cell]:
                continue
            self._count(len(self._rows_with[cell]))
            victims = [number for number in self._rows_with[cell] if self._is_alive[number]]
            self._killed_by[cell] = victims
            for number in victims:
                self._is_alive[number] = False
                for each in enumerate(self._rows[number]):
                    self._supports[each] -= 1
                    if not self._supports[each]:
                        self._suspects.add(each)

    def on_return(
        self, x: int, values: IntSet, time: int
    ) -> Iterable[tuple[Removal, Values | None]]:
        cells = self._cells(x, values)
        self._may_have_unlisted |= len(cells) < values.size
        self._suspects.update(cells)
        gone, freed = self._gone, set()
        for cell in cells:
            del gone[cell]
        for cell in cells:
            victims = self._killed_by.pop(cell, [])
            self._count(len(victims))
            for number in victims:
                missing = [each for each in enumerate(self._rows[number]) if each in gone]
                if missing:
                    killer = min(missing, key=lambda each: gone[each].time)
                    self._killed_by.setdefault(killer, []).append(number)
                    if gone[killer].reviser is self:
                        freed.add(killer)
                else:
                    self._is_alive[number] = True
                    for each in enumerate(self._rows[number]):
                        self._supports[each] += 1
        return [(gone[at, value], {self.scope[at]: IntSet.of([value])}) for at, value in freed]

    def _cells(self, x: int, values: IntSet) -> list[_Cell]:
        column = self.scope.index(x)
        return [(column, value) for value in values & self._listed[column]]
