"""A call of a global constraint, read by the signature in its definition."""

from fractions import Fraction
from typing import Any

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms.functions import Call
from csp_cli.frontends.csp.expansion.terms.values import Array, Value, as_integer, as_whole
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.globals.definition import Definition, Kind, Misfit
from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Condition, Expression


def global_constraint(definition: Definition, call: Call) -> Condition:
    given = _Arguments(definition, call)
    try:
        arguments = given.read()
        if given.has_optional:
            arguments = list(definition.with_optional(*arguments))
        constraint = definition.constraint(*arguments)
    except Misfit as misfit:
        raise given.error(str(misfit), misfit.position) from None
    is_constant = all(type(term) is int for each in constraint.arguments for term in each)
    return holds(constraint, ()) if is_constant else constraint


class _Arguments:
    def __init__(self, definition: Definition, call: Call) -> None:
        self.has_optional = bool(definition.optional) and len(call.arguments) > len(
            definition.signature
        )
        self._signature = definition.signature | (definition.optional if self.has_optional else {})
        self._call = call
        self._name = call.node.word.lower()

    def read(self) -> list[Any]:
        kinds, call = list(self._signature.values()), self._call
        if kinds == [Kind.GROUPED_TERMS]:
            role = f"a term of '{call.node.word}'"
            return [[_whole(each, call.node, role) for each in call.numbers()]]
        if len(call.arguments) != len(kinds):
            from csp_cli.frontends.csp.hints.name_errors import call_in_other_notation

            noun = "argument" if len(kinds) == 1 else "arguments"
            error = self.error(f"takes {len(kinds)} {noun}, not {len(call.arguments)}")
            error.hint = call_in_other_notation(call.node) or error.hint
            raise error
        firsts = [self._first(at) for at, kind in enumerate(kinds) if kind is Kind.INDEXED_TERMS]
        return [*map(self._argument, range(len(kinds)), kinds), *firsts]

    def error(self, fault: str, position: int | None = None) -> ModelError:
        node = self._call.node if position is None else self._call.node.children[position]
        hint = f"it is written like '{self._name}({', '.join(self._signature)})'"
        return node.error(f"'{self._name}' {fault}", hint)

    def _argument(self, position: int, kind: Kind) -> Any:
        call, place = self._call, self._call.node.children[position]
        role = f"this argument of '{self._name}'"
        if kind is Kind.TERM or kind is Kind.INTEGER:
            term = _whole(call.arguments[position], place, role)
            return term if kind is Kind.TERM else as_integer(term, place, role)
        if not kind.is_constant:
            role = f"a term of '{self._name}'"
            return [_whole(each, place, role) for each in call.numbers(position)]
        cells = [
            as_integer(_whole(each, place, role), place, role) for each in call.cells(position)
        ]
        return IntSet.of(cells) if kind is Kind.SET else tuple(cells)

    def _first(self, position: int) -> int:
        array = self._call.arguments[position]
        if not isinstance(array, Array) or array.depth > 1:
            raise self.error("needs a list with one index", position)
        return array.start


def _whole(value: Value, where: Node, role: str) -> Expression:
    """The usual message would call the whole list a fraction, and blame a '/' that is not there."""
    if type(value) is Fraction:
        hint = "use a smaller unit, so that every value is whole, or round with 'div'"
        raise where.error(f"{role} must be whole, but '{where}' has the value {value}", hint)
    return as_whole(value, where, role)
