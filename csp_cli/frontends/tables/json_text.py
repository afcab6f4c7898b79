"""Walking JSON with the position of each part.

The json module decodes the values. The objects and lists round them are walked here, because it
keeps neither their positions nor a name given twice.
"""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from csp_cli.base.text import Text

_BLANKS = re.compile(r"\s*+")
_SEPARATORS = re.compile(r"[\s,:]*+")
_DECODER = json.JSONDecoder(parse_float=Decimal)  # A float would make 0.1 another number.


class Entry(NamedTuple):
    """One `name = value`, with the offset of each."""

    name: str
    name_at: int
    value: object
    value_at: int


def decoded(text: Text, start: int) -> tuple[object, int]:
    """The value that starts there, and its end."""
    try:
        return _DECODER.raw_decode(text.characters, start)
    except json.JSONDecodeError as error:
        fault = error.msg.removesuffix(" at").removesuffix(" starting")
        raise text.error(error.pos, f"this is not valid JSON: {fault.lower()}") from None
    except RecursionError:
        raise text.error(start, "this JSON is nested deeper than the limit") from None
    except (ValueError, ArithmeticError):
        raise text.error(start, "a number in this JSON has more digits than the limit") from None


def start_of_only_value(text: Text) -> int:
    """Raises unless the whole text is one valid value."""
    start = after(_BLANKS, text, 0)
    end = after(_BLANKS, text, decoded(text, start)[1])
    if end < len(text.characters):
        raise text.error(end, "this is not valid JSON: there is more after its end")
    return start


def item_starts(text: Text, start: int) -> Iterator[int]:
    """Of a list that is known to be valid."""
    position = after(_SEPARATORS, text, start + 1)
    while text.characters[position] != "]":
        yield position
        position = after(_SEPARATORS, text, decoded(text, position)[1])


def entries_of(text: Text, start: int) -> list[Entry]:
    """Of an object that is known to be valid."""
    entries = []
    position = after(_SEPARATORS, text, start + 1)
    while text.characters[position] != "}":
        name, end = decoded(text, position)
        value_at = after(_SEPARATORS, text, end)
        value, end = decoded(text, value_at)
        entries.append(Entry(str(name), position, value, value_at))
        position = after(_SEPARATORS, text, end)
    return entries


def after(pattern: re.Pattern[str], text: Text, position: int) -> int:
    match = pattern.match(text.characters, position)
    return match.end() if match else position
