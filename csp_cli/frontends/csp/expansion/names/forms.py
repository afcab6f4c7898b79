"""How the kinds of expression that names can pass through are compiled, listed in NAMED_FORMS."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import pairwise
from typing import Any, cast

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion import forms
from csp_cli.frontends.csp.expansion.compiler import RELATIONS, Compiler
from csp_cli.frontends.csp.expansion.expanders import Constant, Joined, Listed
from csp_cli.frontends.csp.expansion.names import calls, joins
from csp_cli.frontends.csp.expansion.names.lookups import NameIndexer, column_of
from csp_cli.frontends.csp.expansion.names.vocabulary import Member, Named, NamedSet, Names, Word
from csp_cli.frontends.csp.expansion.names.words import (
    Choice,
    Quoted,
    WordSet,
    are_amounts,
    holder_of,
)
from csp_cli.frontends.csp.expansion.terms import arithmetic, conditions
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Bound,
    Expansion,
    Symbolic,
    Value,
    as_integer,
    as_number,
    as_set,
)
from csp_cli.frontends.csp.syntax import ambiguities
from csp_cli.frontends.csp.syntax.tree import Node, free_names, nodes_in
from csp_cli.model.expressions import Condition, Conditional, Expression

_OWN_FUNCTIONS = {"has": calls.has, "distinct": calls.distinct}


def _call(compiler: Compiler, node: Node) -> Expansion:
    name = node.word.lower()
    if compiler.scope.function(node.word) or name in ("penalty", "prefer"):
        return forms.FORMS["call"](compiler, node)
    function: Any = _OWN_FUNCTIONS.get(name) or calls.matching_names(
        name, forms.built_in(compiler, node), len(node.children)
    )
    return forms.calling(function, compiler, node)


def _index(compiler: Compiler, node: Node) -> Expansion:
    base, *places = node.children
    array, indexer = compiler.value(base), NameIndexer(base, places, compiler.meter)
    indices = Listed(
        [Constant(None) if at.kind == "every" else compiler.value(at) for at in places]
    )
    return lambda bound: indexer.pick(array(bound), indices(bound))


def _column(compiler: Compiler, node: Node) -> Expansion:
    rows, indexer = (
        compiler.value(node.children[0]),
        NameIndexer(node, node.children, compiler.meter),
    )
    return lambda bound: column_of(rows(bound), node, indexer)


def _either(test: Condition, then: Value, otherwise: Value, branches: Sequence[Node]) -> Value:
    if isinstance(then, Named) and isinstance(otherwise, Named) and then.names is otherwise.names:
        return Named(Conditional(test, then.term, otherwise.term), then.names)
    if isinstance(then, Symbolic) or isinstance(otherwise, Symbolic):
        return Choice((then, otherwise), lambda terms: Conditional(test, *terms), (test,))
    return conditions.choice(test, then, otherwise, branches)


def _sum(compiler: Compiler, node: Node) -> Expansion:
    signs = [1] + [-1 if sign.type == "MINUS" else 1 for sign in node.operators]
    places = node.children
    operands = Listed([compiler.operand(each) for each in places])

    def expand(bound: Bound) -> Value:
        values = operands(bound)
        if isinstance(values[0], IntSet) or (isinstance(values[0], Symbolic) and values[0].is_set):
            return (
                _combined(values, node) if max(signs[1:]) < 0 else as_number(values[0], places[0])
            )
        named = [at for at, each in enumerate(values) if isinstance(each, Named)]
        weight = sum([signs[at] for at in named])
        if not named or weight not in (0, 1):
            return arithmetic.added(signs, values, node)
        # `d + 1` is a later day, and `e - d` a number of days.
        names = values[named[0]].names
        for at in named:
            values[at] = joins.in_names(values[at], names, places[at])
        total = cast("Expression", arithmetic.added(signs, values, node))
        return Named(total, names) if weight else total

    return expand


# Conditions


def _links(compiler: Compiler, chain: Node) -> Callable[[Bound], list[Condition]]:
    ambiguities.check_chain(chain)
    operands = Listed([compiler.operand(each) for each in chain.children])
    relations, places = (
        [RELATIONS[sign.type] for sign in chain.operators],
        list(pairwise(chain.children)),
    )
    return lambda bound: [
        joins.comparison(relation, *pair, own)
        for relation, pair, own in zip(relations, pairwise(operands(bound)), places, strict=True)
    ]


def _chain(compiler: Compiler, node: Node) -> Expansion:
    if len(node.operators) > 1:
        links = _links(compiler, node)
        return lambda bound: conditions.junction("and", links(bound))
    ambiguities.check_chain(node)
    places, sign = node.children, node.operators[0].type
    left, right = map(compiler.operand, places)
    if relation := RELATIONS.get(sign):
        return lambda bound: joins.comparison(relation, left(bound), right(bound), places)
    return lambda bound: joins.membership(left(bound), right(bound), sign == "IN", places)


def _junction(compiler: Compiler, node: Node) -> Expansion:
    if compiler.in_where or _tests_a_cell(node):
        return forms.junction(compiler, node)
    return Joined(node.kind, list(map(compiler.condition, node.children)))


def _tests_a_cell(node: Node) -> bool:
    """What follows `has(...)` may use the cell, and so is read only if it must be."""
    return any(each.kind == "call" and each.word.lower() == "has" for each in nodes_in(node))


# Sets and lists


def _range(compiler: Compiler, node: Node) -> Expansion:
    ends, places = Listed(list(map(compiler.value, node.children))), node.children
    role, hint = "the bound of a range", "compare with variables instead, as in 'a <= x <= b'"

    def expand(bound: Bound) -> Value:
        values = ends(bound)
        names = joins.widest_names(values)
        words = [each for each in values if isinstance(each, Word)]
        if not names and not are_amounts(words, node):
            names = holder_of(words, compiler.scope, node)
        if names:
            values = [
                joins.in_names(each, names, at) for each, at in zip(values, places, strict=True)
            ]
        low, high = [
            as_integer(each, at, role, hint) for each, at in zip(values, places, strict=True)
        ]
        return NamedSet(IntSet.between(low, high), names) if names else IntSet.between(low, high)

    return expand


def _set(compiler: Compiler, node: Node) -> Expansion:
    listed = forms.listed_items(compiler, node)

    def expand(bound: Bound) -> Value:
        items = [each for item in listed(bound) for each in _words_in(item)]
        if names := joins.widest_names(items):
            numbers = [
                joins.set_in_names(each, names, node)
                if isinstance(each, IntSet | NamedSet)
                else joins.in_names(each, names, node)
                for each in items
            ]
            return NamedSet(forms.set_of(numbers, node, compiler.meter), names)
        if items and all(isinstance(each, Word) for each in items):
            return WordSet(cast("list[Word]", items), compiler.scope)
        return forms.set_of(items, node, compiler.meter)

    return expand


def _combination(compiler: Compiler, node: Node) -> Expansion:
    sets = Listed(list(map(compiler.value, node.children)))
    return lambda bound: _combined(sets(bound), node)


def _combined(sets: Sequence[Value], node: Node) -> Value:
    if not joins.widest_names(sets):
        sets = [each.resolved(node) if isinstance(each, WordSet) else each for each in sets]
    pairs, operator = zip(sets, node.children, strict=True), forms.SET_OPERATORS[node.kind]
    if not (names := joins.widest_names(sets)):
        return reduce(operator, [as_set(each, place) for each, place in pairs])
    return NamedSet(reduce(operator, [joins.set_in_names(s, names, at) for s, at in pairs]), names)


def _words_in(item: Value) -> Sequence[Value]:
    return item.words if isinstance(item, WordSet) else (item,)


def _list(compiler: Compiler, node: Node) -> Expansion:
    """One that has an item for each of some names is over them."""
    expand = forms.FORMS["list"](compiler, node)
    generator = node.children[0] if node.children else node
    if generator.kind != "generator" or len(generator.children) > 2:
        return expand
    values, *where = generator.children[0].children
    if where:
        return expand
    source = compiler.value(values)

    def with_names(bound: Bound) -> Value:
        array, over = cast("Array", expand(bound)), source(bound)
        if isinstance(over, NamedSet) and over.is_whole:
            array.over = over.names
        elif isinstance(over, Array) and over.start == 1:
            array.over = over.over
        return array

    return with_names


def _binding(compiler: Compiler, binding: Node) -> Expansion:
    """`r in off where r.name = p` goes straight to the rows that have the name."""
    items, (_, *where) = compiler.items(binding), binding.children
    test = where[0] if where else binding
    while test.kind == "and":
        test = test.children[0]
    if test.kind != "chain" or [sign.type for sign in test.operators] != ["EQ"]:
        return items
    for column, other in test.children, test.children[::-1]:
        is_own = column.kind == "column" and column.children[0].written == binding.word
        if is_own and all(name.word != binding.word for name in free_names(other)):
            return partial(_rows_with, items, column, compiler.value(other), {})
    return items


def _rows_with(
    items: Expansion,
    column: Node,
    other: Expansion,
    groups: dict[tuple[Names, Names], dict[object, list[Value]]],
    bound: Bound,
) -> Value:
    rows = items(bound)
    if not (isinstance(rows, NamedSet) and rows.names.table and rows.values and rows.is_whole):
        return rows
    wanted = other(bound)
    if not (isinstance(wanted, Named) and type(wanted.term) is int):
        return rows
    if (key := (rows.names, wanted.names)) not in groups:
        groups[key] = {}
        cells = rows.names.table.column(Member(column.word), column).array.items
        for row, cell in zip(rows.names.terms, cells, strict=True):
            groups[key].setdefault(joins.in_names(cell, wanted.names, column), []).append(row)
    return Array(groups[key].get(wanted.term, ()))


NAMED_FORMS: dict[str, Callable[[Compiler, Node], Any]] = {
    "text": lambda compiler, node: Constant(Quoted(node, compiler.scope)),
    "call": _call,
    "index": _index,
    "column": _column,
    "if": partial(forms.conditional, choice=_either),
    "sum": _sum,
    "links": _links,
    "chain": _chain,
    "and": _junction,
    "or": _junction,
    "implies": lambda compiler, node: forms.implication(compiler, node, _tests_a_cell(node)),
    "range": _range,
    "set": _set,
    "union": _combination,
    "intersect": _combination,
    "list": _list,
    "binding": _binding,
}
