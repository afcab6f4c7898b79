"""What a check can find out about an expression, at its place in the text."""

from __future__ import annotations

from collections.abc import Sequence

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError, ModelWarning
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.forms import FORMS
from csp_cli.frontends.csp.expansion.scope import Scope, Symbol
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import Array, Value
from csp_cli.frontends.csp.syntax.ambiguities import gives_number
from csp_cli.frontends.csp.syntax.tree import LOGICAL_KINDS, NUMERIC_KINDS, Node, Span, free_names
from csp_cli.model.expressions import Enumeration, Variable


class Context:
    """A scope, and the bindings of the loops round the expression.

    `bound` has the enum, if any, that each bound name ranges over.
    """

    def __init__(self, scope: Scope, budget: Budget) -> None:
        self.scope = scope
        self.warnings: list[ModelWarning] = []
        self.bound: dict[str, Enumeration | None] = {}
        self._budget = budget
        self._looked_at: set[tuple[Node, str]] = set()
        self._bindings: tuple[Node, ...] = ()
        # The bound names that may be lists, and of those, a function's parameters.
        self._unknown = self._parameters = frozenset[str]()

    def inside(self, binding: Node) -> Context:
        inner = self.outermost()
        inner.bound = self.bound | {binding.word: self.enumeration(binding.children[0])}
        inner._bindings, inner._parameters = (*self._bindings, binding), self._parameters
        is_single = self.scope.is_set(binding.children[0], self.bound)
        inner._unknown = (
            self._unknown - {binding.word} if is_single else self._unknown | {binding.word}
        )
        return inner

    def with_parameters(self, names: Sequence[Node]) -> Context:
        inner = self.outermost()
        inner.bound = dict.fromkeys([name.word for name in names])
        inner._unknown = inner._parameters = frozenset(inner.bound)
        return inner

    def outermost(self) -> Context:
        """Outside every loop, where a `let` is read."""
        outer = Context(self.scope, self._budget)
        outer.warnings, outer._looked_at = self.warnings, self._looked_at
        return outer

    def warn(self, where: Span, message: str, hint: str) -> None:
        self.warnings.append(ModelWarning(message, where.location, hint))

    def is_first_look(self, node: Node, question: str) -> bool:
        """So that the value of a `let` is examined once, however many statements use it."""
        is_first = (node, question) not in self._looked_at
        self._looked_at.add((node, question))
        return is_first

    def symbol(self, node: Node) -> Symbol | None:
        """What a name is declared as, unless a loop binds it."""
        is_declared = node.kind == "name" and node.word not in self.bound
        symbol = self.scope.symbols.get(node.word) if is_declared else None
        return None if symbol and symbol.kind == "function" else symbol

    def variable(self, node: Node) -> Variable | None:
        """The variable that is named, or the first of the array that is named or indexed."""
        while node.kind == "index":
            node = node.children[0]
        declaration = self.symbol(node) and self.scope.declarations.get(node.word)
        return declaration.variables[0] if declaration and declaration.variables else None

    def enumeration(self, node: Node) -> Enumeration | None:
        """The one enum that all the values of an expression belong to."""
        while node.kind == "index":
            node = node.children[0]
        if node.kind != "name":
            return (
                None if node.kind in NUMERIC_KINDS else self.scope.enumeration_of(node, self.bound)
            )
        if node.word in self.bound:
            return self.bound[node.word]
        declaration = self.scope.declarations.get(node.word)
        if declaration and declaration.variables:
            own = declaration.variables[0].enumeration
            return None if own and own.from_data else own  # Data is matched by name.
        return self.scope.symbols[node.word].enumeration

    def written_integer(self, node: Node) -> int | None:
        """The value of digits or of an enum's member, which no binding or `-D` can change."""
        if node.kind == "number":
            return int(node.word) if node.word.isdigit() else None
        if node.kind == "signed":
            value = self.written_integer(node.children[0])
            return -value if value and node.word == "MINUS" else value
        symbol = self.symbol(node)
        if symbol and symbol.node_of_value is symbol.node and symbol.enumeration:
            members = symbol.enumeration.members
            return members.index(node.word) + 1 if node.word in members else None
        return None

    def is_condition(self, node: Node) -> bool:
        if node.kind == "call":
            return not (gives_number(node) or self._may_give_anything(node))
        symbol = self.symbol(node)
        return type(symbol.value) is bool if symbol else node.kind in LOGICAL_KINDS

    def is_single(self, node: Node) -> bool:
        """Whether it is certain to give one number or condition, and no list or set."""
        if node.kind == "sum" and all(sign.type == "MINUS" for sign in node.operators):
            return self.is_single(node.children[0])  # It may be a difference of sets.
        if node.kind in NUMERIC_KINDS or node.kind in LOGICAL_KINDS or node.kind == "call":
            return not self._may_give_anything(node)
        if node.kind == "if":
            return all(map(self.is_single, node.children[1:]))
        if node.kind == "name":
            symbol = self.symbol(node)
            if symbol is None:
                return node.word not in self._unknown
            return not (isinstance(symbol.value, Array) or self.scope.is_set(node, self.bound))
        return node.kind == "index" and self.dimensions(node) == []

    def is_slice(self, index: Node) -> bool:
        return index.kind == "every" or self.scope.is_set(index, self.bound)

    def _may_give_anything(self, node: Node) -> bool:
        is_call = node.kind == "call"
        return is_call and bool(self.scope.function(node.word) or node.word.lower() == "distinct")

    def dimensions(self, node: Node) -> Sequence[Enumeration | None] | None:
        """For each index that an array takes, the enum that it is over. None if not known."""
        if node.kind == "index":
            base, *indices = node.children
            outer = self.dimensions(base)
            if outer is None or len(indices) > len(outer):
                return None
            kept = []
            for index, enumeration in zip(indices, outer, strict=False):
                if self.is_slice(index):  # Any slice but `..` is indexed from 1 again.
                    kept.append(enumeration if index.kind == "every" else None)
                elif not self.is_single(index):
                    return None
            return [*kept, *outer[len(indices) :]]
        symbol = self.symbol(node)
        if symbol is None:
            return None
        if symbol.kind == "variable":
            return symbol.index_enumerations
        first, depth = symbol.value, 0
        while isinstance(first, Array) and first.items:
            first, depth = first.items[0], depth + 1
        is_even = isinstance(symbol.value, Array) and symbol.value.depth == depth
        return [None] * depth if is_even and not isinstance(first, IntSet) else None

    def bindings_used_by(self, node: Node) -> list[Node]:
        names = {name.word for name in free_names(node)}
        return [binding for binding in self._bindings if binding.word in names]

    def values(self, node: Node) -> Sequence[Value]:
        """Its value under each binding, or none if there is one under which it has no value."""
        compiler = Compiler(FORMS, self.scope, Meter(self._budget))
        if self._parameters:
            return []
        try:
            if not self.bindings_used_by(node):
                return [compiler.value(node)(())]
            each = compiler.value(Node("generator", node, node, [*self._bindings, node]))(())
        except ModelError:
            return []
        return each.items if isinstance(each, Array) else []
