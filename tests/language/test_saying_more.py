"""Booleans, named terms, functions, sets and loops over lists, against the same said in Python."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from command_line import csp
from random_models import load

import csp_cli
from csp_cli import ModelError, Source

PRELUDE = "domain x, y in 0..3; bool a, b\n"


def solutions(text, **options):
    return csp_cli.solve(load(text), limit=None, **options).solutions


@pytest.mark.parametrize("quotes", ["", 'enum unused = {"two words"}\n'], ids=["plain", "named"])
@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("a xor b xor x = 1", lambda x, y, a, b: (a + b + (x == 1)) % 2),
        ("a xor b and x = 1", lambda x, y, a, b: a != (b and x == 1)),
        ("(a or b) xor x > y -> x = 0", lambda x, y, a, b: (a or b) == (x > y) or x == 0),
        ("x = 2 xor y = 2", lambda x, y, a, b: (x == 2) != (y == 2)),
        ("not a; 2a + 3b = x", lambda x, y, a, b: not a and 3 * b == x),
        ("if x = 1 then a else b", lambda x, y, a, b: a if x == 1 else b),
        ("[a, b, x > 1][y]", lambda x, y, a, b: y and [a, b, x > 1][y - 1]),
        ("count([a, b, x = 1]) = y", lambda x, y, a, b: a + b + (x == 1) == y),
        ("count(v > 1 for v in [x, y, 2]) = 2", lambda x, y, a, b: (x > 1) + (y > 1) == 1),
        ("count([x, y], 1, 1) or a", lambda x, y, a, b: [x, y].count(1) == 1 or a),
        ("let t = x + y; let big = t > 4; big or a", lambda x, y, a, b: x + y > 4 or a),
        ("let l = [x, 2y]; l[1] < l[2]; max(l) < 5", lambda x, y, a, b: x < 2 * y < 5),
        (
            "let g(p, q) = abs(p - q); g(x, g(y, 1)) = 1",
            lambda x, y, a, b: abs(x - abs(y - 1)) == 1,
        ),
        ("let f(x) = x + y; f(2) = 3", lambda x, y, a, b: y == 1),
        (
            "let f(s, l) = all(v in s for v in l); f({0, 3}, [x, y])",
            lambda x, y, a, b: {x, y} <= {0, 3},
        ),
        ("let sum(p) = p + 1; sum(x) = y", lambda x, y, a, b: x + 1 == y),
        ("let on(c) = c and a; on(x > 1) -> b", lambda x, y, a, b: not (x > 1 and a) or b),
        (
            "x in 0..1 union 3..9; y in (0..3) - {1} - {2}",
            lambda x, y, a, b: x != 2 and y in (0, 3),
        ),
        ("let s = 0..2; x in s intersect {i + 1 for i in s}", lambda x, y, a, b: x in (1, 2)),
        ("forall i, j in 1..2 where i < j: [x, y][i] < [x, y][j]", lambda x, y, a, b: x < y),
        ("forall (p, q) in [[x, 1], [y, x]]: p > q", lambda x, y, a, b: y > x > 1),
        ("forall row in [[x, y], [x, 0]]: alldifferent(row)", lambda x, y, a, b: 0 != x != y),
        ("sum(w for w in [2, 2, -1]) = x", lambda x, y, a, b: x == 3),
        (
            "forall (s, v) in [[1..2, x], [{0}, y]]: v in s",
            lambda x, y, a, b: x in (1, 2) and not y,
        ),
        ("disjunctive([x, y], [2, 2], [a, b])", lambda x, y, a, b: not (a and b) or abs(x - y) > 1),
    ],
)
def test_meaning(text, holds, quotes):
    model = load(quotes + PRELUDE + text)
    found = [tuple(each.values()) for each in csp_cli.solve(model, limit=None).solutions]
    every = product(range(4), range(4), [False, True], [False, True])
    assert sorted(found) == [each for each in every if holds(*each)]
    assert {type(value) for each in found for value in each[2:]} == {bool}
    assert not model.warnings


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a or b xor x = 1", "'(a or b) xor x = 1' or 'a or (b xor x = 1)'"),
        ("x in {1} union {2} intersect {3}", "two ways"),
        ("count(a, b, a) >= 2", "count([a, b, a])"),
        ("count(true, false, true) + x = 2", "count([true, false, true])"),
        ("sum(count([x], i, 1) for i in 1..2) = 1", "is a condition"),
        ("count([x, y]) = 1", "a condition is needed"),
        ("let f(n) = g(n); let g(n) = f(n)", "f -> g -> f"),
        ("let f(n, n) = n", "a parameter twice"),
        ("let f(n) = zz", "unknown name 'zz'"),
        ("let f(n) = n; x = f(1, 2)", "takes 1 argument, not 2"),
        ("let f(n) = n; x = f", "is a function"),
        ("let gap(n) = n; x = gpa(1)", "did you mean 'gap'?"),
        ("let f(n) = [1][n]\nx = f(2)", "(in f(2), on line 3)"),
        ("forall (p, q) in [[1, 2], [3]]: x != p", "needs a list of 2 items, but this one has 1"),
        ("forall i, j in i..2: x != j", "its own set"),
        ("let l = [[x], [x, y]]; show l", "differ in length"),
        ("x.wage = 1", "has no column 'wage'"),
        ('x = "Ann"', "no enum or table has 'Ann'"),
        ('enum e = {p, "p"}', "in this enum twice"),
        ("bool c in 0..1", "bool a, on[1..3]"),
        ("let f(n) = n * n\nx = " + "f(" * 40 + "y" + ")" * 40, "limit"),
        ("let t0 = x\n" + "".join(f"let t{i + 1} = t{i} * t{i}\n" for i in range(45)), "limit"),
        ("let t0 = x\n" + "".join(f"let t{i + 1} = abs(t{i})\n" for i in range(200)), "limit"),
        ("let f0(n) = n\n" + "".join(f"let f{i + 1}(n) = f{i}(n)\n" for i in range(999)), "limit"),
    ],
    ids=lambda each: each[:40],
)
def test_mistakes(text, said):
    with pytest.raises(ModelError) as caught:
        load(PRELUDE + text)
    assert said in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.location


def test_the_deepest_named_term_inside_the_deepest_statement():
    lets = "let t0 = x\n" + "".join(f"let t{i + 1} = abs(t{i})\n" for i in range(50))
    assert len(solutions(f"domain x in 0..3\n{lets}{'abs(' * 97}t50{')' * 97} = 2")) == 1


@pytest.mark.parametrize("word", ["xor", "union", "intersect", "bool", "data", "key", "sheet"])
def test_a_new_word_is_a_name_wherever_any_file_declares_or_binds_it(word):
    uses = Source("a.csp", f"y = 2 {word}\n{word} in 0..1\n{word}: x = 1")
    model = csp_cli.load(uses, Source("b.csp", f"domain {word}, x, y in 0..2"))
    assert csp_cli.solve(model, limit=None).found == 2
    assert solutions(f"domain x in 0..9\nx = sum(2 {word} for {word} in 1..2)") == [{"x": 6}]


@pytest.mark.parametrize("jobs", [1, 2])
def test_shown_terms_tell_solutions_apart(jobs):
    terms = {
        "x * y - a": lambda x, y, a: x * y - a,
        "x / 2 + 0.2y": lambda x, y, a: Fraction(x, 2) + Fraction(y, 5),
        "x div y": lambda x, y, a: x // y if y else None,
        "x > y and a": lambda x, y, a: x > y and a,
        "[x mod 2, max(x, y)]": lambda x, y, a: [x % 2, max(x, y)],
        "(x - 2)^y": lambda x, y, a: (x - 2) ** y,
        "7": lambda x, y, a: 7,
    }
    for term in terms if jobs == 1 else Random(0).sample(sorted(terms), 2):
        found = solutions(f"{PRELUDE}let t = {term}; show t", jobs=jobs)
        every = product(range(4), range(4), [False, True])
        assert sorted([str(each["t"]) for each in found]) == sorted(
            {str(terms[term](*v)) for v in every}
        )


def test_a_shown_term_is_worked_out_afresh_by_check(tmp_path):
    (model := tmp_path / "m.csp").write_text("domain x in 1..3; let t = 2x; x > 1; show x, t")
    (solution := tmp_path / "s.txt").write_text("x = 2\nt = 99")
    assert csp("check", model, "--solution", solution).status == 0


def test_bindings_over_lists_are_spelled():
    model = load(
        "enum e = {p, q}; domain v[e] in 0..3\nforall (i, w) in [[p, q]], z in v: z != v[i]"
    )
    assert [each.bindings for each in model.constraints] == [
        {"i": "p", "w": "q", "z": "v[p]"},
        {"i": "p", "w": "q", "z": "v[q]"},
    ]
