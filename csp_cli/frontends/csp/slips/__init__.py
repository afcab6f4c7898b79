"""Finds what is valid but almost never meant.

It reads the syntax tree of statements that have been expanded without error. So it cannot change
their meaning, and a loop costs it no more than the loop's text. Each check is a line in _CHECKS.
"""

from collections.abc import Iterable, Sequence

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelWarning
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.slips import layout, lists, members, numbers, truths
from csp_cli.frontends.csp.slips.context import Context
from csp_cli.frontends.csp.slips.walk import Checks, Walk
from csp_cli.frontends.csp.syntax.tree import Node

_CHECKS: Checks = {
    "objective": (truths.objective, numbers.commas),
    "coefficient": (layout.broken_coefficient,),
    "comparisons": (layout.missing_and, truths.caret_in_chain, truths.flag_in_chain),
    "not": (truths.not_as_function,),
    "or": (truths.either_differs,),
    "power": (truths.caret, numbers.negative_exponent),
    "signed": ((numbers.negative_squared, {"power"}),),
    "product": ((numbers.fraction_as_coefficient, {"coefficient"}),),
    "sum": ((numbers.idle_division, {"div", "mod"}),),
    "range": (lists.backward_range,),
    "set": (lists.dash_for_dots, numbers.commas),
    "list": (layout.missing_comma, numbers.commas),
    "integers": (numbers.commas,),
    "generator": (lists.repeats_in_loop,),
    "call": (lists.set_for_list, lists.one_term, truths.abs_of_condition, numbers.commas),
    "index": ((lists.row_for_column, {"index"}),),
}
_CHECKS_WITH_ENUMS = _CHECKS | {
    "chain": (members.compared,),
    "comparisons": (*_CHECKS["comparisons"], members.compared),
    "call": (*_CHECKS["call"], members.looked_up),
    "index": (*_CHECKS["index"], members.indexed),
}


def find_slips(
    statements: Sequence[Node], scope: Scope, budget: Budget
) -> dict[Node, list[ModelWarning]]:
    """The warnings about each statement that has any."""
    found = layout.false_continuations(statements)
    has_enums = any(symbol.enumeration for symbol in scope.symbols.values())
    walk = Walk(_CHECKS_WITH_ENUMS if has_enums else _CHECKS, budget)
    context = Context(scope, budget)
    for statement in statements:
        if statement.kind == "let":  # `-D` may have replaced what is written.
            walk.visit([scope.symbols[statement.children[0].word].node_of_value], context)
        elif statement.kind == "function":
            _, *parameters, body = statement.children
            walk.visit([body], context.with_parameters(parameters))
        else:
            walk.visit([statement], context)
        if context.warnings:
            found.setdefault(statement, []).extend(context.warnings)
            context.warnings.clear()
    return {each: found[each] for each in statements if each in found} if found else {}


def one_for_each_place(groups: Iterable[Iterable[ModelWarning]]) -> tuple[ModelWarning, ...]:
    first: dict[object, ModelWarning] = {}
    for group in groups:
        for warning in sorted(group, key=lambda each: each.location[:3]):
            first.setdefault(warning.location, warning)
    return tuple(first.values())
