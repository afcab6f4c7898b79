"""The members of enums, where they are taken by their numbers."""

from csp_cli.frontends.csp.slips.context import Context
from csp_cli.frontends.csp.syntax.tree import NUMERIC_KINDS, Node, shortened
from csp_cli.model.expressions import Enumeration


def compared(chain: Node, context: Context) -> None:
    """`x != 0` and `x = bob`, for `x` over an enum that has no such member."""
    for position, relation in enumerate(chain.operators):
        left, right = chain.children[position : position + 2]
        is_equality = relation.type in ("EQ", "NE")
        if relation.type in ("IN", "NOT_IN"):
            is_listed = right.kind == "set" and not context.enumeration(right)
            for item in right.children if is_listed else [right]:
                _compare(left, item, True, context)
        elif left.kind in NUMERIC_KINDS:
            _compare(right, left, is_equality, context)
        else:
            is_against_zero = relation.type in ("GT", "LE") and right.word == "0"
            _compare(left, right, is_equality or is_against_zero, context)


def looked_up(call: Node, context: Context) -> None:
    """The same, in the rows of a `table` and the values that are counted."""
    function = call.word.lower()
    if function not in ("table", "count", "global_cardinality") or len(call.children) < 2:
        return
    terms, values = call.children[:2]
    if function != "table":
        for value in _items(values) or [values]:
            _compare(terms, value, True, context)
        return
    for row in _items(values):
        for term, cell in zip(_items(terms), _items(row), strict=False):
            _compare(term, cell, True, context)


def _items(node: Node) -> list[Node]:
    is_listed = node.kind == "list" and node.children and node.children[0].kind != "generator"
    return node.children if is_listed else []


def _compare(term: Node, other: Node, needs_member: bool, context: Context) -> None:
    own = context.enumeration(term)
    if own is None:
        return
    if foreign := context.enumeration(other):
        if foreign is not own:
            context.warn(
                other,
                f"'{term}' is from '{own.name}' and '{other}' is from '{foreign.name}', "
                "so they are compared by number",
                _use_member(own),
            )
    elif needs_member and (context.variable(term) or term.word in context.bound):
        # Not so for a constant, which other data may give as 0 for "none".
        number = context.written_integer(other)
        if number is not None and not 1 <= number <= len(own.members):
            context.warn(
                other,
                f"'{term}' is never {number}: the members of '{own.name}' count from 1"
                f" to {len(own.members)}",
                _use_member(own),
            )


def indexed(node: Node, context: Context) -> None:
    """`g[mon, ann]` for `g[person, day]`."""
    base, *indices = node.children
    wrong = []
    for index, needs in zip(indices, context.dimensions(base) or (), strict=False):
        if needs and (has := context.enumeration(index)) and has is not needs:
            wrong.append((index, has, needs))
    if not wrong:
        return
    if len(wrong) == 2 and wrong[0][1] is wrong[1][2] and wrong[1][1] is wrong[0][2]:
        swapped = {wrong[0][0]: wrong[1][0], wrong[1][0]: wrong[0][0]}
        order = ", ".join([str(swapped.get(each, each)) for each in indices])
        wrong, hint = wrong[:1], f"write '{base}[{order}]'"
    else:
        hint = None
    for index, has, needs in wrong:
        context.warn(
            index,
            f"'{base}' is indexed by '{needs.name}' here, but '{index}' is from '{has.name}', "
            "so it is taken by number",
            hint or _use_member(needs),
        )


def _use_member(enumeration: Enumeration) -> str:
    return f"use a member of '{enumeration.name}': {shortened(', '.join(enumeration.members[:30]))}"
