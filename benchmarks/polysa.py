"""The POLYSA paper's four series of random problems, and two large ones, beside Z3.

A problem is <variables, <= rows, != rows, domain length>. Both solvers start from a built model.
`--cases N` sets how many problems make a point. HSA, which is slow at 15 variables, gets five.
"""

import argparse
import statistics
import time
from collections import defaultdict
from random import Random

import z3
from measure import print_table

import csp_cli

CAP = 20
ALGORITHMS = ("auto", "polysa", "hsa", "simplex")
SERIES = [
    [(v, 6, 20, 2000) for v in (3, 5, 7, 9, 11, 13)],
    [(15, rows, 40, 2000) for rows in (2, 4, 6, 8, 10)],
    [(15, 6, others, 2000) for others in (10, 100, 300, 1000)],
    [(15, 6, 40, length) for length in (50, 1000, 10_000)],
    [(100, 200, 1000, 2000)],
]


def generate(seed, variables, rows, disequations, length):
    """Coefficients are from -10..10, less 0. Each variable lies in -length/2..length/2.

    A row's constant is a share of the most that its left side can be. The shares of one problem
    are drawn round a mean of its own, so that some problems are tight and others loose.
    """
    rng = Random(seed)

    def left():
        return [rng.choice((-1, 1)) * rng.randint(1, 10) for _ in range(variables)]

    mean = (
        rng.uniform(-1, 0.3) * min(0.7, 1.3 / rows**0.5) if rows <= 20 else rng.uniform(-0.01, 0.03)
    )
    spread = 0.15 if rows <= 20 else 0.01
    problem = []
    for side in [left() for _ in range(rows)]:
        share = mean + rng.uniform(-spread, spread)
        problem.append((side, "<=", round(share * sum(map(abs, side)) * length / 2)))
    return problem + [
        (left(), "!=", rng.randint(-10, 10) * length // 2) for _ in range(disequations)
    ]


def as_model(problem, variables, length):
    lines = [f"real x[0..{variables - 1}] in -{length // 2}..{length // 2}"]
    lines.append(f"let a = {[side for side, _, _ in problem]}")
    for number, (_, relation, constant) in enumerate(problem, 1):
        row = f"sum(a[{number}, j + 1] * x[j] for j in 0..{variables - 1})"
        lines.append(f"{row} {relation} {constant}")
    return csp_cli.load(csp_cli.Source("random.csp", "\n".join(lines)))


def time_csp(model, algorithm):
    started = time.perf_counter()
    result = csp_cli.solve(model, algorithm=algorithm, budget=csp_cli.Budget(CAP))
    return time.perf_counter() - started, result


def time_z3(problem, variables, length):
    solver, x = z3.SolverFor("QF_LRA"), z3.RealVector("x", variables)
    solver.set(timeout=1000 * CAP)
    text = [f"(assert (<= (- {length // 2}) {u} {length // 2}))" for u in x]
    for side, relation, constant in problem:
        total = " ".join(f"(* {a} {u})" for a, u in zip(side, map(str, x), strict=True))
        text.append(f"(assert ({'<=' if relation == '<=' else 'distinct'} (+ {total}) {constant}))")
    solver.add(z3.parse_smt2_string("".join(text), decls={str(u): u for u in x}))
    started = time.perf_counter()
    verdict = str(solver.check())
    return time.perf_counter() - started, verdict


def point(shape, cases):
    variables, _, _, length = shape
    algorithms = ALGORITHMS if variables <= 15 else ("auto",)
    times, consistent, missed = defaultdict(list), 0, 0
    for seed in range(cases):
        problem = generate(seed, *shape)
        model, verdicts = as_model(problem, variables, length), set()
        for algorithm in algorithms:
            if algorithm == "hsa" and variables > 13 and seed >= 5:
                continue
            seconds, result = time_csp(model, algorithm)
            times[algorithm].append(seconds)
            verdicts.add(result.status)
            if algorithm == "polysa" and result.status == "sat":
                missed += result.stats["decided_by"].startswith("simplex")
        seconds, verdict = time_z3(problem, variables, length)
        times["z3"].append(min(seconds, CAP))
        verdicts |= {verdict} - {"unknown"}
        assert verdicts in ({"sat"}, {"unsat"}), (shape, seed, verdicts)
        consistent += verdicts == {"sat"}
    means = [
        f"{1000 * statistics.mean(times[each]):,.1f}" if times[each] else ""
        for each in (*ALGORITHMS, "z3")
    ]
    ratio = sum(times["auto"]) / sum(times["z3"])
    name = "⟨" + ", ".join(map(str, shape)) + "⟩"
    wrong = missed if "polysa" in algorithms else ""
    return [
        name,
        f"{consistent}/{cases}",
        wrong,
        *means,
        f"{1000 * max(times['auto']):,.0f}",
        f"{ratio:.2g}",
    ]


def warm_up():
    """Imports are not timed."""
    for n in (3, 30):
        time_csp(as_model(generate(0, n, n, 1, 10), n, 10), "auto")
    time_z3(generate(0, 3, 3, 1, 10), 3, 10)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=40)
    options = parser.parse_args()
    warm_up()
    rows = [
        point(shape, options.cases if shape[0] <= 15 else 6)
        for series in SERIES
        for shape in series
    ]
    heading = ["Problem", "Consistent", "Sample wrong", "Default", "`polysa`", "`hsa`", "`simplex`"]
    print_table([*heading, "Z3", "Default, worst", "Default / Z3"], rows)


if __name__ == "__main__":
    main()
