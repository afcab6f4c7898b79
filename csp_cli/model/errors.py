"""What can go wrong, and where."""

from typing import NamedTuple


class Location(NamedTuple):
    """A place in a user's file. Lines and columns count characters from 1."""

    file: str
    line: int
    column: int
    source_line: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class ModelError(Exception):
    """A model, a solution file or an option is wrong, or past a limit."""

    def __init__(
        self, message: str, location: Location | None = None, hint: str | None = None
    ) -> None:
        super().__init__(message, location, hint)
        self.message = message
        self.location = location
        self.hint = hint

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


class SolverFault(Exception):
    """The solver caught itself out, as when a solution fails its own check."""
