"""Cuts text into the grammar's terminals, and settles what depends on context."""

import unicodedata
from collections import deque
from collections.abc import Iterator
from itertools import islice

from csp_cli.base.budget import Budget
from csp_cli.base.limits import MAX_TOKENS
from csp_cli.base.text import Text
from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.tree import Token

OPENERS = frozenset({"LPAREN", "LBRACKET", "LBRACE"})
CLOSERS = frozenset({"RPAREN", "RBRACKET", "RBRACE"})
OPERAND_ENDS = CLOSERS | {"NAME", "NUMBER", "INTEGER_LIST", "TRUE", "FALSE"}
INFIX_WORDS = frozenset({"IN", "AND", "OR", "DIV", "MOD", "THEN", "ELSE", "FOR", "WHERE"})

# A statement goes on over a line end that follows one of these.
_CONTINUING = (
    INFIX_WORDS
    | {"COMMA", "COLON", "IFF", "IMPLIES", "NOT_IN", "DOTS"}
    | {"EQ", "NE", "LT", "LE", "GT", "GE", "PLUS", "MINUS", "TIMES", "SLASH", "POWER"}
)
_CHIP_OPERATORS = ("#=", "#\\", "#<", "#>", "#/")
_JOINERS = "\u200c\u200d"
_SCANS_BETWEEN_CHECKS = 256
_COUNTS_BETWEEN_CHECKS = 100_000


class Scanner:
    """The tokens of one text. A character that fits no terminal is an UNKNOWN token.

    While the parser looks at a token, `statement` holds the earlier tokens of its statement and
    `open_brackets` those not yet closed, which is what a syntax error is explained from.
    """

    def __init__(self, text: Text, budget: Budget) -> None:
        self.text = text
        self.statement: list[Token] = []
        self.open_brackets: list[Token] = []
        self._budget = budget
        self._grammar = grammar()
        self._position = 0
        self._previous = "END"
        self._after_operand = False

    def __iter__(self) -> Iterator[Token]:
        self._check_length()
        scans = 0
        while self._position < len(self.text.characters):
            scans += 1
            if not scans % _SCANS_BETWEEN_CHECKS:
                self._budget.check()
            if token := self._scan():
                yield token
                self._remember(token)
        if self.statement:
            end = self.statement[-1].end
            yield Token("END", self.text, end, end)

    def _check_length(self) -> None:
        """Count before parsing, which takes fifty times as long."""
        if len(self.text.characters) <= MAX_TOKENS:
            return
        found = self._grammar.rough_token.finditer(self.text.characters)
        for counted in range(0, MAX_TOKENS, _COUNTS_BETWEEN_CHECKS):
            self._budget.check()
            deque(islice(found, min(_COUNTS_BETWEEN_CHECKS, MAX_TOKENS - counted)), 0)
        if (extra := next(found, None)) and extra["token"]:
            message = f"the file passes the limit of {MAX_TOKENS:,} tokens"
            raise self.text.error(extra.start("token"), message, "write repetition with 'forall'")

    def _remember(self, token: Token) -> None:
        self._previous = terminal = token.type
        if terminal == "END":
            self.statement.clear()
        else:
            self.statement.append(token)
            if terminal in OPENERS:
                self.open_brackets.append(token)
            elif terminal in CLOSERS:
                self.open_brackets.pop()
        if terminal != "NOT":  # The `in` of `x not in` still follows an operand.
            self._after_operand = terminal in OPERAND_ENDS

    def _scan(self) -> Token | None:
        """Read on by one token, or by one stretch that means nothing."""
        match = self._grammar.next_token.match(self.text.characters, self._position)
        assert match is not None
        group = match.lastgroup or ""
        start, self._position = match.span(group)
        if group == "NAME":
            return self._word(match[group], start)
        terminal = "NUMBER" if group == "NUMBER" else self._sign(match[group], start)
        return Token(terminal, self.text, start, self._position) if terminal else None

    def _word(self, word: str, start: int) -> Token:
        if not word.isascii():
            for offset, character in enumerate(word, start):
                if not _belongs_in_name(character):
                    return Token("UNKNOWN", self.text, offset, offset + 1)
        terminal = self._grammar.terminals.get(word.lower(), "NAME")
        if terminal in INFIX_WORDS and not self._after_operand:
            terminal = "NAME"
        if terminal != "NAME" and self._previous == "NUMBER" and self.statement[-1].end == start:
            number = self.statement[-1]
            if terminal in INFIX_WORDS or terminal == "NOT":
                raise number.error(
                    f"'{number}{word}' can be read in two ways",
                    f"write '{number} {word}' for the keyword, or '{number}*{word}' for a product",
                )
        return Token(terminal, self.text, start, self._position)

    def _sign(self, sign: str, start: int) -> str | None:
        characters = self.text.characters
        if not sign:
            return None
        if sign[0] in "#%" and self._opens_comment(start):
            line_end = characters.find("\n", start)
            self._position = len(characters) if line_end < 0 else line_end
            return None
        terminal = self._grammar.terminals.get(sign)
        if terminal == "END":
            goes_on = sign == "\n" and (self.open_brackets or self._previous in _CONTINUING)
            return None if goes_on or not self.statement else terminal
        if terminal == "LBRACKET" and not self._after_operand:
            if match := self._grammar.integer_list.match(characters, start):
                self._position = match.end()
                return "INTEGER_LIST"
        elif terminal is None and (match := self._grammar.string.match(characters, start)):
            self._position = match.end()
            return "STRING"
        elif terminal == "PLUS" and not self.statement:
            return "UNKNOWN"  # No statement starts so: this is the rest of a broken line.
        return terminal or "UNKNOWN"

    def _opens_comment(self, start: int) -> bool:
        characters = self.text.characters
        if characters[start] == "#":
            return not (self.statement and characters.startswith(_CHIP_OPERATORS, start))
        return not characters[characters.rfind("\n", 0, start) + 1 : start].strip()


def _belongs_in_name(character: str) -> bool:
    category = unicodedata.category(character)
    return category[0] in "LM" or category in ("Nd", "Nl") or character in "_" + _JOINERS
