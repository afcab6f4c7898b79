"""Hints that several kinds of error share."""

from collections.abc import Iterable
from itertools import islice

BROKEN_LINE = "to go on from the line above, end that line with the operator, or use brackets"

# Comparing spellings is slow, and a hint must not hold up the error.
_MOST_CANDIDATES = 5_000
_LONGEST_NAME = 100


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a slip for."""
    from difflib import get_close_matches

    if len(name) > _LONGEST_NAME:
        return None
    by_folded = {each.casefold(): each for each in islice(known, _MOST_CANDIDATES)}
    matches = get_close_matches(name.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    match = closest(name, known)
    return f"did you mean '{match}'?" if match else None
