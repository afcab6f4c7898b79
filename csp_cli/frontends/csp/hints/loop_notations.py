"""How other languages write loops, sums over them, and conditionals."""

from csp_cli.frontends.csp.hints.rules import Notation, Parts

_FOLD = "sum|min|max|all|any|exists|forall"
_OUR_FOLDS = {"exists": "any", "forall": "all"}


def _generator(parts: Parts) -> str:
    function = _OUR_FOLDS.get(parts["_0"].lower(), parts["_0"])
    return f"{function}({parts.get('ANY') or parts['TERM']} for {parts['LOOPS']})"


def _filter_after_comma(parts: Parts) -> str | None:
    is_loop = parts["CONSTANT"].split()[1:2] == ["in"]
    return None if is_loop else f"forall {parts['LOOPS']} where {parts['CONSTANT']}:"


def _filter_in_term(parts: Parts) -> str:
    """`where` cannot test a variable, so the test goes into the term."""
    test, term = parts["VARYING"], parts["EXPR"]
    filtered = {
        "sum": f"if {test} then {term} else 0",
        "all": f"«{test}» -> «{term}»",
        "any": f"«{test}» and «{term}»",
    }
    return f"{parts['_0']}({filtered[parts['_0'].lower()]} for {parts['LOOPS']})"


LOOPS = [
    Notation(
        "pairs are written 'i in 1..n, j in i + 1..n', or with 'j in 1..n' for every pair",
        {"NAME , NAME2 in itertools? .? combinations|permutations|product (": None},
    ),
    Notation(
        "a condition on variables goes in the body of a loop",
        {"sum|all|any ( EXPR for LOOPS if|where VARYING )": _filter_in_term},
    ),
    Notation(
        "a loop is written 'forall i in SET: CONSTRAINT'",
        {
            "START for all|each|every": "forall",
            "START for|foreach|∀ ANY": "forall {ANY}",
            "CONSTRAINT forall (|{ LOOPS )|} : ANY LAST": "forall {LOOPS}: {ANY}",
            "CONSTRAINT forall ( LOOPS ) ( ANY ) LAST": "forall {LOOPS}: {ANY}",
            "CONSTRAINT forall (|{ LOOPS )|} NAME": "forall {LOOPS}: {NAME}",
            "FIRST NAME {|[ LOOPS }|] : ANY LAST": "{NAME}: forall {LOOPS}: {ANY}",
            "forall NAME =|from": "forall {NAME} in ",
            "forall LOOPS do": "forall {LOOPS}:",
            "CONSTRAINT CONDITION ,? for|forall all? LOOPS LAST": "forall {LOOPS}: {CONDITION}",
        },
    ),
    Notation(
        "a loop is filtered by 'where'",
        {
            "for|forall LOOPS if|when|with": "{_0} {LOOPS} where",
            "for|forall LOOPS such that": "{_0} {LOOPS} where",
            "forall LOOPS |": "forall {LOOPS} where ",
            "forall LOOPS , CONSTANT :": _filter_after_comma,
            "forall LOOPS : EXPR if|where CONSTANT LAST": "forall {LOOPS} where {CONSTANT}: {EXPR}",
            "{ LOOPS : EXPR }": "{{{LOOPS} where {EXPR}}}",
        },
    ),
    Notation(
        "commas separate the bindings of a loop",
        {
            "for LOOPS for": "for {LOOPS},",
        },
    ),
    Notation(
        "a function takes a generator, as in sum(x[i] for i in 1..n)",
        {
            f"{_FOLD} (|{{ LOOPS )|}} ( ANY )": _generator,
            "sum|min|max (|{ LOOPS )|} TERM AFTER_TERM": _generator,
            f"{_FOLD} ( LOOPS : ANY )": _generator,
            "sum ( NEW in SET , SUM )": "sum({SUM} for {NEW} in {SET})",
            "[|{ EXPR | LOOPS ]|}": "{_0}{EXPR} for {LOOPS}{_4}",
        },
    ),
    Notation(
        "'for some' is written any(... for i in SET)",
        {
            "exists|∃ (|{? LOOPS )|}? : ANY END": "any({ANY} for {LOOPS})",
            "exists { LOOPS } EXPR END": "any({EXPR} for {LOOPS})",
            "exists|some (": "any(",
        },
    ),
    Notation(
        "inside a condition, 'forall' is written all(... for i in SET)",
        {
            "(|«|and|or|not|->|<-> forall LOOPS : ANY END": lambda parts: (
                f"{parts['_0']}{' ' * (parts['_0'] not in '(«')}"
                f"all({parts['ANY']} for {parts['LOOPS']})"
            ),
            "forall ( ANY ) END": "all({ANY})",
        },
    ),
]

CONDITIONALS = [
    Notation("an 'if' needs no 'endif'", {"if BRANCHES endif": "«if {BRANCHES}»"}),
    Notation(
        "a choice is written 'if ... then ... else ...'",
        {
            "elif|elseif|elsif": "else if",
            "if EXPR :": "if {EXPR} then ",
            "else :": "else ",
            "if|iif|ite ( EXPR , EXPR2 , EXPR3 )": "«if {EXPR} then {EXPR2} else {EXPR3}»",
            "START CONDITION if EXPR else CONDITION2 END": (
                "«if {EXPR} then {CONDITION} else {CONDITION2}»"
            ),
            "BEFORE_SUM SUM if EXPR else SUM2 END": "«if {EXPR} then {SUM} else {SUM2}»",
            "START SUM =|== CONDITION ? SUM2 : SUM3 END": (
                "{SUM} = «if {CONDITION} then {SUM2} else {SUM3}»"
            ),
            "( CONDITION ? SUM : SUM2 )": "(if {CONDITION} then {SUM} else {SUM2})",
        },
    ),
    Notation(
        "an 'if' with no 'else' is an implication, written '->'",
        {
            "CONSTRAINT if EXPR ,? then EXPR2 LAST": "«{EXPR}» -> «{EXPR2}»",
            "START if EXPR then CONDITION END": "«{EXPR}» -> «{CONDITION}»",
            "START if ( EXPR , CONDITION ) END": "«{EXPR}» -> «{CONDITION}»",
            "CONSTRAINT if EXPR , CONDITION LAST": "«{EXPR}» -> «{CONDITION}»",
            "CONSTRAINT CONDITION if|when|whenever EXPR LAST": "«{EXPR}» -> «{CONDITION}»",
            "CONSTRAINT CONDITION unless EXPR LAST": "«{EXPR}» or «{CONDITION}»",
        },
    ),
]
