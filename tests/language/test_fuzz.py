"""Whatever the readers are given, only a ModelError escapes. CSP_FUZZ_ROUNDS makes it longer."""

import os
import random
import re
from contextlib import suppress

from csp_cli.language import Source, build_model, read_solutions
from csp_cli.model.errors import ModelError
from csp_cli.model.evaluator import holds

ROUNDS = int(os.environ.get("CSP_FUZZ_ROUNDS", "1500"))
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
]
SOLUTIONS = [
    "x = 1 # one\ng = [[1, 2], [3, 4]]\nw = red\n\ng[1,0] = -2\nnone = []",
    '{"status": "sat", "solutions": [{"x": 1, "g": [[1, 2], [3, 4]]}, {"w": "red"}]}',
    '[{"g[1]": [1, 2]}]\n{"y": 0}',
]
STRAYS = [*'\n;#%"“\\.+*<-é²\ud800', "#=", "true", "[]", "{}", "real", "null"]


def pieces(text):
    return re.findall(r"\w+|\.\.|[<>!=-]+|\s|.", text)


def mutants(seeds):
    chance = random.Random(1)
    stock = [piece for seed in seeds for piece in pieces(seed) if piece != " "] + STRAYS
    words = [piece for piece in stock if piece.isalnum()]
    for _ in range(ROUNDS):
        parts = pieces(chance.choice(seeds))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(parts))
            if parts[at].isalnum():  # A word for a word often parses, and so reaches further.
                parts[at] = chance.choice(words)
            else:
                parts[at : at + chance.randint(0, 2)] = [chance.choice(["", chance.choice(stock)])]
        text = "".join(parts)
        yield text[: chance.randrange(len(text))] if chance.random() < 0.1 else text
    for _ in range(ROUNDS // 10):
        yield chance.randbytes(chance.randrange(12))


def test_models():
    for data in mutants(STATEMENTS):
        with suppress(ModelError):
            model = build_model([Source("d.csp", DECLARATIONS), Source("m.csp", data)])
            for constraint in model.constraints:
                assert holds(constraint.condition, [1] * len(model.variables)) in (True, False)


def test_defines():
    for data in mutants(["[[1, 2], [3, n]]", "{1, 2..n}", "if n > 1 then -1.5 else 2^n"]):
        with suppress(ModelError):
            build_model([Source("d.csp", DECLARATIONS)], {"m": data})


def test_solution_files():
    model = build_model([Source("d.csp", DECLARATIONS)])
    for data in mutants(SOLUTIONS):
        with suppress(ModelError):
            for solution in read_solutions(Source("s", data), model):
                assert all(type(value) is int for value in solution.values())
