"""The functions, `alldifferent` and `table`. Each is a line in FUNCTIONS."""

from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from typing import Literal, cast

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms import arithmetic, conditions
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Symbolic,
    Value,
    are_numbers,
    as_condition,
    as_constant,
    as_number,
    is_number,
)
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import (
    AllDifferent,
    Condition,
    Expression,
    Number,
    Sum,
    Table,
    Variable,
)

_CELLS_IN_A_STEP = 5


class Call:
    """The expanded arguments of a call. A generator is one argument, a list."""

    __slots__ = ("arguments", "meter", "node")

    def __init__(self, node: Node, arguments: Sequence[Value], meter: Meter) -> None:
        self.node = node
        self.arguments = arguments
        self.meter = meter

    def cells(self, position: int) -> Sequence[Value]:
        """One argument, flattened row by row. A set gives its members."""
        argument = self.arguments[position]
        if isinstance(argument, Symbolic) and (members := argument.members(self.node)) is not None:
            argument = Array(members)
        if not isinstance(argument, (Array, IntSet)):
            return (argument,)
        self.meter.spend(argument.size, self.node)
        return argument.flattened() if isinstance(argument, Array) else list(argument)

    def numbers(self, position: int | None = None) -> list[Expression]:
        """The terms in one argument, or in all."""
        terms: list[Expression] = []
        for each in range(len(self.arguments)) if position is None else (position,):
            cells = self.cells(each)
            if are_numbers(cells):
                terms += cells
            else:
                terms += [as_number(cell, self.place(each)) for cell in cells]
        return terms

    def conditions(self) -> list[Condition]:
        return [
            as_condition(cell, self.place(each))
            for each in range(len(self.arguments))
            for cell in self.cells(each)
        ]

    def place(self, position: int) -> Node:
        argument = self.node.children[position]
        return argument.children[-1] if argument.kind == "generator" else argument


def _abs(call: Call) -> Value:
    operands = call.arguments if are_numbers(call.arguments) else call.numbers()
    if len(operands) != 1:
        raise call.node.error(f"'{call.node.word}' takes one number, not {len(operands)}")
    return arithmetic.absolute(operands[0])


def _extreme(operator: Literal["min", "max"], call: Call) -> Value:
    # Only the ends of a set can be its extreme, so a wide one is not listed.
    call.arguments = [
        Array((each.min, each.max)) if isinstance(each, IntSet) and each else each
        for each in call.arguments
    ]
    operands = call.numbers()
    if not operands:
        raise call.node.error(f"'{call.node}' has no value: it is the {operator} of nothing")
    return arithmetic.extreme(operator, operands)


def _sum(call: Call) -> Value:
    terms = call.numbers()
    if len(terms) > 1 and set(map(type, terms)) == {Variable}:
        return Sum((1,) * len(terms), tuple(terms))
    return arithmetic.linear(repeat(1), call.meter.paced(terms), call.node)


def count_true(call: Call) -> Value:
    """`count` of one argument. That of three is a global."""
    truths = [
        cell if type(cell) is Variable and cell.boolean else as_condition(cell, call.place(0))
        for cell in call.cells(0)
    ]
    terms = [int(each) if type(each) is bool else each for each in truths]
    return arithmetic.linear(repeat(1), call.meter.paced(terms), call.node)


def _len(call: Call) -> Value:
    total = 0
    for position, argument in enumerate(call.arguments):
        if isinstance(argument, IntSet) or (isinstance(argument, Array) and argument.depth == 1):
            total += argument.size
        else:
            total += len(call.cells(position))
    return total


def _alldifferent(call: Call) -> Value:
    terms = call.numbers()
    if all(map(is_number, terms)):
        return len(set(terms)) == len(terms)
    return AllDifferent(tuple(terms))


def _table(call: Call) -> Value:
    if len(call.arguments) != 2 or not isinstance(call.arguments[1], Array):
        raise call.node.error(
            f"'{call.node.word}' takes a list of terms and a list of rows",
            "it is written like 'table([x, y], [[1, 2], [2, 3]])'",
        )
    terms = tuple(call.numbers(0))
    array, place = call.arguments[1], call.node.children[1]
    if array.rows is None or (array.rows and len(array.rows[0]) != len(terms)):
        call.meter.spend(array.size, place)
        array.rows = tuple(_table_rows(array, len(terms), place, call.meter))
    if all(map(is_number, terms)):
        return terms in array.rows
    # The rows are shared here, but each constraint is posted over all of them.
    call.meter.spend(array.size // _CELLS_IN_A_STEP, call.node)
    return Table(terms, array.rows)


def _table_rows(rows: Array, width: int, place: Node, meter: Meter) -> Iterator[tuple[Number, ...]]:
    for number, row in enumerate(rows.items, 1):
        meter.check()
        where = place.children[number - 1] if _is_written_out(place) else place
        if not isinstance(row, Array):
            raise where.error(
                f"row {number} of the table is not a list", "rows are written like [[1], [2]]"
            )
        cells = row.flattened()
        if len(cells) != width:
            raise where.error(
                f"row {number} of the table has length {len(cells)}, "
                f"but the list of terms has length {width}"
            )
        if set(map(type, cells)) != {int}:
            cells = [as_number(as_constant(cell, where, "a table row"), where) for cell in cells]
        yield cast("tuple[Number, ...]", tuple(cells))


def _is_written_out(node: Node) -> bool:
    return node.kind == "list" and node.children[0].kind != "generator"


FUNCTIONS: dict[str, Callable[[Call], Value]] = {
    "abs": _abs,
    "min": lambda call: _extreme("min", call),
    "max": lambda call: _extreme("max", call),
    "sum": _sum,
    "len": _len,
    "all": lambda call: conditions.junction("and", call.conditions()),
    "any": lambda call: conditions.junction("or", call.conditions()),
    "alldifferent": _alldifferent,
    "all_different": _alldifferent,
    "alldiff": _alldifferent,
    "table": _table,
}
