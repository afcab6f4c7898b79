"""What can go wrong, and where."""

from typing import NamedTuple

from csp_cli.base.limits import MAX_ALGORITHM_BYTES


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


class ModelWarning(NamedTuple):
    """Text that is valid, and keeps its meaning, but is almost never what was meant."""

    message: str
    location: Location
    hint: str | None = None

    def __str__(self) -> str:
        return f"{self.location}: {self.message}"

    def as_error(self) -> ModelError:
        return ModelError(self.message, self.location, self.hint)


class SolverFault(Exception):
    """The solver caught itself out, as when a solution fails its own check."""


def too_much_memory(name: str, needed: int, alternative: str) -> ModelError:
    return ModelError(
        f"{name} would need about {needed / 2**30:,.1f} GiB of memory for this model, and the"
        f" limit is {MAX_ALGORITHM_BYTES / 2**30:g} GiB",
        hint=f"{alternative} needs far less",
    )
