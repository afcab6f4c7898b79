"""Cuts text into the grammar's terminals, and settles what depends on context."""

import unicodedata
from collections import deque
from collections.abc import Iterable
from itertools import islice
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Token

from csp_cli.base.budget import Budget
from csp_cli.base.limits import MAX_TOKENS
from csp_cli.base.text import Text
from csp_cli.frontends.csp.syntax.grammar import grammar

OPENERS = frozenset({"LPAREN", "LBRACKET", "LBRACE"})
CLOSERS = frozenset({"RPAREN", "RBRACKET", "RBRACE"})
OPERAND_ENDS = CLOSERS | {"NAME", "NUMBER", "INTEGER_LIST", "STRING", "TRUE", "FALSE"}
# A model may have these as names, and then they are nowhere keywords.
YIELDING_WORDS = frozenset({"XOR", "UNION", "INTERSECT"})
INFIX_WORDS = YIELDING_WORDS | {"IN", "AND", "OR", "DIV", "MOD", "THEN", "ELSE", "FOR", "WHERE"}
_DECLARING_WORDS = frozenset({"BOOL", "DATA", "SHEET", "KEY"})

# A statement goes on over a line end that follows one of these.
_CONTINUING = (
    INFIX_WORDS
    | {"COMMA", "COLON", "IFF", "IMPLIES", "NOT_IN", "DOTS"}
    | {"EQ", "NE", "LT", "LE", "GT", "GE", "PLUS", "MINUS", "TIMES", "SLASH", "POWER"}
)
# What a stretch of text is matched as.
WORD = cython.declare(cython.int, 1)
DIGITS = cython.declare(cython.int, 2)
SIGN = cython.declare(cython.int, 3)
# What a terminal does to the context.
OPENS = cython.declare(cython.int, 1)
CLOSES = cython.declare(cython.int, 2)
ENDS_OPERAND = cython.declare(cython.int, 4)
ENDS_STATEMENT = cython.declare(cython.int, 8)
NEGATES = cython.declare(cython.int, 16)
_ROLES = cython.declare(dict, {"END": ENDS_STATEMENT, "NOT": NEGATES})
_ROLES |= dict.fromkeys(OPENERS, OPENS) | dict.fromkeys(OPERAND_ENDS, ENDS_OPERAND)
_ROLES |= dict.fromkeys(CLOSERS, CLOSES | ENDS_OPERAND)
_CHIP_OPERATORS = ("#=", "#\\", "#<", "#>", "#/")
_JOINERS = "\u200c\u200d"
SCANS_BETWEEN_CHECKS = cython.declare(cython.int, 256)
_COUNTS_BETWEEN_CHECKS = 100_000


