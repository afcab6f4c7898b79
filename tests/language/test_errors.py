"""Each mistake is reported at its place, in the model's own words."""

import re

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.errors import ModelError

PRELUDE = "domain x, y, E, e1, green, q[1..3], g[1..2, 0..1] in 0..3; let n = 2\n"

# `‸` marks where the error points. The words must be in its message or hint.
MISTAKES = [
    # Ambiguities
    ("x^‸2y = 1", "x^(2y)", "x^2 * y"),
    ("10^-‸2 x = 1", "10^(-2 x)", "10^-2 * x"),
    ("‸100E+10x = 1", "100E + 10", "100 * 10^10"),
    ("‸2e1 = x", "2*e1", "2 * 10^1"),
    ("forall e in 1..2: x = ‸2e-1", "2e - 1", "2 / 10^1"),
    ("x = ‸2OR y = 1", "2 OR", "2*OR"),
    ("y = x ‸<= 3", "y = (x <= 3)", "y = x and x <= 3"),
    ("x < y ‸> 1", "write 'x < y and y > 1'"),
    ("x < y ‸= true", "write '(x < y) = true'"),
    ("x <= y ‸!= 2", "write 'x <= y and y != 2'"),
    ("x in 1..2 ‸= y", "(x in 1..2) = y"),
    ("x = 1 ‸<- y = 2", "y = 2 -> x = 1", "1 < - y"),
    ("x < 1 ‸<- y < 2", "y < 2 -> x < 1"),
    ("(x = 1) ‸<- (y = 2)", "(y = 2) -> (x = 1)"),
    ("x ‸!= y != 1", "alldifferent(x, y, 1)", "x != y and y != 1"),
    # Lines and brackets
    ("x = 1\n ‸+ y = 1", "cannot start", "line above"),
    ("x = 1\n ‸* y", "cannot start"),
    ("x = 1\n ‸- y", "condition", "line above"),
    ("x = 1\n ‸or y = 1", "line above"),
    ("x = 1\n ‸and (y = 1)", "line above"),
    ("x ‸=\nlet k = 1", "unfinished"),
    ("x <‸", "expected a value"),
    ("alldifferent‸(x, y\nx < y\nabs(y) < 3", "'(' is never closed"),
    ("sum(q‸[i for i in 1..3) = 1", "'[' is never closed"),
    ("x in ‸{1, 2 # }", "'{' is never closed"),
    ("sum(x ‸y) = 1", "missing"),
    ("x = y‸)", "closes nothing"),
    # Characters and words
    ("x ‸% 2 = 0", "mod", "#"),
    ("x = 1; ‸% comment", "first thing"),
    ("x = 1 ‸#\\/ y = 1", "'or'"),
    ("x = 1 ‸#/ comment", "CHIP"),
    ("x = 1 ‸=> y = 1", "'->'", "'>='"),
    ("x = 1 ‸&& y = 1", "'and'"),
    ("x‸² = 1", "^2"),
    ("x‸\N{ZERO WIDTH SPACE} = 1", "ZERO WIDTH SPACE"),
    ('‸"open: x = 1', "closing quote"),
    ("domain ‸Show in 1..2", "reserved"),
    ("‸let = 1", "reserved"),
    ("domian ‸z in 1..2", "did you mean 'domain'"),
    ("domain z ‸1..2", "'in'"),
    ("x = 1 + ‸if y = 1 then 1 else 0", "brackets"),
    ("if x = 1 then y = 1‸", "'else'"),
    ("x = 1 -> ‸forall i in 1..2: y = i", "all("),
    ("max(0, x ‸for i in 1..2) = 1", "generator"),
    ("cost: ‸minimize x", "write 'minimize x'"),
    ("a: ‸let k = 1", "only a constraint"),
    # Names
    ("x < ‸gren", "did you mean 'green'"),
    ("forall i in 1..0: ‸zz = 1", "unknown name 'zz'"),
    ("‸alldiffrent(q)", "did you mean 'alldifferent'"),
    ("‸q(1) = 1", "not a function"),
    ("let ‸x = 1", "already declared on line 1"),
    ("domain ‸q in 1..2", "already declared"),
    ("enum c = {a, ‸a}", "already declared"),
    ("let a = b; let b = ‸a", "a -> b -> a"),
    ("forall i in 1..2, ‸i in 1..2: x = i", "twice"),
    ('a: x = 1; ‸"a": y = 1', "already used"),
    ("minimize x; ‸maximize y", "already has an objective"),
    ("let k = 1..2; show ‸k", "is a set"),
    ("show ‸gren", "green"),
    # Kinds of value
    ("‸x + y", "a condition is needed"),
    ("x = 1 or ‸1", "a condition is needed"),
    ("‸sum([x = 1])", "a condition is needed"),
    ("all(‸q[i] for i in 1..3)", "a condition is needed"),
    ("‸q = 1", "a number is needed", "list"),
    ("minimize ‸1..2", "a number is needed", "set"),
    ("domain z in ‸[1, 5]", "a set is needed"),
    ("domain z[‸3] in 1..2", "must be a range"),
    ("domain z[‸{1, 3}] in 1..2", "gaps"),
    ("domain z in 1..‸5/2", "whole", "div"),
    ("x in {1, ‸0.5}", "whole"),
    ("q[‸x / 2] = 1", "whole", "div"),
    ("‸x / 2 mod 2 = 1", "whole"),
    ("x ^ ‸0.5 = 1", "whole"),
    ("‸0.5 ^ x = 1", "whole"),
    ("x / ‸y = 1", "constant", "div"),
    ("x in 1..‸y", "constant", "'y'"),
    ("let k = x; domain z in 1..‸k", "constant"),
    ("let k = ‸2^-1", "undefined"),
    ("forall i in 1..2 where ‸x > i: y = i", "constant"),
    ("‸abs(x, y) = 1", "one number"),
    ("‸min([]) = 1", "nothing"),
    # Constants out of range
    ("x / ‸0 = 1", "zero"),
    ("y = 0 or x mod ‸(n - 2) = 1", "zero"),
    ("forall i in 1..3: q[i] < q[‸i + 1]", "index 4", "'q'", "1..3", "i = 3"),
    ("q[‸0] = 1", "index 0"),
    ("g[x, ‸2] = 1", "index 2", "0..1"),
    ("q[1, ‸1] = 1", "takes 1 index"),
    ("‸x[1] = 1", "no index"),
    ("sum(‸[[1], [2, 3]][x]) = 1", "one length"),
    # Tables
    ("‸table(x, y, [[1, 2]])", "list of rows"),
    ("table([x], ‸[1, 2])", "row 1", "not a list"),
    ("table([x, y], ‸[[1, 2], [3]])", "row 2", "length 1"),
    ("table([x], [[1], ‸[y]])", "constant"),
    ("let t = [[1]]; table([x], t); table([x, y], ‸t)", "length 1"),
]


@pytest.mark.parametrize("mistake", MISTAKES, ids=lambda mistake: mistake[0])
def test_mistake(mistake):
    marked, *words = mistake
    before = (PRELUDE + marked).partition("‸")[0].split("\n")
    with pytest.raises(ModelError) as caught:
        csp_cli.load(Source("m.csp", PRELUDE + marked.replace("‸", "")))
    error = caught.value
    said = f"{error.message}\n{error.hint}"
    assert [each for each in words if each not in said] == [], said
    assert error.location[:3] == ("m.csp", len(before), len(before[-1]) + 1)
    assert not re.search(r"NAME|NUMBER|END|PAREN|BRAC", said)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("m", "3", "no 'let m'"),
        ("x", "3", "no 'let x'"),
        ("n", "", "missing"),
        ("n", "1 +", "-D n:1:4"),
        ("n", "1; 2", "unexpected"),
        ("n", "n + 1", "itself"),
    ],
)
def test_bad_define(name, value, words):
    with pytest.raises(ModelError, match=words):
        csp_cli.load(Source("m.csp", PRELUDE), defines={name: value})
