"""Line ends, indentation and spaces that suggest another reading than the one taken."""

from collections.abc import Sequence
from itertools import pairwise

from csp_cli.base.errors import ModelWarning
from csp_cli.frontends.csp.slips.context import Context
from csp_cli.frontends.csp.syntax.tree import Node, Span, shortened


def false_continuations(statements: Sequence[Node]) -> dict[Node, list[ModelWarning]]:
    """Constraints that are indented as if they went on from the statement above."""
    found: dict[Node, list[ModelWarning]] = {}
    head = None  # the last statement that was not taken for such a one
    for position, statement in enumerate(statements):
        warning = None
        if head and head.text is statement.text and _is_indented_under(statement, head):
            following = statements[position + 1 : position + 2]
            warning = _continuation(statement, head, following)
        if warning:
            found[statement] = [warning]
        else:
            head = statement
    return found


def _is_indented_under(statement: Node, head: Node) -> bool:
    if statement.text.characters[statement.start - 1] == "\n":
        return False
    if statement.kind != "constraint" or statement.word:  # Labels may be aligned on the right.
        return False
    return _indentation(statement) > _indentation(head) and statement.starts_line


def _continuation(statement: Node, head: Node, following: Sequence[Node]) -> ModelWarning | None:
    if statement.text.characters[statement.start] in "-−–":
        # Rows may all be indented, under an objective or a declaration.
        is_in_block = any(_indentation(each) == _indentation(statement) for each in following)
        if head.kind != "constraint" and is_in_block:
            return None
        return ModelWarning(
            "this line is a constraint of its own, and does not go on from the one above",
            statement.location,
            "to join them, end the line above with the '-'; otherwise remove the indentation",
        )
    if head.kind == "constraint" and head.children[0].kind == "forall":
        return ModelWarning(
            "this line is a constraint of its own, outside the 'forall' above",
            statement.location,
            "to put it inside, end the line above with 'and'; otherwise remove the indentation",
        )
    return None


def _indentation(statement: Node) -> int:
    """Of the line on which it starts."""
    line = statement.location.source_line
    blanks = 0
    while line[blanks].isspace():
        blanks += 1
    return len(line[:blanks].expandtabs())


def broken_coefficient(node: Node, context: Context) -> None:
    """`(x = 1`, and `y = 2)` on the next line."""
    number, term = node.children
    if number.end < term.start and "\n" in _gap(number, term):
        context.warn(
            term,
            f"'{term}' is multiplied by the '{number}' that ends the line above",
            f"put a comma or 'and' after '{number}'; for a product, write '{number} * {term}'",
        )


def missing_and(chain: Node, context: Context) -> None:
    """`x = 1 y = 2`, and `(x <= 1` with `-y <= 2)` on the next line."""
    for position, middle in enumerate(chain.children[1:-1], 1):
        if middle.grouped:
            continue
        if middle.kind == "coefficient" and chain.operators[0].type == "EQ":
            number, term = middle.children
            first, last = chain.children[position - 1], chain.children[position + 1]
            if _gap(number, term) and last.kind == "number":
                context.warn(
                    term,
                    f"'{term}' is multiplied by '{number}', so this is one chain of equalities",
                    f"write '{first} = {number} and {term} = {last}'",
                )
        elif sign := _minus_as_sign(middle, "\n"):
            context.warn(
                sign,
                "this '-' subtracts from the line above, so the two lines are one chain",
                "end the line above with a comma or 'and', or with the '-' to subtract",
            )


def missing_comma(node: Node, context: Context) -> None:
    """`[3 -1]`"""
    for item in node.children:
        sign = item.kind == "sum" and _minus_as_sign(item, "")
        if sign and None not in map(context.written_integer, item.children):
            before = shortened(item.text.characters[item.start : sign.start])
            after = shortened(item.text.characters[sign.start : item.end])
            context.warn(
                sign,
                f"'{item}' is a subtraction, so it is one item",
                f"write '{before}, {after}' for two items",
            )


def _minus_as_sign(node: Node, in_gap: str) -> Span | None:
    """A subtraction's `-` that touches the term after it, and stands apart from the one before."""
    if node.kind == "sum" and not node.grouped:
        for sign, (left, right) in zip(node.operators, pairwise(node.children), strict=True):
            gap = _gap(left, sign)
            if sign.type == "MINUS" and gap and in_gap in gap and sign.end == right.start:
                return sign
    return None


def _gap(left: Span, right: Span) -> str:
    return left.text.characters[left.end : right.start]
