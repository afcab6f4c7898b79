"""Turns each expression's syntax into a function, once, to be run for every binding.

Names are resolved here, so a misspelt one is reported even in a loop that never runs.
"""

from collections.abc import Callable, Sequence

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion import forms
from csp_cli.frontends.csp.expansion.bindings import Binder, Loops
from csp_cli.frontends.csp.expansion.expanders import AsNumber
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.expansion.terms.meter import ITEMS_BETWEEN_CHECKS, Meter
from csp_cli.frontends.csp.expansion.terms.values import (
    Bound,
    Expansion,
    Value,
    as_condition,
    as_constant,
    as_set,
)
from csp_cli.frontends.csp.syntax.tree import LOGICAL_KINDS, NUMERIC_KINDS, Node, free_names
from csp_cli.model.expressions import Condition, Expression

_DATA = frozenset({"list", "set", "range"})
# In a sum or in any(...), '->' would count the bindings that were to be left out.
_TEST_IN_BODY = {
    "forall": "put a condition on variables in the body, as in 'x > 0 -> ...'",
    "generator": "put a condition on variables in the term: 'if x > 0 then ... else 0' in a sum, "
    "'x > 0 -> ...' in all(...), or 'x > 0 and ...' in any(...)",
}


class Compiler:
    """Compiles in one context: a scope, and the binders of the loops round the expression.

    In a `where`, `and`, `or` and `->` stop at the operand that settles them.
    """

    def __init__(
        self, scope: Scope, meter: Meter, binders: Sequence[Binder] = (), in_where: bool = False
    ) -> None:
        self.scope = scope
        self.meter: Meter = meter
        self.binders = binders
        self.in_where = in_where
        self.slots = {binder.node.word: slot for slot, binder in enumerate(binders)}
        self._compiled = 0

    def value(self, node: Node) -> Expansion:
        expand = forms.FORMS[node.kind](self, node)
        self._compiled += 1
        if not self._compiled % ITEMS_BETWEEN_CHECKS:
            # So that a huge expression can be stopped, both now and while it runs.
            self.meter.check()
            expand = _after(self.meter.check, expand)
        if self.slots and node.kind in _DATA and not self._uses_binders(node):
            return _only_once(expand)
        return expand

    def number(self, node: Node) -> Callable[[Bound], Expression]:
        expand = self.value(node)
        if node.kind in NUMERIC_KINDS or (node.kind == "name" and node.word in self.slots):
            return expand  # type: ignore[return-value]
        return AsNumber(expand, node)

    def condition(self, node: Node) -> Callable[[Bound], Condition]:
        expand = self.value(node)
        if node.kind in LOGICAL_KINDS:
            return expand  # type: ignore[return-value]
        return lambda bound: as_condition(expand(bound), node)

    def set(self, node: Node) -> Callable[[Bound], IntSet]:
        expand = self.value(node)
        return lambda bound: as_set(expand(bound), node)

    def loops(self, node: Node) -> "tuple[Loops, Compiler]":
        """The loops of a `forall` or a generator, and the compiler for its body."""
        self.meter.check()
        binders = list(self.binders)
        inner = self
        for binding in node.children[:-1]:
            if inner.slots.get(binding.word, -1) >= len(self.binders):
                raise binding.error(f"'{binding.word}' is bound twice", "give one another name")
            values, *where = binding.children
            enumerations = {each.node.word: each.enumeration for each in binders}
            enumeration = self.scope.enumeration_of(values, enumerations)
            binders = [*binders, Binder(binding, inner.set(values), enumeration)]
            inner = Compiler(self.scope, self.meter, binders, self.in_where)
            if where:
                testing = Compiler(self.scope, self.meter, binders, True)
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
                steps *= Compiler(self.scope, self.meter).set(values)(()).size
            except ModelError:
                return 0  # The expansion reports it, with the binding.
        # Data that no binder changes is worked out only once.
        return steps if self._uses_binders(node) else 0

    def is_declared(self, name: str) -> bool:
        return name in self.slots or name in self.scope.symbols

    def _test(self, node: Node, hint: str) -> Expansion:
        condition = self.condition(node)
        return lambda bound: as_constant(condition(bound), node, "a 'where' condition", hint)

    def _uses_binders(self, node: Node) -> bool:
        return any(name.word in self.slots for name in free_names(node))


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
