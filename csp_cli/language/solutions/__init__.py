"""Reads the solutions that `csp check` is given."""

import re
from collections.abc import Iterator

from csp_cli.language.solutions.assignment import Assigner
from csp_cli.language.solutions.json_format import json_solutions
from csp_cli.language.solutions.line_format import line_solutions
from csp_cli.language.source import Text
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Model
from csp_cli.model.source import Source

_START_OF_JSON = re.compile(r"(?>\s|#.*)*+[\[{]")


def solutions_in(source: Source, model: Model) -> Iterator[dict[Variable, Number]]:
    text = Text(source)
    assigner = Assigner(text, model)
    read = json_solutions if _START_OF_JSON.match(text.characters) else line_solutions
    is_empty = True
    for entries in read(text):
        is_empty = False
        yield assigner.assignment(entries)
    if is_empty:
        raise text.error(
            0,
            f"there is no solution in '{source.name}'",
            "give JSON, or lines such as 'x = 3' and 'q = [2, 4, 1, 3]'",
        )
