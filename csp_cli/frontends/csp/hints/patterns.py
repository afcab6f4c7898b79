"""Patterns over the words and signs of a statement that may not parse.

A pattern is pieces with spaces between them:

    for|forall   one of these, in any letter case; with `?` after it, or nothing
    NAME, SUM2   a stretch of a kind in `_STRETCHES`; a digit tells two of one kind apart
    START        a place in `_PLACES`, which takes up no text

«These brackets» count as round ones. They are left out of a hint where they change nothing.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from csp_cli.frontends.csp.syntax.grammar import grammar

# Each declared name, with the keyword that declares it.
Declared = Mapping[str, str]

WORD = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"""{WORD}|\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|"[^"]*"|'\w+'|\.\.+|:[:=]|\*\*|//|&&|\|\||\+[+=]"""
    r"|<->|->|#?(?:/\\|\\/|\\\+)|=[:\\]=|=!|#?[\\!~/<>]?=+[<>]?|<>|#[<>]|\S"
)
_OPENERS, _CLOSERS = frozenset("([{«"), frozenset(")]}»")

_RELATIONS = frozenset(
    {"=", "==", "!=", "<>", "<", "<=", "=<", ">", ">=", "≠", "≤", "≥", "in"}
    | {"#=", "#\\=", "#<", "#<=", "#=<", "#>", "#>="}
)
_CONNECTIVES = frozenset({"and", "or", "xor", "not", "->", "<->", "∧", "∨", "¬", "→", "↔"})
_CONDITIONS = _RELATIONS | _CONNECTIVES | {"all", "any", "alldifferent", "table", "true", "false"}
_CLAUSE_ENDS = frozenset({":", ";", "?", "|", "if", "then", "else", "for", "forall", "do"})
_EXPRESSION_ENDS = _CLAUSE_ENDS | {",", "where"}
_SUM_ENDS = _EXPRESSION_ENDS | _RELATIONS | _CONNECTIVES | {"..", "=>"}
_TERM_ENDS = _SUM_ENDS | {"+", "-"}


def tokens_of(text: str) -> list[str]:
    return _TOKEN.findall(text)


class _Stretch(NamedTuple):
    """Tokens in which brackets match, with none of `ends` outside them."""

    ends: frozenset[str] = frozenset()
    fits: Callable[[str, Declared], object] = lambda *_: True


def _like(shape: str) -> Callable[[str, Declared], object]:
    return lambda text, _: re.fullmatch(shape, text, re.IGNORECASE)


def _is_condition(text: str, _: Declared) -> bool:
    return not _CONDITIONS.isdisjoint(tokens_of(text.lower()))


def _is_constant(text: str, declared: Declared) -> bool:
    return all(declared.get(token) not in ("domain", "real") for token in tokens_of(text))


def _are_new(text: str, declared: Declared) -> bool:
    names = [each.strip(" \"'") for each in text.split(",")]
    return all(_is_name(name) and name not in declared for name in names)


def _is_name(text: str, _: object = None) -> bool:
    return bool(re.fullmatch(WORD, text)) and text.lower() not in grammar().terminals


_STRETCHES = {
    "ANY": _Stretch(),
    "BRANCHES": _Stretch(frozenset({"if", "endif"})),
    "ITEMS": _Stretch(_CLAUSE_ENDS),
    "LOOPS": _Stretch(_CLAUSE_ENDS, _like(rf"{WORD}( ?, ?{WORD})* ?(\bin\b|∈).*")),
    "EXPR": _Stretch(_EXPRESSION_ENDS),
    "CONSTANT": _Stretch(_EXPRESSION_ENDS, _is_constant),
    "VARYING": _Stretch(_EXPRESSION_ENDS, lambda *given: not _is_constant(*given)),
    "CONDITION": _Stretch(_EXPRESSION_ENDS, _is_condition),
    "SET": _Stretch(_SUM_ENDS - {".."}, _like(r".*\.\..*|\{.*\}")),
    "SUM": _Stretch(_SUM_ENDS),
    "TERM": _Stretch(_TERM_ENDS),
    "FACTOR": _Stretch(_TERM_ENDS | {"*", "/", "div", "mod"}),
    "NUMBER": _Stretch(_SUM_ENDS, _like(r"-?\d+(\.\d+)?")),
    "NAME": _Stretch(_SUM_ENDS, _is_name),
    "NAMES": _Stretch(_SUM_ENDS - {","}, _like(rf"{WORD}( ?, ?{WORD})*")),
    "WORDS": _Stretch(frozenset(":"), _like(rf"{WORD}([ .-]\w+)+")),
    "KNOWN": _Stretch(_SUM_ENDS, lambda text, declared: text in declared),
    "NEW": _Stretch(_SUM_ENDS, _are_new),
    "NEWS": _Stretch(_SUM_ENDS - {","}, _are_new),
}

