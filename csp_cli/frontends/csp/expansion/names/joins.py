"""Putting values in the terms of one set of names, and comparing them by name."""

from collections.abc import Sequence
from operator import attrgetter
from typing import cast

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.names.cells import Cell
from csp_cli.frontends.csp.expansion.names.misspellings import check_compared
from csp_cli.frontends.csp.expansion.names.vocabulary import Named, NamedSet, Names, Word
from csp_cli.frontends.csp.expansion.names.words import (
    Choice,
    WordSet,
    are_amounts,
    distinct_words,
    leaves_of,
    names_from,
)
from csp_cli.frontends.csp.expansion.terms import conditions
from csp_cli.frontends.csp.expansion.terms.values import (
    Symbolic,
    Value,
    as_condition,
    as_number,
    as_set,
    is_truth,
)
from csp_cli.frontends.csp.syntax.tree import Node, nodes_in
from csp_cli.frontends.tables.dates import dates_of
from csp_cli.frontends.tables.names import two_ways_of_a_date
from csp_cli.model.expressions import Condition, Element, Expression, Relation, Variable


def in_names(value: Value, names: Names, where: Node, indexed: Node | None = None) -> Expression:
    """The number that it has among these names. It may be an index into the array `indexed`."""
    if type(value) is Named:
        if value.names is names or (value.names.is_enum and names.is_enum):
            return value.term
        return _namesake(value, names, where)
    if isinstance(value, Word):
        if not names.enumeration and are_amounts([value], where):
            return value.as_number(where)
        return names.number_of(value, where)
    if isinstance(value, Choice):
        return value.converted(lambda each: in_names(each, names, where, indexed))
    number = as_number(value, where)
    if names.numeral and not any(each.word.lower() == "len" for each in nodes_in(where)):
        raise _bare_number(number, names, where, indexed)
    return number


def set_in_names(value: Value, names: Names, where: Node) -> IntSet:
    if isinstance(value, NamedSet) and value.names is names:
        return value.values
    if isinstance(value, NamedSet | WordSet):
        words = value.words if isinstance(value, WordSet) else value.members(where)
        return IntSet.of([cast("int", in_names(each, names, where)) for each in words])
    if values := as_set(value, where):
        in_names(values.min, names, where)  # It refuses a number that may be a name.
    return values


def possible_values(term: Expression, size: int) -> Sequence[int]:
    """Those from 1 to `size` that it is not plain it cannot take."""
    values = IntSet.between(1, size)
    if type(term) is Variable and term.domain:
        values &= term.domain
    elif type(term) is Element and all(type(each) is int for each in term.items):
        values &= IntSet.of(cast("tuple[int, ...]", term.items))
    return list(values)


def widest_names(values: Sequence[Value]) -> Names | None:
    """Those to compare in, as one table may list only some of another's names."""
    named = [each.names for each in values if isinstance(each, Named | NamedSet)]
    return max(named, key=attrgetter("size"), default=None)


def in_common(
    values: Sequence[Value], places: Sequence[Node]
) -> tuple[list[Expression], Names | None]:
    """Terms that are equal just where the values are, with the names that they are over."""
    if not any(isinstance(each, Symbolic) for each in values):
        return list(map(as_number, values, places)), None
    leaves = [leaf for each in values for leaf in leaves_of(each)]
    names = widest_names(leaves)
    if names:
        return [in_names(each, names, at) for each, at in zip(values, places, strict=True)], names
    words = [each for each in leaves if isinstance(each, Word)]
    if len(words) < len(leaves) or are_amounts(words, places[0]):
        return list(map(as_number, values, places)), None
    firsts, numbers = distinct_words(words, places[0])
    following = iter(numbers)

    def numbered(value: Value) -> Expression:
        return value.converted(numbered) if isinstance(value, Choice) else next(following)

    return list(map(numbered, values)), names_from(str(places[0]), firsts, places[0])


