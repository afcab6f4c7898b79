"""Whatever the readers are given, and whatever they accept, only a ModelError escapes."""

from random import Random

from fuzzing import ROUNDS, SEED, Rationed, exercise, mutants, trying

import csp_cli
from csp_cli import Source
from csp_cli.model.evaluator import holds

DECLARATIONS = """
enum c = {red, blue}
let n = 2; let m = [[1, 2], [3, 4]]; let s = {1, 2}
domain x, y, g[1..n, 0..1], none[1..0] in 0..3; domain w in c
"""
STATEMENTS = [
    "a: 2x^2 - y / 2 <= m[x, y] div (y + 1) < 1e1",
    '"b": forall i in s, j in 0..1 where i != j: g[i, j] mod 2 = w -> not x in {1, 2..n}',
    "table([x, y], m) or alldifferent(g[.., 1], g[x]) <-> all(x > i for i in c)",
    "y = (if x = 0 then len(none) else max(sum(m[1]), abs(-x) * 0.5))",
    "let k = [[i, 2^-i] for i in 0..0]; domain z[s] in red..blue; minimize x, k[1][y]; show z",
    "cumulative(g[1], [x, 1], m[2], y); circuit([x, y, 1]); lex_less(g[2], [w, n])",
    'enum e = {"A b", d}; bool b[e]; b["A b"] xor b[d]; let t = count(b); show t, b',
    "let f(p, q) = p[q] + 1; forall (i, j) in m, k, l in s union {3} - {1}: f([x, y], i) != j + k",
    "real u, v[s] in 0..2.5; 3u - v[1] < x; u * v[2] != 1; maximize u + y",
]
SOLUTIONS = [
    "x = 1 # one\ng = [[1, 2], [3, 4]]\nw = red\n\ng[1,0] = -2\nnone = []",
    '{"status": "sat", "solutions": [{"x": 1, "g": [[1, 2], [3, 4]]}, {"w": "red"}]}',
    '[{"g[1]": [1, 2]}]\n{"y": 0}',
    'x,"g[1,0]",w\n1,2,red\n0,-3,blue\n',
    "x = 1;\ng = array2d(1..2, 0..1, [1, 2, 3, 0]);\n----------\ny = 2;\n==========\n",
]
STRAYS = [*'\n;#%"“\\.+*<-é²\ud800', "#=", "true", "[]", "{}", "real", "null"]

# Each capital stands for one of its forms. The last forms of each have no capital, and so end it.
FORMS = {
    "C": [
        *("N = N", "N != N", "N < N", "N <= N <= N", "N in S", "not (C)", "(C) or (C)"),
        *(
            "(C) xor (C)",
            "(C) -> (C)",
            "(C) <-> (C)",
            "alldifferent(L)",
            "table(L, [K, K])",
            "x > 0",
            "true",
        ),
    ],
    "N": [
        *("I", "I", "I", "(N + N)", "(N - N)", "(N * N)", "(N div N)", "(N mod N)", "(N)^(N)"),
        *("abs(N)", "min(L)", "max(L)", "sum(L)", "L[N]", "m[N, N]", "(N / 2)", "(C)"),
        *(
            "count([C, C])",
            "sum(v for v in L)",
            "(if C then N else N)",
            "x",
            "y",
            "z",
            "z",
            "w",
            "g[1, 0]",
            "1",
            "x",
        ),
    ],
    "I": ["0", "1", "2", "3", "(-1)", "(-2)", "64", "10^15", "(-10^15)", "2^61", "2^63", "10^30"],
    "L": ["[N]", "[N, N]", "[N, N]", "[N, N, N]", "K", "[]", "none", "g", "g[1]", "[x, x]"],
    "K": ["[I]", "[I, I]", "[I, I]", "[]", "[1, 2]"],
    "S": ["I..I", "{I, I}", "{I, I..I}", "0..3", "-2..2"],
    "T": [
        *("C", "C", "C", "circuit(L)", "subcircuit(L)", "inverse(L, L)", "disjunctive(L, L)"),
        *("cumulative([N, N], [N, N], [N, N], N)", "cumulative(L, L, L, N)", "lex_less(L, L)"),
        *("lex_lesseq(L, L)", "count(L, N, N)", "global_cardinality(L, K, L)", "minimize N"),
        *("regular(L, 2, 1, K, I, S)", "alldifferent_except_0(L)", "maximize N, N"),
        "real u in -1..I; I * u + N <= I; u * u != I",
    ],
}


def grown(form, chance, depth=0):
    choices = slice(None) if depth < 3 else slice(-2, None)
    return "".join(
        grown(chance.choice(FORMS[each][choices]), chance, depth + 1) if each in FORMS else each
        for each in form
    )


def test_models():
    for data in mutants(STATEMENTS, STRAYS):
        with trying(data):
            model = csp_cli.load(Source("d.csp", DECLARATIONS), Source("m.csp", data))
            for constraint in model.constraints:
                assert holds(constraint.condition, [1] * len(model.variables)) in (True, False)
            exercise(model, data)


def test_odd_arguments():
    chance, accepted = Random(SEED), 0
    for _ in range(ROUNDS // 4):
        data = grown("domain z in S; T" + "; T" * chance.randint(0, 1), chance)
        with trying(data):
            exercise(csp_cli.load(Source("d.csp", DECLARATIONS), Source("m.csp", data)), data)
            accepted += 1
    assert accepted > ROUNDS // 20


def test_defines():
    seeds = ["[[1, 2], [3, n]]", "{1, 2..n}", "if n > 1 then -1.5 else 2^n"]
    for data in mutants(seeds, STRAYS):
        with trying(data):
            csp_cli.load(Source("d.csp", DECLARATIONS), defines={"m": data})


def test_solution_files():
    model = csp_cli.load(Source("d.csp", DECLARATIONS + "x <= y; w != g[1, 0]"))
    for data in mutants(SOLUTIONS, [*STRAYS, "9" * 30]):
        with trying(data):
            result = csp_cli.check(model, Source("s", data), budget=Rationed())
            assert (result.status, bool(result.faults)) in (("valid", False), ("invalid", True))
