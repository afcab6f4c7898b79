"""Whole runs of `csp solve` on large models of each kind, at two sizes, beside runs of zebra."""

import random
import sys
import tempfile
import timeit
from functools import partial
from pathlib import Path

from measure import CSP, EXAMPLES, print_table, race

import csp_cli

TURNS = 3


def long_sum(size):
    terms = " + ".join(f"{1 + i % 7}x[{i + 1}]" for i in range(size))
    return f"domain x[1..{size}] in 0..9\n{terms} <= {size}\n"


def statements(size):
    rows = (f"x[{1 + i % 1000}] + {i // 1000} != x[{1 + i * 7 % 997}] + 5000" for i in range(size))
    return "domain x[1..1000] in 0..9999\n" + "\n".join(rows) + "\n"


def mixed_statements(size):
    """As a script might write them: of several shapes and lengths."""
    chance = random.Random(1)

    def x():
        return f"x[{chance.randint(1, 1000)}]"

    def row():
        terms = [
            f"{chance.choice('+-')} {chance.randint(2, 9)}*{x()}"
            for _ in range(chance.randint(1, 3))
        ]
        return f"{x()} {' '.join(terms)} <= {chance.randint(0, 999)}"

    shapes = row, lambda: f"{x()} != {x()} + 10000", lambda: f"{x()} = 0 or {x()} >= 3"
    return "domain x[1..1000] in 0..9999\n" + "".join(
        f"{chance.choice(shapes)()}\n" for _ in range(size)
    )


def table(size):
    chance = random.Random(1)
    rows = ",\n".join(str([chance.randrange(100) for _ in range(4)]) for _ in range(size))
    return f"domain a, b, c, d in 0..99\ntable([a, b, c, d], [{rows}])\n"


def forall(body, size):
    return (
        "domain x[1..1000], y[1..1000] in 0..9999\n"
        f"forall i in 1..{size // 1000}, j in 1..1000: {body}\n"
    )


def forall_of_rows(size):
    return forall("x[i] + j != y[j] + 2i", size)


KINDS = {
    "sum": (long_sum, "terms", 20_000),
    "statements": (statements, "lines", 10_000),
    "table": (table, "rows", 10_000),
    "forall": (forall_of_rows, "rows", 30_000),
    "products": (partial(forall, "x[i] * y[j] != 2i + j"), "in a forall", 30_000),
    "or": (partial(forall, "x[i] + j <= y[j] or y[j] <= x[i] + 2i"), "in a forall", 30_000),
}


def forall_reading():
    """Loading alone, in this process."""
    for name in ("forall", "products", "or"):
        source = csp_cli.Source("m.csp", KINDS[name][0](300_000))
        yield name, min(timeit.repeat(partial(csp_cli.load, source), number=1, repeat=3))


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
    times = dict(forall_reading())
    rows = [[name, f"{t:.2f} s", f"{t / times['forall']:.2f}"] for name, t in times.items()]
    print_table(["Reading 300,000", "Time", "Ratio"], rows)
