"""The names that a model declares, and what each stands for."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from csp_cli.frontends.csp.expansion.terms.values import Value
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Enumeration, Variable
from csp_cli.model.model import Declaration


class Symbol:
    """A declared name. `value` is set once the names that it depends on have theirs.

    `enumeration` is the enum whose members the value is written with, if there is one.
    `index_enumerations` has the same for each index range of a declared array.
    `node_of_value` is the expression of a `let`, or what `-D` put for it, and otherwise `node`.
    """

    __slots__ = ("enumeration", "index_enumerations", "kind", "node", "node_of_value", "value")
    value: Value

    def __init__(self, kind: Literal["variable", "constant"], node: Node) -> None:
        self.kind = kind
        self.node = self.node_of_value = node
        self.enumeration: Enumeration | None = None
        self.index_enumerations: tuple[Enumeration | None, ...] = ()


class Scope:
    """Grows as statements are declared into it, whether a file or a line at a time."""

    def __init__(self) -> None:
        self.symbols: dict[str, Symbol] = {}
        self.declarations: dict[str, Declaration] = {}
        self.variables: list[Variable] = []
        self.has_reals = False

    def checkpoint(self, redeclared: Iterable[str]) -> Callable[[], None]:
        """A function that undoes later declarations, if they repeat no names but `redeclared`."""
        counts = len(self.symbols), len(self.declarations), len(self.variables)
        has_reals = self.has_reals
        known = [self.declarations[name] for name in redeclared if name in self.declarations]
        kept = [(x, x.domain, x.real, x.enumeration) for each in known for x in each.variables]

        def go_back() -> None:
            while len(self.symbols) > counts[0]:
                self.symbols.popitem()
            while len(self.declarations) > counts[1]:
                self.declarations.popitem()
            del self.variables[counts[2] :]
            self.declarations.update({each.name: each for each in known})
            self.has_reals = has_reals
            for x, domain, real, enumeration in kept:
                x.domain, x.real, x.enumeration = domain, real, enumeration

        return go_back

    def enumeration_of(
        self, node: Node, binders: Mapping[str, Enumeration | None]
    ) -> Enumeration | None:
        """The one enum that every value in a set or list is written with."""
        parts = node.children
        match node.kind:
            case "name" if node.word in binders:
                return binders[node.word]
            case "name":
                symbol = self.symbols.get(node.word)
                return symbol.enumeration if symbol else None
            case "generator":
                inner = dict(binders)
                for binding in parts[:-1]:
                    inner[binding.word] = self.enumeration_of(binding.children[0], inner)
                return self.enumeration_of(parts[-1], inner)
            case "index":
                parts = parts[:1]
            case "if":
                parts = parts[1:]
            case "set" | "list" | "range":
                pass
            case _:
                return None
        found = [self.enumeration_of(part, binders) for part in parts]
        return found[0] if found and all(each is found[0] for each in found) else None
