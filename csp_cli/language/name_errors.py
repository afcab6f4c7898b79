"""Errors about names that mean nothing. Imported only on an error."""

from collections.abc import Iterable

from csp_cli.language.functions import FUNCTIONS
from csp_cli.language.global_constraints import GLOBALS
from csp_cli.language.grammar import grammar
from csp_cli.language.scanner import INFIX_WORDS
from csp_cli.language.suggestions import BROKEN_LINE, did_you_mean
from csp_cli.language.syntax import Node, shortened
from csp_cli.model.errors import ModelError
from csp_cli.model.file_kinds import CHECK_SOLUTION, guessed_kind
from csp_cli.model.source import Source


def unknown_name(node: Node, known: Iterable[str]) -> ModelError:
    name, known = shortened(node.word), list(known)
    if node.word.lower() in FUNCTIONS:
        fallback = f"the function is written {name}(...)"
    elif node.word.lower() in ("inf", "infinity"):
        fallback = "every variable needs finite bounds: write a large number, such as 10^9"
    elif node.word.replace("_", "").isdigit():
        fallback = "a number is written without '_'"
    else:
        fallback = f"declare it, as in 'domain {name} in 1..9' or 'let {name} = 1'"
        if not known and guessed_kind(Source(node.text.name, node.text.characters)) == "solution":
            fallback += f"; {CHECK_SOLUTION}"
    hint = _broken_line(node) or did_you_mean(node.word, known) or fallback
    return node.error(f"unknown name '{name}'", hint)


def unknown_function(node: Node, is_declared: bool) -> ModelError:
    name = shortened(node.word)
    if node.word.lower() in GLOBALS and not is_declared:
        hint = "it cannot be inside 'not', 'or', '->', 'if' or a sum; 'forall ... where' can choose"
        if node.word.lower() == "count":
            hint = "to count within an expression, write 'sum(x[i] = 3 for i in 1..n)'"
        return node.error(
            f"'{name}' can stand only at the top level, as a constraint of its own", hint
        )
    if is_declared:
        hint = f"write {name}[...] to index it, or {name} * (...) to multiply"
        return node.error(f"'{name}' is not a function", hint)
    hint = (
        _broken_line(node)
        or did_you_mean(node.word, [*FUNCTIONS, *GLOBALS])
        or f"the functions are {', '.join(FUNCTIONS)}; the globals are {', '.join(GLOBALS)}"
    )
    return node.error(f"unknown function '{name}'", hint)


def _broken_line(node: Node) -> str | None:
    """A line that starts `and (...)` reads as a call."""
    is_infix = grammar().terminals.get(node.word.lower()) in INFIX_WORDS
    return BROKEN_LINE if is_infix and node.starts_line else None
