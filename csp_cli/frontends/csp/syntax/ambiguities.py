"""Refuses what could be read in two ways, and shows how to write each."""

from collections.abc import Callable
from itertools import pairwise, takewhile

from csp_cli.frontends.csp.syntax.tree import LOGICAL_KINDS, Node, Token, shortened

_DIRECTIONS = {"EQ": "level", "LT": "up", "LE": "up", "GT": "down", "GE": "down"}
NUMERIC_FUNCTIONS = ("abs", "min", "max", "sum", "len", "penalty")


def gives_number(call: Node) -> bool:
    """Whether it is one of the built-in functions that do."""
    function = call.word.lower()
    return function in NUMERIC_FUNCTIONS or (function == "count" and len(call.children) == 1)


def check_exponent(power: Node) -> None:
    """`x^2y`"""
    exponent = power.children[1]
    while exponent.kind == "signed" and not exponent.grouped:
        exponent = exponent.children[0]
    if exponent.kind == "coefficient" and not exponent.grouped:
        base, whole_exponent = power.children
        number, factor = exponent.children
        head = _between(power, base.start, number.end)
        raise number.error(
            f"'{power}' can be read in two ways",
            f"write '{base}^({whole_exponent})' or '{head} * {factor}'",
        )


def check_number(number: Node, is_declared: Callable[[str], bool]) -> None:
    """`100E+10` where `E` is a name, and `2e1` where `e1` is."""
    digits, marker, _ = number.word.lower().partition("e")
    if not marker:
        return
    characters = number.text.characters
    start = characters.index(number.word, number.start) + len(digits)
    following = (characters[at] for at in range(start, len(characters)))
    name = "".join(takewhile(lambda each: each.isalnum() or each == "_", following))
    if is_declared(name):
        exponent = number.word[len(digits) + 1 :]
        product = f"{digits}*{name}" if name[1:] else f"{digits}{name} {exponent[0]} {exponent[1:]}"
        raise number.error(
            f"'{number.word}' can be read in two ways, since '{name}' is a name in this model",
            f"write '{product}' to use '{name}', "
            f"or '{digits} * 10^{exponent.lstrip('+')}' for the number".replace("* 10^-", "/ 10^"),
        )


def check_chain(chain: Node) -> None:
    """`b = x <= 3`, `x != y != z` and MiniZinc's `a <- b`."""
    relations, operands = chain.operators, chain.children
    directions = {_DIRECTIONS.get(relation.type) for relation in relations}
    is_mixed = len(relations) > 1 and (len(directions) > 1 or None in directions)
    for position, relation in enumerate(relations):
        if relation.type == "LT" and _may_be_arrow(chain, position, is_mixed):
            left = _between(chain, operands[0].start, relation.start)
            right = _between(chain, relation.end + 1, operands[-1].end)
            raise relation.error(
                "'<-' can be read in two ways: as an implication, or as '<' and a minus sign",
                f"write '{right} -> {left}' or '{_comparisons(chain)}'",
            )
    if not is_mixed:
        return
    if all(each.type == "NE" for each in relations):
        differs = relations[0]
        terms = shortened(", ".join(map(str, operands[:20])))
        raise differs.error(
            f"'{differs}' in a chain can be read in two ways",
            f"write 'alldifferent({terms})' if all must differ, or '{_comparisons(chain)}'",
        )
    turn = _turning_point(relations)
    if relations[0].type == "EQ":
        rest = _between(chain, operands[1].start, operands[-1].end)
        nested = f"{operands[0]} {relations[0]} ({rest})"
    else:
        rest = _between(chain, relations[1].start, operands[-1].end)
        nested = f"({operands[0]} {relations[0]} {operands[1]}) {rest}"
    # `x < (y > 1)` would load, but a truth value is seldom meant to be put in order.
    compares_truth = any(each.type == "EQ" for each in relations[:2])
    is_repeat = turn.type == relations[0].type
    what = f"repeats '{turn}'" if is_repeat else f"mixes '{relations[0]}' and '{turn}'"
    raise turn.error(
        f"a chain that {what} can be read in two ways",
        f"write '{nested}' or '{_comparisons(chain)}'"
        if compares_truth
        else f"write '{_comparisons(chain)}'",
    )


def _may_be_arrow(chain: Node, position: int, is_mixed: bool) -> bool:
    """Whether `<-` stands between what could be two conditions. `x<-1` is only a comparison."""
    characters, start = chain.text.characters, chain.operators[position].start
    if not characters.startswith("<-", start):
        return False
    following = chain.children[position + 1]
    if following.kind == "signed" and _is_written_as_condition(following.children[0]):
        return True
    if position == len(chain.operators) - 1:
        return False
    has_left = position > 0 or _is_written_as_condition(chain.children[0])
    return has_left and (is_mixed or characters[start + 2].isspace())


def _is_written_as_condition(node: Node) -> bool:
    if node.kind == "call":
        return not gives_number(node)
    return node.kind in LOGICAL_KINDS


def _turning_point(relations: list[Token]) -> Token:
    direction = _DIRECTIONS.get(relations[0].type, "none")
    return next(each for each in relations[1:] if _DIRECTIONS.get(each.type) != direction)


def _comparisons(chain: Node) -> str:
    links = zip(pairwise(chain.children), chain.operators[:20], strict=False)
    return shortened(" and ".join(f"{left} {sign} {right}" for (left, right), sign in links))


def _between(node: Node, start: int, end: int) -> str:
    return shortened(node.text.characters[start:end])
