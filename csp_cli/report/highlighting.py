"""A model's text in colour, by the same lexer that other tools are given."""

from itertools import groupby
from operator import itemgetter
from typing import Any

from pygments.token import Comment, Keyword, Name, Number, Operator, String

from csp_cli.report.lexer import CspLexer

# A class of token, with its name on the page and its style on a terminal.
_CLASSES: tuple[tuple[Any, str, str], ...] = (
    (Comment, "comment", "dim"),
    (Keyword, "keyword", "magenta"),
    (Operator.Word, "keyword", "magenta"),
    (Name.Builtin, "function", "blue"),
    (Name.Label, "label", "green"),
    (String, "label", "green"),
    (Number, "number", "cyan"),
)
STYLES = {"": "", **{name: style for _, name, style in _CLASSES}}


def tokens(text: str) -> list[tuple[str, str]]:
    """The text in pieces, each after the name of its class."""
    found = CspLexer().get_tokens_unprocessed(text)
    named = [
        (next((name for kind, name, _ in _CLASSES if token in kind), ""), piece)
        for _, token, piece in found
    ]
    return [
        (name, "".join([piece for _, piece in run])) for name, run in groupby(named, itemgetter(0))
    ]


def highlighted(text: str) -> list[tuple[str, str]]:
    """The text in pieces, each before its style."""
    return [(piece, STYLES[name]) for name, piece in tokens(text)]
