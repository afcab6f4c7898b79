"""How other languages write objectives, declarations and the frame round a constraint."""

import re

from csp_cli.frontends.csp.hints.patterns import WORD
from csp_cli.frontends.csp.hints.rules import Notation, Parts, items

_SENSE = "min|max|minimize|maximize|minimise|maximise"


def _sense(parts: Parts) -> str:
    return parts["_2"][:3].lower() + "imize"


def _objective(parts: Parts) -> str | None:
    is_ours = len(parts["_2"]) > len("min") and not parts["_1"] and not parts["_3"]
    is_named = "NAME" in parts or "NEW" in parts
    return None if is_ours and not is_named else f"{_sense(parts)} {parts['SUM']}"


def _quoted_label(parts: Parts) -> str | None:
    opens_block = parts["WORDS"].lower().split()[0] in ("for", "forall", "foreach", "exists", "if")
    return None if opens_block else f'"{parts["WORDS"]}": {parts["CONDITION"]}'


def _both(parts: Parts) -> str | None:
    """Not where the comma may be inside a number, or between names as in `a <= x, y <= b`."""
    first, second = parts["CONDITION"], parts["CONDITION2"]
    name = rf"{WORD}(\[[^]]*\])?"
    is_in_number = first[-1].isdigit() and second[0].isdigit()
    is_in_chain = re.search(rf"[<>≤≥]=? ?{name}$", first) and re.match(rf"{name} ?[<>≤≥]", second)
    return None if is_in_number or is_in_chain else f"«{first}» and «{second}»"


def _enum(parts: Parts) -> str:
    name = items(parts["ITEMS"].partition("[")[0])[0] + "_values"
    members = ", ".join(items(parts["NEWS"]))
    return f"enum {name} = {{{members}}}; domain {parts['ITEMS']} in {name}"


def _each_between(parts: Parts) -> str | None:
    names = items(parts["NAMES"])
    low = f"{parts['NUMBER']} {parts['_2']} " if "NUMBER" in parts else ""
    relation = parts["_4" if low else "_2"]
    bound = parts.get("SUM") or parts["SET"]
    comparisons = [f"{low}{name} {relation} {bound}" for name in names]
    return " and ".join(comparisons) if len(names) > 1 else None


def _unless_label(parts: Parts) -> str | None:
    return None if parts["ANY"].startswith(":") else parts["ANY"]


def _list_from_one(parts: Parts) -> str | None:
    """Other indices would be lost without a word."""
    is_from_one = all(each.startswith("1..") for each in items(parts["ITEMS"]))
    return f"let {parts['NAME']} = {parts['ANY']}" if is_from_one else None


def _kind(values: str) -> str:
    return "real" if "." in values.replace("..", "") else "domain"


def _advice_for(*patterns: str) -> dict[str, None]:
    return dict.fromkeys(patterns)


