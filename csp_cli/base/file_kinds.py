"""What a file holds, told from its name and its opening, and what to say if it is the wrong one.

The patterns are left to `re` to compile, since most runs need none of them.
"""

import re
from typing import Literal

from csp_cli.base.encodings import as_typed, is_binary, marked_encoding
from csp_cli.base.errors import Location, ModelError
from csp_cli.base.source import Source

Kind = Literal["empty", "binary", "csp", "flatzinc", "minizinc", "data", "solution"]

RUN_MINIZINC = 'run it through MiniZinc: minizinc --solver "$(csp minizinc)" MODEL.mzn DATA.dzn'
CHECK_SOLUTION = "to check a solution, write 'csp check MODEL --solution FILE'"

_OPENING_BYTES = 2**16
_DESCRIPTIONS: dict[Kind, tuple[str, str]] = {
    "empty": ("is empty", "'csp example' lists some models to start from"),
    "binary": (
        "is a binary file, not text in an encoding that csp reads",
        "save it as plain text in UTF-8; UTF-16 needs a byte-order mark",
    ),
    "csp": ("looks like a .csp model", "solve it with 'csp solve'"),
    "flatzinc": ("looks like FlatZinc", "give it a name that ends in .fzn"),
    "minizinc": ("looks like a MiniZinc model", RUN_MINIZINC),
    "data": ("looks like MiniZinc data", RUN_MINIZINC),
    "solution": ("looks like a solution", CHECK_SOLUTION),
}

# `int: n = 3;` is a labelled constraint too, so it is passed over. No .csp model has what follows.
_FLATZINC_OPENING = (
    r"(?>\s|%.*|(?:int|bool|float)\s*+:[^;]*+;)*+"
    r"(?:predicate\s++\w++\s*+\([^:;#\n]*+:|var\s++(?:int|bool|float|set|[-{\d])[^:;=<>#\n]*+:"
    r"|array\s*+\[[^]]*+\]\s*+of\s|set\s++of\s|constraint\s++[a-z\d]++_\w++\s*+\("
    r"|solve\s*+::|solve\s++(?:satisfy|minimize|maximize)\b)"
)
# A solution in JSON may have these keys too, but never with such values.
_FLATZINC_JSON = (
    r'(?s)\s*+\{(?=\s*+")(?:.*?[,{]|)\s*+(?:"variables"\s*+:\s*+\{|"solve"\s*+:\s*+\{'
    r'|"constraints"\s*+:\s*+\[\s*+\{\s*+"(?:id|args|ann|defines)")'
)
_ZINC_ITEM = (
    r'(?m)^[ \t]*+(?:solve\s++(?:satisfy|minimize|maximize|::)|include\s++"[^"\n]*+"\s*+;'
    r"|var\s.{1,80}:.{1,200};|array\s*+\[.{1,80}\]\s*+of\s)"
)
_NOT_FLAT = (
    r'(?m)^[ \t]*+(?:include\s*+"|output\b|(?:int|bool)\s*+:\s*+\w++\s*+;'
    r"|(?:var\s|array\s*+\[)[^:\n]{0,80}\.\.\s*+[a-zA-Z(]|constraint\s++(?:forall|(?!\w++\s*+\()))"
)
_CSP_DECLARATION = r"(?im)^[ \t]*+(?:domain|real|let|enum)[ \t]++\w"
_NAME = r'"?\w++(?:\[[-\d, ]++\])?"?'
_SOLUTION = (
    r'(?>\s|[#%].*)*+(?:\[?\s*+\{\s*+"[^"]*+"\s*+:'
    rf"|{_NAME}(?:,{_NAME})*+\n[-\w/]++(?:,[-\w/]++)*+(?:\n|\Z)"
    rf"|(?>{_NAME} *+= *+[-\w/.,\[\] ]++;?(?>\s|#.*|[-=]{{10}})*+)++\Z)"
)


def is_flatzinc(source: Source) -> bool:
    """By its name, or if that does not say, as for a pipe, by its first items."""
    name = source.name.lower()
    if name.endswith((".fzn", ".fzn.json", ".csp", ".mzn", ".dzn")):
        return name.endswith((".fzn", ".fzn.json"))
    opening = _opening(source)
    if opening.lstrip().startswith("{"):
        return bool(re.match(_FLATZINC_JSON, opening))
    return ";" in opening and bool(re.match(_FLATZINC_OPENING, opening))


def is_flatzinc_json(source: Source) -> bool:
    """For a file that is to be read as FlatZinc, in one form or the other."""
    opening = _opening(source)
    return opening.lstrip().startswith("{") and (
        source.name.lower().endswith(".fzn.json") or bool(re.match(_FLATZINC_JSON, opening))
    )


def is_xcsp3(source: Source) -> bool:
    """By its opening, which no other kind of model can have. A .csp model may have any name."""
    opening = _opening(source)
    is_named = source.name.lower().endswith(".xml") and opening.lstrip().startswith("<")
    return is_named or is_lzma(source) or bool(re.match(r"\s*+<(?:\?xml|!|instance)", opening))


def is_lzma(source: Source) -> bool:
    return source.data[:3] == b"]\0\0" or source.data[:6] == b"\xfd7zXZ\0"


def is_json_object(source: Source) -> bool:
    """For a file that is not FlatZinc. A model may have such a name, but not such an opening."""
    return source.name.lower().endswith(".json") and bool(
        re.match(r'\s*+\{\s*+(?:"[^"]*+"\s*+:|\}\s*+\Z)', _opening(source))
    )


def refuse_minizinc(source: Source) -> None:
    """Its data would even load: `n = 3;` is a constraint here, and does not set `n`."""
    if kind := _named_kind(source):
        raise wrong_file(source.name, kind)


def guessed_kind(source: Source) -> Kind | None:
    """Only a guess, so it is for a file that has already been refused."""
    opening = _opening(source)
    if not opening.strip() and len(source.data) <= _OPENING_BYTES:
        return "empty"
    if is_binary(opening):
        return "binary"
    if kind := _named_kind(source):
        return kind
    if len(source.data) > _OPENING_BYTES:
        opening = opening.rpartition("\n")[0]  # Half a line would look like a mistake.
    if re.search(_ZINC_ITEM, opening):
        is_flat = source.name.lower().endswith(".fzn") or not re.search(_NOT_FLAT, opening)
        return "flatzinc" if is_flat else "minizinc"
    if re.search(_CSP_DECLARATION, opening):
        return "csp"
    return "solution" if re.match(_SOLUTION, opening) else None


def wrong_file(name: str, kind: Kind, hint: str | None = None) -> ModelError:
    description, usual_hint = _DESCRIPTIONS[kind]
    return ModelError(f"'{name}' {description}", Location(name, 1, 1, ""), hint or usual_hint)


def _named_kind(source: Source) -> Kind | None:
    name = source.name.lower()
    return "minizinc" if name.endswith(".mzn") else "data" if name.endswith(".dzn") else None


def _opening(source: Source) -> str:
    start = source.data[:_OPENING_BYTES]
    if isinstance(start, bytes):
        mark = marked_encoding(start)
        start = start.decode(mark, "replace") if mark else start.decode(errors="surrogateescape")
        start = as_typed(start)
    return start.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
