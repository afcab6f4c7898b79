"""Quoted texts, sets of texts, and choices among values that are not numbers yet."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.names.cells import Cell
from csp_cli.frontends.csp.expansion.names.vocabulary import Named, NamedSet, Names, Word
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.expansion.terms.values import (
    Symbolic,
    Value,
    as_condition,
    as_integer,
    as_number,
)
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Node, Span, shortened
from csp_cli.frontends.tables.dates import dates_of
from csp_cli.frontends.tables.names import meaning_of, name_in, two_ways_of_a_date
from csp_cli.model.expressions import Comparison, Condition, Enumeration, Expression


class Quoted(Word):
    def __init__(self, node: Node, scope: Scope) -> None:
        self.node, self.scope, self._name = node, scope, name_in(node.word)
        if not self._name:
            raise node.error("this name is empty", "has(...) tests whether a cell is")

    def name(self, where: Span) -> str:
        return self._name

    def error(self, where: Span, message: str, hint: str | None = None) -> ModelError:
        return self.node.error(message, hint)

    def resolved(self, where: Span) -> Named:
        names = holder_of([self], self.scope, where)
        return Named(names.number_of(self, where), names)

    def as_number(self, where: Span) -> Expression:
        return self.resolved(where).as_number(where)

    def spelled(self) -> str:
        return self._name


class WordSet(Symbolic):
    """Such as `{"Sat", "Sun"}`. It takes its set of names from where it is used."""

    kind, is_set = "a set", True

    def __init__(self, words: Sequence[Word], scope: Scope) -> None:
        self.words, self._scope = words, scope

    def resolved(self, where: Span) -> IntSet | NamedSet:
        if are_amounts(self.words, where):
            return IntSet.of([as_integer(each, where, "a member of a set") for each in self.words])
        names = holder_of(self.words, self._scope, where)
        return NamedSet(IntSet.of([names.number_of(each, where) for each in self.words]), names)

    def as_set(self, where: Span) -> IntSet:
        values = self.resolved(where)
        return values.values if isinstance(values, NamedSet) else values

    def members(self, where: Span) -> Sequence[Value]:
        if are_amounts(self.words, where):
            return list(self.as_set(where))
        return distinct_words(self.words, where)[0]


class Choice(Symbolic):
    """One of some `options`, as variables decide. Those that cannot be chosen are None.

    Once they are terms, `build` makes the term that chooses.
    """

    def __init__(
        self,
        options: Sequence[Value | None],
        build: Callable[[tuple[Expression, ...]], Expression],
        deciders: Sequence[Expression],
    ) -> None:
        self.options, self._build, self._deciders = options, build, deciders

    def converted(self, convert: Callable[[Value], Expression]) -> Expression:
        terms = [None if each is None else convert(each) for each in self.options]
        spare = next((each for each in terms if each is not None), 0)
        return self._build(tuple([spare if each is None else each for each in terms]))

    def as_number(self, where: Span) -> Expression:
        return self.converted(lambda each: as_number(each, where))

    def as_condition(self, where: Span) -> Condition:
        truth = self.converted(lambda each: as_number(as_condition(each, where), where))
        return Comparison("=", truth, 1)

    def terms(self) -> Sequence[Value]:
        return [*self._deciders, *[each for each in self.options if each is not None]]


def leaves_of(value: Value) -> Iterator[Value]:
    if isinstance(value, Choice):
        for option in value.options:
            yield from () if option is None else leaves_of(option)
    else:
        yield value


def are_amounts(words: Sequence[Value], where: Span) -> bool:
    """Whether all are cells with numbers. `007` is rather a code."""
    return all(
        isinstance(each, Cell)
        and not (each.written.text.isdigit() and each.written.text[0] == "0" != each.written.text)
        and each.amount(where) is not None
        for each in words
    )


def distinct_words(words: Sequence[Word], where: Span) -> tuple[list[Word], list[int]]:
    """The first spelling of each name, and for each word the number of its name."""
    numbers: dict[Hashable, int] = {}
    firsts: list[Word] = []
    numbered = []
    for word in words:
        numbered.append(
            numbers.setdefault(meaning_of(word.name(where), word.order), len(firsts) + 1)
        )
        if len(numbers) > len(firsts):
            firsts.append(word)
    for word in firsts:
        days = dates_of(name := word.name(where), word.order)
        if len(days) > 1 and any(day in numbers for day in days):
            doubt = two_ways_of_a_date(name)
            raise word.error(where, doubt.message, doubt.hint)
    return firsts, numbered


def names_from(title: str, words: Sequence[Word], where: Span) -> Names:
    """The words must be distinct."""
    members = tuple([each.name(where) for each in words])
    return Names(title, len(members), Enumeration(title, members, from_data=True), words)


def holder_of(words: Sequence[Word], scope: Scope, where: Span) -> Names:
    """The one enum or table that has all these names."""
    sets = [each for each in scope.vocabularies.values() if each.members]
    holders = [names for names in sets if all(names.find(word, where) for word in words)]
    if len(holders) == 1:
        return holders[0]
    if holders:
        first, second = holders[0].title, holders[1].title
        name = shortened(words[0].name(where))
        raise words[0].error(
            where,
            f"'{name}' is in both '{first}' and '{second}', and nothing here tells which is meant",
            f"compare it with something over one of them, or write '{first} intersect {{...}}'",
        )
    for word in words:
        if not any(names.find(word, where) for names in sets):
            name = word.name(where)
            hint = did_you_mean(name, (member for names in sets for member in names.members))
            hint = hint or "a quoted name is a member of an 'enum', or the key of a row of data"
            raise word.error(where, f"no enum or table has '{shortened(name)}'", hint)
    raise where.error(f"no one enum or table has all the names in '{where}'")
