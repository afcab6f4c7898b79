"""How other languages write operators, ranges, lists and functions."""

import re

from csp_cli.frontends.csp.hints.patterns import WORD
from csp_cli.frontends.csp.hints.rules import Notation, Parts, Spelling

# Each has one meaning, and the precedence of ours.
SIGNS = {
    "<->": ("#<==>", "#<=>", "<==>", "<=>", "iff"),
    "->": ("#==>", "#=>", "==>", "implies", "⇒"),
    "and": ("#/\\", "/\\", "&&", "&"),
    "or": ("#\\/", "\\/"),
    "not": ("#\\+", "\\+"),
    "!=": ("=\\=", "\\==", "\\=", "/=", "!==", "~=", "=!"),
    "=": ("=:=", "===", "equals"),
}

_RENAMED = {
    "len": "length|card|size|counta",
    "max": "maximum",
    "min": "minimum",
    "abs": "fabs",
    "sum": "lpsum|quicksum",
    "alldifferent": "distinct|all_distinct|unique|different",
}


def _one_less(bound: str) -> str:
    if re.fullmatch(r"-?\d{1,18}", bound):
        return str(int(bound) - 1)
    if less := re.fullmatch(r"(.*[\w)\]]) ?- ?(\d{1,18})", bound):
        return f"{less[1]} - {int(less[2]) + 1}"
    ends_in_one = re.fullmatch(r"(.*?) ?\+ ?1", bound)
    return ends_in_one[1] if ends_in_one else f"{bound} - 1"


def _range(parts: Parts) -> str | None:
    """Not for `range(len(x))`, whose values from 0 are not the indices of x."""
    if "SUM2" not in parts and re.match(rf"len ?\( ?{WORD} ?\)", parts["SUM"]):
        return None
    return f"«{parts.get('SUM2', 0)}..{_one_less(parts['SUM'])}»"


def _count_if(parts: Parts) -> str | None:
    """A spreadsheet's criterion is a number, or a quoted comparison such as ">2"."""
    if criterion := re.fullmatch(r'"(<>|[<>]=?|=) ?(-?\d+)"', parts["SUM"]):
        test = f"{criterion[1]} {criterion[2]}"
    elif '"' in parts["SUM"]:
        return None
    else:
        test = f"= {parts['SUM']}"
    name, index = parts["NAME"], parts["i"]
    return f"sum({name}[{index}] {test} for {index} in 1..len({name}))"


def _rows(parts: Parts) -> str:
    return "[" + ", ".join(f"[{row.strip(' ,')}]" for row in parts["ANY"].split("|")) + "]"


def _commas_for_semicolons(parts: Parts) -> str | None:
    """Where semicolons separate, a comma between digits is a decimal point."""
    arguments = parts["ANY"]
    if ";" not in arguments or re.search(r"\d,\d", arguments):
        return None
    return f"({arguments.replace(';', ',')})"


def _digit_groups(parts: Parts) -> str | None:
    """`1 000`. Only a padding zero tells a group from the next item of a list."""
    is_group = parts["NUMBER"].isdigit() and re.fullmatch(r"0\d\d", parts["NUMBER2"])
    return parts["NUMBER"] + parts["NUMBER2"] if is_group else None


def _quotient(functions: str, spelling: str) -> dict[str, Spelling | None]:
    return {
        f"{functions} ( TERM / FACTOR )": spelling,
        f"{functions} ( TERM / FACTOR , 0 )": spelling,
        f"{functions} (": None,
    }


SEPARATORS = [
    Notation(
        "commas separate arguments, and a decimal has a point, as in 0.5",
        {"( ANY )": _commas_for_semicolons, "NAME ( ITEMS ;": None},
    )
]

