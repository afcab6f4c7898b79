"""Turns each expression's syntax into a function, once, to be run for every binding.

Names are resolved here, so a misspelt one is reported even in a loop that never runs.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Node

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.bindings import Binder, Loops, count_of, items_in
from csp_cli.frontends.csp.expansion.expanders import (
    Added,
    AsNumber,
    BoundName,
    Compared,
    Constant,
    Joined,
    Multiplied,
    Picked,
)
from csp_cli.frontends.csp.expansion.scope import Scope, Symbol
from csp_cli.frontends.csp.expansion.terms import arithmetic
from csp_cli.frontends.csp.expansion.terms.literals import number_in
from csp_cli.frontends.csp.expansion.terms.meter import ITEMS_BETWEEN_CHECKS, Meter
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Bound,
    Expansion,
    Value,
    as_condition,
    as_constant,
    as_set,
    count_as_number,
)
from csp_cli.frontends.csp.syntax import ambiguities
from csp_cli.frontends.csp.syntax.tree import LOGICAL_KINDS, NUMERIC_KINDS, free_names
from csp_cli.model.expressions import Condition, Expression, Relation, Variable

NODES_BETWEEN_CHECKS = cython.declare(cython.int, ITEMS_BETWEEN_CHECKS)
LARGE_TERM = cython.declare(cython.int, 10)
_DATA = frozenset({"list", "set", "range"})
# In a sum or in any(...), '->' would count the bindings that were to be left out.
_TEST_IN_BODY = {
    "forall": "put a condition on variables in the body, as in 'x > 0 -> ...'",
    "generator": "put a condition on variables in the term: 'if x > 0 then ... else 0' in a sum, "
    "'x > 0 -> ...' in all(...), or 'x > 0 and ...' in any(...)",
}
RELATIONS: dict[str, Relation] = {
    "EQ": "=", "NE": "!=", "LT": "<", "LE": "<=", "GT": ">", "GE": ">=",
}  # fmt: skip


@cython.final
@cython.cclass
class Compiler:
    """Compiles in one context: a scope, and the binders of the loops round the expression.

    It takes the commonest kinds of node itself, and each other by its function in `forms`. In a
    `where`, `and`, `or` and `->` stop at the operand that settles them.
    """

    in_where = cython.declare(cython.bint, visibility="readonly")
    _scope: Scope
    _meter: Meter
    forms: Any
    named_forms: dict[str, Any]
    binders: Any
    slots: dict[str, int]
    compiled: cython.longlong

    def __init__(
        self,
        forms: Mapping[str, Callable[[Compiler, Node], Expansion]],
        scope: Scope,
        meter: Meter,
        binders: Sequence[Binder] = (),
        in_where: bool = False,
    ) -> None:
        self.forms, self._scope, self._meter = forms, scope, meter
        self.named_forms = scope.named_forms
        self.binders, self.in_where = binders, in_where
        self.slots = {binder.node.word: slot for slot, binder in enumerate(binders)}

    @property
    def scope(self) -> Scope:
        return self._scope

    @property
    def meter(self) -> Meter:
        return self._meter

    @cython.ccall
    def value(self, node: Node) -> Expansion:
        expand = self._by_kind(node)
        self.compiled += 1
        if not self.compiled % NODES_BETWEEN_CHECKS:
            # So that a huge expression can be stopped, both now and while it runs.
            self.meter.check()
            expand = _after(self.meter.check, expand)
        if self.slots and node.kind in _DATA and not self._uses_binders(node):
            return _only_once(expand)
        return expand

    @cython.ccall
    def number(self, node: Node) -> Callable[[Bound], Expression]:
        if not self.slots and (known := self._plain_operand(node)) is not None:
            return Constant(known)
        expand = self.value(node)
        if node.kind == "call" and node.word.lower() == "count" and len(node.children) == 3:
            self._refuse_count_as_number(node)
        if node.kind in NUMERIC_KINDS and node.kind != "sum":  # That may be a difference of sets.
            return expand  # type: ignore[return-value]
        return AsNumber(expand, node)

    @cython.ccall
    def condition(self, node: Node) -> Callable[[Bound], Condition]:
        expand = self.value(node)
        if node.kind in LOGICAL_KINDS:
            return expand  # type: ignore[return-value]
        return partial(_as_condition, expand, node)

    def set(self, node: Node) -> Callable[[Bound], IntSet]:
        expand = self.value(node)
        return lambda bound: as_set(expand(bound), node)

    def items(self, binding: Node) -> Expansion:
        """What a binding goes over."""
        values = binding.children[0]
        if values.kind == "list" and [each.kind for each in values.children] == ["range"]:
            return self.set(values)  # Elsewhere [1..n] is a range, and its error says so.
        return self.value(values)

    def outermost(self) -> Compiler:
        """Outside every loop."""
        return Compiler(self.forms, self._scope, self.meter)

    def body_of(self, function: Symbol) -> Expansion:
        """It takes the arguments. It is compiled once for each reading, which has its own meter."""
        if function.compiled is None or function.compiled[0] is not self.meter:
            _, *parameters, body = function.node_of_value.children
            binders = [Binder(name, Constant(None), None, False) for name in parameters]
            inner = Compiler(self.forms, self._scope, self.meter, binders)
            function.compiled = self.meter, inner.value(body)
        return function.compiled[1]

    def loops(self, node: Node) -> tuple[Loops, Compiler]:
        """The loops of a `forall` or a generator, and the compiler for its body."""
        self.meter.check()
        binders = list(self.binders)
        inner = self
        for binding in node.children[:-1]:
            if inner.slots.get(binding.word, -1) >= len(self.binders):
                raise binding.error(f"'{binding.word}' is bound twice", "give one another name")
            values, *where = binding.children
            enumerations = {each.node.word: each.enumeration for each in binders}
            enumeration = self._scope.enumeration_of(values, enumerations)
            items = self.named_forms.get("binding", Compiler.items)(inner, binding)
            is_set = self._scope.is_set(values, inner.slots)
            binders = [*binders, Binder(binding, items, enumeration, is_set)]
            inner = Compiler(self.forms, self._scope, self.meter, binders, self.in_where)
            if where:
                testing = Compiler(self.forms, self._scope, self.meter, binders, True)
                binders[-1].keeps = testing._test(where[0], _TEST_IN_BODY[node.kind])
        return Loops(node, binders, len(self.binders), self.meter), inner

    def certain_steps(self, node: Node) -> int:
        """The fewest steps that the generators in an expression take, under any binding."""
        if node.kind == "if":
            return 0
        if node.kind != "generator":
            return sum(map(self.certain_steps, node.children))
        *bindings, body = node.children
        bound, steps = {*self.slots, *[each.word for each in bindings]}, body.size
        for values, *where in [each.children for each in bindings]:
            if where or any(name.word in bound for name in free_names(values)):
                return 0
            try:
                items = self.outermost().value(values)(())
                steps *= count_of(items_in(items, values))
            except ModelError:
                return 0  # The expansion reports it, with the binding.
        # Data that no binder changes is worked out only once.
        return steps if self._uses_binders(node) else 0

    def is_declared(self, name: str) -> bool:
        return name in self.slots or name in self._scope.symbols

    @cython.cfunc
    def _plain_operand(self, node: Node) -> Any:
        """The value of `12`, `x` or `x[1, 2]`, which make most written-out text, or None."""
        if not node.children:
            if node.word and "0" <= node.word[0] <= "9":
                return int(node.word) if len(node.word) < 19 and node.word.isdigit() else None
            value = self._symbol_value(node)
        elif node.kind == "index":
            value = self._symbol_value(node.children[0])
            for at in range(1, len(node.children)):
                index = self._plain_operand(node.children[at])
                if type(index) is not int or type(value) is not Array or value.over:
                    return None
                position, items = index - value.start, value.items
                value = items[position] if 0 <= position < len(items) else None
        else:
            return None
        return value if type(value) is Variable or type(value) is int else None

    @cython.cfunc
    def _symbol_value(self, node: Node) -> Any:
        symbol = self._scope.symbols.get(node.word) if node.kind == "name" else None
        return None if symbol is None or symbol.kind == "function" else symbol.value

    @cython.cfunc
    def _by_kind(self, node: Node) -> Expansion:
        kind, children = node.kind, node.children
        if kind in self.named_forms:
            return self.named_forms[kind](self, node)  # type: ignore[no-any-return]
        if kind == "sum":
            return self._sum(node)
        if kind == "signed":
            return Added([-1 if node.word == "MINUS" else 1], [self.number(children[0])], node)
        if kind == "coefficient":
            return Multiplied(self.number(children[0]), self.number(children[1]), node)
        if kind == "product" and len(children) == 2 and node.operators[0].type == "TIMES":
            return Multiplied(self.number(children[0]), self.number(children[1]), node)
        if (kind == "or" or kind == "and") and not self.in_where:
            return Joined(kind, [self.condition(child) for child in children])
        if kind == "chain" and len(children) == 2 and node.operators[0].type in RELATIONS:
            relation = RELATIONS[node.operators[0].type]
            if relation == "<":
                ambiguities.check_chain(node)
            return Compared(relation, self.number(children[0]), self.number(children[1]))
        if kind == "index":
            return self._index(node)
        if kind == "name":
            return self._name(node)
        if kind == "number":
            ambiguities.check_number(node, self.is_declared)
            return Constant(number_in(node))
        return self.forms[kind](self, node)  # type: ignore[no-any-return]

    @cython.cfunc
    def _name(self, node: Node) -> Expansion:
        if node.word in self.slots:
            return BoundName(self.slots[node.word])
        symbol = self._scope.symbols.get(node.word)
        if symbol is None:
            from csp_cli.frontends.csp.hints.name_errors import unknown_name

            quoted = [name for each in self._scope.vocabularies.values() for name in each.members]
            raise unknown_name(node, [*self.slots, *self._scope.symbols], quoted)
        if symbol.kind == "function":
            raise node.error(f"'{node}' is a function", f"it is called like '{node}(...)'")
        if symbol.size > LARGE_TERM:  # It is shared here, but is walked again at each use.
            return _after(partial(self.meter.spend, symbol.size, node), Constant(symbol.value))
        return Constant(symbol.value)

    @cython.cfunc
    def _sum(self, node: Node) -> Expansion:
        signs = [1] + [-1 if sign.type == "MINUS" else 1 for sign in node.operators]
        if len(signs) <= NODES_BETWEEN_CHECKS:
            return Added(signs, [self.operand(child) for child in node.children], node)
        terms = [self.number(child) for child in node.children]
        return partial(_long_sum, signs, terms, node, self.meter)

    @cython.ccall
    def operand(self, node: Node) -> Any:
        """Of a sum or a comparison, which takes more than numbers."""
        is_number = node.kind == "call" and node.word.lower() == "count"
        known = None if self.slots else self._plain_operand(node)
        if known is not None:
            return Constant(known)
        return self.number(node) if is_number else self.value(node)

    def _refuse_count_as_number(self, call: Node) -> None:
        if not self._scope.function(call.word):
            raise count_as_number(call)

    @cython.cfunc
    def _index(self, node: Node) -> Expansion:
        base: Node = node.children[0]
        places = node.children[1:]
        # m[i][j] is m[i, j], which makes one Element where both are variables.
        while base.kind == "index" and all(map(self._is_one_index, base.children[1:])):
            base, places = base.children[0], base.children[1:] + places
        array = self.value(base)
        indices = [Constant(None) if at.kind == "every" else self.value(at) for at in places]
        return Picked(array, indices, (base, places, self._meter))

    def _is_one_index(self, node: Node) -> bool:
        """Whether it is certain, before running it, that the index is not a slice."""
        if node.kind in ("name", "index"):
            name = node if node.kind == "name" else node.children[0]
            symbol = self._scope.symbols.get(name.word) if name.kind == "name" else None
            return symbol is not None and symbol.kind == "variable"
        return node.kind in ("number", "sum")

    def _test(self, node: Node, hint: str) -> Expansion:
        condition = self.condition(node)
        return lambda bound: as_constant(condition(bound), node, "a 'where' condition", hint)

    def _uses_binders(self, node: Node) -> bool:
        return any(name.word in self.slots for name in free_names(node))


def _as_condition(expand: Expansion, node: Node, bound: Bound) -> Condition:
    return as_condition(expand(bound), node)


def _long_sum(signs: list[int], terms: list[Any], node: Node, meter: Meter, bound: Bound) -> Value:
    return arithmetic.linear(signs, meter.paced([term(bound) for term in terms]), node)


def _after(check: Callable[[], None], expand: Expansion) -> Expansion:
    def checked(bound: Bound) -> Value:
        check()
        return expand(bound)

    return checked


def _only_once(expand: Expansion) -> Expansion:
    """For data that a loop does not change. Worked out at first use: the loop may be empty."""
    remembered: list[Value] = []

    def recall(bound: Bound) -> Value:
        if not remembered:
            remembered.append(expand(bound))
        return remembered[0]

    return recall
