"""Puts a token that the parser refused into the user's words. Imported only on an error."""

import re
import unicodedata
from collections.abc import Collection

from csp_cli.base.encodings import LEGACY_ENCODING
from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import guessed_kind, wrong_file
from csp_cli.base.source import Source
from csp_cli.frontends.csp.hints.excerpts import declared_in, excerpt
from csp_cli.frontends.csp.hints.rewriting import advice_at, rewritten
from csp_cli.frontends.csp.hints.term_notations import SIGNS
from csp_cli.frontends.csp.suggestions import BROKEN_LINE, VERY_CLOSE, closest
from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.scanner import CLOSERS, INFIX_WORDS, OPERAND_ENDS, Scanner
from csp_cli.frontends.csp.syntax.tree import Token

_CLOSER_OF = {"(": ")", "[": "]", "{": "}"}
_BRACKET_OR_COMMENT = re.compile(r'[][(){}]|#(?![=\\<>/]).*|^[^\S\n]*+%.*|"[^"\n]*+"', re.MULTILINE)

_EXAMPLES = {
    "DOMAIN": "domain x, q[1..8] in 1..8",
    "REAL": "real u in 0..2.5",
    "ENUM": "enum colour = {red, green}",
    "LET": "let n = 8",
    "FORALL": "forall i in 1..n, j in 1..n where i < j: q[i] != q[j]",
    "MINIMIZE": "minimize x + y",
    "MAXIMIZE": "maximize x + y",
    "SHOW": "show x, q",
}
_UNRESERVED_EXAMPLES = {
    "BOOL": "bool a, on[1..3]",
    "DATA": 'data staff = "plan.xlsx" sheet "Staff" key name',
}
_RESERVED = {*_EXAMPLES, "NOT", "IF", "TRUE", "FALSE"}

# Signs from other languages.
_FOREIGN_SIGNS = {
    **{
        sign: f"write '{ours}'"
        for ours, theirs in SIGNS.items()
        for sign in theirs
        if len(sign) > 1 and not sign.isalpha()
    },
    "=>": "write '>=' for a comparison, or '->' for an implication",
    ":=": "a constant is written like 'let n = 8'",
    "::": f"variables are declared like '{_EXAMPLES['DOMAIN']}'",
    "||": "write 'or'",
    "//": "write 'div' to divide, or '#' to start a comment",
    "/*": "a comment starts with '#'",
    "...": "a range has two dots, as in 1..9",
}
_CHARACTER_HINTS = {
    "%": "write 'mod' for a remainder, or '#' to start a comment",
    "#": "to start a comment here, put a space after '#'",
    "&": "write 'and'",
    "|": "write 'or', or abs(x) for an absolute value",
    "!": "write 'not', or '!=' for 'differs from'",
    "~": "write 'not'",
    ".": "a decimal needs digits on both sides, as in 0.5, and a statement needs no full stop",
    "÷": "write '/' or 'div'",
    "²": "write '^2'",
    "³": "write '^3'",
    "\\": "a statement goes on by itself after a comma or an operator, and inside brackets",
    "'": "a label or a name goes in double quotes",
    '"': "a label or a name needs a closing quote on the same line",
    "“": "a label or a name needs a closing quote on the same line",
}
_EXPECTATIONS = {
    "THEN": "'then'",
    "ELSE": "'else'",
    "IN": "'in'",
    "EQ": "'='",
    "LBRACE": "'{'",
    "COLON": "':'",
    "COMMA": "','",
    "RPAREN": "')'",
    "RBRACKET": "']'",
    "RBRACE": "'}'",
    "NAME": "a name",
    "STRING": "a quoted text",
    "END": "the end of the statement",
}


def syntax_error(scanner: Scanner, token: Token, expected: Collection[str]) -> ModelError:
    if token.type == "$END":
        return token.error("a value is missing")
    if error := _other_language(token) or _unclosed_bracket(scanner, token):
        return error
    error = (
        _broken_line(scanner.statement, token)
        or _foreign_sign(token)
        or _unknown_character(token)
        or _misplaced_keyword(scanner.statement, token, expected)
        or _unexpected(scanner, token, expected)
    )
    return ModelError(error.message, error.location, _other_notation(scanner, token) or error.hint)


