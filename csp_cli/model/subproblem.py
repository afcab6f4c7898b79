"""A part of a search tree, as plain numbers that any process can take up."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from csp_cli.model.model import Assignment, Solution

# A place in the store, a kind of atom, and a value.
Atom = tuple[int, int, int]


class Step(NamedTuple):
    """A branch taken, and the `other` branch if that has still to be searched."""

    taken: Atom
    other: Atom | None = None


class Subproblem(NamedTuple):
    """Everything below the end of a path, and below each `other` branch along it.

    `share` is a guess at its part of the whole, for showing progress.
    """

    path: tuple[Step, ...]
    share: float

    def split(self, most: int) -> list[Subproblem]:
        """Disjoint parts that make it up. The branches nearest the root are given away."""
        parts: list[Subproblem] = []
        path, share = list(self.path), self.share
        for at, (taken, other) in enumerate(self.path):
            if other and len(parts) + 1 < most:
                share /= 2
                parts.append(Subproblem((*path[:at], Step(other)), share))
                path[at] = Step(taken)
        return [*parts, Subproblem(tuple(path), share)]


class Slice(NamedTuple):
    """What was found in some subproblems, and the `rest` of them. Its first may be part done."""

    found: int
    solutions: list[Solution]
    rest: list[Subproblem]
    effort: Counter[str]
    ends: list[Assignment]  # of the first and the last of the solutions
