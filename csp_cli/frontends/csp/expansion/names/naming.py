"""Gives a scope's enums, constants and variables their names."""

from collections.abc import Sequence

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.data_files import DataFiles
from csp_cli.frontends.csp.expansion.names.forms import NAMED_FORMS
from csp_cli.frontends.csp.expansion.names.reading import headers_used, read_data
from csp_cli.frontends.csp.expansion.names.vocabulary import Named, NamedSet, Names
from csp_cli.frontends.csp.expansion.names.words import WordSet, names_from
from csp_cli.frontends.csp.expansion.scope import Scope, Symbol
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.values import Array, Symbolic, Value, as_set
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.frontends.tables.names import name_in
from csp_cli.model.expressions import Enumeration


def start_naming(scope: Scope) -> None:
    """What was declared before, as in a shell, is named by what its text shows."""
    scope.named_forms.update(NAMED_FORMS)
    for name, symbol in scope.symbols.items():
        symbol.compiled = None
        if declaration := scope.declarations.get(name):
            own = declaration.variables[0].enumeration if declaration.variables else None
            over = [each and names_of(each, scope) for each in declaration.over]
            symbol.value = with_names(symbol.value, own and names_of(own, scope), over)
        elif symbol.enumeration:
            name_constant(symbol, scope)


def declare_tables(
    tables: Sequence[Node], model: Sequence[Node], scope: Scope, files: DataFiles, meter: Meter
) -> None:
    headers = headers_used(model)
    for statement in tables:
        name = statement.children[0].word
        table = read_data(statement, files.source_of(statement), headers, meter.check)
        table.warn = scope.warnings.append
        scope.symbols[name].value, scope.vocabularies[name] = table.names.whole, table.names


def members_of(nodes: Sequence[Node]) -> list[str]:
    """Those that an enum lists."""
    members: dict[str, Node] = {}
    for node in nodes:
        if not (name := name_in(node.word)):
            raise node.error("this name is empty")
        earlier = members.setdefault(name, node)
        if earlier is not node and "text" in (node.kind, earlier.kind):
            raise node.error(f"{node} is in this enum twice")
    return [name_in(node.word) for node in nodes]


def named_after(title: str, value: Value, where: Node, scope: Scope) -> Value:
    """`enum team = distinct(staff.team)`"""
    if not isinstance(value, NamedSet):
        raise where.error(f"'{where}' gives no set of names")
    words = [value.names.word(number, where) for number in value.values]
    scope.vocabularies[title] = names_from(title, words, where)
    return scope.vocabularies[title].whole


def name_constant(symbol: Symbol, scope: Scope) -> None:
    assert symbol.enumeration
    symbol.value = with_names(symbol.value, names_of(symbol.enumeration, scope))


def names_of(enumeration: Enumeration, scope: Scope) -> Names:
    """Those of an enum."""
    if enumeration.name not in scope.vocabularies:
        names = Names(enumeration.name, len(enumeration.members), enumeration)
        scope.vocabularies[enumeration.name] = names
    return scope.vocabularies[enumeration.name]


def with_names(value: Value, names: Names | None, over: Sequence[Names | None] = ()) -> Value:
    """With its values over `names`, and its first dimensions over those of `over`."""
    if isinstance(value, Array):
        array = Array([with_names(each, names, over[1:]) for each in value.items], value.start)
        array.size, array.depth = value.size, value.depth
        array.over = over[0] if over else value.over
        return array
    if names is None or isinstance(value, Symbolic):
        return value
    return NamedSet(value, names) if isinstance(value, IntSet) else Named(value, names)


def set_and_names(value: Value, where: Node) -> tuple[IntSet, Names | None]:
    """For a declaration, which has names only if all its numbers have."""
    if isinstance(value, WordSet):
        value = value.resolved(where)
    has_names = isinstance(value, NamedSet) and value.is_within_names
    return as_set(value, where), value.names if has_names and isinstance(value, NamedSet) else None
