"""Hints that several kinds of error share."""

from collections.abc import Iterable
from itertools import islice

BROKEN_LINE = "to go on from the line above, end that line with the operator, or use brackets"

# How alike two spellings must be. The language's own words are few and short, so that at the
# usual level nearly any word is like one of them: `round` would be taken for `count`.
CLOSE = 0.6
VERY_CLOSE = 0.8

# Comparing spellings is slow, and a hint must not hold up the error.
_MOST_CANDIDATES = 5_000
_LONGEST_NAME = 100


def closest(name: str, known: Iterable[str], likeness: float = CLOSE) -> str | None:
    """The known name that `name` is most likely a slip for."""
    from difflib import get_close_matches

    if len(name) > _LONGEST_NAME:
        return None
    by_folded = {each.casefold(): each for each in islice(known, _MOST_CANDIDATES)}
    matches = get_close_matches(name.casefold(), by_folded, n=1, cutoff=likeness)
    letters = sorted(name.casefold())
    matches = matches or [each for each in by_folded if len(each) > 2 and sorted(each) == letters]
    return by_folded[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str], likeness: float = CLOSE) -> str | None:
    match = closest(name, known, likeness)
    return f"did you mean '{match}'?" if match else None
