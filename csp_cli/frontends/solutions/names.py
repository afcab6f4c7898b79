"""Which variables, and which members of an enum, the names in a solution stand for."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple

from csp_cli.base.text import Text
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import shortened
from csp_cli.frontends.tables.names import NameIndex, TwoWays, name_in
from csp_cli.frontends.tables.sheet import Sheet
from csp_cli.model.expressions import Enumeration, Variable
from csp_cli.model.model import Declaration, Model

_INDEXED = re.compile(r'([^\[]++)\[((?>"[^"]*+"|[^\[\]])++)\]')
_INDEX = re.compile(r'((?>"[^"]*+"|[^,])*+),')
_NUMBER = re.compile(r"[-−–]?[0-9]{1,99}+")


class Target(NamedTuple):
    """The variables that a name stands for, and the dimensions that its value must have."""

    variables: Sequence[Variable]
    ranges: Sequence[range]
    over: Sequence[Enumeration | None]


class Names:
    def __init__(self, text: Text | Sheet, model: Model) -> None:
        self._text, self._model = text, model
        lets = [each for each in model.shown if each.terms]
        self._declarations = {each.name: each for each in (*model.declarations, *lets)}
        self._stems = list(self._declarations)
        self._variables = NameIndex(self._stems)
        self._members: dict[int, NameIndex] = {}  # by the identity of the enumeration
        self.has_places = False  # whether it is CSV as csp writes it, with numbers as indices
        self._targets: dict[str, Target] = {}

    def is_variable(self, written: str) -> bool:
        """Whether it names a declaration, whatever its indices are."""
        return bool(self._variables.spelled(_parts(written)[0]))

    def array(self, written: str) -> Declaration | None:
        """The one whose bare name it is."""
        places = self._variables.spelled(written)
        found = self._declarations[self._stems[places[0]]] if len(places) == 1 else None
        return found if found and found.ranges else None

    def is_member(self, written: str) -> bool:
        """Whether some variable could have it as its value. A variable's exact name is none."""
        return written not in self._declarations and bool(self._all_members.spelled(written))

    @cached_property
    def _all_members(self) -> NameIndex:
        firsts = [x for each in self._declarations.values() for x in each.cells[:1]]
        used = {x.enumeration.name: x.enumeration.members for x in firsts if x.enumeration}
        return NameIndex([member for members in used.values() for member in members])

    def member(self, enumeration: Enumeration, written: str, at: int) -> int | None:
        """Its number."""
        if id(enumeration) not in self._members:
            self._members[id(enumeration)] = NameIndex(enumeration.members)
        members, name = self._members[id(enumeration)], name_in(written)
        # An apostrophe keeps a spreadsheet from taking a name for a formula.
        places = (self._place(members, each, at) for each in (name, name.removeprefix("'")))
        return next((place + 1 for place in places if place is not None), None)

    def target(self, written: str, at: int) -> Target:
        if written not in self._targets:
            self._targets[written] = self._target(written, at)
        return self._targets[written]

    def _target(self, written: str, at: int) -> Target:
        stem, indices = _parts(unicodedata.normalize("NFC", written))
        place = self._place(self._variables, stem, at)
        if place is None:
            message = f"the model has no variable '{shortened(stem)}'"
            raise self._text.error(at, message, did_you_mean(stem, self._declarations))
        name = self._stems[place]
        declaration = self._declarations[name]
        ranges, row = declaration.ranges, 0
        missing = f"the model has no variable '{shortened(written)}'"
        declared = f"it declares {name}[{spans(ranges)}]" if ranges else f"'{name}' is not an array"
        if len(indices) > len(ranges):
            raise self._text.error(at, missing, declared)
        for dimension, (index, span) in enumerate(zip(indices, ranges, strict=False)):
            number, hint = None, declared
            enumeration = declaration.over[dimension] if declaration.over else None
            if _NUMBER.fullmatch(index):
                number = int(re.sub("[−–]", "-", index))
                named = enumeration and self.member(enumeration, index, at)
                if named and named != number and number in span and not self.has_places:
                    message = f"in '{shortened(written)}', {index} may be a name or a place"
                    raise self._text.error(at, message, f'write "{index}" for the name')
                number = named if named and number not in span else number
            elif enumeration:
                number = self.member(enumeration, _unquoted(index), at)
                if number is None:
                    hint = f"'{shortened(index)}' is not a member of '{enumeration.name}'"
                    if nearest := did_you_mean(index, enumeration.members):
                        hint += f"; {nearest}"
            if number is None or number not in span:
                raise self._text.error(at, missing, hint)
            row = row * len(span) + number - span.start
        remaining = ranges[len(indices) :]
        width = prod(map(len, remaining))
        cells = declaration.cells[row * width : (row + 1) * width]
        return Target(cells, remaining, declaration.over[len(indices) :])

    def _place(self, names: NameIndex, written: str, at: int) -> int | None:
        try:
            return names.find(written)
        except TwoWays as doubt:
            raise self._text.error(at, doubt.message, doubt.hint) from None


def spans(ranges: Sequence[range]) -> str:
    return ", ".join(f"{span.start}..{span.stop - 1}" for span in ranges)


def _parts(name: str) -> tuple[str, list[str]]:
    """What comes before the brackets, and the indices in them."""
    if match := _INDEXED.fullmatch(name):
        return match[1].strip(), [each[1].strip() for each in _INDEX.finditer(match[2] + ",")]
    return name, []


def _unquoted(index: str) -> str:
    if len(index) > 2 and index[0] == index[-1] == '"':
        return index[1:-1].replace('""', '"')
    return index.strip("\"'“”") if index[:1] in "\"'“" else index
