"""Models that are large but easy, each at a size and at ten times that."""

import json
import tempfile
from pathlib import Path

from measure import CSP, print_table, run_once

# The text for a size, the first size, and the status.
MODELS = {
    "a permutation": ("domain p[1..n] in 1..n\nalldifferent(p)", 10_000, "sat"),
    "tasks on one machine": (
        "domain s[1..n] in 0..700 * n\ndisjunctive(s, [i mod 9 + 1 for i in 1..n])",
        1500,
        "sat",
    ),
    "tasks on a resource": (
        "domain s[1..n] in 0..700 * n\n"
        "cumulative(s, [i mod 9 + 1 for i in 1..n], [i mod 3 + 1 for i in 1..n], 4)",
        1500,
        "sat",
    ),
    "remainders under one objective": (
        "domain x[1..n] in -500000..500000\ndomain m[1..n] in {-5, 11, 35, 48}\n"
        "forall i in 1..n: x[i] mod m[i] = i mod 9\nmaximize sum(x)",
        800,
        "optimal",
    ),
    "one product twice, over 0..n": (
        "domain x, y, z in 0..n\nx * y = z\ny * x = z + 1",
        10**8,
        "unsat",
    ),
    "`count`, over 0..n": ("domain x, y, v in 0..n\ncount([x, y], v, 2)\nx < y", 10**9, "unsat"),
    "`lex_less`, over 0..n": (
        "domain x[1..2], y[1..2] in 0..n\nlex_less(x, y)\nlex_less(y, x)",
        10**9,
        "unsat",
    ),
}


def measured(text, size, status, path):
    path.write_text(f"let n = {size}\n{text}\n")
    run = run_once([CSP, "solve", path, "--format", "json", "--time-limit", "30"], (0, 1, 3))
    answer = json.loads(run.output)
    assert answer["status"] == status or not answer["complete"], answer["status"]
    return f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" if answer["complete"] else "-"


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.csp")
        rows = [
            [name, f"{size:,}", *[measured(text, n, status, path) for n in (size, 10 * size)]]
            for name, (text, size, status) in MODELS.items()
        ]
    print_table(["Model", "n", "At n", "At 10 n"], rows)


if __name__ == "__main__":
    main()
