"""How long `csp` takes to end after Ctrl-C, SIGTERM or its time limit, in each phase of a run.

Each run is stopped at several moments, the three ways taking turns, and must print valid JSON.
The delay after a time limit includes the start of Python, which the limit does not count.
"""

import json
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import CSP, print_table
from sizes import forall_of_rows, statements

MOMENTS = (0.7, 1.4, 2.1, 2.8, 3.5, 4.2)


def pigeons(size, apart="2 * p[i] != 2 * p[j]"):
    pairs = f"forall i in 1..{size}, j in i+1..{size}"
    return f"domain p[1..{size}] in 1..{size - 1}\n{pairs}: {apart}\n"


def hidden_pigeons(size):
    """Presolve would turn plain disequations into an alldifferent, which fails at once."""
    return pigeons(size, f"(p[i] - p[j]) mod {size} != 0")


def sparse_index(size):
    """Each step walks through all the holes of a domain."""
    values = ", ".join(map(str, random.Random(1).sample(range(100, 10**9), size)))
    return (
        f"{hidden_pigeons(14)}domain a, b, z in {{1..30, {values}}}\ndomain k in 1..2\n"
        "[a, b][k] = z; k = 1\nforall i in 1..14: a != p[i] + 1\n"
    )


def dense_rows(size):
    chance = random.Random(1)
    rows = [[chance.randint(-999, 999) for _ in range(size)] for _ in range(2 * size)]
    return (
        f"let a = {rows}\nreal u[1..{size}] in -1000..1000\nmaximize sum(u)\n"
        f"forall i in 1..{2 * size}: sum(a[i, j] * u[j] for j in 1..{size}) <= 1000 + i\n"
    )


def knapsacks(size):
    chance = random.Random(1)
    rows = [[chance.randint(1, 999) for _ in range(size)] for _ in range(size // 4)]
    return (
        f"let a = {rows}\ndomain x[1..{size}] in 0..3\nmaximize sum(x)\n"
        f"forall i in 1..{size // 4}: sum(a[i, j] * x[j] for j in 1..{size}) <= {200 * size}\n"
    )


RUNS = {
    "reading 100,000 statements": (statements(100_000), ["solve"]),
    "expanding and posting 1,000,000 constraints": (forall_of_rows(1_000_000), ["solve"]),
    "filtering at `sac`": (pigeons(600), ["filter", "--level", "sac"]),
    "filtering at `pc`": (pigeons(150), ["filter", "--level", "pc"]),
    "simplex, 300 real variables": (dense_rows(300), ["solve"]),
    "filtering at `polysa`": (dense_rows(150), ["filter", "--level", "polysa"]),
    "search": (hidden_pigeons(30), ["solve"]),
    "search, 20,000 intervals in a domain": (sparse_index(20_000), ["solve", "--count"]),
    "search with an LP of 40,000 terms": (knapsacks(400), ["solve"]),
    "search with two jobs": (hidden_pigeons(30), ["solve", "--jobs", "2"]),
    "explaining": (hidden_pigeons(30), ["explain"]),
}


def delay(command, moment, number):
    """Seconds from the stop to the end of the process, or None if it had finished."""
    limit = [] if number else ["--time-limit", str(moment)]
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen([*command, "--format", "json", *limit], stdout=output)
        time.sleep(moment)
        stopped = time.perf_counter()
        if number:
            process.send_signal(number)
        status = process.wait()
        seconds = time.perf_counter() - stopped
        output.seek(0)
        assert json.load(output)["status"]
    return seconds if status in (3, 130) else None


def measured(text, arguments, file):
    file.write_text(text)
    ways = (signal.SIGINT, signal.SIGTERM, None)
    delays = [delay([CSP, *arguments, file], at, ways[n % 3]) for n, at in enumerate(MOMENTS)]
    stopped = [each for each in delays if each is not None]
    return [len(stopped), f"{max(stopped):.2f} s"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [name, *measured(*run, Path(folder, "model.csp"))]
            for name, run in RUNS.items()
            if not sys.argv[1:] or sys.argv[1] in name
        ]
    print_table(["Phase", "Runs stopped", "Longest delay"], rows)
