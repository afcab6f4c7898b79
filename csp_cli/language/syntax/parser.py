"""Text -> syntax tree, by feeding the scanner's tokens to Lark's LALR parser."""

from typing import Any, cast

import lark

from csp_cli.language.syntax.grammar import grammar
from csp_cli.language.syntax.scanner import Scanner
from csp_cli.language.syntax.tree import Node, Token
from csp_cli.model.budget import Budget
from csp_cli.model.errors import ModelError
from csp_cli.model.source import Source
from csp_cli.model.text import Text


def parse_statements(text: Text, budget: Budget) -> list[Node]:
    return cast("list[Node]", _parse(text, "model", budget))


def parse_expression(text: Text, budget: Budget) -> Node:
    return cast("Node", _parse(text, "definition", budget))


def statements_if_any(characters: str) -> list[Node]:
    """For trying out a hint: none if the text does not parse."""
    try:
        scanner = Scanner(Text(Source("", characters)), Budget())
        return cast("list[Node]", _feed(scanner, "model"))
    except (ModelError, lark.UnexpectedToken):
        return []


def _parse(text: Text, start: str, budget: Budget) -> object:
    scanner = Scanner(text, budget)
    try:
        return _feed(scanner, start)
    except lark.UnexpectedToken as error:
        from csp_cli.language.hints.syntax_errors import syntax_error

        raise syntax_error(scanner, cast("Token", error.token), error.expected) from None


def _feed(scanner: Scanner, start: str) -> object:
    # Lark's parser asks a token only for its type, and its own tokens are slow to make.
    state: Any = grammar().parser.parse_interactive("", start).parser_state
    for token in scanner:
        state.feed_token(token)
    return state.feed_token(Token("$END", scanner.text, 0, 0), is_end=True)
