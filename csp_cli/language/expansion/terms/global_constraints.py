"""The global constraints that stand only at the top level. Each is a line in GLOBALS."""

from collections.abc import Callable
from fractions import Fraction

from csp_cli.language.expansion.terms.functions import Call
from csp_cli.language.expansion.terms.values import Array, Value, as_integer, as_whole
from csp_cli.language.syntax.tree import Node
from csp_cli.model.errors import ModelError
from csp_cli.model.expressions import Expression, Global
from csp_cli.model.global_meanings import regular_constraint
from csp_cli.model.intset import IntSet


class Arguments:
    def __init__(self, call: Call, usage: str) -> None:
        self.name = call.node.word.lower()
        self._call = call
        self._hint = f"it is written like '{self.name}({usage})'"
        wanted = usage.count(",") + 1
        if len(call.arguments) != wanted:
            noun = "argument" if wanted == 1 else "arguments"
            raise self.error(f"takes {wanted} {noun}, not {len(call.arguments)}")

    def terms(self, position: int) -> tuple[Expression, ...]:
        place, role = self._call.node.children[position], f"a term of '{self.name}'"
        return tuple([_whole(each, place, role) for each in self._call.numbers(position)])

    def one(self, position: int) -> tuple[Expression]:
        place = self._call.node.children[position]
        return (_whole(self._call.arguments[position], place, f"this argument of '{self.name}'"),)

    def integers(self, position: int) -> tuple[int, ...]:
        place, role = self._call.node.children[position], f"this argument of '{self.name}'"
        return tuple(
            [
                as_integer(_whole(each, place, role), place, role)
                for each in self._call.cells(position)
            ]
        )

    def integer(self, position: int) -> int:
        self.one(position)
        return self.integers(position)[0]

    def first_index(self, position: int) -> int:
        array = self._call.arguments[position]
        if not isinstance(array, Array) or array.depth > 1:
            raise self.error("needs a list with one index", position)
        return array.start

    def alike(self, *positions: int) -> tuple[tuple[Expression, ...], ...]:
        lists = tuple(map(self.terms, positions))
        for position, each in zip(positions, lists, strict=True):
            if len(each) != len(lists[0]):
                fault = f"needs lists of one length, but has {len(lists[0])} and {len(each)} items"
                raise self.error(fault, position)
        return lists

    def error(self, fault: str, position: int | None = None) -> ModelError:
        node = self._call.node if position is None else self._call.node.children[position]
        return node.error(f"'{self.name}' {fault}", self._hint)


def _whole(value: Value, where: Node, role: str) -> Expression:
    """The usual message would call the whole list a fraction, and blame a '/' that is not there."""
    if type(value) is Fraction:
        hint = "use a smaller unit, so that every value is whole, or round with 'div'"
        raise where.error(f"{role} must be whole, but '{where}' has the value {value}", hint)
    return as_whole(value, where, role)


def _tour(given: Arguments) -> Global:
    return Global(given.name, (given.terms(0),), (given.first_index(0),))


def _inverse(given: Arguments) -> Global:
    starts = given.first_index(0), given.first_index(1)
    return Global("inverse", (given.terms(0), given.terms(1)), starts)


def _lex(given: Arguments) -> Global:
    return Global(given.name, (given.terms(0), given.terms(1)))


def _regular(given: Arguments) -> Global:
    states, symbols, moves = given.integer(1), given.integer(2), given.integers(3)
    start, accepting = given.integer(4), IntSet.of(given.integers(5))
    try:
        return regular_constraint(given.terms(0), states, symbols, moves, start, accepting)
    except ValueError as error:
        raise given.error(str(error)) from None


def _cardinality(given: Arguments) -> Global:
    _, counts = given.alike(1, 2)
    return Global("global_cardinality", (given.terms(0), counts), given.integers(1))


def _except_zero(call: Call) -> Global:
    """Like alldifferent, it takes its terms in any grouping."""
    terms = [_whole(each, call.node, f"a term of '{call.node.word}'") for each in call.numbers()]
    return Global("alldifferent_except_0", (tuple(terms),))


def _taking(usage: str, make: Callable[[Arguments], Global]) -> Callable[[Call], Global]:
    return lambda call: make(Arguments(call, usage))


GLOBALS: dict[str, Callable[[Call], Global]] = {
    "circuit": _taking("next", _tour),
    "subcircuit": _taking("next", _tour),
    "inverse": _taking("f, g", _inverse),
    "cumulative": _taking(
        "starts, durations, demands, capacity",
        lambda given: Global("cumulative", (*given.alike(0, 1, 2), given.one(3))),
    ),
    "disjunctive": _taking(
        "starts, durations", lambda given: Global("disjunctive", given.alike(0, 1))
    ),
    "lex_less": _taking("a, b", _lex),
    "lex_lesseq": _taking("a, b", _lex),
    "regular": _taking("word, states, symbols, moves, start, accepting", _regular),
    "global_cardinality": _taking("terms, values, counts", _cardinality),
    "count": _taking(
        "terms, value, how_many",
        lambda given: Global("count", (given.terms(0), given.one(1), given.one(2))),
    ),
    "alldifferent_except_0": _except_zero,
    "all_different_except_0": _except_zero,
}
