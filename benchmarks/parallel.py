"""Counting 14-queens with one job, two, and two Dask workers, and an estimate for many more.

It needs the `cluster` extra. The cluster is started on loopback first, and that is not timed.
"""

import heapq
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from distributed import Client
from measure import CSP, EXAMPLES, print_table, run_once

import csp_cli
from csp_cli.parallel.solving import MOST_FIRST_PARTS, PARTS_FOR_A_WORKER
from csp_cli.search.request import Request
from csp_cli.search.subproblems import SubproblemSolver

QUEENS, SOLUTIONS = 14, 365_596
MODEL = EXAMPLES / "queens.csp"
TURNS = 9
# As the manual advises where Dask shares its cores with the search.
QUIET = {
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "500ms",
}


@contextmanager
def cluster_of_two(folder):
    file = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    roles = [["scheduler", "--port", "0"], *[["worker", "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *role, *common, "--scheduler-file", file],
            stderr=subprocess.DEVNULL,
            env=os.environ | QUIET | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
        )
        for role in roles
    ]
    try:
        with Client(scheduler_file=file, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield json.loads(file.read_text())["address"], processes
    finally:
        for process in processes:
            process.kill()


@contextmanager
def paused(processes):
    """An idle cluster is not quite idle, and would slow the runs that it is compared with."""
    for process in processes:
        process.send_signal(signal.SIGSTOP)
    yield
    for process in processes:
        process.send_signal(signal.SIGCONT)
    time.sleep(1)


def measured():
    command = [CSP, "solve", MODEL, "-D", f"n={QUEENS}", "--count"]
    turns = []
    with (
        tempfile.TemporaryDirectory() as folder,
        cluster_of_two(Path(folder)) as (address, processes),
    ):
        for _ in range(TURNS):
            with paused(processes):
                local = [run_once(command), run_once([*command, "--jobs", "2"])]
            turns.append([*local, run_once([*command, "--cluster", address])])
    assert all(int(run.output) == SOLUTIONS for turn in turns for run in turn)
    times = [statistics.median(run.seconds for run in own) for own in zip(*turns, strict=True)]
    names = ["one job", "`--jobs 2`", "`--cluster`, two workers"]
    rows = [
        [name, f"{seconds:.2f} s", f"{times[0] / seconds:.2f}"]
        for name, seconds in zip(names, times, strict=True)
    ]
    print_table(["Run", "Time", "Speed-up"], rows)


def estimate(model, workers, alone):
    """Each subproblem is timed here, and then given to the first worker that would be free."""
    solver = SubproblemSolver(model, Request(count_only=True), csp_cli.Budget())
    started = time.perf_counter()
    parts = solver.divide(min(PARTS_FOR_A_WORKER * workers, MOST_FIRST_PARTS))
    free_at, found = [time.perf_counter() - started] * workers, 0
    for part in parts:
        started = time.perf_counter()
        found += solver.explore([part], None, 60).found
        heapq.heapreplace(free_at, free_at[0] + time.perf_counter() - started)
    assert found == SOLUTIONS
    return [f"{workers:,}", f"{len(parts):,}", f"{alone / max(free_at):.0f}"]


if __name__ == "__main__":
    measured()
    model = csp_cli.load(MODEL, defines={"n": QUEENS})
    alone = csp_cli.solve(model, limit=None, count_only=True).stats["seconds"]
    rows = [estimate(model, workers, alone) for workers in (64, 1024)]
    print_table(["Workers", "Subproblems", "Estimated speed-up"], rows)
