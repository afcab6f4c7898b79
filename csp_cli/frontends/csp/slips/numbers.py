"""Numbers and arithmetic, as they are written on paper or in another language."""

import re
from collections.abc import Iterator

from csp_cli.base.errors import ModelWarning
from csp_cli.frontends.csp.expansion.origins import COMMENT
from csp_cli.frontends.csp.slips.context import Context
from csp_cli.frontends.csp.syntax.tree import Node, shortened

_NUMBER_STARTS = r"(?:(?<![\w.])|(?<=\.\.))"
_THOUSANDS = _NUMBER_STARTS + "[1-9][0-9]{0,2}(?:,[0-9]{3}(?![0-9]))+"
_DECIMAL = _NUMBER_STARTS + "[0-9]+,[0-9]+"
_ROW_WITH_GROUP = r"\[(?=[^\[\]]*?,[0-9]{3})(?=[^\[\]]*?,(?: |0[0-9]))[^\[\]]*+\]"
_INNERMOST = r"[(\[{][^()\[\]{}]*+[)\]}]"


def commas(node: Node, context: Context) -> None:
    """`1,000x`, `{1,500, 2,500}`, and in an objective `2,5x`."""
    if node.kind != "integers" and not _has_comma_before_digits(node):
        return
    for offset, items in _item_lists(node):
        is_objective = node.kind == "objective"
        found = [(each, "") for each in _thousands(items, is_objective)]
        if is_objective and not found:
            found = [(each, ".") for each in re.finditer(_DECIMAL, items)]
        for number, separator in found:
            joined = number[0].replace(",", separator)
            parts = "objectives" if is_objective else "numbers"
            context.warnings.append(
                ModelWarning(
                    f"a comma separates {parts}, so '{number[0]}' is not one number",
                    node.text.location(offset + number.start()),
                    f"write '{joined}'; for a list, put a space after the comma",
                )
            )


def _has_comma_before_digits(node: Node) -> bool:
    characters, digits = node.text.characters, 1 if node.kind == "objective" else 3
    for item in node.children[1:]:
        if (
            characters[item.start - 1] == ","
            and characters[item.start : item.start + digits].isdigit()
        ):
            return True
    return False


def _item_lists(node: Node) -> Iterator[tuple[int, str]]:
    """The text of each list of items, with its offset. Whatever is nested in it is blanked."""
    if node.kind == "integers":
        # Data can be long, and is mostly spaced alike throughout.
        spaced = node.word.count(", ")
        if spaced < node.word.count(",") and (spaced or ",0" in node.word):
            for row in re.finditer(_ROW_WITH_GROUP, node.written):
                yield node.start + row.start(), row[0]
        return
    start, end = node.children[0].start, node.children[-1].end
    items, blanked = re.sub(COMMENT, _blank, node.text.characters[start:end]), 1
    while blanked:
        items, blanked = re.subn(_INNERMOST, _blank, items)
    yield start, items


def _blank(match: re.Match[str]) -> str:
    return "~" * len(match[0])


def _thousands(items: str, is_objective: bool) -> list[re.Match[str]]:
    """`[100,200]` is two numbers. A zero that pads a group, or uneven spacing, says otherwise."""
    found = list(re.finditer(_THOUSANDS, items))
    if is_objective or not found:
        return found
    rest = re.sub(_THOUSANDS, "0", items)
    is_spaced = re.search(r", +[^\s~\]]", rest) and not re.search(r",[-\w]", rest)
    if is_spaced and any(each[0].index(",") < 3 for each in found):
        return found
    return [each for each in found if ",0" in each[0]]


def thousands_point(number: Node, context: Context) -> None:
    """`1.000`, in a file with no sign that its writer means a decimal point by '.'."""
    whole, _, fraction = number.word.partition(".")
    if fraction == "000" and len(whole) <= 3 and whole[0] != "0" and not number.text.has_decimals:
        context.warn(
            number,
            f"'{number.word}' is {whole}, since '.' is the decimal point",
            f"write '{whole}000' or '{whole}'",
        )


def negative_exponent(power: Node, context: Context) -> None:
    """`10^-3`"""
    base, exponent = power.children
    value = context.written_integer(exponent)
    if value is not None and value < 0:
        context.warn(
            exponent,
            f"'{power}' is undefined, so a comparison with it is false",
            f"write '1 / {base}^{-value}'"
            if base.kind == "number"
            else f"multiply both sides by '{base}^{-value}'",
        )


def negative_squared(signed: Node, context: Context) -> None:
    """`-3^2`, which is 9 in a spreadsheet. `-10^2` and `-5^2..5^2` are bounds, and meant."""
    (power,) = signed.children
    if signed.word != "MINUS" or power.kind != "power" or power.grouped:
        return
    base, exponent = power.children
    is_bound = signed.text.characters[signed.end : signed.end + 8].lstrip().startswith("..")
    is_square = base.kind == exponent.kind == "number" and exponent.word == "2"
    if is_square and base.word != "10" and not is_bound:
        context.warn(
            signed,
            f"'{signed}' is negative, since '^' binds tighter than '-'",
            f"write '(-{base})^2' or '-({base}^2)'",
        )


def fraction_as_coefficient(product: Node, context: Context) -> None:
    """`1/2 n` and `1/2(a + b)`."""
    top, bottom = product.children[:2]
    if bottom.kind != "coefficient" or bottom.grouped or product.operators[0].type != "SLASH":
        return
    number, term = bottom.children
    if top.kind == "number" and (term.grouped or number.end < term.start):
        context.warn(
            bottom,
            f"this divides by the whole of '{bottom}'",
            f"write '{top}/{number} * {term}', or '{top} / ({bottom})'",
        )


def idle_division(total: Node, context: Context) -> None:
    """`i + 1 mod n`, where the `1` was meant to go with the `i`."""
    last = total.children[-1]
    if last.kind not in ("div", "mod") or last.grouped:
        return
    left, right = last.children
    dividend, divisor = context.written_integer(left), context.written_integer(right)
    if dividend and (dividend == 1 if divisor is None else 0 < dividend < divisor):
        terms = shortened(total.text.characters[total.children[0].start : left.end])
        context.warn(
            last,
            f"'{last.kind}' binds tighter than '+' and '-', so it applies only to '{left}'",
            f"write '({terms}) {last.kind} {right}'",
        )
