"""The .csp language: bytes -> text -> syntax tree -> Model, with located errors."""

from collections.abc import Iterator

from csp_cli.language.loading import build_model
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Model
from csp_cli.model.source import Source

__all__ = ["Source", "build_model", "read_solutions"]


def read_solutions(source: Source, model: Model) -> Iterator[dict[Variable, Number]]:
    """Each solution in a file of JSON or of `name = value` lines. A solution may be partial."""
    # Only `csp check` should pay for importing the readers.
    from csp_cli.language.solutions import solutions_in

    return solutions_in(source, model)
