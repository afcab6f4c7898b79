"""The text inside an element: lists, tuples, sets and functional expressions, still unresolved."""

import re
from typing import NamedTuple, TypeAlias

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_NAMED_NESTING

INTEGER = r"[-+]?[0-9]{1,30}"

_TOKEN = re.compile(r"[^\s(){},]*+\(|[^\s(){},]++|[){},]")
_INTERVAL = re.compile(rf"({INTEGER})(?:\.\.({INTEGER}))?")


class Call(NamedTuple):
    """With no `operator`, it is a tuple."""

    operator: str
    operands: list["Tree"]


Tree: TypeAlias = str | Call


def trees_in(text: str) -> list[Tree]:
    if not re.search("[(){},]", text):
        return list(text.split())
    stack, previous = [Call("", [])], ""
    for token in _TOKEN.findall(text):
        is_after_item = previous not in ("", ",", "{") and not previous.endswith("(")
        is_closing = token in (")", "}")
        if token == "," and (len(stack) == 1 or not is_after_item):
            raise ModelError("there is a stray comma here")
        if is_closing and (len(stack) == 1 or previous == ","):
            raise ModelError(f"there is a stray '{token}' here")
        if is_closing:
            stack.pop()
        elif token != "," and is_after_item and len(stack) > 1:
            raise ModelError(f"a comma is missing before '{token[:40]}'")
        elif token == "{" or token.endswith("("):
            stack[-1].operands.append(call := Call("set" if token == "{" else token[:-1], []))
            stack.append(call)
            if len(stack) > MAX_NAMED_NESTING:
                raise ModelError(f"this is nested past the limit of {MAX_NAMED_NESTING}")
        elif token != ",":
            stack[-1].operands.append(token)
        previous = token
    if len(stack) > 1:
        raise ModelError("a bracket is not closed here")
    return stack[0].operands


def interval_of(word: str) -> tuple[int, int] | None:
    match = _INTERVAL.fullmatch(word)
    return (int(match[1]), int(match[2] or match[1])) if match else None


def values_in(text: str) -> IntSet:
    """Integers and intervals."""
    intervals = []
    for word in text.split():
        if (interval := interval_of(word)) is None:
            if "infinity" in word:
                raise ModelError("an infinite domain is not supported")
            raise ModelError(f"'{word[:40]}' is not an integer or an interval")
        intervals.append(interval)
    return IntSet(intervals)


def rows_in(text: str, symbols: dict[str, int]) -> list[tuple[int | None, ...]]:
    """The tuples of a table, which may be millions. A star is None."""
    if not text:
        return []
    packed = "".join(text.split())
    if packed[0] + packed[-1] != "()" or (len(packed) < len(text) and re.search(r"\w\s++\w", text)):
        raise ModelError("tuples are written like (0,1)(2,*)")
    known: dict[str, int | None] = {"*": None, **symbols}
    for word in set(re.split(r"\)\(|,", packed[1:-1])).difference(known):
        if not re.fullmatch(INTEGER, word):
            raise ModelError(
                f"'{word[:40]}' is not supported in a tuple", hint="a cell is a value or *"
            )
        known[word] = int(word)
    return [tuple(map(known.__getitem__, row.split(","))) for row in packed[1:-1].split(")(")]