STATEMENTS = [
    Notation(
        "an objective is 'minimize' or 'maximize' and a term, with no name",
        {
            f"FIRST solve? {_SENSE} :? NEW =|==|:= SUM LAST": _objective,
            f"FIRST solve? {_SENSE} :? NAME : SUM LAST": _objective,
            f"FIRST solve? {_SENSE} :? SUM =|== NEW LAST": _objective,
            f"FIRST solve? {_SENSE} :? SUM LAST": _objective,
            "FIRST solve? min|max :? KNOWN =|== SUM LAST": lambda parts: (
                f"{parts['KNOWN']} = {parts['SUM']}; {_sense(parts)} {parts['KNOWN']}"
            ),
            "FIRST solve :: ANY minimize|maximize SUM LAST": "{_4} {SUM}",
            "FIRST NEW . minimize|maximize ( SUM ) LAST": "{_3} {SUM}",
            "FIRST NAME :|= minimize|maximize SUM LAST": "{_3} {SUM}",
        },
    ),
    Notation(
        "leave this out: a model needs no heading, import, ending or command to solve it",
        _advice_for(
            "FIRST solve satisfy? LAST",
            "FIRST solve :: ANY satisfy LAST",
            "FIRST subject|such to|that :? LAST",
            "FIRST st|bounds|end|begin|endfor|model|data|constraints|variables :? LAST",
            "FIRST s . t . :? LAST",
            "FIRST import|option NAME",
            "FIRST from ANY import",
            "FIRST include|use_module FACTOR LAST",
            "FIRST : - ANY LAST",
            "FIRST label|labeling ( ANY ) .? LAST",
        ),
    ),
    Notation(
        "there are no local names: declare each with 'domain' or 'let', as a statement of its own",
        _advice_for("let {"),
    ),
    Notation(
        "there are no set variables: use an array over 0..1, with an item for each possible member",
        _advice_for("var set of"),
    ),
    Notation(
        "a constraint needs no keyword",
        {
            "FIRST constraint|assert ANY LAST": _unless_label,
            "FIRST subject|such to|that :? ANY LAST": "{ANY}",
            "FIRST s . t . :? ANY LAST": "{ANY}",
            "FIRST st NAME": "{NAME}",
            "FIRST NEW . add|addconstr|addconstraint ( ANY ) LAST": "{ANY}",
            "FIRST NEW += CONDITION LAST": "{CONDITION}",
            "FIRST = CONDITION LAST": "{CONDITION}",
        },
    ),
    Notation("a statement needs no full stop", {"FIRST ANY . LAST": "{ANY}"}),
    Notation(
        "names for values are declared by an 'enum'",
        {
            "FIRST domain ITEMS in|= {|[|( NEWS }|]|) LAST": _enum,
            "FIRST enum NAME =|:? [|( NAMES ]|) LAST": "enum {NAME} = {{{NAMES}}}",
            "FIRST enum NAME :? { NAMES } LAST": "enum {NAME} = {{{NAMES}}}",
        },
    ),
    Notation(
        "a constant is declared by 'let'",
        {
            "FIRST const|constant|param|par|int|float|set :? NAME =|:= ANY LAST": (
                "let {NAME} = {ANY}"
            ),
            "FIRST set of int : NAME = ANY LAST": "let {NAME} = {ANY}",
            "FIRST array [ ITEMS ] of int|float|bool : NAME = ANY LAST": _list_from_one,
            "FIRST let NAME := ANY LAST": "let {NAME} = {ANY}",
            "FIRST NEW := CONSTANT LAST": "let {NEW} = {CONSTANT}",
        },
    ),
    Notation(
        "a constant has a value, as in 'let {NEW} = 3', which '-D {NEW}=4' replaces",
        _advice_for("FIRST par? int|float : NEW LAST"),
    ),
    Notation(
        "a list of constants is declared like 'let w = [4, 5, 6]', and is indexed from 1",
        _advice_for("FIRST array [ ITEMS ] of int|float|bool"),
    ),
    Notation(
        "variables have bounds, as in 'domain x, q[1..8] in 0..9' or 'real u in 0..2.5'",
        {
            "FIRST var? bool|boolean : ITEMS LAST": "bool {ITEMS}",
            "FIRST var? boolean|bin|binary :? ITEMS LAST": "domain {ITEMS} in 0..1",
            "FIRST var NAME ,? binary LAST": "domain {NAME} in 0..1",
            "FIRST var|variable|int|integer ITEMS in|:: ANY LAST": "domain {ITEMS} in {ANY}",
            "FIRST float|double|continuous ITEMS in ANY LAST": "real {ITEMS} in {ANY}",
            "FIRST var SET : NAMES LAST": lambda parts: (
                f"{_kind(parts['SET'])} {parts['NAMES']} in {parts['SET']}"
            ),
            "FIRST var SET : NAME = ANY LAST": lambda parts: (
                f"{_kind(parts['SET'])} {parts['NAME']} in {parts['SET']}; "
                f"{parts['NAME']} = «{parts['ANY']}»"
            ),
            "FIRST array [ ITEMS ] of var SET : NAME LAST": lambda parts: (
                f"{_kind(parts['SET'])} {parts['NAME']}[{parts['ITEMS']}] in {parts['SET']}"
            ),
            "FIRST array [ ITEMS ] of var bool : NAME LAST": "domain {NAME}[{ITEMS}] in 0..1",
            "FIRST [? NAMES ]? ins|:: SET LAST": "domain {NAMES} in {SET}",
            "FIRST domain|real ITEMS =|:|:: SET LAST": "{_1} {ITEMS} in {SET}",
            "FIRST domain ITEMS in bool|boolean|binary LAST": "domain {ITEMS} in 0..1",
            "FIRST domain|real NAME [ NAME2 ] in SET for|forall NAME3 in EXPR LAST": (
                "{_1} {NAME}[{EXPR}] in {SET}"
            ),
            "FIRST domain|real NAME [ ITEMS ] [": "{_1} {NAME}[{ITEMS}, ",
            "FIRST domain|real ITEMS in int|integer|float|nat LAST": None,
            "NAME is binary|integer|int|free": None,
            "FIRST var|variable|int|integer|general|generals|float|free|dvar|array ANY": None,
        },
    ),
    Notation(
        "variables are printed by 'show', whole and by name; give a term a name with 'let'",
        {
            "FIRST print|display|output NAMES LAST": "show {NAMES}",
            "FIRST print|display|output|show|write|writeln ( NAMES ) LAST": "show {NAMES}",
            "FIRST print|printf|display|output|show SUM LAST": None,
            "FIRST show ANY . NAME": None,
        },
    ),
    Notation(
        "a key is one column; with none, pick rows with 'where', as in "
        "sum(r.need for r in demand where r.product = p and r.month = m)",
        _advice_for("FIRST data ANY key NAME ,"),
    ),
    Notation(
        "a label of several words goes in double quotes",
        {"FIRST WORDS : CONDITION LAST": _quoted_label},
    ),
    Notation(
        "a comment starts with '#'", _advice_for("- - NEW", "FIRST \\|'|//|rem ANY", "FIRST / *")
    ),
    Notation(
        "a variable has one value, so declare another for the new one",
        _advice_for("KNOWN +=|:=", "KNOWN -|* = SUM"),
    ),
    Notation(
        "a function is defined like 'let gap(a, b) = abs(a - b)'",
        _advice_for("FIRST def|function|predicate NAME", "lambda"),
    ),
]

