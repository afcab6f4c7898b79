"""Solutions in JSON: what `csp solve` prints, a list of solutions, or one object after another.

The json module decodes the values. The objects round them are walked here, because it keeps
neither their positions nor a name given twice.
"""

import json
import re
from collections.abc import Iterator
from decimal import Decimal

from csp_cli.base.text import Text
from csp_cli.frontends.solutions.assignment import Entry

_BLANKS_AND_COMMENTS = re.compile(r"(?>\s|#.*)*+")
_SEPARATORS = re.compile(r"[\s,:]*+")
_DECODER = json.JSONDecoder(parse_float=Decimal)  # A float would make 0.1 another number.


def json_solutions(text: Text) -> Iterator[list[Entry]]:
    position = _after(_BLANKS_AND_COMMENTS, text, 0)
    while position < len(text.characters):
        document, end = _decode(text, position)
        if isinstance(document, list):
            yield from _listed(text, position)
        elif _is_report(document):
            for entry in _entries(text, position):
                if entry.name == "solutions":
                    yield from _listed(text, entry.value_at)
        else:
            yield _entries(text, position)
        position = _after(_BLANKS_AND_COMMENTS, text, end)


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
    position = _after(_SEPARATORS, text, start + 1)
    while text.characters[position] != "]":
        yield _entries(text, position)
        position = _after(_SEPARATORS, text, _decode(text, position)[1])


def _entries(text: Text, start: int) -> list[Entry]:
    """The members of an object that is already known to be valid JSON."""
    if text.characters[start] != "{":
        raise text.error(start, "a solution must be an object", 'write it like {"x": 3}')
    entries = []
    position = _after(_SEPARATORS, text, start + 1)
    while text.characters[position] != "}":
        name, end = _decode(text, position)
        value_at = _after(_SEPARATORS, text, end)
        value, end = _decode(text, value_at)
        entries.append(Entry(str(name), position, value, value_at))
        position = _after(_SEPARATORS, text, end)
    return entries


def _decode(text: Text, start: int) -> tuple[object, int]:
    try:
        return _DECODER.raw_decode(text.characters, start)
    except json.JSONDecodeError as error:
        fault = error.msg.removesuffix(" at").removesuffix(" starting")
        raise text.error(error.pos, f"this is not valid JSON: {fault.lower()}") from None
    except RecursionError:
        raise text.error(start, "this JSON is nested deeper than the limit") from None
    except (ValueError, ArithmeticError):
        raise text.error(start, "a number in this JSON has more digits than the limit") from None


def _after(pattern: re.Pattern[str], text: Text, position: int) -> int:
    match = pattern.match(text.characters, position)
    return match.end() if match else position
