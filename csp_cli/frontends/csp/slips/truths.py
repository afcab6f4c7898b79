"""Conditions where a number was meant, and arithmetic where logic was."""

from csp_cli.frontends.csp.slips.context import Context
from csp_cli.frontends.csp.syntax.tree import Node, shortened


def objective(statement: Node, context: Context) -> None:
    """`maximize z = x + y`. Brackets round a condition say that it is meant."""
    sense = statement.word
    for term in statement.children:
        if term.grouped or term.kind == "call" or not context.is_condition(term):
            continue
        hint = f"to {sense} whether it holds, write '{sense} ({term})'"
        if term.kind == "chain" and len(term.children) == 2:
            left, right = term.children
            if term.operators[0].type == "EQ" and left.kind == "name" and right.kind != "number":
                left = right
            hint = f"write '{sense} {left}', with any constraint on a line of its own"
        context.warn(term, f"the objective '{term}' is a truth value, 0 or 1", hint)


def caret(power: Node, context: Context) -> None:
    """`(x = 1) ^ (y = 2)`"""
    left, right = power.children
    if context.is_condition(left) and context.is_condition(right):
        context.warn(
            power,
            f"'{power}' raises one condition to the power of another",
            f"write '{left} and {right}' for both, or '({left} != {right})' for exactly one",
        )


def caret_in_chain(chain: Node, context: Context) -> None:
    """`x = 1 ^ y = 2`, which is one chain with a power in the middle."""
    for position, middle in enumerate(chain.children[1:-1], 1):
        if middle.kind != "power" or middle.grouped:
            continue
        first, (base, exponent) = chain.children[position - 1], middle.children
        is_spaced = middle.text.characters[base.end : exponent.start].startswith(" ^")
        is_pointless = base.kind == "number" and base.word in ("0", "1")
        is_equation = chain.operators[0].type == "EQ"
        ends_are_alike = context.variable(first) and context.variable(exponent)
        if ends_are_alike and (is_pointless or (is_spaced and is_equation)):
            before, after = chain.operators[position - 1 : position + 1]
            context.warn(
                middle,
                f"'{middle}' is a power, so this is one chain of comparisons",
                f"write '{first} {before} {base} and "
                f"{exponent} {after} {chain.children[position + 1]}'",
            )


def flag_in_chain(chain: Node, context: Context) -> None:
    """`b = x = 3` for `b` over 0..1."""
    if len(chain.children) != 3 or chain.operators[0].type != "EQ":
        return
    first, middle, last = chain.children
    for flag, value, test in ((first, last, (middle, last)), (last, middle, (first, middle))):
        variable, number = context.variable(flag), context.written_integer(value)
        is_flag = variable and variable.domain.intervals == ((0, 1),)
        if is_flag and number is not None and (number not in (0, 1) or value.kind == "name"):
            context.warn(
                chain,
                f"this chain makes all three equal, so '{flag}' itself must be {value}",
                f"write '{flag} = ({test[0]} = {test[1]})'",
            )


def either_differs(node: Node, context: Context) -> None:
    """`x != 1 or x != 2`"""
    first, second = node.children[:2]
    if _is_disequation(first) and _is_disequation(second):
        (term, one), (same, other) = first.children, second.children
        values = {context.written_integer(one), context.written_integer(other)}
        if len(values - {None}) == 2 and term.written == same.written:
            context.warn(
                node,
                f"'{first} or {second}' holds whatever '{term}' is",
                f"write '{term} not in {{{one}, {other}}}'",
            )


def _is_disequation(node: Node) -> bool:
    return node.kind == "chain" and node.operators[0].type == "NE"


def not_as_function(negation: Node, context: Context) -> None:
    """`NOT(x = 1) + b >= 1`, as in a spreadsheet."""
    (whole,) = negation.children
    first, is_in_arithmetic = whole, False
    while first.kind in ("chain", "sum", "product") and not first.grouped:
        first, is_in_arithmetic = first.children[0], first.kind != "chain"
    if not (is_in_arithmetic and first.grouped and first.text.characters[first.start - 1] in "tT"):
        return
    variable = context.variable(first)
    if context.is_condition(first) or (variable and variable.domain.intervals == ((0, 1),)):
        context.warn(
            negation,
            f"'not' applies to the whole of '{whole}', and not only to '{first}'",
            f"write '(1 - {first})' for the one term, or 'not ({whole})'",
        )


def abs_of_condition(call: Node, context: Context) -> None:
    """`abs(x - y > 1)`"""
    if call.word.lower() == "abs" and call.children and call.children[0].kind == "chain":
        chain = call.children[0]
        left = chain.children[0]
        rest = shortened(chain.text.characters[left.end : chain.children[-1].end])
        context.warn(
            call,
            f"'{call}' is the absolute value of a truth value",
            f"write '(abs({left}) {rest})'",
        )
