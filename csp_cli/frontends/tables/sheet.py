"""Rows that come already cut into cells, from a workbook or from JSON."""

from collections.abc import Callable

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from csp_cli.frontends.tables.cells import Line
from csp_cli.frontends.tables.error_values import Fault


class Sheet:
    """All its lines have one length, and a line's `end` is the position of the next.

    Given a cell's `at`, `place` returns its location and what a message about it starts with.
    """

    def __init__(
        self,
        lines: list[Line],
        faults: dict[int, Fault],
        place: Callable[[int], tuple[Location, str]],
    ) -> None:
        self.lines, self.faults, self._place = lines, faults, place

    def spread_merged(self, first: int) -> None:
        """From that line on, give a merged cell's value to each cell that it covers."""

    def location(self, at: int) -> Location:
        return self._place(at)[0]

    def error(self, at: int, message: str, hint: str | None = None) -> ModelError:
        location, opening = self._place(at)
        return ModelError(opening + message, location, hint)


def check_extent(name: str, rows: int, cells: int) -> None:
    for count, limit, noun in (rows, MAX_TABLE_ROWS, "rows"), (cells, MAX_TABLE_CELLS, "cells"):
        if count > limit:
            message = f"'{name}' passes the limit of {limit:,} {noun}"
            hint = "save only the rows and columns that the model needs"
            raise ModelError(message, Location(name, 1, 1, ""), hint)
