"""Files that are given as a solution, and are something else."""

import re

from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import CHECK_SOLUTION, guessed_kind, wrong_file
from csp_cli.base.source import Source
from csp_cli.base.text import Text

# What csp itself prints that is not a solution: how it starts, what it is, and the way forward.
_OTHER_OUTPUT = (
    (
        r"(?:Solution 1\n)?(?:\x1b\[[\d;]*+m)*+(?:[╭┌]|\+--)",
        "a table drawn for a terminal",
        "write the solutions with '--format plain', 'json' or 'csv'",
    ),
    (
        r'\d++\s*+\Z|\{"status": "(?:sat|optimal)",.*"solutions": \[\]\}\s*+\Z',
        "only a number of solutions",
        "run 'csp solve' with '--all' in place of '--count'",
    ),
    (
        r'\S++ in [-{\d]|variable,min,max\n|\{"status": .{0,200}"domains": ',
        "the domains that 'csp filter' leaves",
        "'csp solve' prints solutions",
    ),
)


def mistaken_file(text: Text) -> ModelError | None:
    """For a file from which not even one solution could be read."""
    kind = guessed_kind(Source(text.name, text.characters))
    if kind in ("csp", "flatzinc", "minizinc"):
        return wrong_file(text.name, kind, CHECK_SOLUTION)
    for start, contents, hint in _OTHER_OUTPUT:
        if re.match(start, text.characters):
            return text.error(
                0, f"there is no solution in '{text.name}': it holds {contents}", hint
            )
    return None
