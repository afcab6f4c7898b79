"""Counting 14-queens with one job, two, and two Dask workers, and an estimate for many more.

It needs the `cluster` extra. The cluster is started on loopback first, and that is not timed.
"""

import heapq
import sys
import time

from distributed import LocalCluster
from measure import CSP, EXAMPLES, print_table, race

import csp_cli
from csp_cli.parallel.solving import MOST_FIRST_PARTS, PARTS_FOR_A_WORKER
from csp_cli.search.request import Request
from csp_cli.search.subproblems import SubproblemSolver

QUEENS, SOLUTIONS = 14, 365_596
MODEL = EXAMPLES / "queens.csp"


def measured():
    command = [CSP, "solve", MODEL, "-D", f"n={QUEENS}", "--count"]
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    # An idle cluster is not quite idle, so the jobs are timed before it starts.
    alone, jobs = race([command, [*command, "--jobs", "2"]], 5)
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        remote = [*command, "--cluster", cluster.scheduler_address]
        clustered, loading = race([remote, [sys.executable, "-c", "import distributed"]], 5)
    runs = {"one job": alone, "`--jobs 2`": jobs, "`--cluster`, two workers": clustered}
    assert all(int(each.output) == SOLUTIONS for each in runs.values())
    rows = [
        [name, f"{run.seconds:.2f} s", f"{alone.seconds / run.seconds:.2f}"]
        for name, run in runs.items()
    ]
    print_table(["Run", "Time", "Speed-up"], rows)
    print(f"Importing Dask's client takes {loading.seconds:.2f} s.\n")


def estimate(model, workers, alone):
    """Each subproblem is timed here, and then given to the first worker that would be free."""
    solver = SubproblemSolver(model, Request(count_only=True), csp_cli.Budget())
    started = time.perf_counter()
    parts = solver.divide(min(PARTS_FOR_A_WORKER * workers, MOST_FIRST_PARTS))
    free_at, found = [time.perf_counter() - started] * workers, 0
    for part in parts:
        started = time.perf_counter()
        found += solver.explore(part, None, 60).found
        heapq.heapreplace(free_at, free_at[0] + time.perf_counter() - started)
    assert found == SOLUTIONS
    return [f"{workers:,}", f"{len(parts):,}", f"{alone / max(free_at):.0f}"]


if __name__ == "__main__":
    measured()
    model = csp_cli.load(MODEL, defines={"n": QUEENS})
    alone = csp_cli.solve(model, limit=None, count_only=True).stats["seconds"]
    rows = [estimate(model, workers, alone) for workers in (64, 1024)]
    print_table(["Workers", "Subproblems", "Estimated speed-up"], rows)
