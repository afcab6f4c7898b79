"""Applies the notations to a statement, and shows the outcome only if it reads as a model."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

from csp_cli.base.errors import ModelError
from csp_cli.frontends.csp.expansion.terms.functions import FUNCTIONS as OUR_FUNCTIONS
from csp_cli.frontends.csp.hints.excerpts import Excerpt
from csp_cli.frontends.csp.hints.loop_notations import CONDITIONALS, LOOPS
from csp_cli.frontends.csp.hints.patterns import Declared, Subject, tokens_of
from csp_cli.frontends.csp.hints.rules import Notation
from csp_cli.frontends.csp.hints.statement_notations import COMMAS, STATEMENTS
from csp_cli.frontends.csp.hints.term_notations import FUNCTIONS, OPERATORS, RANGES, SEPARATORS
from csp_cli.frontends.csp.syntax.ambiguities import check_chain, gives_number
from csp_cli.frontends.csp.syntax.parser import statements_if_any
from csp_cli.frontends.csp.syntax.tree import NUMERIC_KINDS, Node
from csp_cli.globals import global_definitions

# The first that matches is applied, and then all are tried again.
NOTATIONS = [
    *SEPARATORS,
    *STATEMENTS,
    *FUNCTIONS,
    *RANGES,
    *LOOPS,
    *OPERATORS,
    *CONDITIONALS,
    *COMMAS,
]

_MOST_STEPS = 25
_MOST_ADVICE = 3
_LONGEST_STATEMENT = 200
_OUR_CALLS = frozenset({"prefer", "penalty", *OUR_FUNCTIONS, *global_definitions()})


class Rewriting(NamedTuple):
    """A statement in our notation, and the advice behind each change."""

    text: str
    advice: list[str]

    @property
    def hint(self) -> str:
        advice = "; ".join(list(dict.fromkeys(self.advice))[:_MOST_ADVICE])
        return f"write '{self.text}': {advice}" if advice else f"write '{self.text}'"


class _Finding(NamedTuple):
    advice: str
    start: int
    end: int
    replacement: str | None


def advice_at(excerpt: Excerpt, declared: Declared) -> str | None:
    """That of the first notation found where the mistake is, and of one that has no spelling.

    The latter is what keeps the statement from being rewritten, so it is the more useful.
    """
    text, mistake = excerpt
    found = list(_findings(text, declared, NOTATIONS))
    here = [f for f in found if f.start <= mistake < f.end or mistake == f.end == len(text)]
    if here and here[0].replacement is None:
        return here[0].advice
    if here:
        found = list(_findings(_applied(text, declared, NOTATIONS).text, declared, NOTATIONS))
    else:  # The mistake may be among the arguments of another language's function.
        found = [f for f in found if f.end <= mistake and text[f.end - 1] == "("]
    obstacles = [f for f in found if f.replacement is None]
    return "; ".join(dict.fromkeys([each.advice for each in here[:1] + obstacles[:1]])) or None


def rewritten(
    text: str, declared: Declared, notations: Sequence[Notation] = NOTATIONS
) -> Rewriting | None:
    """None unless the outcome makes sense, and is short enough to show."""
    text, advice = _applied(text, declared, notations)
    statements = statements_if_any(_with_round_brackets(text))
    flags = [flag for each in statements for flag in _flags(each, declared)]
    if flags and advice:
        for flag in sorted(flags, key=lambda each: -each.end):
            text = f"{text[: flag.start]}«{text[flag.start : flag.end]} != 0»{text[flag.end :]}"
        advice.append("a variable is compared to make a condition")
        statements = statements_if_any(_with_round_brackets(text))
    if not statements or not all(_makes_sense(each, declared) for each in statements):
        return None
    text = _with_needed_brackets(text, list(map(_shape, statements)))
    return Rewriting(text, advice) if len(text) <= _LONGEST_STATEMENT else None


def _applied(text: str, declared: Declared, notations: Sequence[Notation]) -> Rewriting:
    advice = []
    for _ in range(_MOST_STEPS):
        findings = _findings(text, declared, notations)
        change = next((each for each in findings if each.replacement is not None), None)
        if change is None:
            break
        text = _tidied(f"{text[: change.start]}{change.replacement}{text[change.end :]}")
        advice.append(change.advice)
        if len(text) > 2 * _LONGEST_STATEMENT:
            return Rewriting("", advice)
    return Rewriting(text, advice)


def _findings(text: str, declared: Declared, notations: Sequence[Notation]) -> Iterator[_Finding]:
    subject, taken = Subject(text, declared), set(tokens_of(text))
    names = chain("ijk", (f"i{number}" for number in count(1)))
    unused = next(name for name in names if name not in taken and name not in declared)
    for advice, spellings in notations:
        for pattern, spelling in spellings.items():
            for start, end, parts in subject.matches(pattern):
                parts["i"] = unused
                if spelling is None:
                    yield _Finding(advice.format_map(parts), start, end, None)
                    continue
                ours = spelling.format_map(parts) if isinstance(spelling, str) else spelling(parts)
                if ours is not None and ours != text[start:end]:
                    yield _Finding(advice.format_map(parts), start, end, ours)


def _tidied(text: str) -> str:
    """Without the spaces that a replacement brought along. A label keeps its own."""
    return re.sub(
        r'("[^"]*")|(?<=[ (\[«]) +| +(?=[:,)\]»])', lambda match: match[1] or "", text
    ).strip()


def _flags(node: Node, declared: Declared) -> Iterator[Node]:
    """Variables that are tested for being other than 0, as Python and spreadsheets allow.

    Not those beside 'and' and 'or', which may have been operators on bits.
    """
    is_junction = node.kind == "call" and node.word.lower() in ("all", "any")
    for position, child in enumerate(node.children):
        is_test = is_junction or node.kind == "implies" or (node.kind == "if" and not position)
        if is_test and child.kind in ("name", "index") and _is_number(child, declared):
            # A lone argument is more likely an array.
            yield from [child] if len(node.children) > 1 else []
        else:
            yield from _flags(child, declared)


def _makes_sense(node: Node, declared: Declared) -> bool:
    """Whether its functions exist, it has one reading, and no number stands for a condition."""
    match node.kind:
        case "name" if node.word == "None" and node.word not in declared:
            return False
        case "chain" if _is_ambiguous(node):
            return False
        case "call" if node.word.lower() not in _OUR_CALLS:
            return False
        case "constraint" | "and" | "or" | "xor" | "not" | "implies" | "iff":
            conditions = node.children
        case "forall":
            conditions = node.children[-1:]
        case "if":
            conditions = node.children[:1]
        case _:
            conditions = []
    if any(_is_number(each, declared) for each in conditions):
        return False
    return all(_makes_sense(child, declared) for child in node.children)


def _is_ambiguous(chain: Node) -> bool:
    try:
        check_chain(chain)
    except ModelError:
        return True
    return False


def _is_number(node: Node, declared: Declared) -> bool:
    match node.kind:
        case "index":
            return _is_number(node.children[0], declared)
        case "name":
            return declared.get(node.word) in ("domain", "real")
        case "call":
            return gives_number(node)
    return node.kind in NUMERIC_KINDS


def _with_needed_brackets(text: str, shapes: list[object]) -> str:
    while innermost := re.search("«([^«»]*)»", text):
        before, after = text[: innermost.start()], text[innermost.end() :]
        bare = before + innermost[1] + after
        is_same = list(map(_shape, statements_if_any(_with_round_brackets(bare)))) == shapes
        text = bare if is_same else f"{before}({innermost[1]}){after}"
    return text


def _with_round_brackets(text: str) -> str:
    return text.replace("«", "(").replace("»", ")")


def _shape(node: Node) -> object:
    """All that its meaning depends on. `x^(2y)` needs its brackets, though it parses without."""
    is_bracketed = node.kind == "coefficient" and node.grouped
    return node.kind, node.word, is_bracketed, list(map(_shape, node.children))