def _other_notation(scanner: Scanner, token: Token) -> str | None:
    statement = excerpt(token.text, (scanner.statement or [token])[0].start, token.start)
    if statement is None:
        return None
    declared = declared_in(token.text)
    ours = rewritten(statement.text, declared)
    # With no change but to its lines, it is of use only if it had several.
    if ours and (ours.advice or ours.text not in token.text.characters):
        return ours.hint
    return advice_at(statement, declared)


def _other_language(token: Token) -> ModelError | None:
    text = token.text
    if "domain" in declared_in(text).values():
        return None  # A line of MiniZinc in a model of ours gets a hint of its own.
    kind = guessed_kind(Source(text.name, text.characters))
    if kind == "flatzinc" and "output_" not in text.characters:
        kind = "minizinc"  # A small model can be both, and MiniZinc takes either.
    # Lines of `name = value` are this language too, and their mistakes have better messages.
    is_listing = kind == "solution" and "=" not in text.characters
    if kind and (is_listing or kind in ("flatzinc", "minizinc", "data")):
        error = wrong_file(text.name, kind)
        return token.error(error.message, error.hint)
    return None


def _unclosed_bracket(scanner: Scanner, token: Token) -> ModelError | None:
    """The innermost open bracket that the rest of the file does not close."""
    waiting = list(scanner.open_brackets)
    opened_later = 0
    for match in _BRACKET_OR_COMMENT.finditer(token.text.characters, token.start):
        if not waiting:
            break
        if match[0] in _CLOSER_OF:
            opened_later += 1
        elif match[0] in _CLOSER_OF.values():
            if opened_later:
                opened_later -= 1
            elif match[0] == _CLOSER_OF[waiting[-1].written]:
                waiting.pop()
            else:
                break
    if not waiting:
        return None
    opener: Token = waiting[-1]
    return opener.error(f"this '{opener}' is never closed", f"add '{_CLOSER_OF[opener.written]}'")


def _broken_line(before: list[Token], token: Token) -> ModelError | None:
    first = before[0] if before else token
    terminal = grammar().terminals.get(first.written.lower())
    if before:
        is_infix = terminal in INFIX_WORDS and len(before) == 1 and token.type != "END"
    else:
        is_infix = terminal not in {None, "END", *CLOSERS} and not _foreign_sign(token)
    return (
        first.error(f"a statement cannot start with '{first}'", BROKEN_LINE) if is_infix else None
    )


def _foreign_sign(token: Token) -> ModelError | None:
    characters = token.text.characters
    for sign in sorted(_FOREIGN_SIGNS, key=len, reverse=True):
        for start in range(max(0, token.start - len(sign) + 1), token.start + 1):
            if characters.startswith(sign, start):
                return token.text.error(
                    start, f"'{sign}' is not an operator here", _FOREIGN_SIGNS[sign]
                )
    return None


def _unknown_character(token: Token) -> ModelError | None:
    if token.type != "UNKNOWN":
        return None
    character = token.written
    if character == "%":
        message = "'%' starts a comment only as the first thing on a line"
    elif character == "#":
        sign = token.text.characters[token.start : token.start + 2]
        message = f"'{sign}' begins a CHIP operator, but not a known one"
    elif character.isascii() and character.isprintable():
        message = f"unexpected character '{character}'"
    else:
        code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
        shown = f"'{character}' " if character.isprintable() else ""
        message = f"unexpected character {shown}({code})"
    hint = _CHARACTER_HINTS.get(character)
    if token.text.encoding == LEGACY_ENCODING and not character.isascii():
        hint = hint or f"the file is not valid UTF-8, so it was read as {LEGACY_ENCODING}"
    return token.error(message, hint)


