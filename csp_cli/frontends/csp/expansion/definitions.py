"""What a `let` names: a term, or a function of terms."""

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_NAMED_NESTING, MAX_NESTING
from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.expanders import Listed
from csp_cli.frontends.csp.expansion.origins import place_of
from csp_cli.frontends.csp.expansion.scope import Symbol
from csp_cli.frontends.csp.expansion.terms.values import Array, Bound, Expansion, Symbolic, Value
from csp_cli.frontends.csp.syntax.tree import Node, nodes_in
from csp_cli.model.traversal import children


def define_function(symbol: Symbol, compiler: Compiler) -> None:
    """The functions that it calls are defined already."""
    _, *parameters, body = symbol.node_of_value.children
    for place, name in enumerate(parameters):
        if any(name.word == earlier.word for earlier in parameters[:place]):
            raise name.error(f"'{name}' is a parameter twice", "give one another name")
    calls = [compiler.scope.function(each.word) for each in nodes_in(body) if each.kind == "call"]
    symbol.depth = 1 + body.depth + max([each.depth for each in calls if each], default=0)
    if symbol.depth > MAX_NESTING:
        raise body.error(f"these calls are nested deeper than the limit of {MAX_NESTING} levels")
    compiler.body_of(symbol)  # A mistake in it is reported even if it is never called.


def called(symbol: Symbol, compiler: Compiler, call: Node) -> Expansion:
    name, *parameters, body = symbol.node_of_value.children
    if len(call.children) != len(parameters):
        noun = "argument" if len(parameters) == 1 else "arguments"
        raise call.error(
            f"'{name}' takes {len(parameters)} {noun}, not {len(call.children)}",
            f"it is defined as {name}({', '.join(map(str, parameters))}) {place_of(name, call)}",
        )
    arguments, meter = Listed(list(map(compiler.value, call.children))), compiler.meter
    expand_body = compiler.body_of(symbol)

    def expand(bound: Bound) -> Value:
        given = tuple(arguments(bound))
        meter.spend(body.size, call)
        try:
            value = expand_body(given)
        except ModelError as error:
            note = "" if " (in " in error.message else f" (in {call}, {place_of(call, body)})"
            raise ModelError(error.message + note, error.location, error.hint) from None
        meter.spend(size_of(value, call), call)
        return value

    return expand


def size_of(value: Value, where: Node) -> int:
    """The parts of its largest term, with a shared part counted at each use."""
    known: dict[int, tuple[int, int]] = {}

    def extent(part: Value) -> tuple[int, int]:
        """Its size and its depth."""
        if isinstance(part, Array | Symbolic):
            inner = part.flattened() if isinstance(part, Array) else part.terms()
            inner = [each for each in inner if type(each) is not int]
            sizes, depths = zip((1, 0), *map(extent, inner), strict=True)
            return max(sizes), max(depths)
        if isinstance(part, IntSet) or not isinstance(part, tuple):
            return 1, 0
        if id(part) not in known:
            sizes, depths = zip((1, 0), *map(extent, children(part)), strict=True)
            known[id(part)] = sum(sizes), 1 + max(depths)
        return known[id(part)]

    size, depth = extent(value)
    if depth > MAX_NAMED_NESTING:
        message = f"'{where}' is nested deeper than the limit of {MAX_NAMED_NESTING} levels"
        raise where.error(message, "give a part of it a variable of its own")
    return size
