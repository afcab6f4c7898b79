"""Enters `enum`, `let`, `domain` and `real` statements into a scope, in any order."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product
from math import prod
from typing import Literal, cast

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VARIABLES
from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.forms import FORMS
from csp_cli.frontends.csp.expansion.origins import origin_of, place_of
from csp_cli.frontends.csp.expansion.scope import Scope, Symbol
from csp_cli.frontends.csp.expansion.terms.meter import ITEMS_BETWEEN_CHECKS, Meter
from csp_cli.frontends.csp.expansion.terms.values import Array, Value, as_constant, kind_of
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Node, free_names, shortened
from csp_cli.model.expressions import Enumeration, Number, RealRange, Variable
from csp_cli.model.model import Declaration, Origin

_NO_VALUES = IntSet()
_ZERO = IntSet.of([0])
_CHARACTERS_IN_A_STEP = 16


def declare(
    statements: Sequence[Node], defines: Mapping[str, Node], scope: Scope, meter: Meter
) -> None:
    """`defines` replaces the values of `let` statements. Other statements are passed over."""
    declarer = _Declarer(scope, meter)
    statements = [each for each in statements if each.kind != "constraint"]
    for statement in statements:
        declarer.introduce(statement)
    declarer.replace(defines)
    declarer.resolve()
    # Domains come last, since one may use the length of the very array that it is for.
    for statement in statements:
        if statement.kind in ("domain", "real"):
            declarer.give_domains(statement)


class _Declarer:
    def __init__(self, scope: Scope, meter: Meter) -> None:
        self._scope = scope
        self._meter = meter
        self._compiler = Compiler(FORMS, scope, meter)
        # The expressions not yet worked out: the value of a `let`, the index ranges of an array.
        self._pending: dict[str, Sequence[Node]] = {}
        self._shapes: dict[str, tuple[tuple[range, ...], tuple[Variable, ...]]] = {}
        self._variable_count = len(scope.variables)

    def introduce(self, statement: Node) -> None:
        match statement.kind:
            case "enum":
                self._introduce_enum(*statement.children)
            case "let":
                name, value = statement.children
                self._add("constant", name)
                self._pending[name.word] = [value]
            case "domain" | "real":
                self._scope.has_reals |= statement.kind == "real"
                for declarator in statement.children[:-1]:
                    if not self._repeats_plain_variable(declarator):
                        self._add("variable", declarator)
                        self._pending[declarator.word] = declarator.children

    def replace(self, defines: Mapping[str, Node]) -> None:
        symbols = self._scope.symbols
        lets = [name for name in self._pending if symbols[name].kind == "constant"]
        for name, value in defines.items():
            if name not in lets:
                others = (
                    f"it has {shortened(', '.join(lets))}" if lets else "it has no 'let' at all"
                )
                raise ModelError(
                    f"-D {name}: the model has no 'let {name}' to replace",
                    hint=did_you_mean(name, lets) or others,
                )
            self._pending[name] = [value]

    def resolve(self) -> None:
        """Work out each name after those it uses. A loop, not recursion: chains may be long."""
        for first in list(self._pending):
            path = [(first, self._pending_uses(first))] if first in self._pending else []
            on_path = {first}
            while path:
                name, uses = path[-1]
                use = next(uses, None)
                if use is None:
                    self._work_out(self._scope.symbols[name], self._pending.pop(name))
                    on_path.remove(path.pop()[0])
                elif use.word in on_path:
                    raise _circular(use, [each for each, _ in path])
                else:
                    on_path.add(use.word)
                    path.append((use.word, self._pending_uses(use.word)))

    def give_domains(self, statement: Node) -> None:
        *declarators, values = statement.children
        real = self._real_range(values) if statement.kind == "real" else None
        domain = _ZERO if real else self._compiler.set(values)(())
        enumeration = None if real else self._scope.enumeration_of(values, {})
        origin = origin_of(statement)
        for declarator in declarators:
            self._meter.check()
            if earlier := self._scope.declarations.get(declarator.word):
                self._refuse_change_of_kind(declarator, earlier, statement.kind == "real")
                (variable,) = earlier.variables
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
        ranges, variables = self._shapes.pop(name)
        for index, variable in enumerate(variables, len(self._scope.variables)):
            variable.index = index
        self._scope.variables += variables
        self._scope.declarations[name] = Declaration(name, ranges, variables, origin)
        return variables

    def _add(self, kind: Literal["variable", "constant"], node: Node) -> Symbol:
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
        enumeration = Enumeration(name.word, tuple([member.word for member in members]))
        for number, node in enumerate([name, *members]):
            symbol = self._add("constant", node)
            symbol.value = number or IntSet.between(1, len(members))
            symbol.enumeration = enumeration

    def _repeats_plain_variable(self, declarator: Node) -> bool:
        earlier = self._scope.symbols.get(declarator.word)
        if earlier is None or earlier.kind != "variable":
            return False
        return not earlier.node.children and not declarator.children

    def _pending_uses(self, name: str) -> Iterator[Node]:
        for expression in self._pending[name]:
            yield from (use for use in free_names(expression) if use.word in self._pending)

    def _work_out(self, symbol: Symbol, expressions: Sequence[Node]) -> None:
        if symbol.kind == "variable":
            symbol.value = self._new_variables(symbol.node)
            enumerations = [self._scope.enumeration_of(each, {}) for each in expressions]
            symbol.index_enumerations = tuple(enumerations)
            return
        (node,) = expressions
        self._meter.spend(node.size, node)
        value = self._compiler.value(node)(())
        if isinstance(value, Array):
            self._meter.spend(value.size, node)
        hint = "to name a quantity that varies, declare a variable and set it equal"
        symbol.value = as_constant(value, node, "a 'let'", hint)
        symbol.node_of_value = node
        symbol.enumeration = self._scope.enumeration_of(node, {})

    def _new_variables(self, declarator: Node) -> Value:
        name = declarator.word
        ranges = tuple([self._index_range(node) for node in declarator.children])
        sizes = [span.stop - span.start for span in ranges]
        self._variable_count += prod(sizes)
        # The rows of an empty array take room too.
        if max(self._variable_count, prod([size or 1 for size in sizes])) > MAX_VARIABLES:
            raise declarator.error(
                f"'{declarator}' takes the model past the limit of {MAX_VARIABLES:,} variables"
            )
        # Each variable keeps its own name, which costs in proportion to its length.
        name_length = len(name) + sum([len(f"{span.start},") for span in ranges])
        self._meter.spend(prod(sizes) * (name_length // _CHARACTERS_IN_A_STEP), declarator)
        variables: list[Variable] = []
        cells = map(",".join, product(*[map(str, span) for span in ranges]))
        while batch := list(islice(cells, ITEMS_BETWEEN_CHECKS)):
            self._meter.check()
            variables += [Variable(-1, f"{name}[{at}]" if at else name, _NO_VALUES) for at in batch]
        self._shapes[name] = ranges, tuple(variables)
        return self._nested(variables, ranges, declarator) if ranges else variables[0]

    def _nested(self, cells: list[Variable], ranges: tuple[range, ...], where: Node) -> Array:
        self._meter.check()
        span, inner = ranges[0], ranges[1:]
        if not inner:
            return Array(cells, span.start)
        width = prod(map(len, inner))
        rows = [cells[row * width : (row + 1) * width] for row in range(len(span))]
        return Array.of([self._nested(row, inner, where) for row in rows], where, span.start)

    def _index_range(self, node: Node) -> range:
        indices = self._compiler.value(node)(())
        if not isinstance(indices, IntSet) or len(indices.intervals) > 1:
            fault = "has gaps" if isinstance(indices, IntSet) else f"is {kind_of(indices)}"
            raise node.error(
                f"the indices of an array must be a range, but '{node}' {fault}",
                "an array is declared like 'domain q[1..8] in 1..8'",
            )
        return range(indices.min, indices.max + 1) if indices else range(1, 1)


def _circular(use: Node, path: list[str]) -> ModelError:
    cycle = [*path[path.index(use.word) :], use.word]
    return use.error(f"'{use.word}' is defined in terms of itself: {shortened(' -> '.join(cycle))}")
