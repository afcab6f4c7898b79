"""What the tables of notations are made of."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

Parts = Mapping[str, str]

# What to put for a match: a format string, or a function that may decline with None. Both are
# given the parts of the match, and as `i` a name that the model does not use.
Spelling = str | Callable[[Parts], str | None]


class Notation(NamedTuple):
    """One way in which other languages differ. `advice` is a format string too.

    A pattern whose spelling is None gets the advice alone, since no one rewriting is certain.
    """

    advice: str
    spellings: Mapping[str, Spelling | None]


def items(listed: str) -> list[str]:
    """Of a list of names or numbers."""
    return [each.strip(" \"'") for each in listed.split(",")]
