"""Matches the names and values of a written solution with the model's variables."""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import chain, repeat
from math import prod
from typing import NamedTuple

from csp_cli.base.limits import MAX_CONSTANT_DIGITS
from csp_cli.base.text import Text
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import shortened
from csp_cli.frontends.solutions.names import Names, spans
from csp_cli.frontends.tables import Cell, Table
from csp_cli.frontends.tables.json_text import Entry
from csp_cli.frontends.tables.sheet import Sheet
from csp_cli.frontends.tables.values import readings_of, truth_of
from csp_cli.model.expressions import Enumeration, Number, Variable

RATIO = re.compile(r"[-+−–]?[0-9]++/0*+[0-9]++")
_LEFT_OUT = object()
_TOO_LARGE = 10**MAX_CONSTANT_DIGITS


class Shaped(NamedTuple):
    """An array as MiniZinc writes it: its index ranges, and one list of all its cells."""

    ranges: tuple[range, ...]
    cells: object


class InTable(NamedTuple):
    """A value that only its table can read, as it may have a decimal comma."""

    table: Table
    cell: Cell


class Assigner:
    def __init__(self, text: Text | Sheet, names: Names) -> None:
        self._text, self._names = text, names

    def assignment(
        self, entries: Iterable[Entry], values: dict[Variable, Number] | None = None
    ) -> dict[Variable, Number]:
        """They are added to the `values`, if it has some already."""
        values = {} if values is None else values
        for entry in entries:
            variables, ranges, over = self._names.target(entry.name, entry.name_at)
            if variables and variables[0].index < 0:
                continue  # A shown `let` follows from the variables, and an edit leaves it stale.
            for variable, cell in zip(variables, self._cells(entry, ranges, over), strict=True):
                if cell is _LEFT_OUT:
                    continue
                if variable in values:
                    raise self._text.error(
                        entry.name_at,
                        f"'{variable}' is given twice in one solution",
                        "lines of different solutions need a blank line between them",
                    )
                read = self._fraction if variable.real else self._integer
                values[variable] = read(cell, variable, entry)
        return values

    def _cells(
        self, entry: Entry, ranges: Sequence[range], over: Sequence[Enumeration | None]
    ) -> list[object]:
        cells = [entry.value]
        if isinstance(entry.value, Shaped):
            if not ranges or entry.value.ranges != tuple(ranges):
                hint = f"its indices are {spans(ranges)}" if ranges else "it is not an array"
                raise self._text.error(entry.value_at, f"'{entry.name}' has another shape", hint)
            cells, ranges = [entry.value.cells], [range(prod(map(len, ranges)))]
        for span, names in zip(ranges, chain(over, repeat(None)), strict=False):
            cells = [self._as_list(cell, span, names, entry) for cell in cells]
            rows = [cell for cell in cells if isinstance(cell, list) and len(cell) == len(span)]
            if len(rows) < len(cells):
                shape = " lists of ".join(str(len(each)) for each in ranges)
                noun = "value" if len(ranges[-1]) == 1 else "values"
                raise self._text.error(
                    entry.value_at, f"'{entry.name}' needs a list of {shape} {noun}"
                )
            cells = [cell for row in rows for cell in row]
        return cells

    def _as_list(
        self, cell: object, span: range, names: Enumeration | None, entry: Entry
    ) -> object:
        """An object by names, which may leave some out."""
        if cell is _LEFT_OUT:
            return [cell] * len(span)
        if not (names and isinstance(cell, dict)):
            return cell
        items = [_LEFT_OUT] * len(span)
        for name, item in cell.items():
            number = self._names.member(names, name, entry.value_at)
            if number is None or number not in span:
                message = f"'{entry.name}' has no index '{shortened(name)}'"
                raise self._text.error(entry.value_at, message, did_you_mean(name, names.members))
            if items[number - span.start] is not _LEFT_OUT:
                raise self._text.error(entry.value_at, f"'{shortened(name)}' is given twice")
            items[number - span.start] = item
        return items

    def _fraction(self, cell: object, variable: Variable, entry: Entry) -> Number:
        if type(cell) is int:
            return cell
        if RATIO.fullmatch(written := _written(cell)):
            with suppress(ValueError):  # more digits than Python reads
                return Fraction(re.sub("[−–]", "-", written))
        if (number := _number(cell, variable)) is not None:
            return number
        raise self._text.error(
            entry.value_at,
            f"'{variable}' needs a number, not {_described(cell)}",
            "write it like 3, 0.7 or 2/3; in JSON, a fraction is a string",
        )

    def _integer(self, cell: object, variable: Variable, entry: Entry) -> int:
        enumeration = variable.enumeration
        # A number is no place among names from data, whose order can change.
        needs_name = bool(enumeration and enumeration.from_data)
        if type(cell) is int and not enumeration:
            return cell
        written, wanted, hint = _written(cell), "an integer", None
        if enumeration:
            if member := self._names.member(enumeration, written, entry.value_at):
                return member
        elif _is_condition(variable):
            truth = cell if isinstance(cell, bool) else truth_of(written)
            if truth is not None:
                return int(truth)
        if not needs_name and isinstance(number := _number(cell, variable), int):
            if abs(number) >= _TOO_LARGE:
                message = f"this number passes the limit of {MAX_CONSTANT_DIGITS:,} digits"
                raise self._text.error(entry.value_at, message)
            return number
        if enumeration:
            wanted = f"a member of '{enumeration.name}'"
            hint = did_you_mean(written, enumeration.members)
        raise self._text.error(
            entry.value_at, f"'{variable}' needs {wanted}, not {_described(cell)}", hint
        )


def _is_condition(variable: Variable) -> bool:
    domain = variable.domain
    return variable.boolean or (bool(domain) and domain.min >= 0 and domain.max <= 1)


def _written(cell: object) -> str:
    if isinstance(cell, InTable):
        return cell.cell.text
    return str(cell) if isinstance(cell, str | Decimal) or type(cell) is int else ""


def _number(cell: object, variable: Variable) -> Number | None:
    if isinstance(cell, InTable):
        # Stored files have `1.234` as a real variable's decimal, whatever parts their cells.
        return cell.table.number(cell.cell, trusts_point=bool(variable.real))
    written = _written(cell)
    return None if "," in written else readings_of(written).get(".")


def _described(cell: object) -> str:
    if isinstance(cell, InTable):
        cell = cell.cell.text
    if isinstance(cell, list | dict):
        return "a list" if isinstance(cell, list) else "an object"
    return shortened(str(cell) if type(cell) is Decimal else json.dumps(cell, ensure_ascii=False))
