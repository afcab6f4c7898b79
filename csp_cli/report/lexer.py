"""Syntax highlighting for .csp files, as a Pygments lexer."""

import re
from typing import ClassVar

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

_STATEMENTS = ("domain", "real", "enum", "let", "forall", "show")
_OBJECTIVES = ("minimize", "minimise", "maximize", "maximise")
_CLAUSES = ("if", "then", "else", "for", "where")
_OPERATORS = ("not", "in", "and", "or", "div", "mod", "xor", "union", "intersect")


class CspLexer(RegexLexer):
    name = "csp"
    aliases: ClassVar = ["csp"]
    filenames: ClassVar = ["*.csp"]
    flags = re.IGNORECASE | re.MULTILINE

    tokens: ClassVar = {
        "root": [
            (r"^([^\S\n]*)([#%].*)", bygroups(Text, Comment.Single)),
            (r"#(?![=\\<>/]).*", Comment.Single),
            (r'["“„][^"“”\n]*["“”]', String),
            (r"^([^\S\n]*)([^\W\d]\w*)(?=[^\S\n]*:)", bygroups(Text, Name.Label)),
            (r"^([^\S\n]*)(bool|data)(?=[^\S\n]+[^\W\d])", bygroups(Text, Keyword)),
            (r'(?<=["”] )(?:sheet|key)\b', Keyword),
            (r"\.\.", Operator),
            (r"(\.)([^\W\d]\w*)", bygroups(Operator, Name)),
            (words(_STATEMENTS + _OBJECTIVES + _CLAUSES, suffix=r"\b"), Keyword),
            (words(("true", "false"), suffix=r"\b"), Keyword.Constant),
            (words(_OPERATORS, suffix=r"\b"), Operator.Word),
            (r"[^\W\d]\w*(?=\()", Name.Builtin),
            (r"[^\W\d]\w*", Name),
            (r"\d+(\.\d+)?(e[-+]?\d+)?", Number),
            (r"[\[\](){},:;]", Punctuation),
            (r"[^\S\n]+|\n", Text),
            (r"#[=\\<>/]+|.", Operator),
        ]
    }
