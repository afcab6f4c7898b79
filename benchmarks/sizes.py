"""Whole runs of `csp solve` on large models of each kind, at two sizes, beside runs of zebra."""

import random
import sys
import tempfile
from pathlib import Path

from measure import CSP, EXAMPLES, print_table, race

TURNS = 3


def long_sum(size):
    terms = " + ".join(f"{1 + i % 7}x[{i + 1}]" for i in range(size))
    return f"domain x[1..{size}] in 0..9\n{terms} <= {size}\n"


def statements(size):
    rows = (f"x[{1 + i % 1000}] + {i // 1000} != x[{1 + i * 7 % 997}] + 5000" for i in range(size))
    return "domain x[1..1000] in 0..9999\n" + "\n".join(rows) + "\n"


def table(size):
    chance = random.Random(1)
    rows = ",\n".join(str([chance.randrange(100) for _ in range(4)]) for _ in range(size))
    return f"domain a, b, c, d in 0..99\ntable([a, b, c, d], [{rows}])\n"


def forall(size):
    return (
        "domain x[1..1000], y[1..1000] in 0..9999\n"
        f"forall i in 1..{size // 1000}, j in 1..1000: x[i] + j != y[j] + 2i\n"
    )


KINDS = {
    "sum": (long_sum, "terms", 20_000),
    "statements": (statements, "lines", 10_000),
    "table": (table, "rows", 10_000),
    "forall": (forall, "constraints", 100_000),
}


def measured(name, folder):
    write, unit, least = KINDS[name]
    files = {size: folder / f"{name}-{size}.csp" for size in (least, 10 * least)}
    for size, file in files.items():
        file.write_text(write(size))
    models = [EXAMPLES / "zebra.csp", *files.values()]
    zebra, *runs = race([[CSP, "solve", model] for model in models], TURNS)
    for size, run in zip(files, runs, strict=True):
        yield [
            f"{name}, {size:,} {unit}",
            f"{run.seconds:.2f} s",
            f"{run.seconds / zebra.seconds:.1f}",
            f"{size / run.seconds:,.0f}",
            f"{run.megabytes:.0f} MB",
        ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for name in sys.argv[1:] or KINDS for row in measured(name, Path(folder))]
    print_table(["Model", "Time", "Runs of zebra", "A second", "Memory"], rows)