# Tried after all the others, when each comma that belongs to something else has been taken.
COMMAS = [
    Notation(
        "a declaration gives one set or value, so each needs its own keyword",
        {
            "FIRST domain|real ITEMS in SET , ITEMS2 in SET2 LAST": (
                "{_1} {ITEMS} in {SET}; {_1} {ITEMS2} in {SET2}"
            ),
            "FIRST let NAME = EXPR , NAME2 = ANY LAST": "let {NAME} = {EXPR}; let {NAME2} = {ANY}",
            "FIRST let NAME ,": None,
        },
    ),
    Notation(
        "each comparison is written out, and 'and' joins them",
        {
            "CONSTRAINT NUMBER <|<= NAMES <|<= SUM LAST": _each_between,
            "CONSTRAINT NAMES <|<=|>|>= SUM LAST": _each_between,
            "CONSTRAINT NAMES in SET LAST": _each_between,
            "CONSTRAINT CONDITION , CONDITION2 END": _both,
            "CONSTRAINT NAME , NAME2 =|== SUM , SUM2 LAST": "{NAME} = {SUM} and {NAME2} = {SUM2}",
            "CONSTRAINT NAME <|<= NAMES , NAME2 <|<=": None,
        },
    ),
    Notation(
        "a number has no comma, as in 1000 or 2.5, and several go in a set: x in {{1, 2}}",
        _advice_for("=|==|!=|<|<=|>|>= NUMBER , NUMBER2"),
    ),
]

# For a name that is not declared, and is not a slip for one that is.
UNDECLARED = [
    Notation(
        "'=' only compares, and a constant is declared by 'let'",
        {"FIRST NEW = CONSTANT LAST": "let {NEW} = {CONSTANT}"},
    ),
    Notation(
        "a variable is declared by 'domain'", {"FIRST NEW in SET LAST": "domain {NEW} in {SET}"}
    ),
]
