"""Errors about names that mean nothing. Imported only on an error."""

import re
from collections.abc import Collection, Iterable

from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import CHECK_SOLUTION, guessed_kind
from csp_cli.base.source import Source
from csp_cli.frontends.csp.expansion.terms.functions import FUNCTIONS
from csp_cli.frontends.csp.hints.excerpts import Excerpt, declared_in, excerpt, statements_up_to
from csp_cli.frontends.csp.hints.keywords import FOREIGN_KEYWORDS
from csp_cli.frontends.csp.hints.patterns import Declared, tokens_of
from csp_cli.frontends.csp.hints.rewriting import advice_at, rewritten
from csp_cli.frontends.csp.hints.statement_notations import UNDECLARED
from csp_cli.frontends.csp.suggestions import BROKEN_LINE, VERY_CLOSE, did_you_mean
from csp_cli.frontends.csp.syntax.grammar import grammar
from csp_cli.frontends.csp.syntax.scanner import INFIX_WORDS
from csp_cli.frontends.csp.syntax.tree import Node, Token, shortened
from csp_cli.globals import global_definitions


def unknown_name(node: Node, known: Iterable[str], quoted: Collection[str]) -> ModelError:
    """`quoted` are the names from data, and the members of enums."""
    if node.word in quoted:
        return node.error(f"unknown name '{node}'", f'a name from data goes in quotes: "{node}"')
    names = dict.fromkeys(known, "domain")
    declared = {**names, **declared_in(node.text)}
    statements = statements_up_to(node.text, node.start)
    statement = excerpt(node.text, statements[-1][0].start, node.start)
    hint = (
        _outside_its_loop(node, statements, declared)
        or _other_notation(node.word, statement, declared)
        or _broken_line(node)
        or _not_a_name(node.word)
        or _run_together(node.word, names)
        or did_you_mean(node.word, _likely_meant(node.word, names))
        or _undeclared(node, statement, declared)
    )
    return node.error(f"unknown name '{shortened(node.word)}'", hint)


def unknown_function(node: Node, is_declared: bool, own: Collection[str]) -> ModelError:
    """`own` are the model's functions."""
    name = shortened(node.word)
    if name.lower() in ("has", "distinct") and not is_declared and not call_in_other_notation(node):
        return node.error(f"'{name}' is for the cells of a table, and the model has no 'data'")
    if is_declared:
        hint = f"write {name}[...] to index it, or {name} * (...) to multiply"
        return node.error(f"'{name}' is not a function", hint)
    globals_ = global_definitions()
    hint = (
        call_in_other_notation(node)
        or _broken_line(node)
        or did_you_mean(node.word, own)
        or did_you_mean(node.word, ["prefer", "penalty", *FUNCTIONS, *globals_], VERY_CLOSE)
        or f"the functions are {', '.join(FUNCTIONS)}; the globals are {', '.join(globals_)}"
    )
    return node.error(f"unknown function '{name}'", hint)


def call_in_other_notation(call: Node) -> str | None:
    """A hint, if it is written as in another language."""
    start = statements_up_to(call.text, call.start)[-1][0].start
    return _other_notation(call.word, excerpt(call.text, start, call.start), declared_in(call.text))


def _other_notation(word: str, statement: Excerpt | None, declared: Declared) -> str | None:
    """Only one that does away with the unknown word, or gives it a meaning."""
    if not statement or not (advice := advice_at(statement, declared)):
        return None
    if not (ours := rewritten(statement.text, declared)) or not ours.advice:
        return advice
    gives_meaning = re.match(r"enum |let |domain ", ours.text) or f"for {word} in" in ours.text
    is_mended = gives_meaning or tokens_of(ours.text).count(word) < tokens_of(statement.text).count(
        word
    )
    return ours.hint if is_mended else None


def _outside_its_loop(node: Node, statements: list[list[Token]], declared: Declared) -> str | None:
    """`i` on a second line under `forall i in ...:`, or after the brackets of its generator."""
    for tokens in reversed(statements):
        if not _binds(tokens, node.word):
            continue
        if tokens is statements[-1] or not any(each.type == "FORALL" for each in tokens):
            return f"'{node.word}' has a value only inside the loop that binds it"
        advice = "a 'forall' covers one constraint, so join the lines under it with 'and'"
        block = excerpt(node.text, tokens[0].start, node.start)
        if block and block.mistake < len(block.text):
            joined = rewritten(block.text, declared)
            return joined._replace(advice=[advice]).hint if joined else advice
        return f"{advice}, or give this one a 'forall' of its own"
    return None


def _binds(tokens: list[Token], name: str) -> bool:
    first = next((at for at, each in enumerate(tokens) if each.type in ("FORALL", "FOR")), None)
    return first is not None and any(
        before.type in ("FORALL", "FOR", "COMMA") and token.written == name and after.type == "IN"
        for before, token, after in zip(*[tokens[first + at :] for at in range(3)], strict=False)
    )


def _broken_line(node: Node) -> str | None:
    """A line that starts `and (...)` reads as a call."""
    is_infix = grammar().terminals.get(node.word.lower()) in INFIX_WORDS
    return BROKEN_LINE if is_infix and node.starts_line else None


def _not_a_name(word: str) -> str | None:
    if word.lower() in FUNCTIONS:
        return f"the function is written {word}(...)"
    if word.lower() in ("inf", "infinity"):
        return "every variable needs finite bounds: write a large number, such as 10^9"
    if word.replace("_", "").isdigit():
        return "a number is written without '_'"
    return None


def _run_together(word: str, known: Collection[str]) -> str | None:
    """`q1` or `q_i` for an item, and `xy` for a product."""
    item = re.fullmatch(r"(.+?)(?:_?(\d+)|_(.))", word)
    if item and item[1] in known and (item[2] or item[3] in known):
        return f"if '{item[1]}' is an array, its item is written {item[1]}[{item[2] or item[3]}]"
    if len(word) <= 3 and all(letter in known for letter in word):
        return f"a product is written {' * '.join(word)}"
    return None


def _likely_meant(word: str, known: Iterable[str]) -> Iterable[str]:
    """`item3` is one more than `item2`, and not a slip for it. A keyword is a slip for nothing."""
    if word.lower() in FOREIGN_KEYWORDS:
        return (name for name in known if name.lower().removesuffix("s") == word.lower())
    stem = word.rstrip("0123456789")
    return (name for name in known if stem in (word, name) or name.rstrip("0123456789") != stem)


def _undeclared(node: Node, statement: Excerpt | None, declared: Declared) -> str:
    name = shortened(node.word)
    if node.word.lower() in FOREIGN_KEYWORDS:
        return f"'{name}' is a keyword in other languages, but not in this one"
    # Bounds or a value made up here would load, and change the answer.
    hint = f"declare it: 'domain {name} in LOW..HIGH' for a variable, or 'let {name} = VALUE'"
    if statement and statement.mistake == 0 and tokens_of(statement.text).count(node.word) == 1:
        ours = rewritten(statement.text, declared, UNDECLARED)
        hint = ours.hint if ours and ours.advice else hint
    if not declared and guessed_kind(Source(node.text.name, node.text.characters)) == "solution":
        hint += f"; {CHECK_SOLUTION}"
    return hint
