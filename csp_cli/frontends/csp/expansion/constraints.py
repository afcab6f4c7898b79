"""Expands a constraint statement into the Model's constraints."""

from collections.abc import Callable, Iterator
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Node, written_in
from cython.cimports.csp_cli.model.nodes import node4

from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_CONSTRAINTS
from csp_cli.frontends.csp.expansion import forms
from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.expanders import Listed
from csp_cli.frontends.csp.expansion.origins import origin_of
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.expansion.terms.values import Bound, Preference, as_constant, as_number
from csp_cli.frontends.csp.syntax.tree import is_unpacked
from csp_cli.model.expressions import Condition
from csp_cli.model.model import Constraint, Origin


def expand_constraint(statement: Node, compiler: Compiler, constraints: list[Constraint]) -> None:
    """Append one constraint for each binding and each top-level part, unless it is plainly true."""
    body: Node = statement.children[0]
    if body.kind == "forall":
        _expand_forall(statement, compiler, constraints)
        return
    compiler.meter.spend(body.size, body)
    written = written_in(body)
    if "\n" in written:
        origin = origin_of(statement)
    else:  # Most are on one line, and a call would be a tenth of their cost.
        origin = node4(
            Origin, statement.text.location(statement.start), written, statement.word or None, ()
        )
    is_whole = body.kind != "and" and body.kind != "call" and len(body.children) < 3
    for condition in [compiler.condition(body)(())] if is_whole else _split(body, compiler)(()):
        if condition is not True:
            constraints.append(node4(Constraint, condition, origin, (), False))
    _check_count(len(constraints), statement)


def _expand_forall(statement: Node, compiler: Compiler, constraints: list[Constraint]) -> None:
    (forall,) = statement.children
    loops, inner = compiler.loops(forall)
    conditions = _split(forall.children[-1], inner)
    named = [(at, each) for at, each in enumerate(loops.binders) if not is_unpacked(each.node.word)]
    origin = origin_of(statement, tuple([binder.node.word for _, binder in named]))
    are_numbers = not compiler.scope.named_forms and all(
        binder.is_over_set and not binder.enumeration for binder in loops.binders
    )
    bindings = loops.bindings(())
    _check_count(len(constraints) + len(bindings) * _count_parts(forall.children[-1]), statement)
    if bindings:
        compiler.meter.foresee(len(bindings) * inner.certain_steps(forall.children[-1]), forall)
    for bound in loops.paced(bindings):
        spelled = bound if are_numbers else tuple([each.spell(bound[at]) for at, each in named])
        try:
            for condition in conditions(bound):
                if condition is not True:
                    constraints.append(node4(Constraint, condition, origin, spelled, False))
        except ModelError as error:
            raise loops.noting(error, bound) from None


def _split(node: Node, compiler: Compiler) -> Callable[[Bound], list[Condition]]:
    """The conditions of a top-level `and` or chain, kept apart."""
    if node.kind == "and":
        parts = [_split(part, compiler) for part in _conjuncts(node)]
        return lambda bound: [condition for part in parts for condition in part(bound)]
    if node.kind == "chain" and len(node.operators) > 1:
        links: Any = compiler.scope.named_forms.get("links", forms.links)
        return links(compiler, node)  # type: ignore[no-any-return]
    if is_wish(node, compiler.scope):
        return Listed([_preference(node, compiler)])
    return Listed([compiler.condition(node)])


def has_wish(statement: Node, scope: Scope) -> bool:
    body: Node = statement.children[0]
    body = body.children[-1] if body.kind == "forall" else body
    return any([is_wish(part, scope) for part in _conjuncts(body)])


def is_wish(node: Node, scope: Scope) -> bool:
    return node.kind == "call" and node.word.lower() == "prefer" and not scope.function(node.word)


def _preference(call: Node, compiler: Compiler) -> Callable[[Bound], Preference]:
    if not 1 <= len(call.children) <= 2:
        raise call.error(
            "'prefer' takes a condition, and perhaps a weight", "write prefer(x = 3, 2)"
        )
    if call.children[0].kind == "generator":
        hint = "write 'forall i in S: prefer(...)' for a wish each, or prefer(all(...)) for one"
        raise call.error("'prefer' takes one condition, and no generator", hint)
    condition, place = compiler.condition(call.children[0]), call.children[-1]
    weight = compiler.number(place) if len(call.children) == 2 else lambda _: 1

    def expand(bound: Bound) -> Preference:
        number: Any = as_constant(weight(bound), place, "the weight of a wish")
        if number < 0:
            message = f"the weight of a wish cannot be negative, but '{place}' is {number}"
            raise place.error(message, "prefer the opposite, with a positive weight")
        return Preference(condition(bound), as_number(number, place))  # type: ignore[arg-type]

    return expand


def _conjuncts(node: Node) -> Iterator[Node]:
    if node.kind == "and":
        for child in node.children:
            yield from _conjuncts(child)
    else:
        yield node


def _count_parts(node: Node) -> int:
    return sum(len(part.operators) if part.kind == "chain" else 1 for part in _conjuncts(node))


@cython.cfunc
def _check_count(count: int, statement: Node) -> Any:
    if count > MAX_CONSTRAINTS:
        raise statement.error(
            f"this takes the model past the limit of {MAX_CONSTRAINTS:,} constraints"
        )