@cython.final
@cython.cclass
class Scanner:
    """The tokens of one text. A character that fits no terminal is an UNKNOWN token.

    While the parser looks at a token, `statement` holds the earlier tokens of its statement and
    `open_brackets` those not yet closed, which is what a syntax error is explained from.
    """

    statement = cython.declare(list, visibility="readonly")
    open_brackets = cython.declare(list, visibility="readonly")
    source: Text
    characters: str
    terminals: dict[str, str]
    names: set[str]  # the words so far that are no keyword
    grammar: Any
    budget: Any
    position: cython.Py_ssize_t
    scans: cython.Py_ssize_t
    current: Token | None  # the one that the parser is looking at
    previous: str
    after_operand: cython.bint

    def __init__(self, text: Text, budget: Budget, names: Iterable[str] = ()) -> None:
        self.source, self.characters, self.budget = text, text.characters, budget
        self.statement, self.open_brackets, self.names = [], [], set(names)
        self.grammar = grammar()
        self.terminals = self.grammar.terminals
        self.previous = "END"

    @property
    def text(self) -> Text:
        return self.source

    def __iter__(self) -> "Scanner":
        self._check_length()
        return self

    def __next__(self) -> Token:
        if self.current is not None:
            if self.current.start == self.current.end:
                raise StopIteration
            self._remember(self.current)
        self.current = None
        while self.current is None and self.position < len(self.characters):
            self.scans += 1
            if not self.scans % SCANS_BETWEEN_CHECKS:
                self.budget.check()
            self.current = self._scan()
        if self.current is None:
            if not self.statement:
                raise StopIteration
            self.current = Token("END", self.text, self.statement[-1].end, self.statement[-1].end)
        return self.current

    def _check_length(self) -> None:
        """Count before parsing, which takes ten times as long."""
        if len(self.text.characters) <= MAX_TOKENS:
            return
        found = self.grammar.rough_token.finditer(self.text.characters)
        for counted in range(0, MAX_TOKENS, _COUNTS_BETWEEN_CHECKS):
            self.budget.check()
            deque(islice(found, min(_COUNTS_BETWEEN_CHECKS, MAX_TOKENS - counted)), 0)
        if (extra := next(found, None)) and extra["token"]:
            message = f"the file passes the limit of {MAX_TOKENS:,} tokens"
            raise self.text.error(extra.start("token"), message, "write repetition with 'forall'")

    @cython.cfunc
    def _remember(self, token: Token) -> Any:
        self.previous = token.type
        role: cython.int = _ROLES.get(token.type, 0)
        if role & ENDS_STATEMENT:
            self.statement.clear()
        else:
            self.statement.append(token)
        if role & OPENS:
            self.open_brackets.append(token)
        elif role & CLOSES:
            self.open_brackets.pop()
        if not role & NEGATES:  # The `in` of `x not in` still follows an operand.
            self.after_operand = role & ENDS_OPERAND != 0

    @cython.cfunc
    def _scan(self) -> Token | None:
        """Read on by one token, or by one stretch that means nothing."""
        start = self.position + (self.characters[self.position] == " ")
        group = self._plain_match(start)
        if not group:
            match = self.grammar.next_token.match(self.characters, self.position)
            group = WORD if match["NAME"] else DIGITS if match["NUMBER"] else SIGN
            start, self.position = match.span(match.lastgroup)
        if group == WORD:
            return self._word(self.characters[start : self.position], start)
        terminal = (
            "NUMBER"
            if group == DIGITS
            else self._sign(self.characters[start : self.position], start)
        )
        return None if terminal is None else _token(terminal, self.source, start, self.position)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _plain_match(self, start: cython.Py_ssize_t) -> cython.int:
        """Pass what the grammar's pattern would match here, if that is plain. 0 if it is not."""
        characters, end = self.characters, start + 1
        if end >= len(characters):
            return 0
        first: cython.Py_UCS4 = characters[start]
        following: cython.Py_UCS4 = characters[end]
        if _is_digit(first) or _is_letter(first):
            while _is_digit(following) or (_is_letter(following) and _is_letter(first)):
                end += 1
                following = characters[end] if end < len(characters) else "\n"
            if following > "~" or (_is_digit(first) and following in ".eE"):
                return 0
            self.position = end
            return DIGITS if _is_digit(first) else WORD
        if following in "=>" and end + 1 < len(characters):
            end += 1
            following = characters[end]
        # No sign has a letter, a digit, a blank or a bracket as a later character.
        has_ended = _is_letter(following) or _is_digit(following) or following in " \n()[]"
        if not (has_ended and characters[start:end] in self.terminals):
            return 0
        self.position = end
        return SIGN

    @cython.cfunc
    def _word(self, word: str, start: cython.Py_ssize_t) -> Token:
        if word in self.names:
            return _token("NAME", self.source, start, self.position)
        if not word.isascii():
            for offset, character in enumerate(word, start):
                if not _belongs_in_name(character):
                    return Token("UNKNOWN", self.text, offset, offset + 1)
        terminal = self.terminals.get(word.lower())
        if terminal is None:
            self.names.add(word)
        if terminal is None or not self._is_keyword(terminal):
            return _token("NAME", self.source, start, self.position)
        if self.previous == "NUMBER" and self.statement[-1].end == start:
            number = self.statement[-1]
            if terminal in INFIX_WORDS or terminal == "NOT":
                raise number.error(
                    f"'{number}{word}' can be read in two ways",
                    f"write '{number} {word}' for the keyword, or '{number}*{word}' for a product",
                )
        return _token(terminal, self.source, start, self.position)

    def _is_keyword(self, terminal: str) -> bool:
        if self.previous in ("DOT", "KEY"):
            return False
        if terminal in ("SHEET", "KEY"):
            return self.previous == "STRING" and self.statement[0].type == "DATA"
        if terminal in _DECLARING_WORDS:
            # Only a declaration starts with two names.
            following = self.grammar.next_token.match(self.characters, self.position)["NAME"]
            kind = self.terminals.get((following or "not").lower())
            is_operator = (kind == "NOT" or kind in INFIX_WORDS) and following not in self.names
            return not self.statement and not is_operator
        return self.after_operand or terminal not in INFIX_WORDS

    @cython.cfunc
    def _sign(self, sign: str, start: cython.Py_ssize_t) -> str | None:
        characters = self.characters
        if not sign:
            return None
        if sign[0] in "#%" and self._opens_comment(start):
            line_end = characters.find("\n", start)
            self.position = len(characters) if line_end < 0 else line_end
            return None
        terminal: str | None = self.terminals.get(sign)
        if terminal is not None and sign[0] not in "\n;[+.":
            return terminal
        if terminal == "DOT":
            following = characters[self.position : self.position + 1]
            has_header = following.isalpha() or following in ("_", '"', "“", "„")
            is_joined = self.after_operand and self.statement[-1].end == start
            return terminal if has_header and is_joined and self.previous != "NUMBER" else "UNKNOWN"
        if terminal == "END":
            goes_on = sign == "\n" and (len(self.open_brackets) > 0 or self.previous in _CONTINUING)
            return None if goes_on or not self.statement else terminal
        if terminal == "LBRACKET" and not self.after_operand:
            if match := self.grammar.integer_list.match(characters, start):
                self.position = match.end()
                return "INTEGER_LIST"
        elif terminal is None and (match := self.grammar.string.match(characters, start)):
            self.position = match.end()
            return "STRING"
        elif not self.statement and terminal == "PLUS":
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


@cython.cfunc
def _token(terminal: str, text: Any, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> Token:
    token: Token = Token.__new__(Token)
    token.type, token.text, token.start, token.end = terminal, text, start, end
    return token


@cython.cfunc
@cython.exceptval(check=False)
def _is_digit(character: cython.Py_UCS4) -> cython.bint:
    return "0" <= character <= "9"


@cython.cfunc
@cython.exceptval(check=False)
def _is_letter(character: cython.Py_UCS4) -> cython.bint:
    return "a" <= character <= "z" or "A" <= character <= "Z" or character == "_"
