"""Notation from elsewhere: what a hint says to write loads, and means what was intended."""

import itertools
import keyword
import math
import re
from types import SimpleNamespace

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.errors import ModelError
from csp_cli.model.evaluator import holds, value

PRELUDE = "domain x, y in -2..3; domain q[1..3] in 0..2; let n = 3; let w = [2, 3, 4]\n"
ASSIGNMENTS = list(itertools.product(range(-2, 4), range(-2, 4), *[range(3)] * 3))


def load(text):
    return csp_cli.load(Source("m.csp", PRELUDE + text + "\n"))


def hint(text):
    with pytest.raises(ModelError) as caught:
        load(text)
    return caught.value.hint or ""


def suggestion(text):
    said = hint(text)
    match = re.match(r"write '(.*?)'(?:: |$)", said)
    assert match, said
    return match[1]


def named(assignment):
    return SimpleNamespace(x=assignment[0], y=assignment[1], q=assignment[2:])


def dot(v):
    return 2 * v.q[0] + 3 * v.q[1] + 4 * v.q[2]


# Each meaning, in Python, with the ways in which people write it.
CONSTRAINTS = [
    # Loops
    (
        lambda v: min(v.q) > 0,
        "for i in 1..3: q[i] > 0",
        "for i in range(3): q[i + 1] > 0",
        "for i in range(1, n + 1):\n    q[i] > 0",
        "for i in range(n):  # each\n\tq[i + 1] > 0",
        "for all i in 1..3: q[i] > 0",
        "foreach i in 1..3: q[i] > 0",
        "forall(i in 1..3)(q[i] > 0)",
        "constraint forall (i in 1..n) (\n  q[i] > 0\n);",
        "forall {i in 1..3}: q[i] > 0",
        "forall i = 1 to 3 do q[i] > 0",
        "forall i in 1:n: q[i] > 0",
        "forall i in 1..3\n  q[i] > 0",
        "forall([q[i] > 0 | i in 1..3])",
        "q[i] > 0 for i in 1..3",
        "q[i] > 0, for all i in 1..3",
        "subject to c {i in 1..n}: q[i] > 0;",
        "s.t. c{i in 1..n}:\n  q[i] > 0;",
    ),
    (
        lambda v: v.q[0] > 0 and v.q[2] > 0,
        "forall i in 1..3 if i != 2: q[i] > 0",
        "forall i in 1..3, i != 2: q[i] > 0",
        "forall i in 1..3 such that i != 2: q[i] > 0",
        "forall i in 1..3: q[i] > 0 if i != 2",
        "for i in 1..3:\n  if i % 2 == 1:\n    q[i] > 0",
        "subject to c {i in 1..3: i != 2}: q[i] > 0;",
    ),
    (
        lambda v: all((each > 0 or v.x == 1) and each != v.y for each in v.q),
        "forall i in 1..3:\n  q[i] > 0 or x = 1\n  q[i] != y",
        "rule: forall i in 1..3: q[i] > 0 or x = 1\n  # and\n  q[i] != y",
        "forall i in 1..3: x != 1 -> q[i] > 0; q[i] != y",
        "for i in 1..3:\n  if x != 1:\n    q[i] > 0\n  q[i] != y",
        "for i in 1..3:\n  q[i] != y\n  for j in 1..1:\n    q[i] >= j or x = 1",
        "forall(i in 1..3)((q[i] > 0 \\/ x = 1) /\\ q[i] != y)",
    ),
    (
        lambda v: min(v.q) > 0 or v.x == 1,
        "forall(i in 1..3)(q[i] > 0) \\/ x = 1",
        "x != 1 -> forall i in 1..3: q[i] > 0",
        "if x != 1:\n  for i in 1..3:\n    q[i] > 0",
    ),
    (
        lambda v: len(set(v.q)) == 3,
        "forall (i, j in 1..3 where i < j) (q[i] != q[j])",
        "len(set(q)) == len(q)",
        "all different(q)",
        "alldifferent q",
        "all_distinct(q).",
    ),
    (
        lambda v: 2 in v.q,
        "exists(i in 1..3)(q[i] = 2)",
        "exists i in 1..3: q[i] = 2",
        "exists(q[i] = 2 for i in 1..3)",
        "COUNTIF(q, 2) >= 1",
        "q.count(2) > 0",
    ),
    # Sums
    (
        lambda v: dot(v) + v.x <= 7,
        "sum(i in 1..3)(w[i] * q[i]) + x <= 7",
        "sum {i in 1..3} w[i] * q[i] + x <= 7",
        "sum(i in 1..3, w[i] * q[i]) + x <= 7",
        "sum([w[i] * q[i] | i in 1..3]) + x <= 7",
        "=SUMPRODUCT(w; q) + x <= 7",
        "prob += lpSum([w[i] * q[i] for i in range(1, 4)]) + x <= 7",
        "model.Add(np.dot(w, q) + x <= 7)",
    ),
    (
        lambda v: v.q[0] + v.q[2] == v.x,
        "sum(q[i] for i in 1..3 if i != 2) = x",
        "sum {i in 1..3: i != 2} q[i] = x",
        "sum(q[i] for i in 1..3 for j in 1..1 if i - j != 1) = x",
    ),
    (lambda v: v.q[0] + v.q[1] == v.x, "sum(q[1:2]) = x", "sum([q[1], q[2]], #=, x)"),
    (lambda v: sum(v.q) == 3 * v.x, "AVERAGE(q) = x", "q.sum() = 3x"),
    (lambda v: v.x + v.q[0] == 2, "sum([[x, y], q][:, 1]) = 2", "sum([[x, y], q][*, 1]) = 2"),
    # Conditionals
    (
        lambda v: v.x != 1 or v.y == 2,
        "if x = 1 then y = 2",
        "if x = 1 then y = 2 endif",
        "if x == 1: y == 2",
        "IF(x = 1, y = 2)",
        "y = 2 if x = 1",
        "y = 2 unless x != 1",
        "x = 1 implies y = 2",
        "x #= 1 #==> y #= 2",
        "Implies(x == 1, y == 2)",
        "OR(x <> 1, y = 2)",
        "!(x == 1) || y == 2",
    ),
    (
        lambda v: v.x != 1 or (v.y == 2 and v.q[0] == 0),
        "if x == 1:\n  y == 2\n  q[1] == 0",
        "if x = 1 then\n  y = 2\n  q[1] = 0\nendif",
        "OR(x <> 1, AND(y = 2, q[1] = 0))",
    ),
    (
        lambda v: v.y == (2 if v.x > 1 else 0),
        "y = IF(x > 1, 2, 0)",
        "IF(x > 1; 2; 0) = y",
        "y = 2 * IF(x > 1, 1, 0)",
        "y = 2 if x > 1 else 0",
        "y == 2 if x > 1 else y == 0",
        "y = x > 1 ? 2 : 0",
        "y = if x > 1 then 2 else 0 endif",
        "y = if x > 1 then 1 else -1 endif + 1",
        "y = if x = 2 then 2 elseif x = 3 then 2 else 0 endif",
        "if x > 1:\n  y = 2\nelif x = 0:\n  y = x\nelse:\n  y = 0",
        "if x > 1 then y = 2\nelse y = 0",
        "y = 2 * bool2int(x > 1)",
    ),
    (
        lambda v: (v.y == 1 or v.q[0] != 0) if v.x > 0 else v.y == 2,
        "if x > 0:\n  if q[1] = 0:\n    y = 1\nelse:\n  y = 2",
    ),
    (
        lambda v: sum(w for w, q in zip((2, 3, 4), v.q, strict=True) if q > 1) == 5,
        "sum(w[i] for i in 1..n if q[i] > 1) == 5",
        "constraint sum(i in 1..n where q[i] > 1)(w[i]) = 5;",
    ),
    (lambda v: 1 not in v.q, "all(q[i] > 1 for i in 1..n if q[i] != 0)"),
    (lambda v: 1 in v.q, "any(q[i] < 2 for i in 1..n if q[i] != 0)"),
    (lambda v: not v.x or v.y, "if x then y", "OR(x = 0, y)"),
    (lambda v: v.x and v.q[0], "AND(x, q[1])"),
    (lambda v: v.y == (1 if v.x else 0), "y = IF(x, 1, 0)", "y = 1 if x else 0"),
    (lambda v: v.y == (0 < v.x < 3), "y = IF(AND(x > 0, x < 3), TRUE(), FALSE())"),
    (lambda v: v.x == 1 or v.y != 1, "constraint x = 1 <- y = 1;"),
    (
        lambda v: v.q[0] <= v.q[1] <= v.q[2],
        "constraint forall(i in 1..<n)(q[i] <= q[i+1]);",
        "for i in range(n - 1): q[i + 1] <= q[i + 2]",
    ),
    (
        lambda v: v.x == max(v.q) and v.y != 2,
        "constraint x = max(i in 1..n)(q[i]) /\\ not (y = 2); % best",
    ),
    # Operators and functions
    (lambda v: (v.x, v.y) == (1, 2), "x, y = 1, 2"),
    (lambda v: v.x <= 1, "999x <= 1 000"),
    (lambda v: v.q.count(2) == 2, 'COUNTIF(q, ">1") = 2', 'COUNTIF(q, "=2") = 2'),
    (lambda v: v.x + v.y - v.q[0] <= 1, "x + y\n- q[1] <= 1", "c: x + y  # in\n  - q[1] <= 1"),
    (lambda v: v.x in (1, 3), "x = 1 or 3", "x in [1, 3, 5]"),
    (lambda v: (v.x == 1) != (v.y == 2), "XOR(x = 1, y = 2)"),
    (lambda v: (v.x == 1) == (v.y == 2), "x = 1 iff y = 2", "x = 1 <=> y = 2"),
    (lambda v: 2 * abs(v.x - v.y) + abs(v.y) >= 4, "2|x - y| + |y| >= 4"),
    (lambda v: v.x != 1, "x is not 1", "x =\\= 1", "x !== 1", "\\+ x = 1", "assert x != 1"),
    (lambda v: 0 <= v.x <= 2, "x between 0 and 2", "x in range(3)", "x in (0, 1, 2)"),
    (lambda v: 0 <= v.x <= 2 and 0 <= v.y <= 2, "0 <= x, y <= 2", "x, y in 0..2"),
    (
        lambda v: (v.x == 1 or v.x == 2) and v.y == 2,
        "x = 1 or x = 2, y = 2",
        "AND(x in 1..2, y = 2)",
    ),
    (lambda v: (v.x + v.y) % 2 == 0, "x + y is even", "MOD(x + y, 2) = 0", "(x + y) % 2 == 0"),
    (lambda v: v.y == 2 * (v.x % 2), "y = 2 * MOD(x, 2)"),
    (lambda v: v.y == (v.x - 1) ** 2, "y = pow(x - 1, 2)", "y = POWER(x - 1; 2)"),
    (lambda v: v.y == v.x // 2, "y = floor(x / 2)", "y = math.floor(x/2)", "y = x // 2"),
    (lambda v: v.y == 3 * math.ceil(v.x / 2), "y = 3 * ceil(x / 2)", "y = 3ROUNDUP(x / 2, 0)"),
    (lambda v: v.y == math.floor(v.x / 3 + 0.5), "y = round(x / 3)"),
    (lambda v: v.x > 0 and v.q[v.x - 1] == v.y, "element(x, q, y)", "INDEX(q, x) = y"),
    (lambda v: v.x <= 2, "my limit: x <= 2", "x <= $2", "x <= length(q) - 1"),
]


@pytest.mark.parametrize(
    ("slip", "meaning"),
    [pytest.param(slip, meaning, id=slip) for meaning, *slips in CONSTRAINTS for slip in slips],
)
def test_suggested_constraint_means_what_was_intended(slip, meaning):
    model = load(suggestion(slip))
    allowed = [a for a in ASSIGNMENTS if all(holds(c.condition, a) for c in model.constraints)]
    assert allowed == [a for a in ASSIGNMENTS if meaning(named(a))]
    assert not model.warnings


@pytest.mark.parametrize(
    ("slip", "sense"),
    [
        ("minimize z = x + 2y", "minimize"),
        ("minimize x + 2y = z", "minimize"),
        ("maximize profit: x + 2y;", "maximize"),
        ("Maximize\n obj: x + 2 y", "maximize"),
        ("minimise: x + 2y", "minimize"),
        ("cost: minimize x + 2y", "minimize"),
        ("max x + 2y", "maximize"),
        ("solve :: int_search(q, first_fail, indomain_min) maximize x + 2y;", "maximize"),
        ("max: x + 2y;", "maximize"),
        ("min(x + 2y)", "minimize"),
        ("MIN z = x + 2y", "minimize"),
        ("solve maximize x + 2*y;", "maximize"),
        ("model.Minimize(x + 2*y)", "minimize"),
    ],
)
def test_suggested_objective(slip, sense):
    objective = load(suggestion(slip)).objective
    (term,) = objective.terms
    assert objective.sense == sense
    assert all(value(term, a) == a[0] + 2 * a[1] for a in ASSIGNMENTS)


@pytest.mark.parametrize(
    ("slip", "ours"),
    [
        ("max y = 2x", "y = 2x; maximize y"),
        ("domain s in {day, night}", "enum s_values = {day, night}; domain s in s_values"),
        ('domain s[1..2] in ["a", "b"]', "enum s_values = {a, b}; domain s[1..2] in s_values"),
        ("enum c = [a, b]", "enum c = {a, b}"),
        ("k = 5", "let k = 5"),
        ("int: k = n + 1;", "let k = n + 1"),
        ("param k := 5;", "let k = 5"),
        ("let a = 1, b = 2", "let a = 1; let b = 2"),
        ("let m = [| 1, 2 | 3, 4 |]", "let m = [[1, 2], [3, 4]]"),
        ("let m = (1, 2, 3)", "let m = [1, 2, 3]"),
        ("let k = round(7/2)", "let k = (2 * 7 + 2) div (2 * 2)"),
        ("z in 1..2", "domain z in 1..2"),
        ("var 1..n: z;", "domain z in 1..n"),
        ("var 0.0..2.5: u;", "real u in 0.0..2.5"),
        ("array[1..n] of var 0..5: z;", "domain z[1..n] in 0..5"),
        ("array[1..n] of var bool: z;", "domain z[1..n] in 0..1"),
        ("array[1..n] of var 0.0..2.5: u;", "real u[1..n] in 0.0..2.5"),
        ("var 0..10: total = sum(q);", "domain total in 0..10; total = sum(q)"),
        ("[A, B] ins 1..9.", "domain A, B in 1..9"),
        ("binary a, b", "domain a, b in 0..1"),
        ("domain z[1..2][0..1] in bool", "domain z[1..2, 0..1] in 0..1"),
        ("domain z[i] in 0..1 for i in 1..n", "domain z[1..n] in 0..1"),
        ("domain a in 1..2, b in 1..3", "domain a in 1..2; domain b in 1..3"),
        ("print(x, y)", "show x, y"),
    ],
)
def test_suggested_declaration(slip, ours):
    assert suggestion(slip) == ours
    assert not load(ours).warnings


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("x in (0, 2)", "{0, 2}"),
        ("domain z in [0, 5]", "0..5"),
        ("x in q", "{each for each in q}"),
        ("sum(q[:2]) = 1", "x[1..2]"),
        ("sum(q[i] for i in range(len(q))) = 2", "1..len(x)"),
        ("sum(w[i] for i in 1..n where q[i] > 1) = 5", "else 0"),
        ("forall i in 1..n where q[i] > 1: x < i", "->"),
        ("all(q[i] != q[j] for i, j in itertools.combinations(1..n, 2))", "j in i + 1..n"),
        ("max(q, key=abs) = 2", "no named arguments"),
        ("let z = [0] * n", "[0 for i in 1..n]"),
        ("alldifferent(q ++ [y])", "takes several"),
        ("alldifferent(q + [y])", "takes several"),
        ("array[0..2] of int: c = [1, 2, 3];", "indexed from 1"),
        ("let c = array2d(1..2, 1..2, [1, 2, 3, 4])", "[[1, 2], [3, 4]]"),
        ("constraint let { var 0..9: t } in t = y;", "no local names"),
        ("var set of 1..3: s;", "no set variables"),
        ("solve :: int_search(q, first_fail, indomain_min) satisfy;", "leave this out"),
        ("x = 3 % a note", "after a statement"),
        ("x <= 50% y", "50 / 100"),
        ("x = 2 // a note", "'#'"),
        ("x = 1 -- note", "'#'"),
        ("x = 2,5", "2.5"),
        ("0 <= 2,5x <= 5", "2.5"),
        ("n <= x, y <= 5", "written out"),
        ("SUM(1,5; x) = 2", "0.5"),
        ("!x + y >= 1", "'not'"),
        ("x & 1 == 0", "'and'"),
        ("sum(q) == n and not x", "'x != 0'"),
        ("abs(x - y) is not None", "every variable has a value"),
        ("all(q[i] < q[i + 1] for i in range(len(q) - 1))", "1..len(x)"),
        ("let cost = {1: 5, 2: 7}", "no dictionaries"),
        ("sum(a * b for a, b in zip(w, q)) <= 7", "goes over indices"),
        ("x <= 1_000", "without '_'"),
        ("sum(q[::2]) == 2", "no step"),
        ("y == divmod(x, 2)[0]", "a mod b"),
        ("=SUM($A$1:$A$3) <= 10", "no ranges of cells"),
        ('SUMIF(q, ">1", w) <= 5', "counts 0 or 1"),
        ("x = IFS(y > 1, 2, y > 0, 1, TRUE, 0)", "else if"),
        ("x >= 15%", "15 / 100"),
        ("y = QUOTIENT(x, 2)", "also below zero"),
        ("LARGE(q, 1) <= 2", "the functions are"),
        ("PRODUCT(q) = 4", "x[1] * x[2]"),
        ("constraint x in 1..7 diff 2..3;", "'intersect' and '-'"),
        ("constraint alldifferent([q[i] + i | i in index_set(q)]);", "1..len(x)"),
        ('output ["x = \\(x)\\n"];', "'show'"),
        ("int: k;", "'-D k=4'"),
        ("y = if x = 1 then 2", "else"),
        ("max x <= 2", "max(x, y)"),
        ("y = floor(x + y / 2)", "'div'"),
        ("for i, v in enumerate(q): v > i", "forall"),
        ("subject to", "leave this out"),
        ("solve satisfy;", "leave this out"),
        ("var z >= 0;", "domain x"),
        ("x += 1", "one value"),
        ("xy = 2", "x * y"),
        ("q1 = 2", "q[1]"),
        ("total = x + y", "domain total in LOW..HIGH"),
        ("domain item1, item2 in 0..1; item3 < 1", "declare it"),
        ("constraint: x < zz", "declare it"),
        ("output <= 3 + x", "keyword"),
        ("forall i in 1..3: q[i] > 0\nq[i] < 2", "'forall' of its own"),
        ("sum(q[i] for i in 1..3) > q[i]", "only inside the loop"),
        ("for i in 1..3: " + " + ".join(["q[i]"] * 20) + " > " + "9" * 99, "forall"),
    ],
)
def test_advice_alone_where_no_rewriting_is_certain(slip, words):
    said = hint(slip)
    assert words in said
    assert not re.match(r"write '[^']*': ", said)


