"""A `let` that `show` names."""

from collections.abc import Sequence
from math import ceil, floor

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.cell_names import cell_names
from csp_cli.frontends.csp.expansion.origins import origin_of
from csp_cli.frontends.csp.expansion.scope import Scope, Symbol
from csp_cli.frontends.csp.expansion.terms.values import Array, Symbolic, Value, as_number, is_truth
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Enumeration, Expression, Global, Sum, Variable
from csp_cli.model.extents import bounds_of
from csp_cli.model.model import Declaration


def shown_term(name: Node, symbol: Symbol, scope: Scope, statement: Node) -> Declaration:
    ranges, over, cells = _shape(name, symbol.value)
    if any(isinstance(c, IntSet) or (isinstance(c, Symbolic) and c.is_set) for c in cells):
        hint = f"show a list of its members: 'let all = [each for each in {name}]'"
        raise name.error(f"'{name}' is a set, or holds one, and cannot be shown", hint)
    over = [own or known for own, known in zip(over, _enums_of(symbol, scope, ranges), strict=True)]
    terms, enumeration = _terms(name, cells, scope)
    enumeration = enumeration or symbol.enumeration
    stands_in = []
    for (key, label), cell, term in zip(
        cell_names(name.word, ranges, over, scope.by_name), cells, terms, strict=True
    ):
        low, high = bounds_of(term)
        x = Variable(-1, key, IntSet.between(floor(low), ceil(high)))
        x.label, x.boolean = label, is_truth(cell)
        x.enumeration = term.enumeration if type(term) is Variable else None
        if enumeration and 1 <= low <= high <= len(enumeration.members):
            x.enumeration = enumeration
        stands_in.append(x)
    declaration = Declaration(name.word, tuple(ranges), (), origin_of(statement))
    return declaration._replace(
        over=tuple(over), by_name=scope.by_name, terms=tuple(terms), stands_in=tuple(stands_in)
    )


def _shape(name: Node, value: Value) -> tuple[list[range], list[Enumeration | None], list[Value]]:
    ranges: list[range] = []
    over: list[Enumeration | None] = []
    cells = [value]
    while rows := [each for each in cells if isinstance(each, Array)]:
        first = rows[0]
        if len(rows) < len(cells) or any(row.indices != first.indices for row in rows):
            raise name.error(f"the lists in '{name}' differ in length, so it cannot be shown")
        ranges.append(first.indices)
        is_alike = all(row.over is first.over for row in rows)
        over.append(first.over.enumeration if first.over and is_alike else None)
        cells = [item for row in rows for item in row.items]
    return ranges, over, cells


def _enums_of(symbol: Symbol, scope: Scope, ranges: list[range]) -> list[Enumeration | None]:
    """For `[[... for d in day] for p in person]`, in a model whose values have no names."""
    enums: list[Enumeration | None] = []
    node = symbol.node_of_value
    for span in ranges:
        generator = node.children[0] if node.kind == "list" and node.children else node
        own = None
        if generator.kind == "generator" and len(generator.children) == 2:
            binding, node = generator.children
            values = binding.children[0]
            own = scope.enumeration_of(values, {}) if scope.is_set(values, ()) else None
        enums.append(own if own and len(own.members) == len(span) else None)
    return enums


def _terms(
    name: Node, cells: Sequence[Value], scope: Scope
) -> tuple[list[Expression], Enumeration | None]:
    cells = [Sum((1,), (each,)) if isinstance(each, Global) else each for each in cells]
    if not scope.named_forms:
        return [as_number(cell, name) for cell in cells], None
    from csp_cli.frontends.csp.expansion.names.joins import in_common

    terms, names = in_common(cells, [name] * len(cells))
    return terms, names.enumeration if names else None