OPERATORS = [
    Notation("a matrix is a list of rows", {"[ | ANY | ]": _rows}),
    Notation("an absolute value is written abs(...)", {"| SUM |": "abs({SUM})"}),
    Notation(
        "every variable has a value: let a number such as 0 stand for none",
        {"is|=|==|!= not? none|null": None, "isblank|isna|absent|occurs (": None},
    ),
    Notation(
        "an implication is written '->', with its condition first",
        {"CONSTRAINT SUM =|==|!= SUM2 < - CONDITION LAST": ("«{CONDITION}» -> {SUM} {_2} {SUM2}")},
    ),
    Notation("'differs from' is written '!='", {"is not": "!=", "not =|==": "!="}),
    Notation(
        "a remainder tells even from odd",
        {
            "BEFORE_SUM SUM is even": "«{SUM}» mod 2 = 0",
            "BEFORE_SUM SUM is odd": "«{SUM}» mod 2 = 1",
        },
    ),
    Notation("'is' is written '='", {"is NUMBER": "= {NUMBER}", "is KNOWN": "= {KNOWN}"}),
    Notation(
        "'{_0}' is written 'not'",
        {"!|~ ( CONDITION ) AFTER_SUM": " not ({CONDITION})", "!|~ NAME (": " not {NAME}("},
    ),
    Notation("an implication is written '->'", {"only if": "->"}),
    *[
        Notation(f"'{{_0}}' is written '{ours}'", {"|".join(theirs): f" {ours} "})
        for ours, theirs in SIGNS.items()
    ],
    Notation("'{_0}' is written 'or'", {"||": " or ", "|": " or "}),
    Notation(
        "a remainder is written 'mod', and a comment starts with '#'",
        # After a number it may be a percentage.
        {
            f"{left} % {right}": "{_0} mod {_2}"
            for left in ("NAME", ")|]")
            for right in ("NUMBER", "KNOWN", "(")
        },
    ),
    Notation(
        "whole division is written 'div', and a comment starts with '#'",
        {"// NUMBER": " div {NUMBER}", "// KNOWN": " div {KNOWN}", "// (": " div ("},
    ),
    Notation(
        "'xor' goes between two conditions",
        {"xor ( CONDITION , CONDITION2 )": "««{CONDITION}» xor «{CONDITION2}»»"},
    ),
    Notation(
        "two comparisons can be chained",
        {"BEFORE_SUM SUM between SUM2 and SUM3 AFTER_SUM": "{SUM2} <= {SUM} <= {SUM3}"},
    ),
    Notation("after a statement, a comment starts with '#'", {"% NEW": None}),
    Notation(
        "a percentage is written {NUMBER} / 100, a remainder 'mod', and a comment starts with '#'",
        {"NUMBER %": None},
    ),
    Notation("a number is written without a currency sign", {"$|€|£ NUMBER": "{NUMBER}"}),
    Notation("a number is written without spaces", {"NUMBER NUMBER2": _digit_groups}),
    Notation(
        "sets are combined by 'union', 'intersect' and '-'",
        {"∪": " union ", "∩": " intersect ", "diff|subset": None},
    ),
]