@pytest.mark.parametrize(
    "word",
    [
        *(each for each in keyword.kwlist if each.lower() not in ("true", "false", "not", "if")),
        *("endif", "var", "int", "bool", "constraint", "satisfy", "param", "End", "ELSEIF"),
    ],
)
def test_no_keyword_is_to_be_declared(word):
    for text in (f"x = {word}", f"x = 1 {word}", word, f"{word} = 1"):
        assert not re.search(rf"declare it|(let|domain) {word}\b", hint(text)), text


def test_a_chain_does_not_mix_a_relation_with_itself():
    with pytest.raises(ModelError, match="a chain that repeats '!='"):
        load("x != y != q[1] == True")


def test_a_declared_word_is_not_taken_for_a_keyword():
    assert "maximize" not in hint("domain max in 1..2; max x")


def test_a_line_that_follows_a_block_stays_out_of_it():
    assert suggestion("if x = 1:\n  y = 2\nq[1] = 0") == "x = 1 -> y = 2"


def test_a_block_that_is_cut_off_is_not_shown():
    assert "write '" not in hint("if x = 1:\n  y = 2\n" + "  # a note\n" * 500 + "  y = 3")


def test_a_whole_minizinc_model_is_sent_to_minizinc():
    with pytest.raises(ModelError, match="looks like a MiniZinc model"):
        csp_cli.load(Source("m.csp", "var 1..3: x;\nconstraint x > 1;\nsolve maximize x;\n"))
