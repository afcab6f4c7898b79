"""How each of the rarer kinds of expression is compiled: one function a kind, listed in FORMS."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import pairwise
from typing import Literal

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.compiler import RELATIONS, Compiler
from csp_cli.frontends.csp.expansion.definitions import called
from csp_cli.frontends.csp.expansion.expanders import (
    Constant,
    Listed,
    Multiplied,
)
from csp_cli.frontends.csp.expansion.terms import arithmetic, conditions
from csp_cli.frontends.csp.expansion.terms.functions import FUNCTIONS, Call, count_true
from csp_cli.frontends.csp.expansion.terms.literals import integers_in
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Bound,
    Expansion,
    Value,
    as_integer,
    kind_of,
)
from csp_cli.frontends.csp.syntax import ambiguities
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Condition, Expression

SET_OPERATORS = {"union": IntSet.__or__, "intersect": IntSet.__and__, "sum": IntSet.__sub__}


def _call(compiler: Compiler, node: Node) -> Expansion:
    if symbol := compiler.scope.function(node.word):
        return called(symbol, compiler, node)
    if node.word.lower() == "penalty":
        from csp_cli.frontends.csp.expansion.wishes import penalty

        return penalty(compiler, node)
    if node.word.lower() == "prefer":
        hint = "put the condition inside it, as in prefer(a -> b), or pick bindings with 'where'"
        raise node.error("a wish stands where a whole constraint does, and not inside one", hint)
    return calling(built_in(compiler, node), compiler, node)


def calling(function: Callable[[Call], Value], compiler: Compiler, node: Node) -> Expansion:
    arguments, meter = Listed(list(map(compiler.value, node.children))), compiler.meter
    return lambda bound: function(Call(node, arguments(bound), meter))


def built_in(compiler: Compiler, node: Node) -> Callable[[Call], Value]:
    if node.word.lower() == "count" and len(node.children) == 1:
        return count_true
    return FUNCTIONS.get(node.word.lower()) or _global(compiler, node)


def _global(compiler: Compiler, node: Node) -> Callable[[Call], Value]:
    # Most models have none, and should not pay for loading them.
    from csp_cli.frontends.csp.expansion.terms.global_constraints import global_constraint
    from csp_cli.globals import global_definitions

    if definition := global_definitions().get(node.word.lower()):
        return partial(global_constraint, definition)
    from csp_cli.frontends.csp.hints.name_errors import unknown_function

    own = [name for name in compiler.scope.symbols if compiler.scope.function(name)]
    raise unknown_function(node, compiler.is_declared(node.word), own)


def conditional(
    compiler: Compiler, node: Node, choice: Callable[..., Value] = conditions.choice
) -> Expansion:
    test = compiler.condition(node.children[0])
    branches = node.children[1:]
    then, otherwise = map(compiler.value, branches)

    def expand(bound: Bound) -> Value:
        outcome = test(bound)
        if type(outcome) is bool:
            return then(bound) if outcome else otherwise(bound)
        return choice(outcome, then(bound), otherwise(bound), branches)

    return expand


# Numbers


def _product(compiler: Compiler, node: Node) -> Expansion:
    factors = [compiler.number(node.children[0])] + [
        _reciprocal(compiler, child) if sign.type == "SLASH" else compiler.number(child)
        for sign, child in zip(node.operators, node.children[1:], strict=True)
    ]
    if len(factors) == 2:
        return Multiplied(factors[0], factors[1], node)
    return lambda bound: arithmetic.product([factor(bound) for factor in factors], node)


def _reciprocal(compiler: Compiler, node: Node) -> Callable[[Bound], Expression]:
    divisor = compiler.value(node)
    return lambda bound: arithmetic.reciprocal(divisor(bound), node)


def _division(compiler: Compiler, node: Node) -> Expansion:
    operator: Literal["div", "mod"] = "div" if node.kind == "div" else "mod"
    left, right = map(compiler.value, node.children)
    return lambda bound: arithmetic.division(operator, left(bound), right(bound), node.children)


def _power(compiler: Compiler, node: Node) -> Expansion:
    ambiguities.check_exponent(node)
    base, exponent = map(compiler.value, node.children)
    return lambda bound: arithmetic.power(base(bound), exponent(bound), node.children, node)


# Conditions


def links(compiler: Compiler, chain: Node) -> Callable[[Bound], list[Condition]]:
    """The separate comparisons of a chain such as `1 <= x < y`."""
    ambiguities.check_chain(chain)
    operands = [compiler.number(child) for child in chain.children]
    relations = [RELATIONS[sign.type] for sign in chain.operators]
    return lambda bound: [
        conditions.comparison(relation, *pair)
        for relation, pair in zip(
            relations, pairwise([operand(bound) for operand in operands]), strict=True
        )
    ]


def _chain(compiler: Compiler, node: Node) -> Expansion:
    """Several comparisons, or an `in`."""
    if len(node.operators) > 1:
        comparisons = links(compiler, node)
        return lambda bound: conditions.junction("and", comparisons(bound))
    ambiguities.check_chain(node)
    term, values = compiler.number(node.children[0]), compiler.set(node.children[1])
    inside = node.operators[0].type == "IN"
    return lambda bound: conditions.membership(term(bound), values(bound), inside)


def _not(compiler: Compiler, node: Node) -> Expansion:
    operand = compiler.condition(node.children[0])
    return lambda bound: conditions.negation(operand(bound))


def junction(compiler: Compiler, node: Node) -> Expansion:
    """It stops at the operand that settles it, as in a `where`."""
    connective: Literal["and", "or"] = "and" if node.kind == "and" else "or"
    operands = [compiler.condition(child) for child in node.children]
    return lambda bound: conditions.junction(connective, (each(bound) for each in operands))


def implication(compiler: Compiler, node: Node, stops_early: bool = False) -> Expansion:
    stops_early |= compiler.in_where
    premise, conclusion = map(compiler.condition, node.children)

    def expand(bound: Bound) -> Value:
        given = premise(bound)
        if given is False and stops_early:
            return True
        return conditions.implication(given, conclusion(bound))

    return expand


def _xor(compiler: Compiler, node: Node) -> Expansion:
    operands = Listed(list(map(compiler.condition, node.children)))
    return lambda bound: conditions.parity(operands(bound))


def _iff(compiler: Compiler, node: Node) -> Expansion:
    left, right = map(compiler.condition, node.children)
    return lambda bound: conditions.equivalence(left(bound), right(bound))


# Lists and sets


def _range(compiler: Compiler, node: Node) -> Expansion:
    first, last = node.children
    low, high = compiler.value(first), compiler.value(last)
    role, hint = "the bound of a range", "compare with variables instead, as in 'a <= x <= b'"
    return lambda bound: IntSet.between(
        as_integer(low(bound), first, role, hint), as_integer(high(bound), last, role, hint)
    )


def _set(compiler: Compiler, node: Node) -> Expansion:
    items = listed_items(compiler, node)
    return lambda bound: set_of(items(bound), node, compiler.meter)


def set_of(items: Sequence[Value], node: Node, meter: Meter) -> IntSet:
    hint = "compare with variables instead, as in 'x = a or x = b'"
    intervals: list[tuple[int, int]] = []
    for position, item in enumerate(meter.paced(items)):
        if isinstance(item, IntSet):
            meter.spend(len(item.intervals), node)
            intervals += item.intervals
        else:
            place = node.children[min(position, len(node.children) - 1)]
            member = as_integer(item, place, "a member of a set", hint)
            intervals.append((member, member))
    return IntSet(intervals)


def _combination(compiler: Compiler, node: Node) -> Expansion:
    sets = Listed(list(map(compiler.set, node.children)))
    return lambda bound: reduce(SET_OPERATORS[node.kind], sets(bound))


def _part(compiler: Compiler, node: Node) -> Expansion:
    """A list of the one item that a name takes from a pair."""
    whole = compiler.value(node.children[0])
    number, count = map(int, node.word.split(" of "))

    def expand(bound: Bound) -> Value:
        item = whole(bound)
        if not isinstance(item, Array) or len(item.items) != count:
            has = f"has {len(item.items)}" if isinstance(item, Array) else f"is {kind_of(item)}"
            raise node.error(f"'{node}' needs a list of {count} items, but this one {has}")
        return Array.of([item.items[number - 1]], node)

    return expand


def _list(compiler: Compiler, node: Node) -> Expansion:
    items = listed_items(compiler, node)
    return lambda bound: Array.of(items(bound), node)


def _generator(compiler: Compiler, node: Node) -> Expansion:
    items = _generated(compiler, node)
    return lambda bound: Array.of(items(bound), node)


def listed_items(compiler: Compiler, node: Node) -> Callable[[Bound], list[Value]]:
    if node.children and node.children[0].kind == "generator":
        return _generated(compiler, node.children[0])
    return Listed(list(map(compiler.value, node.children)))


def _generated(compiler: Compiler, node: Node) -> Callable[[Bound], list[Value]]:
    loops, inner = compiler.loops(node)
    body = inner.value(node.children[-1])

    def expand(bound: Bound) -> list[Value]:
        items = []
        for binding in loops.paced(loops.bindings(bound)):
            try:
                items.append(body(binding))
            except ModelError as error:
                raise loops.noting(error, binding) from None
        return items

    return expand


FORMS: dict[str, Callable[[Compiler, Node], Expansion]] = {
    "truth": lambda _, node: Constant(node.word == "TRUE"),
    "integers": lambda compiler, node: Constant(integers_in(node, compiler.meter)),
    "call": _call,
    "if": conditional,
    "product": _product,
    "div": _division,
    "mod": _division,
    "power": _power,
    "chain": _chain,
    "not": _not,
    "and": junction,
    "or": junction,
    "implies": implication,
    "xor": _xor,
    "union": _combination,
    "intersect": _combination,
    "part": _part,
    "iff": _iff,
    "range": _range,
    "set": _set,
    "list": _list,
    "generator": _generator,
}