def comparison(relation: Relation, left: Value, right: Value, places: Sequence[Node]) -> Condition:
    if type(left) is Named and type(right) is Named and left.names is right.names:
        return conditions.comparison(relation, left.term, right.term)
    sides = [left, right]
    if relation in ("=", "!="):
        terms = _for_equality(sides, places)
    elif any(isinstance(leaf, Named) for each in sides for leaf in leaves_of(each)):
        terms = in_common(sides, places)[0]
    else:
        terms = _days(sides, places) or list(map(as_number, sides, places))
    return conditions.comparison(relation, *terms)


def membership(value: Value, values: Value, inside: bool, places: Sequence[Node]) -> Condition:
    own, other = places
    if isinstance(values, WordSet) and not isinstance(value, Named):
        tests = [comparison("=", value, word, places) for word in values.words]
        found = conditions.junction("or", tests)
        return found if inside else conditions.negation(found)
    if isinstance(values, NamedSet):
        names = values.names
        is_foreign = not isinstance(value, Named) or not (
            value.names is names or (value.names.is_enum and names.is_enum)
        )
        if is_foreign and values.is_whole and isinstance(value, Symbolic):
            found = _has_namesake(value, names, own)
            return found if inside else conditions.negation(found)
        return conditions.membership(in_names(value, names, own), values.values, inside)
    if isinstance(value, Named):
        return conditions.membership(value.term, set_in_names(values, value.names, other), inside)
    return conditions.membership(as_number(value, own), as_set(values, other), inside)


def _for_equality(sides: list[Value], places: Sequence[Node]) -> list[Expression]:
    left, right = sides
    if any(isinstance(a, Cell | Choice) and is_truth(b) for a, b in (sides, sides[::-1])):
        return list(map(as_number, map(as_condition, sides, places), places))
    if isinstance(left, Word | Choice) and isinstance(right, Word | Choice):
        check_compared(list(leaves_of(left)), list(leaves_of(right)), places[0])
    return in_common(sides, places)[0]


def _days(sides: list[Value], places: Sequence[Node]) -> list[Expression] | None:
    """The numbers of two dates, which can be put in order though they are not amounts."""
    days: list[Expression] = []
    for side, place in zip(sides, places, strict=True):
        if not isinstance(side, Word) or not (own := dates_of(side.name(place), side.order)):
            return None
        if len(own) > 1:
            doubt = two_ways_of_a_date(side.name(place))
            raise side.error(place, doubt.message, doubt.hint)
        days.append(own[0].toordinal())
    return days


def _namesake(value: Named, names: Names, where: Node) -> Expression:
    own, term = value.names, value.term
    if type(term) is int:
        return names.number_of(own.word(term, where), where)
    numbers = {
        number: names.number_of(own.word(number, where), where)
        for number in possible_values(term, own.size)
    }
    if all(old == new for old, new in numbers.items()) and type(term) is Variable:
        return term
    spare = next(iter(numbers.values()), 1)
    span = range(1, own.size + 1)
    return Element(tuple([numbers.get(number, spare) for number in span]), (span,), (term,))


def _has_namesake(value: Value, names: Names, where: Node) -> Condition:
    if isinstance(value, Choice):
        found = value.converted(lambda each: as_number(_has_namesake(each, names, where), where))
        return conditions.comparison("=", found, 1)
    if isinstance(value, Word):
        return names.find(value, where) is not None
    if not isinstance(value, Named):
        return conditions.membership(in_names(value, names, where), names.whole.values, True)
    own, term = value.names, value.term
    asked = [term] if type(term) is int else possible_values(term, own.size)
    shared = [number for number in asked if names.find(own.word(number, where), where)]
    return conditions.membership(term, IntSet.of(shared), True)


def _bare_number(number: Expression, names: Names, where: Node, indexed: Node | None) -> ModelError:
    name = str(number) if type(number) is int and str(number) in names.members else names.numeral
    by_name = f'{indexed}["{name}"]' if indexed and where.kind == "number" else f'"{name}"'
    return where.error(
        f"the names in '{names.title}' are numbers, so '{where}' may be a name or a place",
        f"write {by_name} for the one of that name, or go over '{names.title}' itself",
    )
