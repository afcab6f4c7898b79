"""Calls in a model with names: `has`, `distinct`, and arguments that are matched by name."""

from collections.abc import Callable, Iterator, Sequence
from typing import cast

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.names.cells import Cell
from csp_cli.frontends.csp.expansion.names.joins import in_common, in_names, widest_names
from csp_cli.frontends.csp.expansion.names.lookups import NameIndexer
from csp_cli.frontends.csp.expansion.names.misspellings import check_distinct
from csp_cli.frontends.csp.expansion.names.vocabulary import Named, NamedSet, Word
from csp_cli.frontends.csp.expansion.names.words import (
    Choice,
    distinct_words,
    leaves_of,
    names_from,
)
from csp_cli.frontends.csp.expansion.terms import conditions
from csp_cli.frontends.csp.expansion.terms.functions import Call
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Symbolic,
    Value,
    as_condition,
    kind_of,
)
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.globals import global_definitions
from csp_cli.globals.definition import Definition

Function = Callable[[Call], Value]


def has(call: Call) -> Value:
    if len(call.arguments) != 1:
        raise call.node.error(f"'{call.node.word}' takes one cell, as in has(p.limit)")
    place = call.node.children[0]

    def is_filled(value: Value) -> int:
        if not isinstance(value, Cell):
            raise place.error(
                f"a cell of data is needed here, but '{place}' gives {kind_of(value)}"
            )
        return int(value.is_filled(place))

    (cell,) = call.arguments
    filled = cell.converted(is_filled) if isinstance(cell, Choice) else is_filled(cell)
    return conditions.comparison("=", filled, 1)


def distinct(call: Call) -> NamedSet:
    words = []
    for position in range(len(call.arguments)):
        place = call.place(position)
        for cell in call.cells(position):
            if isinstance(cell, Named) and type(cell.term) is int:
                cell = cell.names.word(cell.term, place)
            if not isinstance(cell, Word):
                hint = "it is written like distinct(staff.team); a set of numbers is {x for ...}"
                raise place.error(f"'distinct' needs names, but here is {kind_of(cell)}", hint)
            words.append(cell)
    firsts = distinct_words(words, call.node)[0]
    check_distinct(firsts, call.node)
    return names_from(str(call.node), firsts, call.node).whole


def matching_names(name: str, function: Function, count: int) -> Function:
    """The built-in function of so many arguments, once those are in the same terms."""
    if name in ("min", "max"):
        return lambda call: _extreme(function, call)
    if name == "table":
        return lambda call: function(_table_in_common(call))
    if name in ("alldifferent", "all_different", "alldiff"):
        return lambda call: function(_in_common(call, range(len(call.arguments))))
    definition = global_definitions().get(name)
    if definition and count >= len(definition.signature):
        return lambda call: function(_joined(definition, call))
    return function


def _extreme(function: Function, call: Call) -> Value:
    """The first or the last of some names is one of them."""
    cells = [each for at in range(len(call.arguments)) for each in _cells(call, at)]
    if not (names := widest_names(cells)):
        return function(call)
    term = function(_in_common(call, range(len(call.arguments))))
    return Named(cast("int", term), names)


def _cells(call: Call, position: int) -> Sequence[Value]:
    """A set of plain numbers may be vast, and has no name in it."""
    return () if isinstance(call.arguments[position], IntSet) else call.cells(position)


def _in_common(call: Call, positions: Sequence[int]) -> Call:
    if not any(isinstance(each, Symbolic) for at in positions for each in _cells(call, at)):
        return call
    cells = {at: call.cells(at) for at in positions}
    values = [each for own in cells.values() for each in own]
    places = [call.place(at) for at, own in cells.items() for _ in own]
    terms = iter(in_common(values, places)[0])
    for at, own in cells.items():
        _refill(call, at, [next(terms) for _ in own])
    return call


def _table_in_common(call: Call) -> Call:
    """Each term, and the column of the rows under it."""
    rows = call.arguments[-1] if len(call.arguments) == 2 else None
    if not isinstance(rows, Array) or rows.depth != 2:
        return call
    terms = call.cells(0)
    lists = [row.items for row in rows.items if isinstance(row, Array)]
    if len(lists) < len(rows.items) or any(len(row) != len(terms) for row in lists) or not terms:
        return call
    if not any(isinstance(each, Symbolic) for each in (*terms, *rows.flattened())):
        return call
    call.meter.spend(rows.size, call.node)
    places = [call.place(0), *[call.place(1)] * len(lists)]
    columns = [in_common(column, places)[0] for column in zip(terms, *lists, strict=True)]
    first, *others = [Array(each) for each in zip(*columns, strict=True)]
    call.arguments = [first, Array.of(others, call.node)]
    return call


def _joined(definition: Definition, call: Call) -> Call:
    roles = [*definition.signature, *definition.optional]
    positions = dict(zip(roles, range(len(call.arguments)), strict=False))
    _align(call, [positions[each] for each in definition.side_by_side if each in positions])
    lists = {role: call.arguments[at] for role, at in positions.items()}
    for role, indexed in definition.indexes.items():
        at, array = positions[role], lists[indexed]
        if isinstance(array, Array) and array.over:
            place = call.place(at)
            _refill(call, at, [in_names(each, array.over, place) for each in call.cells(at)])
    _in_common(call, [positions[each] for each in definition.alike])
    for role, at in positions.items():
        cells = _cells(call, at)
        if any(isinstance(each, Symbolic) for each in cells):
            _refill(
                call,
                at,
                [_plain(each, role in definition.optional, call.place(at)) for each in cells],
            )
    return call


def _plain(value: Value, is_flag: bool, where: Node) -> Value:
    if isinstance(value, Named):
        return value.term
    is_data = any(isinstance(each, Cell) for each in leaves_of(value))
    return as_condition(value, where) if is_flag and is_data else value


def _align(call: Call, positions: list[int]) -> None:
    """Lists that go side by side are put in the order of the first that is over names."""
    lead = None
    for at in positions:
        argument, place = call.arguments[at], call.place(at)
        if isinstance(argument, NamedSet):
            lead = lead or argument
        elif isinstance(argument, Array) and argument.over:
            own = NamedSet(IntSet.of(argument.indices), argument.over)
            lead = lead or own
            if own.names is not lead.names and not (own.names.is_enum and lead.names.is_enum):
                picked = NameIndexer(place, [place], call.meter).pick(argument, [lead])
                call.arguments = [*call.arguments[:at], picked, *call.arguments[at + 1 :]]


def _refill(call: Call, position: int, cells: Sequence[Value]) -> None:
    """Give an argument other cells, in the shape that it had."""

    def refilled(old: Value, new: Iterator[Value]) -> Value:
        if not isinstance(old, Array):
            return next(new)
        return Array.of([refilled(each, new) for each in old.items], call.node, old.start, old.over)

    old = call.arguments[position]
    is_set = isinstance(old, IntSet) or (isinstance(old, Symbolic) and old.is_set)
    argument = Array(cells) if is_set else refilled(old, iter(cells))
    call.arguments = [*call.arguments[:position], argument, *call.arguments[position + 1 :]]
