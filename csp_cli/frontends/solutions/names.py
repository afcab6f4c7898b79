"""Which variables, and which members of an enum, the names in a solution stand for."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple

from csp_cli.base.text import Text
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import shortened
from csp_cli.model.expressions import Enumeration, Variable
from csp_cli.model.model import Declaration, Model

_INDEXED = re.compile(r"([^\[]++)\[([^\[\]]++)\]")
_NUMBER = re.compile(r"[-−–]?[0-9]{1,99}+")


class Target(NamedTuple):
    """The variables that a name stands for, and the dimensions that its value must have."""

    variables: Sequence[Variable]
    ranges: Sequence[range]


class Spellings:
    """Names in order. An exact match wins, and otherwise letter case does not count."""

    def __init__(self, names: Iterable[str]) -> None:
        self.places = {name: place for place, name in enumerate(names)}
        self._by_folded: dict[str, list[str]] = {}
        for name in self.places:
            self._by_folded.setdefault(name.casefold(), []).append(name)

    def matches(self, written: str) -> list[str]:
        return [written] if written in self.places else self._by_folded.get(written.casefold(), [])


class Names:
    def __init__(self, text: Text, model: Model) -> None:
        self._text, self._model = text, model
        self._declarations = {each.name: each for each in model.declarations}
        self._variables = Spellings(self._declarations)
        self._members: dict[str, Spellings] = {}
        self._targets: dict[str, Target] = {}

    def is_variable(self, written: str) -> bool:
        """Whether it names a declaration, whatever its indices are."""
        return bool(self._variables.matches(_parts(written)[0]))

    def is_member(self, written: str) -> bool:
        """Whether some variable could have it as its value. A variable's exact name is none."""
        return written not in self._declarations and bool(self._all_members.matches(written))

    @cached_property
    def _all_members(self) -> Spellings:
        firsts = [x for each in self._model.declarations for x in each.variables[:1]]
        used = {x.enumeration.name: x.enumeration.members for x in firsts if x.enumeration}
        return Spellings(member for members in used.values() for member in members)

    def member(self, enumeration: Enumeration, written: str, at: int) -> int | None:
        """Its number."""
        members = self._spellings(enumeration)
        name = self._only_match(members, unicodedata.normalize("NFC", written), at)
        return None if name is None else members.places[name] + 1

    def target(self, written: str, at: int) -> Target:
        if written not in self._targets:
            self._targets[written] = self._target(written, at)
        return self._targets[written]

    def _target(self, written: str, at: int) -> Target:
        stem, indices = _parts(unicodedata.normalize("NFC", written))
        name = self._only_match(self._variables, stem, at)
        if name is None:
            message = f"the model has no variable '{shortened(stem)}'"
            raise self._text.error(at, message, did_you_mean(stem, self._declarations))
        declaration = self._declarations[name]
        ranges, row = declaration.ranges, 0
        missing = f"the model has no variable '{shortened(written)}'"
        declared = f"it declares {name}[{spans(ranges)}]" if ranges else f"'{name}' is not an array"
        if len(indices) > len(ranges):
            raise self._text.error(at, missing, declared)
        for dimension, (index, span) in enumerate(zip(indices, ranges, strict=False)):
            number, hint = None, declared
            if _NUMBER.fullmatch(index):
                number = int(re.sub("[−–]", "-", index))
            elif enumeration := self._enumeration_of(declaration, dimension):
                number = self.member(enumeration, index.strip("\"'“”"), at)
                if number is None:
                    hint = f"'{shortened(index)}' is not a member of '{enumeration.name}'"
                    if nearest := did_you_mean(index, enumeration.members):
                        hint += f"; {nearest}"
            if number is None or number not in span:
                raise self._text.error(at, missing, hint)
            row = row * len(span) + number - span.start
        remaining = ranges[len(indices) :]
        width = prod(map(len, remaining))
        return Target(declaration.variables[row * width : (row + 1) * width], remaining)

    def _enumeration_of(self, declaration: Declaration, dimension: int) -> Enumeration | None:
        """The enum that a dimension is declared over. FlatZinc has none."""
        scope = self._model.vocabulary
        if not isinstance(scope, Scope):
            return None
        return scope.enumeration_of(scope.symbols[declaration.name].node.children[dimension], {})

    def _spellings(self, enumeration: Enumeration) -> Spellings:
        if enumeration.name not in self._members:
            self._members[enumeration.name] = Spellings(enumeration.members)
        return self._members[enumeration.name]

    def _only_match(self, names: Spellings, written: str, at: int) -> str | None:
        matches = names.matches(written)
        if len(matches) > 1:
            raise self._text.error(
                at,
                f"'{shortened(written)}' may be '{shortened(matches[0])}'"
                f" or '{shortened(matches[1])}'",
                "write it in the letter case that the model has",
            )
        return matches[0] if matches else None


def spans(ranges: Sequence[range]) -> str:
    return ", ".join(f"{span.start}..{span.stop - 1}" for span in ranges)


def _parts(name: str) -> tuple[str, list[str]]:
    """What comes before the brackets, and the indices in them."""
    if match := _INDEXED.fullmatch(name):
        return match[1].strip(), [each.strip() for each in match[2].split(",")]
    return name, []
