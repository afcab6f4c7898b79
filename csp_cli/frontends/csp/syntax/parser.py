"""Text -> syntax tree, by feeding the scanner's tokens to Lark's LALR parser."""

from typing import cast

import lark

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.scanner import Scanner
from csp_cli.frontends.csp.syntax.steps import parsed
from csp_cli.frontends.csp.syntax.tree import Node, Token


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
        from csp_cli.frontends.csp.hints.syntax_errors import syntax_error

        raise syntax_error(scanner, cast("Token", error.token), error.expected) from None


def _feed(scanner: Scanner, start: str) -> object:
    # Lark's parser asks a token only for its type, and its own tokens are slow to make.
    return parsed(grammar().new_parser(start), scanner, Token("$END", scanner.text, 0, 0))