RANGES = [
    Notation(
        "a range is written with '..' and includes both ends, and a list is indexed from 1",
        {
            "range ( SUM )": _range,
            "range ( SUM2 , SUM )": _range,
            "in SUM to SUM2": "in {SUM}..{SUM2}",
            "in NUMBER : SUM": "in {NUMBER}..{SUM}",
            "...|…": "..",
            ".. < SUM AFTER_SUM": lambda parts: f"..{_one_less(parts['SUM'])}",
        },
    ),
    Notation(
        "a slice such as x[1..2] names its first and its last index; Python's leaves out the last",
        {
            "[|, SUM : SUM2 ]|,": "{_0} {SUM}..{SUM2}{_4}",
            "[|, : SUM": None,
            "[|, SUM : ]|,": None,
        },
    ),
    Notation(
        "a set with a step is written like {{2 * i for i in 0..4}}",
        {"range ( SUM , SUM2 , SUM3 )": None, "SET by|step": None},
    ),
    Notation(
        "a slice has no step: pick the items with a generator, as in [x[2 * i] for i in 1..3]",
        {"[ ::": None, "[ SUM ::": None, "[ SUM : SUM2 : SUM3 ]": None},
    ),
    Notation(
        "there are no dictionaries: index a list, as in 'let cost = [5, 7]', by number or by the "
        "members of an 'enum'",
        {"= { TERM : EXPR ,|}": None, "dict (": None},
    ),
    Notation("'..' takes every index", {"[ :|*|_ ]|,": "[..{_2}", ", :|*|_ ]|,": ", ..{_2}"}),
    Notation(
        "write {SUM}..{SUM2} for all from one to the other, or {{{SUM}, {SUM2}}} for the two",
        {"in (|[ SUM , SUM2 )|]": None},
    ),
    Notation(
        "a set is written in braces",
        {"in (|[ SUM , SUM2 , ITEMS )|]": "in {{{SUM}, {SUM2}, {ITEMS}}}"},
    ),
    Notation(
        "a list is written in square brackets, with commas",
        {
            "FIRST let NAME = ( SUM , ITEMS ) LAST": "let {NAME} = [{SUM}, {ITEMS}]",
            "[ NUMBER NUMBER2": None,
        },
    ),
]

