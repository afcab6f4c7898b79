"""Text -> syntax tree, by feeding the scanner's tokens to Lark's LALR parser."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import cast

import lark

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.scanner import OPERAND_ENDS, YIELDING_WORDS, Scanner
from csp_cli.frontends.csp.syntax.steps import parsed
from csp_cli.frontends.csp.syntax.tree import Node, Token


def parse_statements(text: Text, budget: Budget, names: Iterable[str] = ()) -> list[Node]:
    """The `names` are not keywords."""
    return cast("list[Node]", _parse(Scanner(text, budget, names), "model"))


def parse_expression(text: Text, budget: Budget, names: Iterable[str] = ()) -> Node:
    return cast("Node", _parse(Scanner(text, budget, names), "definition"))


def operators_as_names(
    texts: Iterable[Text], budget: Budget, known: Iterable[str] = ()
) -> set[str]:
    """Those of `xor`, `union` and `intersect` that are `known`, or that some text has as a name.

    An operator always follows an operand, and a name never does where it is declared or bound.
    """
    names = {name for name in known if name.upper() in YIELDING_WORDS}
    for text in texts:
        shouted = text.characters.upper()
        if any(word in shouted for word in YIELDING_WORDS):
            words = set(re.findall(rf"(?i)\b(?:{'|'.join(YIELDING_WORDS)})\b", text.characters))
            with suppress(ModelError, IndexError):  # The parser says what is wrong.
                names.update(_introduced(Scanner(text, budget, words), words))
    return names


def _introduced(scanner: Scanner, words: set[str]) -> Iterator[str]:
    for token in scanner:
        previous = scanner.statement[-1].type if scanner.statement else None
        if token.written in words and previous not in (None, "DOT", "KEY", *OPERAND_ENDS):
            yield token.written


def statements_if_any(characters: str) -> list[Node]:
    """For trying out a hint: none if the text does not parse."""
    try:
        scanner = Scanner(Text(Source("", characters)), Budget())
        return cast("list[Node]", _feed(scanner, "model"))
    except (ModelError, lark.UnexpectedToken):
        return []


def _parse(scanner: Scanner, start: str) -> object:
    try:
        return _feed(scanner, start)
    except lark.UnexpectedToken as error:
        from csp_cli.frontends.csp.hints.syntax_errors import syntax_error

        raise syntax_error(scanner, cast("Token", error.token), error.expected) from None


def _feed(scanner: Scanner, start: str) -> object:
    # Lark's parser asks a token only for its type, and its own tokens are slow to make.
    return parsed(grammar().new_parser(start), scanner, Token("$END", scanner.text, 0, 0))
