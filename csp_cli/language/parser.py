"""Text -> syntax tree, by feeding the scanner's tokens to Lark's LALR parser."""

from typing import Any, cast

import lark

from csp_cli.language.grammar import grammar
from csp_cli.language.scanner import Scanner
from csp_cli.language.source import Text
from csp_cli.language.syntax import Node, Token
from csp_cli.model.budget import Budget


def parse_statements(text: Text, budget: Budget) -> list[Node]:
    return cast("list[Node]", _parse(text, "model", budget))


def parse_expression(text: Text, budget: Budget) -> Node:
    return cast("Node", _parse(text, "definition", budget))


def _parse(text: Text, start: str, budget: Budget) -> object:
    scanner = Scanner(text, budget)
    # Lark's parser asks a token only for its type, and its own tokens are slow to make.
    state: Any = grammar().parser.parse_interactive("", start).parser_state
    try:
        for token in scanner:
            state.feed_token(token)
        token = Token("$END", text, 0, 0)
        return state.feed_token(token, is_end=True)
    except lark.UnexpectedToken as error:
        from csp_cli.language.syntax_errors import syntax_error

        raise syntax_error(scanner, token, error.expected) from None
