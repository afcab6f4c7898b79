"""The statement round a mistake, put on one line together with any block indented under it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, takewhile
from typing import NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.hints.patterns import WORD, Declared
from csp_cli.frontends.csp.syntax.scanner import CLOSERS, Scanner
from csp_cli.frontends.csp.syntax.tree import Token

# A hint must not hold up the error.
_MOST_CHARACTERS = 4_000
_MOST_LINES = 50
_MOST_TOKENS = 150
_MOST_DECLARATIONS = 5_000

_DECLARATION = re.compile(
    r"(?im)(?:^|;)[ \t]*+(domain|real|let|enum|bool|data)[ \t]([^;\n#]{1,500})"
)
_OPENS_BLOCK = re.compile(
    r'(?i)(?:(?:\w+|"[^"]*") ?: ?)?(?P<word>for|forall|foreach|exists|if|elif|elseif|else)\b'
)
_GOES_ON = re.compile(r"(?i)(?:then|else|elif|elseif|endif)\b")
_LONE_SENSE = re.compile(r"(?i)(?:min|max)(?:imi[sz]e)?")

# Stands before the token that is wrong, until the lines are joined.
_MARK = "\0"


class Excerpt(NamedTuple):
    """`mistake` is the place in `text` of the token that is wrong, or its length if none is."""

    text: str
    mistake: int


class _Line(NamedTuple):
    column: int
    text: str

    @property
    def words(self) -> str:
        return self.text.replace(_MARK, "")


def excerpt(text: Text, start: int, mistake: int) -> Excerpt | None:
    """The statement that begins at `start`, unless it is too long to work on."""
    lines = list(islice(_lines(text, start, mistake), _MOST_LINES))
    if not lines or any("«" in line.text or "»" in line.text for line in lines):
        return None
    may_go_on = len(lines) == _MOST_LINES or len(text.characters) > start + _MOST_CHARACTERS
    marked = _statement(lines)
    if may_go_on and not lines:
        return None
    joined = marked.replace(_MARK, "")
    if len(re.findall(r"\w+|\S", joined)) > _MOST_TOKENS:
        return None
    return Excerpt(joined, marked.index(_MARK) if _MARK in marked else len(joined))


def statements_up_to(text: Text, offset: int) -> list[list[Token]]:
    """Of a text that parses, the last few statements up to the one at `offset`."""
    statements: list[list[Token]] = [[]]
    for token in takewhile(lambda each: each.start <= offset, Scanner(text, Budget())):
        if token.type == "END":
            statements = [*statements[-20:], []]
        else:
            statements[-1].append(token)
    return [tokens for tokens in statements if tokens]


def declared_in(text: Text) -> Declared:
    """Found by a regular expression, since the text may not parse."""
    declared: dict[str, str] = {}
    for match in islice(_DECLARATION.finditer(text.characters), _MOST_DECLARATIONS):
        keyword, names = match[1].lower(), match[2]
        if keyword != "enum":
            names = re.split(r"\bin\b|[∈=]", re.sub(r"\[[^]]*+\]", "", names))[0]
        declared |= dict.fromkeys(re.findall(WORD, names), keyword)
    return declared


def _lines(text: Text, start: int, mistake: int) -> Iterator[_Line]:
    """Without comments. A line ends where a statement does, and where a block could begin."""
    window = text.characters[start : start + _MOST_CHARACTERS]
    column, line, previous = 0, "", None
    with suppress(ModelError):  # What cannot be scanned is for a later error.
        scanner = Scanner(Text(Source(text.name, window)), Budget())
        for token in scanner:
            gap = window[previous.end : token.start] if previous else ""
            opens_block = previous and previous.type in ("COLON", "THEN", "ELSE") and "\n" in gap
            if line and not scanner.open_brackets and (token.type == "END" or opens_block):
                yield _Line(column, line)
                line = ""
            if token.type in CLOSERS and not scanner.open_brackets:
                return
            if not line:
                column = text.location(start + token.start).column
            if line or token.type != "END":
                mark = _MARK if token.start <= mistake - start < token.end else ""
                line += (" " if gap and line else "") + mark + token.written
            previous = token


def _statement(lines: list[_Line]) -> str:
    """Takes the first line from `lines`, with all that belong to it."""
    head = lines.pop(0)
    text = _with_block(head, lines)
    while lines and lines[0].column >= head.column and _GOES_ON.match(lines[0].words):
        text += " " + _with_block(lines.pop(0), lines)
    return text


def _with_block(head: _Line, lines: list[_Line]) -> str:
    opening = _OPENS_BLOCK.match(head.words)
    text, body = head.text, []
    if lines and not opening and (text.endswith(":") or _LONE_SENSE.fullmatch(head.words)):
        return f"{text} {_statement(lines)}"
    if not opening:
        return text
    is_loop = opening["word"].lower().startswith(("for", "exists"))
    if not re.search(r"(?i)(:|\bthen|\belse)$", text):
        if not _is_indented(lines, head):
            return text
        if split := re.fullmatch(r"(?i)(.*(?::|\bthen\b|\belse\b))(.+)", text):
            text, body = split[1], [split[2].strip()]
        else:
            text += ":"
    elif lines:
        body = [_statement(lines)]
    while _is_indented(lines, head):
        body.append(_statement(lines))
    if len(body) > 1:
        body = [" and ".join(f"«{each}»" for each in body)]
    return " ".join([text, *(each if is_loop else f"«{each}»" for each in body)])


def _is_indented(lines: list[_Line], head: _Line) -> bool:
    return bool(lines) and lines[0].column > head.column and not _GOES_ON.match(lines[0].words)