# Each is asked about the token before, the token after, and the number of open brackets.
_PLACES: dict[str, Callable[[str, str, int], bool]] = {
    "FIRST": lambda before, _, __: not before,
    "LAST": lambda _, after, __: not after,
    "CONSTRAINT": lambda before, _, depth: before in ("", ":") and not depth,
    "START": lambda before, _, __: before in {"", ",", ":", "then", "else", *_OPENERS},
    "END": lambda _, after, __: after in {"", ",", "for", *_CLOSERS},
    "BEFORE_SUM": lambda before, _, __: before in {"", *_SUM_ENDS, *_OPENERS},
    "AFTER_SUM": lambda _, after, __: after in {"", *_SUM_ENDS, *_CLOSERS},
    "AFTER_TERM": lambda _, after, __: after in {"", *_TERM_ENDS, *_CLOSERS},
}


@cache
def _choices(piece: str) -> tuple[frozenset[str], bool]:
    """The tokens that a piece such as `for|forall?` allows, and whether it may be left out."""
    is_optional = piece != "?" and piece.endswith("?")
    choices = piece.removesuffix("?") if is_optional else piece
    return frozenset(choices.split("|") if choices.strip("|") else [choices]), is_optional


class Match(NamedTuple):
    """`parts` has the text of each stretch by its name, and of each piece by its number."""

    start: int
    end: int
    parts: dict[str, str]


class Subject:
    """A statement on one line, ready to be matched."""

    def __init__(self, text: str, declared: Declared) -> None:
        self._text = text
        self._declared = declared
        self._found = list(_TOKEN.finditer(text))
        self._tokens = [each[0].lower() for each in self._found]
        steps = [(token in _OPENERS) - (token in _CLOSERS) for token in self._tokens]
        self._depths = list(accumulate(steps, initial=0))

    def matches(self, pattern: str) -> Iterator[Match]:
        """From left to right, with each stretch as short as it can be."""
        pieces = pattern.split()
        needed = [_choices(piece) for piece in pieces if not piece.isupper()]
        if any(not optional and choices.isdisjoint(self._tokens) for choices, optional in needed):
            return
        for first, token in enumerate(self._found):
            if (ends := self._ends(pieces, first)) is not None:
                texts = map(self._between, [first, *ends], ends)
                parts = {}
                for number, (piece, text) in enumerate(zip(pieces, texts, strict=True)):
                    parts[piece] = parts[f"_{number}"] = text
                yield Match(token.start(), self._found[ends[-1] - 1].end(), parts)

    def _ends(self, pieces: list[str], at: int) -> list[int] | None:
        if not pieces:
            return []
        for end in self._piece_ends(pieces[0], at):
            if (later := self._ends(pieces[1:], end)) is not None:
                return [end, *later]
        return None

    def _piece_ends(self, piece: str, at: int) -> Iterator[int]:
        if place := _PLACES.get(piece):
            if place(self._token(at - 1), self._token(at), self._depths[at]):
                yield at
        elif stretch := _STRETCHES.get(piece.rstrip("23")):
            yield from self._stretch_ends(stretch, at)
        else:
            choices, is_optional = _choices(piece)
            if self._token(at) in choices:
                word = self._found[at][0]
                # A word that the model declares is not the other language's.
                if word not in self._declared or not _is_name(word):
                    yield at + 1
            if is_optional:
                yield at

    def _stretch_ends(self, stretch: _Stretch, first: int) -> Iterator[int]:
        depths = self._depths
        for at in range(first, len(self._tokens)):
            is_outside = depths[at] == depths[first]
            if depths[at + 1] < depths[first] or (is_outside and self._tokens[at] in stretch.ends):
                return
            is_whole = depths[at + 1] == depths[first]
            if is_whole and stretch.fits(self._between(first, at + 1), self._declared):
                yield at + 1

    def _token(self, at: int) -> str:
        return self._tokens[at] if 0 <= at < len(self._tokens) else ""

    def _between(self, first: int, end: int) -> str:
        found = self._found
        return self._text[found[first].start() : found[end - 1].end()] if first < end else ""
