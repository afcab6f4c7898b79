"""Enters declarations into a scope, in any order."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import prod
from typing import TYPE_CHECKING, Any, cast

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VARIABLES
from csp_cli.frontends.csp.data_files import DataFiles
from csp_cli.frontends.csp.expansion.cell_names import cell_names
from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.constraints import has_wish
from csp_cli.frontends.csp.expansion.definitions import define_function, size_of
from csp_cli.frontends.csp.expansion.forms import FORMS
from csp_cli.frontends.csp.expansion.origins import origin_of, place_of
from csp_cli.frontends.csp.expansion.scope import Kind, Scope, Symbol
from csp_cli.frontends.csp.expansion.terms.meter import ITEMS_BETWEEN_CHECKS, Meter
from csp_cli.frontends.csp.expansion.terms.values import (
    Array,
    Symbolic,
    Value,
    as_constant,
    as_set,
    kind_of,
    settled,
)
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import (
    DECLARATION_KINDS,
    VARIABLE_KINDS,
    Node,
    free_names,
    nodes_in,
    shortened,
)
from csp_cli.model.expressions import Enumeration, Number, RealRange, Variable
from csp_cli.model.model import Declaration, Origin

if TYPE_CHECKING:
    from csp_cli.frontends.csp.expansion.names.vocabulary import Names

_NO_VALUES = IntSet()
_ZERO = IntSet.of([0])
_CHARACTERS_IN_A_STEP = 16


def declare(
    statements: Sequence[Node],
    defines: Mapping[str, Node],
    scope: Scope,
    meter: Meter,
    files: DataFiles,
) -> None:
    """`defines` replaces the values of `let` statements. Other statements are passed over."""
    use_names_in([*statements, *defines.values()], scope)
    declarer = _Declarer(scope, meter)
    declarations = [each for each in statements if each.kind in DECLARATION_KINDS]
    for statement in declarations:
        declarer.introduce(statement)
    declarer.replace(defines)
    for statement in statements:
        is_likely = statement.kind == "constraint" and statement.children[0].kind != "chain"
        if is_likely and has_wish(statement, scope):
            scope.wishes[statement] = None
    tables = [each for each in declarations if each.kind == "data"]
    files.refuse_unused([each.children[0].word for each in tables])
    if tables:
        _naming().declare_tables(tables, statements, scope, files, meter)
    # A domain may use the length of the very array that it is for, and a `let` may use its names.
    with_domains = [each for each in declarations if each.kind in VARIABLE_KINDS]
    declarer.resolve_for_domains(with_domains)
    for statement in with_domains:
        declarer.give_domains(statement)
    declarer.resolve_rest()


def use_names_in(nodes: Sequence[Node], scope: Scope) -> None:
    if not scope.named_forms and any([each.quotes_names for each in nodes]):
        _naming().start_naming(scope)


def _naming() -> Any:
    from csp_cli.frontends.csp.expansion.names import naming

    return naming


class _Declarer:
    def __init__(self, scope: Scope, meter: Meter) -> None:
        self._scope = scope
        self._meter = meter
        self._compiler = Compiler(FORMS, scope, meter)
        # The statement or the declarator of each name that is not yet worked out.
        self._pending: dict[str, Node] = {}
        self._worked_out: dict[str, Node] = {}
        self._shapes: dict[str, Declaration] = {}
        self._variable_count = len(scope.variables)
        self._has_functions = False

    def introduce(self, statement: Node) -> None:
        name = statement.children[0]
        match statement.kind:
            case "enum" if statement.children[1].kind != "call":
                self._introduce_enum(*statement.children)
            case "data":
                self._add("constant", name)
            case "let" | "enum" | "function":
                is_function = statement.kind == "function"
                symbol = self._add("function" if is_function else "constant", name)
                symbol.node_of_value = statement if is_function else statement.children[1]
                self._pending[name.word] = statement
                self._has_functions |= is_function
            case _:
                self._scope.has_reals |= statement.kind == "real"
                for declarator in statement.children[:-1]:
                    if not self._repeats_plain_variable(declarator):
                        self._add("variable", declarator)
                        self._pending[declarator.word] = declarator

    def replace(self, defines: Mapping[str, Node]) -> None:
        lets = [name for name, node in self._pending.items() if node.kind == "let"]
        for name, value in defines.items():
            if name not in lets:
                others = (
                    f"it has {shortened(', '.join(lets))}" if lets else "it has no 'let' at all"
                )
                raise ModelError(
                    f"-D {name}: the model has no 'let {name}' to replace",
                    hint=did_you_mean(name, lets) or others,
                )
            self._scope.symbols[name].node_of_value = value

    def resolve_for_domains(self, statements: Sequence[Node]) -> None:
        """Enums come first, as a quoted name may be in any of them."""
        for kind in "enum", "declarator":
            self._resolve([name for name, node in self._pending.items() if node.kind == kind])
        for statement in statements if self._pending else ():
            self._resolve([use.word for use in self._uses_in(statement.children[-1])])

    def resolve_rest(self) -> None:
        """What was worked out from variables that had no domains is worked out again."""
        varying = set(self._scope.declarations)
        for name, node in self._worked_out.items():
            uses = self._uses(name, node) if node.kind in ("let", "function") else ()
            if not varying.isdisjoint([use.word for use in uses]):
                varying.add(name)
                self._pending[name], self._scope.symbols[name].compiled = node, None
        self._resolve(list(self._pending))

    def _resolve(self, names: Sequence[str]) -> None:
        """Work out each name after those it uses. A loop, not recursion: chains may be long."""
        for first in names:
            path = [(first, self._pending_uses(first))] if first in self._pending else []
            on_path = {first}
            while path:
                name, uses = path[-1]
                use = next(uses, None)
                if use is None:
                    self._worked_out[name] = self._pending.pop(name)
                    self._work_out(self._scope.symbols[name], self._worked_out[name])
                    on_path.remove(path.pop()[0])
                elif use.word in on_path:
                    raise _circular(use, [each for each, _ in path])
                else:
                    on_path.add(use.word)
                    path.append((use.word, self._pending_uses(use.word)))

    def give_domains(self, statement: Node) -> None:
        *declarators, values = statement.children
        real = self._real_range(values) if statement.kind == "real" else None
        domain, enumeration, names = (_ZERO, None, None) if real else self._set(values)
        origin = origin_of(statement)
        for declarator in declarators:
            self._meter.check()
            if earlier := self._scope.declarations.get(declarator.word):
                self._refuse_change_of_kind(declarator, earlier, statement.kind == "real")
                (variable,) = earlier.variables
                _refuse_other_names(declarator, variable.enumeration, enumeration)
                first = ((earlier.origin, variable.real or variable.domain),)
                self._scope.declarations[earlier.name] = earlier._replace(
                    statements=(*(earlier.statements or first), (origin, real or domain))
                )
                variable.domain &= domain
                variable.real = real and variable.real and real & variable.real
                variable.enumeration = variable.enumeration or enumeration
            else:
                for variable in self._enrol(declarator.word, origin):
                    variable.domain, variable.enumeration, variable.real = domain, enumeration, real
            if statement.kind == "bool":
                for variable in self._scope.declarations[declarator.word].variables:
                    variable.boolean = True
            if names:
                symbol = self._scope.symbols[declarator.word]
                symbol.value = _naming().with_names(symbol.value, names)

    def _set(self, node: Node) -> "tuple[IntSet, Enumeration | None, Names | None]":
        value = self._compiler.value(node)(())
        if not isinstance(value, Symbolic):
            return as_set(value, node), self._scope.enumeration_of(node, {}), None
        values, names = _naming().set_and_names(value, node)
        return values, names and names.enumeration, names

    def _real_range(self, node: Node) -> RealRange:
        hint = "a real variable is declared like 'real u in 0..2.5'"
        if node.kind == "range":
            ends = [
                as_constant(self._compiler.number(end)(()), end, "the bound of a range", hint)
                for end in node.children
            ]
            return RealRange(*[Fraction(cast("Number", end)) for end in ends])
        values = self._compiler.value(node)(())
        if node.kind == "set" or not isinstance(values, IntSet) or len(values.intervals) > 1:
            raise node.error(f"a real variable needs one range, but '{node}' is not that", hint)
        return RealRange(*map(Fraction, (values.min, values.max) if values else (1, 0)))

    def _refuse_change_of_kind(self, declarator: Node, earlier: Declaration, real: bool) -> None:
        if earlier.is_real != real:
            kind = "a real" if earlier.is_real else "an integer"
            place = place_of(self._scope.symbols[earlier.name].node, declarator)
            raise declarator.error(f"'{earlier.name}' is already {kind} variable, declared {place}")

    def _enrol(self, name: str, origin: Origin) -> tuple[Variable, ...]:
        declaration = self._shapes.pop(name)
        variables = declaration.variables
        for index, variable in enumerate(variables, len(self._scope.variables)):
            variable.index = index
        self._scope.variables += variables
        self._scope.declarations[name] = declaration._replace(origin=origin)
        return variables

    def _add(self, kind: Kind, node: Node) -> Symbol:
        self._meter.check()
        if earlier := self._scope.symbols.get(node.word):
            is_narrowing = kind == earlier.kind == "variable"
            raise node.error(
                f"'{node.word}' is already declared {place_of(earlier.node, node)}",
                "narrow an array with a constraint, as in 'q[1] in 1..3'" if is_narrowing else None,
            )
        symbol = self._scope.symbols[node.word] = Symbol(kind, node)
        return symbol

    def _introduce_enum(self, name: Node, *members: Node) -> None:
        is_named = bool(self._scope.named_forms)
        words = _naming().members_of(members) if is_named else [each.word for each in members]
        enumeration = Enumeration(name.word, tuple(words))
        for number, node in enumerate([name, *members]):
            if node.kind == "name":
                symbol = self._add("constant", node)
                symbol.value = number or IntSet.between(1, len(members))
                symbol.enumeration = enumeration
                if is_named:
                    _naming().name_constant(symbol, self._scope)

    def _repeats_plain_variable(self, declarator: Node) -> bool:
        earlier = self._scope.symbols.get(declarator.word)
        if earlier is None or earlier.kind != "variable":
            return False
        return not earlier.node.children and not declarator.children

    def _pending_uses(self, name: str) -> Iterator[Node]:
        return (use for use in self._uses(name, self._pending[name]) if use.word in self._pending)

    def _uses(self, name: str, node: Node) -> Iterator[Node]:
        if node.kind == "function":
            _, *parameters, body = node.children
            return self._uses_in(body, frozenset([each.word for each in parameters]))
        return self._uses_in(self._scope.symbols[name].node_of_value)

    def _uses_in(self, node: Node, bound: frozenset[str] = frozenset()) -> Iterator[Node]:
        """The names in it, its calls of the model's own functions, and what its penalties need."""
        scope = self._scope
        has_calls = self._has_functions or scope.wishes
        calls = [each for each in nodes_in(node) if each.kind == "call"] if has_calls else []
        penalties = [c for c in calls if c.word.lower() == "penalty" and not scope.function(c.word)]
        labels = [label for each in penalties for label in each.children]
        yield from (name for name in free_names(node, bound) if name not in labels)
        yield from (each for each in calls if scope.function(each.word))
        for statement in scope.wishes if penalties and node not in scope.wishes else ():
            yield from self._uses_in(statement)

    def _work_out(self, symbol: Symbol, declaration: Node) -> None:
        node = symbol.node_of_value
        if symbol.kind == "variable":
            symbol.value = self._new_variables(symbol)
        elif symbol.kind == "function":
            define_function(symbol, self._compiler)
        else:
            self._meter.spend(node.size, node)
            value = self._compiler.value(node)(())
            if isinstance(value, Array):
                self._meter.spend(value.size, node)
            if declaration.kind == "enum":
                value = _naming().named_after(symbol.node.word, value, node, self._scope)
            symbol.value = settled(value, node)
            symbol.size = size_of(symbol.value, symbol.node)
            symbol.enumeration = self._scope.enumeration_of(node, {})

    def _new_variables(self, symbol: Symbol) -> Value:
        declarator, name = symbol.node, symbol.node.word
        dimensions = [self._dimension(node) for node in declarator.children]
        ranges = tuple([span for span, _, _ in dimensions])
        over = tuple([enumeration for _, enumeration, _ in dimensions])
        symbol.index_enumerations = tuple([None if e and e.from_data else e for e in over])
        sizes = [span.stop - span.start for span in ranges]
        self._variable_count += prod(sizes)
        # The rows of an empty array take room too.
        if max(self._variable_count, prod([size or 1 for size in sizes])) > MAX_VARIABLES:
            raise declarator.error(
                f"'{declarator}' takes the model past the limit of {MAX_VARIABLES:,} variables"
            )
        # Each variable keeps its own name, which costs in proportion to its length.
        name_length = len(name) + sum([len(f"{span.start},") for span in ranges])
        name_length += sum([max(map(len, each.members), default=0) for each in over if each])
        self._meter.spend(prod(sizes) * (name_length // _CHARACTERS_IN_A_STEP), declarator)
        variables: list[Variable] = []
        cells = cell_names(name, ranges, over, self._scope.by_name)
        while batch := list(islice(cells, ITEMS_BETWEEN_CHECKS)):
            self._meter.check()
            variables += [Variable(-1, key, _NO_VALUES, None, label) for key, label in batch]
        self._shapes[name] = Declaration(
            name, ranges, tuple(variables), origin_of(declarator), (), over, self._scope.by_name
        )
        value = self._nested(variables, ranges, declarator) if ranges else variables[0]
        names = [each for _, _, each in dimensions]
        return _naming().with_names(value, None, names) if any(names) else value

    def _nested(self, cells: list[Variable], ranges: tuple[range, ...], where: Node) -> Array:
        self._meter.check()
        span, inner = ranges[0], ranges[1:]
        if not inner:
            return Array(cells, span.start)
        width = prod(map(len, inner))
        rows = [cells[row * width : (row + 1) * width] for row in range(len(span))]
        return Array.of([self._nested(row, inner, where) for row in rows], where, span.start)

    def _dimension(self, node: Node) -> "tuple[range, Enumeration | None, Names | None]":
        indices, names = self._compiler.value(node)(()), None
        enumeration = self._scope.enumeration_of(node, {})
        if isinstance(indices, Symbolic):
            indices, names = _naming().set_and_names(indices, node)
            enumeration = names and names.enumeration
        if not isinstance(indices, IntSet) or len(indices.intervals) > 1:
            fault = "has gaps" if isinstance(indices, IntSet) else f"is {kind_of(indices)}"
            raise node.error(
                f"the indices of an array must be a range, but '{node}' {fault}",
                f"declare it over the whole of '{names.title}', and fix the items that are spare"
                if names
                else "an array is declared like 'domain q[1..8] in 1..8'",
            )
        return range(indices.min, indices.max + 1) if indices else range(1, 1), enumeration, names


def _refuse_other_names(declarator: Node, old: Enumeration | None, new: Enumeration | None) -> None:
    if old and new and old is not new and (old.from_data or new.from_data):
        message = f"'{declarator}' is already a variable over '{old.name}'"
        raise declarator.error(message, f"narrow it with the constraint '{declarator} in ...'")


def _circular(use: Node, path: list[str]) -> ModelError:
    cycle = [*path[path.index(use.word) :], use.word]
    return use.error(f"'{use.word}' is defined in terms of itself: {shortened(' -> '.join(cycle))}")
