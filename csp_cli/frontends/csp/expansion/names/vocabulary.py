"""A set of names, and the terms and sets that are over one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms.values import Symbolic, Value
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Span, shortened
from csp_cli.frontends.tables.dates import EITHER
from csp_cli.frontends.tables.names import NameIndex, TwoWays
from csp_cli.model.expressions import Enumeration, Expression

if TYPE_CHECKING:
    from csp_cli.frontends.csp.expansion.names.cells import DataTable

_NUMERAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_MOST_BEYOND = 10_000


class Word(Symbolic):
    """A text that may be the name of something: a cell, or what is quoted in the model."""

    __slots__ = ()
    order = EITHER  # of the days and months in the dates round it

    def name(self, where: Span) -> str:
        raise NotImplementedError

    def error(self, where: Span, message: str, hint: str | None = None) -> ModelError:
        """`where` is the place in the model that needs it."""
        return where.error(message, hint)


class Member(Word):
    """A member of an enum, to be looked up elsewhere."""

    def __init__(self, name: str) -> None:
        self._name = name

    def name(self, where: Span) -> str:
        return self._name


class Names:
    """For the numbers from 1 to `size`. The rows of a table with no key have no `enumeration`.

    `words` says where each name is written, if that is in data.
    """

    def __init__(
        self, title: str, size: int, enumeration: Enumeration | None, words: Sequence[Word] = ()
    ) -> None:
        self.title, self.size, self.enumeration, self._words = title, size, enumeration, words
        self.members = enumeration.members if enumeration else ()
        self.is_enum = bool(enumeration and not enumeration.from_data)
        self.table: DataTable | None = None

    @cached_property
    def index(self) -> NameIndex:
        return NameIndex(self.members)

    @cached_property
    def whole(self) -> NamedSet:
        return NamedSet(IntSet.between(1, self.size), self)

    @cached_property
    def terms(self) -> list[Named]:
        return [Named(number, self) for number in range(1, self.size + 1)]

    @cached_property
    def numeral(self) -> str | None:
        """A name that could be taken for a number, if there is one."""
        return next(filter(_NUMERAL.fullmatch, self.members), None)

    @cached_property
    def has_misleading_numerals(self) -> bool:
        """Whether some name is a number, and not that of its place."""
        numbered = enumerate(self.members, 1)
        return any(_NUMERAL.fullmatch(name) and name != str(number) for number, name in numbered)

    def word(self, number: int, where: Span) -> Word:
        if not self.enumeration:
            raise self.without_names(where)
        if not 1 <= number <= self.size:
            end = "before the first" if number < 1 else "after the last"
            hint = "'where' or 'if' can leave this case out"
            raise where.error(f"'{where}' is {end} of '{self.title}'", hint)
        return self._words[number - 1] if self._words else Member(self.members[number - 1])

    def find(self, word: Word, where: Span) -> int | None:
        """Its number."""
        if not self.enumeration:
            raise self.without_names(where)
        try:
            place = self.index.find(word.name(where), word.order)
        except TwoWays as doubt:
            raise word.error(where, doubt.message, doubt.hint) from None
        return None if place is None else place + 1

    def number_of(self, word: Word, where: Span) -> int:
        if number := self.find(word, where):
            return number
        name = word.name(where)
        some = shortened(", ".join(self.members[:30])) or "nothing"
        hint = did_you_mean(name, self.members) or f"it has {some}"
        raise word.error(where, f"there is no '{shortened(name)}' in '{self.title}'", hint)

    def without_names(self, where: Span) -> ModelError:
        return where.error(
            f"the rows of '{self.title}' have no names, so '{where}' cannot be matched by name",
            f"use one of its columns, or give 'data {self.title}' a 'key'",
        )


class Named(Symbolic):
    """A term whose values are numbers of these names. `d + 1` may lie beyond them."""

    __slots__ = ("names", "term")

    def __init__(self, term: Expression, names: Names) -> None:
        self.term, self.names = term, names

    def as_number(self, where: Span) -> Expression:
        if self.names.has_misleading_numerals:
            table = self.names.table
            raise where.error(
                f"'{where}' can be read in two ways here: as a name such as"
                f" \"{self.names.numeral}\", or as its place in '{self.names.title}'",
                f"write {where}.{table.key} for the key's number" if table else None,
            )
        return self.term

    def terms(self) -> Sequence[Value]:
        return (self.term,)

    def spelled(self) -> int | str:
        term, members = self.term, self.names.members
        if type(term) is int:
            if self.names.table and not members and 1 <= term <= self.names.size:
                return self.names.table.numbered_row(term)
            return members[term - 1] if 1 <= term <= len(members) else term
        return f"one of {self.names.title}" if isinstance(term, tuple) else str(term)


class NamedSet(Symbolic):
    __slots__ = ("names", "values")
    kind, is_set = "a set", True

    def __init__(self, values: IntSet, names: Names) -> None:
        self.values, self.names = values, names

    @property
    def is_whole(self) -> bool:
        return self.values == self.names.whole.values

    @property
    def is_within_names(self) -> bool:
        return not self.values or 1 <= self.values.min <= self.values.max <= self.names.size

    def as_set(self, where: Span) -> IntSet:
        return self.values

    def members(self, where: Span) -> Sequence[Value]:
        if self.is_whole:
            return self.names.terms
        if self.values.size > self.names.size + _MOST_BEYOND:
            raise where.error(f"'{where}' reaches far beyond '{self.names.title}'")
        return [Named(number, self.names) for number in self.values]
