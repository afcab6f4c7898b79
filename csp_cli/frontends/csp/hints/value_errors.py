"""Hints for a value of the wrong kind. Imported only on an error."""

import re

from csp_cli.frontends.csp.hints.excerpts import declared_in, excerpt, statements_up_to
from csp_cli.frontends.csp.hints.rewriting import advice_at, rewritten
from csp_cli.frontends.csp.hints.rules import Notation
from csp_cli.frontends.csp.suggestions import BROKEN_LINE
from csp_cli.frontends.csp.syntax.tree import Span

_MINUS_ON_NEXT_LINE = re.compile(r"[^\S\n]*+(?:#.*+)?\n\s*+[-−–]([^\n#;]*+)")
_OBJECTIVE = Notation(
    "an objective starts with 'minimize' or 'maximize'",
    {
        "FIRST min : SUM LAST": "minimize {SUM}",
        "FIRST max : SUM LAST": "maximize {SUM}",
        "FIRST min ( SUM ) LAST": "minimize {SUM}",
        "FIRST max ( SUM ) LAST": "maximize {SUM}",
    },
)
_ALTERNATIVES = Notation(
    "'or' joins whole conditions",
    {"START SUM =|== NUMBER or NUMBER2 END": "{SUM} in {{{NUMBER}, {NUMBER2}}}"},
)


def number_for_condition(where: Span) -> str:
    text = where.text
    if where.written[0] in "-−–" and where.starts_line:
        return BROKEN_LINE
    start = statements_up_to(text, where.start)[-1][0].start
    if statement := excerpt(text, start, where.start):
        declared = declared_in(text)
        ours = rewritten(statement.text, declared, [_OBJECTIVE, _ALTERNATIVES])
        if ours and ours.advice:
            return ours.hint
        if rest := _MINUS_ON_NEXT_LINE.match(text.characters, where.end):
            advice = "to go on over a line end, end the line with '-'"
            ours = rewritten(f"{statement.text} - {rest[1].strip()}", declared, [])
            return ours._replace(advice=[advice]).hint if ours else advice
    if not any(map(str.isalpha, where.written)):
        return "write each comparison in full, as in 'x = 1 or x = 2'"
    return f"compare it with something, as in '{where} != 0'"


def list_for_number(where: Span) -> str:
    following = where.text.characters[where.end : where.end + 20].lstrip(" \t")
    if where.written.startswith("[") and following.startswith("*"):
        return "a list is repeated by a generator, as in [0 for i in 1..n]"
    is_joined = where.text.characters[: where.start].rstrip(" ").endswith("++")
    if is_joined or re.match(r"\+\+|\+ *\[", following):
        return "lists are not joined by '+': a function takes several, as in alldifferent(x, y)"
    return "pick an item with [...], or use 'forall' or a function such as sum(...)"


def list_for_set(where: Span) -> str:
    if not where.written.startswith("["):
        return f"write '{{each for each in {where}}}' for the set of its items"
    text = where.text
    statement = excerpt(text, statements_up_to(text, where.start)[-1][0].start, where.start)
    if statement and (ours := rewritten(statement.text, declared_in(text))) and ours.advice:
        return ours.hint
    advice = statement and advice_at(statement, declared_in(text))
    return advice or "a set is written like 1..9 or {1, 3, 5..9}"
