"""Matches the names and values of a written solution with the model's variables."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import NamedTuple

from csp_cli.language.source import Text
from csp_cli.language.suggestions import did_you_mean
from csp_cli.language.syntax import shortened
from csp_cli.model.expressions import Enumeration, Number, Variable
from csp_cli.model.model import Model

_INDEXED = re.compile(r"([^\[]++)\[(\s*+-?[0-9]{1,99}+\s*+(?>,\s*+-?[0-9]{1,99}+\s*+)*+)\]")


_FRACTION = re.compile(r"[-+]?[0-9]++(?:/0*+[0-9]++|(?:\.[0-9]++)?(?:[eE][-+]?[0-9]{1,4})?)")


class Entry(NamedTuple):
    """One `name = value`, with the offset of each. The name may carry indices: `g[1,2]`."""

    name: str
    name_at: int
    value: object
    value_at: int


class Shaped(NamedTuple):
    """An array as MiniZinc writes it: its index ranges, and one list of all its cells."""

    ranges: tuple[range, ...]
    cells: object


class Assigner:
    def __init__(self, text: Text, model: Model) -> None:
        self._text = text
        self._declarations = {each.name: each for each in model.declarations}
        self._member_numbers: dict[str, dict[str, int]] = {}

    def assignment(self, entries: Iterable[Entry]) -> dict[Variable, Number]:
        values: dict[Variable, Number] = {}
        for entry in entries:
            variables, ranges = self._target(entry)
            for variable, cell in zip(variables, self._cells(entry, ranges), strict=True):
                if variable in values:
                    raise self._text.error(
                        entry.name_at,
                        f"'{variable}' is given twice in one solution",
                        "lines of different solutions need a blank line between them",
                    )
                read = self._fraction if variable.real else self._integer
                values[variable] = read(cell, variable, entry)
        return values

    def _target(self, entry: Entry) -> tuple[Sequence[Variable], Sequence[range]]:
        """The variables that the entry names, and the dimensions that its value must have."""
        name = unicodedata.normalize("NFC", entry.name)
        indices = []
        if match := _INDEXED.fullmatch(name):
            name, indices = match[1].strip(), [int(each.strip()) for each in match[2].split(",")]
        if name not in self._declarations:
            raise self._text.error(
                entry.name_at,
                f"the model has no variable '{shortened(name)}'",
                did_you_mean(name, self._declarations),
            )
        _, ranges, variables, *_ = self._declarations[name]
        pairs = list(zip(indices, ranges, strict=False))
        if len(indices) > len(ranges) or any(index not in span for index, span in pairs):
            raise self._text.error(
                entry.name_at,
                f"the model has no variable '{shortened(entry.name)}'",
                f"it declares {name}[{_spans(ranges)}]" if ranges else f"'{name}' is not an array",
            )
        row = 0
        for index, span in pairs:
            row = row * len(span) + index - span.start
        remaining = ranges[len(indices) :]
        width = prod(map(len, remaining))
        return variables[row * width : (row + 1) * width], remaining

    def _cells(self, entry: Entry, ranges: Sequence[range]) -> list[object]:
        cells = [entry.value]
        if isinstance(entry.value, Shaped):
            if not ranges or entry.value.ranges != tuple(ranges):
                hint = f"its indices are {_spans(ranges)}" if ranges else "it is not an array"
                raise self._text.error(entry.value_at, f"'{entry.name}' has another shape", hint)
            cells, ranges = [entry.value.cells], [range(prod(map(len, ranges)))]
        for span in ranges:
            rows = [cell for cell in cells if isinstance(cell, list) and len(cell) == len(span)]
            if len(rows) < len(cells):
                shape = " lists of ".join(str(len(each)) for each in ranges)
                noun = "value" if len(ranges[-1]) == 1 else "values"
                raise self._text.error(
                    entry.value_at, f"'{entry.name}' needs a list of {shape} {noun}"
                )
            cells = [cell for row in rows for cell in row]
        return cells

    def _fraction(self, cell: object, variable: Variable, entry: Entry) -> Number:
        if type(cell) is int:
            return cell
        written = (
            str(cell).replace("−", "-").replace("–", "-") if isinstance(cell, str | Decimal) else ""
        )
        if _FRACTION.fullmatch(written):
            with suppress(ValueError):  # more digits than Python reads
                return Fraction(written)
        raise self._text.error(
            entry.value_at,
            f"'{variable}' needs a number, not {_described(cell)}",
            "write it like 3, 0.7 or 2/3; in JSON, a fraction is a string",
        )

    def _integer(self, cell: object, variable: Variable, entry: Entry) -> int:
        if type(cell) is int:
            return cell
        if variable.boolean and isinstance(cell, bool | str):
            with suppress(ValueError):
                return ("false", "true").index(str(cell).lower())  # A spreadsheet writes TRUE.
        wanted, hint = "an integer", None
        if enumeration := variable.enumeration:
            wanted = f"a member of '{enumeration.name}'"
            if isinstance(cell, str):
                if number := self._numbers(enumeration).get(unicodedata.normalize("NFC", cell)):
                    return number
                hint = did_you_mean(cell, enumeration.members)
        raise self._text.error(
            entry.value_at, f"'{variable}' needs {wanted}, not {_described(cell)}", hint
        )

    def _numbers(self, enumeration: Enumeration) -> dict[str, int]:
        if enumeration.name not in self._member_numbers:
            numbers = {member: number for number, member in enumerate(enumeration.members, 1)}
            self._member_numbers[enumeration.name] = numbers
        return self._member_numbers[enumeration.name]


def _spans(ranges: Sequence[range]) -> str:
    return ", ".join(f"{span.start}..{span.stop - 1}" for span in ranges)


def _described(cell: object) -> str:
    if isinstance(cell, list | dict):
        return "a list" if isinstance(cell, list) else "an object"
    return shortened(str(cell) if type(cell) is Decimal else json.dumps(cell, ensure_ascii=False))
