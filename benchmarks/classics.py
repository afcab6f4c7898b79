"""csp beside three solvers from PyPI on five classic problems, timed as whole processes.

The peers need `pip install ortools nucs python-constraint2`. CP-SAT has one worker, and NuCS a
warm Numba cache. In brackets is a peer's time over csp's: below 1, the peer is faster. A run that
does not finish in ten seconds shows "-".
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import time
from itertools import combinations

from measure import CSP, EXAMPLES, HERE, print_table

MODELS = HERE / "classics"
PEERS = {
    "CP-SAT": MODELS / "with_cpsat.py",
    "NuCS": MODELS / "with_nucs.py",
    "python-constraint2": MODELS / "with_constraint.py",
}
LIMIT = 10
REPEAT_UNDER = 2


def random_quasigroup(n):
    """A Latin square, each row a random matching, with 42% of it erased, which is hard."""
    rng, square = random.Random(1), []

    def place(value, row, seen):
        for c in rng.sample(range(n), n):
            if c not in seen and all(above[c] != value for above in square):
                seen.add(c)
                if not row[c] or place(row[c], row, seen):
                    row[c] = value
                    return True
        return False

    for _ in range(n):
        row = [0] * n
        for value in range(1, n + 1):
            place(value, row, set())
        square.append(row)
    for hole in rng.sample(range(n * n), round(0.42 * n * n)):
        square[hole // n][hole % n] = 0
    return {"given": square}


def random_jobshop(n):
    rng = random.Random(1)
    return {
        "machine": [rng.sample(range(n), n) for _ in range(n)],
        "length": [[rng.randint(1, 99) for _ in range(n)] for _ in range(n)],
    }


def instances(queens, marks, order, jobs):
    """Each problem's title, its name, and the data that every solver is given."""
    return [
        (f"{queens} queens, counted", "queens", {"n": queens}),
        (f"Golomb ruler, {marks} marks", "golomb", {"n": marks}),
        (f"Quasigroup, order {order}", "quasigroup", random_quasigroup(order)),
        (f"Job shop, {jobs}×{jobs}", "jobshop", random_jobshop(jobs)),
        ("Zebra", "zebra", {}),
    ]


def checked(name, data, output):
    """Check an answer, and return the part of it on which all solvers must agree."""
    answer = json.loads(output)
    if name == "queens":
        return answer
    if "solutions" in answer:
        assert answer["status"] in ("sat", "optimal")
        answer = answer["solutions"][0]
    if name == "golomb":
        gaps = [b - a for a, b in combinations(answer["mark"], 2)]
        assert len(answer["mark"]) == data["n"]
        assert min(gaps) > 0
        assert len(set(gaps)) == len(gaps)
        return max(gaps)
    if name == "quasigroup":
        cell = answer["cell"]
        for line in (*cell, *zip(*cell, strict=True)):
            assert sorted(line) == list(range(1, len(cell) + 1))
        for given, row in zip(data["given"], cell, strict=True):
            assert all(a in (0, b) for a, b in zip(given, row, strict=True))
        return "completed"
    if name == "jobshop":
        tasks = []
        for job in zip(answer["start"], data["length"], data["machine"], strict=True):
            ready = 0
            for start, length, machine in zip(*job, strict=True):
                assert ready <= start
                ready = start + length
                tasks.append((machine, start, ready))
        for (m, _, end), (other, start, _) in combinations(sorted(tasks), 2):
            assert m != other or end <= start
        assert answer["end"] == max(end for _, _, end in tasks)
        return answer["end"]
    return answer


def commands(name, data, python):
    """csp's command, then each peer's."""
    model = (EXAMPLES if name in ("queens", "zebra") else MODELS) / f"{name}.csp"
    form = ["--count"] if name == "queens" else ["--format", "json"]
    ours = [CSP, "solve", model, *form, *(f"-D{key}={value}" for key, value in data.items())]
    return [ours, *([python, script, name, json.dumps(data)] for script in PEERS.values())]


def run(command, limit):
    """The seconds taken and the output, or None at the limit."""
    started = time.perf_counter()
    try:
        output = subprocess.check_output(command, stdin=subprocess.DEVNULL, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    return time.perf_counter() - started, output


def race(name, data, python):
    """The seconds of csp and of each peer, with None for one that does not finish."""
    times, answers = [], []
    for command in commands(name, data, python):
        runs = [run(command, LIMIT)]
        if runs[0] and runs[0][0] < REPEAT_UNDER:
            runs += [run(command, LIMIT) for _ in range(2)]
        times.append(statistics.median(seconds for seconds, _ in runs) if all(runs) else None)
        answers += [checked(name, data, output) for _, output in filter(None, runs)]
    assert all(answer == answers[0] for answer in answers), (name, answers)
    return times


def spell(seconds, ours=None):
    if seconds is None:
        return "-"
    return f"{seconds:.2f}" + (f" ({seconds / ours:.2f}×)" if ours else "")


def classics(python: str) -> None:
    # Small instances fill Numba's cache, and check the models that will not finish the large ones.
    for _, name, data in instances(queens=6, marks=5, order=6, jobs=3):
        outputs = [run(command, None)[1] for command in commands(name, data, python)]
        answers = [checked(name, data, output) for output in outputs]
        assert all(answer == answers[0] for answer in answers), (name, answers)
    rows = []
    for title, name, data in instances(queens=12, marks=10, order=30, jobs=10):
        ours, *theirs = race(name, data, python)
        rows.append([title, spell(ours), *(spell(seconds, ours) for seconds in theirs)])
    print_table(["Problem", "csp, s", *(f"{peer}, s" for peer in PEERS)], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--peers", default=sys.executable, metavar="PYTHON", help="the peers' interpreter"
    )
    classics(parser.parse_args().peers)


if __name__ == "__main__":
    main()
