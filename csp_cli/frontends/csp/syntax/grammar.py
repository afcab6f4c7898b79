"""grammars/csp.lark, loaded: Lark's parser, and the spellings and patterns of the terminals."""

import re
from collections.abc import Iterator
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from sys import intern
from typing import Any

from lark import Lark
from lark.parsers.lalr_parser_state import ParseConf, ParserState

from csp_cli.frontends.csp.syntax.table_cache import Tables, cached_tables
from csp_cli.frontends.csp.syntax.tree_builder import TreeBuilder


class Grammar:
    """`terminals` maps each keyword, in lower case, and each sign to its terminal."""

    def __init__(self) -> None:
        # importlib.resources would take longer to import than a small model takes to load.
        (directory,) = import_module("csp_cli.grammars").__path__
        self.definition = Path(directory, "csp.lark").read_text("utf-8")
        self._tables = cached_tables(self.definition, self._build_tables)
        self.terminals = dict(_spellings(self.definition))
        signs = sorted((each for each in self.terminals if not each.isalpha()), key=len)
        # Lark's contextual lexer would compile a pattern for each state; this one serves them all.
        self.next_token = re.compile(
            r"[^\S\n]*+(?:"
            f"(?P<NAME>{self._pattern('NAME')})"
            f"|(?P<NUMBER>{self._pattern('NUMBER')})"
            f"|(?P<sign>{'|'.join(map(re.escape, reversed(signs)))})"
            "|(?P<other>.?))"
        )

    @cached_property
    def string(self) -> re.Pattern[str]:
        return re.compile(self._pattern("STRING"))

    @cached_property
    def integer_list(self) -> re.Pattern[str]:
        return re.compile(self._pattern("INTEGER_LIST"))

    @cached_property
    def rough_token(self) -> re.Pattern[str]:
        """Enough to count by: the next token after any comments, or an empty one at the end."""
        skipped = r"(?>\s+|#(?![=\\<>/])[^\n]*|%[^\n]*)*+"
        data = rf"(?<![\w\])])(?:{self._pattern('INTEGER_LIST')})|{self._pattern('STRING')}"
        return re.compile(rf"{skipped}(?P<token>\w+|{data}|[<>=!#\\]+|\.\.|.?)")

    def new_parser(self, start: str) -> Any:
        """Lark's LALR parser at the start of this rule, to be fed tokens."""
        lexer: Any = None
        return ParserState(
            ParseConf(self._tables.parse_table, self._tables.callbacks, start), lexer
        )

    def _pattern(self, terminal: str) -> str:
        return self._tables.patterns[terminal]

    def _build_tables(self) -> Tables:
        lark: Any = Lark(
            self.definition,
            parser="lalr",
            lexer="basic",
            start=["model", "definition"],
            keep_all_tokens=True,
            transformer=TreeBuilder(),
        )
        parser = lark.parser.parser.parser
        patterns = {each.name: each.pattern.to_regexp() for each in lark.terminals}
        return Tables(parser.parse_table, parser.callbacks, patterns)


@cache
def grammar() -> Grammar:
    return Grammar()


def _spellings(definition: str) -> Iterator[tuple[str, str]]:
    """Each spelling on a line such as `AND: "and"i | "∧"`, with its terminal."""
    for line in definition.split("\n"):
        terminal, _, alternatives = line.partition(": ")
        if terminal.isupper() and alternatives.startswith('"'):
            for literal in alternatives.split(" | "):
                escaped = literal.removesuffix("i")[1:-1]
                yield escaped.replace(r"\n", "\n").replace(r"\\", "\\"), intern(terminal)