FUNCTIONS = [
    Notation(
        "there are no ranges of cells: list the terms, or declare an array and write x[1..3]",
        {"NAME ( NAME2 : NAME3 )": None, "$ NEW": None},
    ),
    Notation("'true' and 'false' take no brackets", {"true|false ( )": "{_0}"}),
    Notation(
        "a function is called by its name alone",
        {
            "math|np|numpy|pulp|z3 . NAME (": "{NAME}(",
            "NAME . sum|min|max ( )": "{_2}({NAME})",
            "NAME . length|size": "len({NAME})",
        },
    ),
    Notation(
        "conditions are joined by all(...) and any(...), or by 'and' and 'or' between them",
        {
            "BEFORE_SUM and ( EXPR , ITEMS )": "all({EXPR}, {ITEMS})",
            "BEFORE_SUM or ( EXPR , ITEMS )": "any({EXPR}, {ITEMS})",
            "+|-|*|sum and ( EXPR , ITEMS )": "{_0} all({EXPR}, {ITEMS})",
            "+|-|*|sum or ( EXPR , ITEMS )": "{_0} any({EXPR}, {ITEMS})",
        },
    ),
    Notation(
        "an implication is written '->'", {"implies ( EXPR , EXPR2 )": "««{EXPR}» -> «{EXPR2}»»"}
    ),
    Notation("a power is written '^'", {"pow|power ( EXPR , EXPR2 )": "««{EXPR}»^«{EXPR2}»»"}),
    Notation(
        "'mod' and 'div' stand between their operands",
        {
            "mod|div ( EXPR , EXPR2 )": lambda parts: (
                f"««{parts['EXPR']}» {parts['_0'].lower()} «{parts['EXPR2']}»»"
            )
        },
    ),
    Notation(
        "a div b is the quotient, rounded down also below zero, and a mod b is the remainder",
        {"divmod|quotient (": None},
    ),
    Notation("a product is written out, as in x[1] * x[2] * x[3]", {"product|prod ( NAME )": None}),
    Notation(
        "a choice among several is written 'if ... then ... else if ... then ... else ...'",
        {"ifs|switch (": None},
    ),
    Notation(
        "a condition counts 0 or 1 by itself", {"bool2int|int ( CONDITION )": "«{CONDITION}»"}
    ),
    Notation(
        "'div' divides and rounds down, also below zero",
        _quotient("floor|int|trunc|rounddown", "««{TERM}» div «{FACTOR}»»"),
    ),
    Notation(
        "'div' rounds down, so a / b rounded up is -(-a div b)",
        _quotient("ceil|ceiling|roundup", "«-(-«{TERM}» div «{FACTOR}»)»"),
    ),
    Notation(
        "a div b rounds down, and (2a + b) div (2b) rounds to the nearest, with halves going up",
        _quotient("round", "«(2 * «{TERM}» + {FACTOR}) div (2 * «{FACTOR}»)»"),
    ),
    Notation(
        "a sum of conditions counts those that hold",
        {
            "count|countif ( NAME , SUM )": _count_if,
            "NAME . count ( SUM )": _count_if,
        },
    ),
    Notation(
        "a condition counts 0 or 1, so that sum(x[i] > 2 for i in 1..n) counts those that hold",
        {"countif|countifs|sumif|sumifs|at_most|at_least|atmost|atleast|exactly|among (": None},
    ),
    Notation(
        "products are added up by a generator, as in sum(w[i] * x[i] for i in 1..n)",
        {
            "sumproduct|dot ( NAME , NAME2 )": (
                "sum({NAME}[{i}] * {NAME2}[{i}] for {i} in 1..len({NAME}))"
            ),
            "sumproduct|dot (": None,
        },
    ),
    Notation(
        "a mean is a sum over a length",
        {"average|avg|mean ( ITEMS )": "«sum({ITEMS}) / len({ITEMS})»"},
    ),
    Notation(
        "an index goes in square brackets, and may be a variable",
        {
            "element|nth1 ( SUM , SUM2 , SUM3 )": "«{SUM2}[{SUM}] = {SUM3}»",
            "index ( NAME , ITEMS )": "{NAME}[{ITEMS}]",
            "vlookup|hlookup|xlookup|lookup|choose (": None,
        },
    ),
    Notation(
        "'..' takes every index, so that g[1, ..] is a row and g[.., 1] a column",
        {"row ( NAME , SUM )": "{NAME}[{SUM}, ..]", "col ( NAME , SUM )": "{NAME}[.., {SUM}]"},
    ),
    Notation(
        "a list is written [1, 2] and a matrix [[1, 2], [3, 4]], and both are indexed from 1",
        {"array1d|array2d|array3d (": None},
    ),
    Notation(
        "there are no named arguments: a generator says what to take, as in "
        "max(abs(x[i]) for i in 1..n)",
        {", key|default|start|reverse =": None},
    ),
    Notation(
        "an order is a comparison of neighbours: forall i in 1..n - 1: x[i] <= x[i + 1]",
        {"increasing|decreasing|strictly_increasing|strictly_decreasing|sorted|sort (": None},
    ),
    Notation("for a square root, declare a variable r and write r^2 = ...", {"sqrt (": None}),
    Notation(
        "alldifferent(...) says that values differ",
        {
            "all different|diff|distinct (": "alldifferent(",
            "CONSTRAINT alldifferent|all_different|alldiff NAMES LAST": "alldifferent({NAMES})",
            "len ( set ( EXPR ) ) ==|= len ( EXPR2 )": lambda parts: (
                f"alldifferent({parts['EXPR']})" if parts["EXPR"] == parts["EXPR2"] else None
            ),
            "len ( set (": None,
        },
    ),
    Notation(
        "a function takes its terms in brackets, as in max(x, y)",
        {"abs|min|max|sum|len KNOWN": None},
    ),
    Notation(
        "a sum is compared like any other term",
        {"sum ( SUM , #=|#\\=|#<|#=<|#>|#>= , SUM2 )": "«sum({SUM}) {_4} {SUM2}»"},
    ),
    Notation(
        "a loop goes over indices, as in 'forall i in 1..len(x): x[i] <= y[i]'",
        {
            "NAMES in enumerate|zip (": None,
            "enumerate|zip|index_set (": None,
            "range ( len ( NAME )": None,
        },
    ),
    *[
        Notation(f"'{{_0}}' is called '{ours}'", {f"{theirs} (": f"{ours}("})
        for ours, theirs in _RENAMED.items()
    ],
]
