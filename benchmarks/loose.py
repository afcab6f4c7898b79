"""Large models with a planted solution: the default search, `--search learn`, and OR-Tools CP-SAT.

It needs `pip install ortools`. Each gets one thread and 10 s, and start-up is left out.
"""

import json
import sys
import tempfile
from pathlib import Path
from random import Random

from measure import CSP, print_table, run_once
from planning.cpsat import Translation

import csp_cli

LIMIT = 10


def clauses(rng, size=2000):
    hidden, lines = [rng.randrange(2) for _ in range(size)], []
    while len(lines) < 4 * size:
        tests = [(x, rng.randrange(2)) for x in rng.sample(range(size), 3)]
        if 0 < sum(hidden[x] == value for x, value in tests) < 3:
            lines.append(" or ".join(f"x[{x}] = {value}" for x, value in tests))
    return [f"domain x[0..{size - 1}] in 0..1", *lines]


def colouring(rng, size=600, colours=6):
    pairs = [rng.sample(range(size), 2) for _ in range(size * 19 // 2)]
    lines = [f"c[{a}] != c[{b}]" for a, b in pairs if (a - b) % colours]
    return [f"domain c[0..{size - 1}] in 1..{colours}", *lines]


def budgets(rng, size=600):
    hidden, lines = [rng.randint(0, 9) for _ in range(size)], []
    for _ in range(3 * size):
        terms = [(rng.choice([-1, 1]) * rng.randint(1, 9), x) for x in rng.sample(range(size), 12)]
        limit = sum(factor * hidden[x] for factor, x in terms) + rng.randint(10, 40)
        lines.append(" + ".join(f"({factor}) * x[{x}]" for factor, x in terms) + f" <= {limit}")
    return [f"domain x[0..{size - 1}] in 0..9", *lines]


def exams(rng, size=500, slots=20):
    by_slot = [range(slot, size, slots) for slot in range(slots)]
    pupils = [[rng.choice(each) for each in rng.sample(by_slot, 6)] for _ in range(1150)]
    lines = [f"alldifferent({', '.join(f's[{x}]' for x in each)})" for each in pupils]
    return [f"domain s[0..{size - 1}] in 1..{slots}", *lines]


def ours(path, search):
    command = [CSP, "solve", "--time-limit", str(LIMIT), "--format", "json", "--search", search]
    answer = json.loads(run_once([*command, path], (0, 3)).output)
    return answer["stats"]["seconds"] if answer["status"] == "sat" else None


def main():
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for make in (clauses, colouring, budgets, exams):
            (path := Path(scratch, "model.csp")).write_text("\n".join(make(Random(sys.argv[1]))))
            verdict, seconds = Translation(csp_cli.load(path)).solve(LIMIT)
            times = ours(path, "auto"), ours(path, "learn"), seconds if verdict else None
            rows.append([make.__name__, *[f"{each:.2f} s" if each else "-" for each in times]])
    print_table(["Model", "csp", "`--search learn`", "CP-SAT"], rows)


if __name__ == "__main__":
    main()
