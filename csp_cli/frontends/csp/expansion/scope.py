"""The names that a model declares, and what each stands for."""

from collections.abc import Callable, Container, Iterable, Mapping
from typing import TYPE_CHECKING, Literal

from csp_cli.base.errors import ModelWarning
from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms.values import Expansion, Symbolic, Value
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.expressions import Enumeration, Variable
from csp_cli.model.model import Constraint, Declaration, Wish

if TYPE_CHECKING:
    from csp_cli.frontends.csp.expansion.names.vocabulary import Names

Kind = Literal["variable", "constant", "function"]


class Symbol:
    """A declared name. `value` is set once the names that it depends on have theirs.

    `enumeration` is the enum whose members the value is written with, if there is one.
    `index_enumerations` has the same for each index range of a declared array.
    `node_of_value` is the expression of a `let`, or what `-D` put for it, and otherwise `node`.
    A function has its statement there. `size` counts the parts of a `let`'s largest term, and
    `depth` the levels of a function's body, with those of the functions that it calls.
    """

    value: Value
    size = depth = 0
    compiled: tuple[object, Expansion] | None = None

    def __init__(self, kind: Kind, node: Node) -> None:
        self.kind = kind
        self.node = self.node_of_value = node
        self.enumeration: Enumeration | None = None
        self.index_enumerations: tuple[Enumeration | None, ...] = ()


class Scope:
    """Grows as statements are declared into it, whether a file or a line at a time.

    `named_forms` is empty until the model has data or a quoted name. Under `by_name`, results are
    keyed by the names of indices.
    """

    def __init__(self, by_name: bool = False) -> None:
        self.by_name = by_name
        self.named_forms: dict[str, Callable[..., Expansion]] = {}
        self.vocabularies: dict[str, Names] = {}  # of the enums and tables, once names are used
        # The statements that have a `prefer`, with their rules and wishes once those are known.
        self.wishes: dict[Node, tuple[list[Constraint], list[Wish]] | None] = {}
        self.is_in_wish = False
        self.warnings: list[ModelWarning] = []  # about data, which only expansion can find
        self.symbols: dict[str, Symbol] = {}
        self.declarations: dict[str, Declaration] = {}
        self.variables: list[Variable] = []
        self.has_reals = False

    def checkpoint(self, redeclared: Iterable[str]) -> Callable[[], None]:
        """A function that undoes later declarations, if they repeat no names but `redeclared`."""
        counts = len(self.symbols), len(self.declarations), len(self.variables)
        has_reals = self.has_reals
        known = [self.declarations[name] for name in redeclared if name in self.declarations]
        kept = [(x, x.domain, x.real, x.enumeration, x.boolean) for d in known for x in d.variables]

        def go_back() -> None:
            while len(self.symbols) > counts[0]:
                self.vocabularies.pop(self.symbols.popitem()[0], None)
            while len(self.declarations) > counts[1]:
                self.declarations.popitem()
            del self.variables[counts[2] :]
            self.declarations.update({each.name: each for each in known})
            self.has_reals = has_reals
            for x, domain, real, enumeration, boolean in kept:
                x.domain, x.real, x.enumeration, x.boolean = domain, real, enumeration, boolean

        return go_back

    def take_warnings(self) -> list[ModelWarning]:
        taken = self.warnings[:]
        self.warnings.clear()
        return taken

    def function(self, name: str) -> Symbol | None:
        symbol = self.symbols.get(name)
        return symbol if symbol and symbol.kind == "function" else None

    def is_set(self, node: Node, bound: Container[str]) -> bool:
        """Whether it is certain to be one."""
        if node.kind == "sum":
            return self.is_set(node.children[0], bound)
        if node.kind == "name" and node.word not in bound:
            value = getattr(self.symbols.get(node.word), "value", None)
            return isinstance(value, IntSet) or (isinstance(value, Symbolic) and value.is_set)
        return node.kind in ("set", "range", "union", "intersect")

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
            case "index" | "part":
                parts = parts[:1]
            case "sum" if self.is_set(node, binders):
                parts = parts[:1]
            case "if":
                parts = parts[1:]
            case "set" | "list" | "range" | "union" | "intersect":
                pass
            case _:
                return None
        found = [self.enumeration_of(part, binders) for part in parts]
        return found[0] if found and all(each is found[0] for each in found) else None
