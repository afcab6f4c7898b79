"""Solutions in JSON: what `csp solve` prints, a list of solutions, or one object after another."""

import re
from collections.abc import Iterator

from csp_cli.base.text import Text
from csp_cli.frontends.tables.json_text import Entry, after, decoded, entries_of, item_starts

_BLANKS_AND_COMMENTS = re.compile(r"(?>\s|#.*)*+")


def json_solutions(text: Text) -> Iterator[list[Entry]]:
    position = after(_BLANKS_AND_COMMENTS, text, 0)
    while position < len(text.characters):
        document, end = decoded(text, position)
        if isinstance(document, list):
            yield from _listed(text, position)
        elif _is_report(document):
            for entry in _entries(text, position):
                if entry.name == "solutions":
                    yield from _listed(text, entry.value_at)
        else:
            yield _entries(text, position)
        position = after(_BLANKS_AND_COMMENTS, text, end)


def _is_report(document: object) -> bool:
    """Whether it is the whole output of `csp solve`. A variable may be called `solutions` too."""
    if not isinstance(document, dict) or not isinstance(document.get("solutions"), list):
        return False
    if solutions := document["solutions"]:
        return any(isinstance(each, dict) for each in solutions)
    return isinstance(document.get("complete"), bool) or "status" in document or len(document) == 1


def _listed(text: Text, start: int) -> Iterator[list[Entry]]:
    if text.characters[start] != "[":
        raise text.error(start, "a list of solutions is needed here")
    return (_entries(text, position) for position in item_starts(text, start))


def _entries(text: Text, start: int) -> list[Entry]:
    if text.characters[start] != "{":
        raise text.error(start, "a solution must be an object", 'write it like {"x": 3}')
    return entries_of(text, start)