def _misplaced_keyword(
    before: list[Token], token: Token, expected: Collection[str]
) -> ModelError | None:
    wants_value = "NUMBER" in expected
    if token.type == "IF" and wants_value:
        return token.error("an 'if' here needs brackets", "write (if ... then ... else ...)")
    if token.type == "FORALL" and wants_value:
        hint = "inside a condition, write all(... for i in ...)"
        return token.error(f"'{token}' can only open a constraint", hint)
    if token.type in _EXAMPLES and before and before[-1].location.line < token.location.line:
        return before[-1].error(f"the statement is unfinished after '{before[-1]}'")
    if token.type in _EXAMPLES and before and before[-1].type == "COLON":
        return token.error(f"'{token}' cannot follow ':'", "only a constraint can")
    if token.type in _RESERVED and "NAME" in expected and "PLUS" not in expected:
        return _reserved(token)
    if token.type in _EXAMPLES and wants_value and before[-1].type not in OPERAND_ENDS:
        return _reserved(token)
    if len(before) == 1 and before[0].type in _RESERVED and token.type in ("COLON", "EQ"):
        return _reserved(before[0])
    return None


def _reserved(token: Token) -> ModelError:
    return token.error(f"'{token}' is a reserved word", "it cannot be a name or a label")


def _unexpected(scanner: Scanner, token: Token, expected: Collection[str]) -> ModelError:
    before = scanner.statement
    if token.type in CLOSERS and not scanner.open_brackets:
        return token.error(f"this '{token}' closes nothing")
    if not before:
        return token.error(f"unexpected '{token}'")
    is_over = token.type == "END" and not scanner.open_brackets
    found = "the end of the statement" if is_over else f"'{token}'"
    hint = _hint(scanner, token, expected)
    # After an operand nearly anything may follow, and listing it would not help.
    if before[-1].type in OPERAND_ENDS and (len(expected) > 4 or (hint and "OR" in expected)):
        if is_over:
            return token.error(f"the statement is unfinished after '{before[-1]}'", hint)
        return token.error(f"unexpected {found} after '{before[-1]}'", hint)
    # The parser's table also lists the closers that could follow in some other statement.
    closer = _CLOSER_OF[scanner.open_brackets[-1].written] if scanner.open_brackets else None
    names = [
        words
        for terminal, words in _EXPECTATIONS.items()
        if terminal in expected and (terminal not in CLOSERS or words == f"'{closer}'")
    ]
    wanted = "a value" if "NUMBER" in expected else " or ".join(names)
    return token.error(f"expected {wanted} after '{before[-1]}', but found {found}", hint)


def _hint(scanner: Scanner, token: Token, expected: Collection[str]) -> str | None:
    before = scanner.statement
    terminals = [each.type for each in before]
    if len(before) == 1 and terminals == ["NAME"]:
        keywords = [word.lower() for word in _EXAMPLES]
        if keyword := closest(before[0].written, keywords, VERY_CLOSE):
            return f"did you mean '{keyword}'?"
    if terminals.count("IF") > terminals.count("ELSE") and token.type in {"END", *CLOSERS}:
        return "write 'if ... then ... else ...', in brackets if it takes several lines"
    if token.type == "FOR" or ("FOR" in terminals and terminals[-1] == "NAME" != token.type):
        return "a generator stands alone in its brackets: sum(x[i, j] for i in 1..n, j in 1..n)"
    if token.type == "COLON" and "COLON" in terminals:
        return "a statement has one label, at its very start"
    if terminals[0] in _UNRESERVED_EXAMPLES:
        return f"it is written like '{_UNRESERVED_EXAMPLES[terminals[0]]}'"
    if terminals[-2:] == ["DOT", "NAME"] and token.type == "NAME":
        return f"in a header, '_' stands for a space: {before[-1]}_{token}"
    if terminals == ["STRING"]:
        return 'a label ends with a colon, as in "any text": x < y'
    if "OR" in expected and token.type in ("NAME", "NUMBER", "LPAREN"):
        separator = "','" if scanner.open_brackets or terminals[0] in _EXAMPLES else "';'"
        return f"is an operator such as '*', or a {separator}, missing?"
    keyword = "FORALL" if "FORALL" in terminals else terminals[0]
    return f"it is written like '{_EXAMPLES[keyword]}'" if keyword in _EXAMPLES else None
