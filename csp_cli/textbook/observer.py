"""What a textbook search tells as it goes."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from csp_cli.consistency.pipeline import Pipeline
from csp_cli.model.model import Constraint


class Relation(NamedTuple):
    constraint: Constraint
    scope: tuple[int, ...]


class Arc(NamedTuple):
    """Each value of `x` needs a support in `y`. AC-5 also has the value that `y` has `lost`."""

    x: int
    y: int
    relation: Relation
    lost: int | None = None


class Observer:
    """By itself it does nothing. Variables go by their indices."""

    def search_begins(self) -> None: ...

    def tries(self, x: int, value: int, depth: int) -> None:
        """`depth` counts the assignments in force, with this one."""

    def repairs(self, x: int, value: int, broken: int) -> None:
        """Min-conflicts gives a variable a value, after which so many constraints are broken."""

    def removes(self, x: int, values: Collection[int], relations: Sequence[Relation]) -> None: ...

    def fails(self, relations: Sequence[Relation], emptied: int | None = None) -> None: ...

    def blames(self, x: int, conflict_set: Sequence[int]) -> None: ...

    def goes_back(self, x: int, depth: int, target: int | None, is_jump: bool) -> None:
        """`x` has no value left to try, and `depth` assignments were in force before it."""

    def takes(self, arc: Arc, queue: Collection[Arc]) -> None: ...

    def enqueues(self, arcs: Sequence[Arc]) -> None: ...

    def level_begins(self, pipeline: Pipeline) -> None: ...

    def level_ends(self, holds: bool) -> None: ...
