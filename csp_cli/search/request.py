"""What a search is asked for."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from csp_cli.model.expressions import Number
from csp_cli.model.model import Solution


class Request(NamedTuple):
    limit: int | None = 1
    count_only: bool = False
    seed: int = 0
    var_order: str = "auto"
    value_order: str = "auto"
    on_solution: Callable[[Solution], None] | None = None
    level: str | None = None
    maintain: str | None = None
    algorithm: str | None = None
    search: str = "auto"
    # Whether the model's own search annotation may be set aside.
    free: bool = True
    # With an objective, this is given each better solution as it is found.
    on_improvement: Callable[[Solution], None] | None = None
    # A term of the objective is good enough once it is within this share of its bound.
    gap: Fraction | None = None
    # The specialist that is to get most of the time, in a worker that differs from the others.
    favoured: str = ""
    # Values to start from, by the variable's index. They need not be a solution, nor part of one.
    start: tuple[tuple[int, Number], ...] = ()
    backjump: bool = False
    on_objective: Callable[[Number | tuple[Number, ...]], None] | None = None

    @property
    def names_an_order(self) -> bool:
        return (self.var_order, self.value_order) != ("auto", "auto")

    @property
    def algorithms(self) -> list[str]:
        return (
            [] if self.algorithm is None else [each.strip() for each in self.algorithm.split(",")]
        )
