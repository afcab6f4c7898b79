"""Ranges, sets and slices that hold other items than they seem to."""

from collections.abc import Sequence
from itertools import pairwise

from csp_cli.base.intset import IntSet
from csp_cli.frontends.csp.expansion.terms.literals import number_in
from csp_cli.frontends.csp.expansion.terms.values import Array, Value
from csp_cli.frontends.csp.slips.context import Context
from csp_cli.frontends.csp.syntax.tree import Node, shortened

_ALLDIFFERENT = (
    "alldifferent",
    "all_different",
    "alldiff",
    "alldifferent_except_0",
    "all_different_except_0",
)

# Functions to which the order of the items is nothing, but repeats matter.
_COUNTING = ("sum", "count", *_ALLDIFFERENT)
# Functions to which both matter, with the positions of their lists.
_ORDERED = {
    "table": (0,),
    "cumulative": (0, 1, 2),
    "disjunctive": (0, 1),
    "lex_less": (0, 1),
    "lex_lesseq": (0, 1),
    "regular": (0, 3),
    "global_cardinality": (1, 2),
}


def backward_range(node: Node, context: Context) -> None:
    """`22..6` and `sat..mon`."""
    first, last = node.children
    low, high = (
        number_in(end) if end.kind == "number" else context.written_integer(end)
        for end in node.children
    )
    if low is None or high is None or low <= high:
        return
    hint = f"write '{last}..{first}' for what lies between"
    if enumeration := context.enumeration(node):
        members = enumeration.members
        hint += f", or '{{{first}..{members[-1]}, {members[0]}..{last}}}' to wrap round"
    elif type(low) is type(high) is int:
        hint += f", or '{{{first}..LAST, FIRST..{last}}}' to wrap round"
    context.warn(node, f"the range '{node}' is empty", hint)


def dash_for_dots(node: Node, context: Context) -> None:
    """`{1-5}`, `{mon-fri}` and `{1-n}`."""
    for item in node.children:
        if item.kind != "sum" or item.grouped or len(item.children) != 2:
            continue
        first, last = item.children
        low, high = context.written_integer(first), context.written_integer(last)
        if item.operators[0].type != "MINUS" or low is None:
            continue
        if high is not None and (low < high or first.kind == "name" == last.kind):
            value = f", which gives {low - high}"
        elif high is None and last.kind == "name" and len(node.children) == 1 and low in (0, 1):
            value = ""
        else:
            continue
        context.warn(item, f"'{item}' is a subtraction{value}", f"write '{first}..{last}'")


def set_for_list(call: Node, context: Context) -> None:
    """`disjunctive(s, {5, 2})` and `sum({8, 8, 4})`."""
    function = call.word.lower()
    if function not in _ORDERED and function not in _COUNTING:
        return
    for position, argument in enumerate(call.children):
        is_ordered = position in _ORDERED.get(function, ())
        if is_ordered or function in _COUNTING or (function, position) == ("global_cardinality", 0):
            _check_items(argument, is_ordered, call.word, context)


def repeats_in_loop(generator: Node, context: Context) -> None:
    """`sum(w for w in {8, 8, 4})`"""
    for binding in generator.children[:-1]:
        braces = _braces(binding.children[0], context)
        if braces and context.is_first_look(braces, "loop"):
            numbers = [each.word for each in braces.children if each.kind == "number"]
            if len(set(numbers)) < len(numbers):
                context.warn(
                    braces,
                    f"a set has no repeats, so the loop takes each number in '{braces}' once",
                    f"write '{_as_list(braces)}' for a list",
                )
        context = context.inside(binding)


def _braces(node: Node, context: Context) -> Node | None:
    """The `{...}` that a node is, or is a name for."""
    while (symbol := context.symbol(node)) and symbol.node_of_value is not symbol.node:
        node, context = symbol.node_of_value, context.outermost()
    return node if node.kind == "set" and node.children else None


def _check_items(argument: Node, is_ordered: bool, function: str, context: Context) -> None:
    braces = _braces(argument, context)
    if braces is None or not context.is_first_look(braces, "order" if is_ordered else "repeats"):
        return
    is_named = braces is not argument
    if braces.children[0].kind == "generator" and (is_named or not is_ordered):
        return  # That is how to take the distinct values of something.
    as_list = Node("list", braces, braces, braces.children)
    for items in (context.outermost() if is_named else context).values(as_list):
        if isinstance(items, Array) and (fault := _loss(items.items, is_ordered)):
            context.warn(
                braces,
                f"a set {fault}, so '{function}' does not get the items of '{braces}' as written",
                f"write '{_as_list(braces)}' for a list",
            )
            return


def _loss(items: Sequence[Value], is_ordered: bool) -> str | None:
    """What a set does to these items. With a range among them, a set is what was meant."""
    numbers = [each for each in items if isinstance(each, int)]
    if any(isinstance(each, IntSet) for each in items):
        return None
    if len(set(numbers)) < len(numbers):
        return "has no repeats"
    return "is sorted" if is_ordered and any(a > b for a, b in pairwise(numbers)) else None


def _as_list(braces: Node) -> str:
    inside = braces.written.strip("() \n")[1:-1]
    return f"[{shortened(inside)}]"


def one_term(call: Node, context: Context) -> None:
    """`forall i in 1..n: alldifferent(q[i] + i)`, and the like with `sum`, `min` and `max`."""
    function = call.word.lower()
    is_alldifferent = function in _ALLDIFFERENT
    if len(call.children) != 1 or not (is_alldifferent or function in ("sum", "min", "max")):
        return
    (term,) = call.children
    if term.kind == "list" and len(term.children) == 1:
        (term,) = term.children
    if not context.is_single(term):
        return
    loops = context.bindings_used_by(term)
    if is_alldifferent:
        message = f"'{call}' has only one term, so it says nothing"
    elif loops and not (function == "sum" and term.kind == "sum"):  # Excel's SUM(a + b) is right.
        message = f"'{call}' has only one term, so it is just '{term}'"
    else:
        return
    hint = f"list the terms, as in '{call.word}(x, y, z)'"
    if loops:
        hint = f"put the loop inside, as in '{call.word}({term} for {loops[-1]})'"
    context.warn(call, message, hint)


def row_for_column(node: Node, context: Context) -> None:
    """`x[..][1]`, where the second index was meant for the second dimension."""
    inner = node.children[0]
    if inner.kind != "index" or not context.is_slice(inner.children[-1]):
        return
    (base, *first), second = inner.children, node.children[1:]
    if len(first) + len(second) <= len(context.dimensions(base) or ()):
        indices = ", ".join(map(str, [*first, *second]))
        if any(each.kind != "every" for each in second):
            context.warn(
                node,
                f"'{node}' picks from the rows of '{inner}', not from its columns",
                f"write '{base}[{indices}]' for columns",
            )
