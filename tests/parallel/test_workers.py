"""Real worker processes, and a real Dask scheduler on loopback."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from distributed import Client

import csp_cli

EXAMPLES = Path(__file__).parents[2] / "examples"
CSP = [sys.executable, "-m", "csp_cli"]
QUEENS = str(EXAMPLES / "queens.csp")
ENDLESS = "domain x[1..40] in 1..40\nalldifferent(x)"


def queens(n):
    return csp_cli.load(QUEENS, defines={"n": n})


def eventually(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class Saboteur(csp_cli.Budget):
    """Acts once, when some of a count is done."""

    def __init__(self, act):
        super().__init__(None, self.watch)
        self.act = act

    def watch(self, progress):
        if self.act and progress.figures.get("solutions"):
            self.act()
            self.act = None


def same_as_alone(**where):
    alone, shared = (csp_cli.solve(queens(8), limit=None, **each) for each in ({}, where))
    assert sorted(map(str, shared.solutions)) == sorted(map(str, alone.solutions))
    for name in ("job-shop.csp", "salesman.csp"):
        model = csp_cli.load(EXAMPLES / name)
        result = csp_cli.solve(model, **where)
        assert (result.status, result.objective) == ("optimal", csp_cli.solve(model).objective)
    assert csp_cli.solve(queens(3), **where).status == "unsat"
    with pytest.raises(csp_cli.ModelError, match="no level"):
        csp_cli.solve(queens(8), level="nonsense", **where)


def test_jobs_give_what_one_job_gives():
    same_as_alone(jobs=2)
    zebra = csp_cli.load(EXAMPLES / "zebra.csp")
    assert csp_cli.filter(zebra, "sac", jobs=2).domains == csp_cli.filter(zebra, "sac").domains


def test_a_killed_job_is_replaced():
    def kill_one():
        children = psutil.Process().children()
        next(each for each in children if "csp_cli.parallel.child" in each.cmdline()).kill()

    result = csp_cli.solve(
        queens(13), limit=None, count_only=True, jobs=2, budget=Saboteur(kill_one)
    )
    assert (result.found, result.complete) == (73_712, True)


@contextmanager
def running(tmp_path, *options):
    (tmp_path / "m.csp").write_text(ENDLESS)
    command = [*CSP, "solve", tmp_path / "m.csp", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("end", "status"), [("pipe", 141), (signal.SIGINT, 130), (signal.SIGKILL, -9)]
)
def test_no_process_is_left_behind(end, status, tmp_path):
    with running(tmp_path, "--all", "--jobs", "2") as process:
        assert process.stdout.readline()
        children = psutil.Process(process.pid).children()
        if end == "pipe":
            process.stdout.close()
        else:
            process.send_signal(end)
            process.stdout.read()
        assert (process.wait(), len(children)) == (status, 2)
        assert eventually(lambda: not any(map(is_alive, children)))
        assert b"Traceback" not in process.stderr.read()


def test_a_time_limit_gives_an_incomplete_count(tmp_path):
    with running(tmp_path, "--count", "--jobs=2", "--time-limit=1", "--format=json") as process:
        assert (json.load(process.stdout)["complete"], process.wait()) == (False, 3)


def test_one_job_loads_nothing_for_sharing_and_jobs_load_no_dask():
    script = f"""
import sys, csp_cli
model = csp_cli.load({QUEENS!r})
csp_cli.solve(model)
assert "csp_cli.parallel" not in sys.modules
sys.modules["distributed"] = None
assert csp_cli.solve(model, jobs=2).found == 1
try:
    csp_cli.solve(model, cluster="tcp://127.0.0.1:1")
except csp_cli.ModelError as error:
    print(error.hint)
"""
    assert "csp-cli[cluster]" in subprocess.check_output([sys.executable, "-c", script], text=True)


@contextmanager
def dask_cluster(folder, workers):
    file, started = folder / "scheduler.json", []
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", file]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
        started.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment))

    try:
        start("scheduler", "--port", "0")
        for _ in range(workers):
            start("worker", "--nthreads", "1", "--no-nanny")
        with Client(scheduler_file=file, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=60)
            yield client, started
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster(tmp_path, monkeypatch):
    """One story, as a cluster is slow to start: it works, is left clean, and loses its workers."""
    with dask_cluster(tmp_path, 2) as (client, (_, first, second)):
        address = client.scheduler.address
        same_as_alone(cluster=address)

        def is_idle():
            tasks = client.run(lambda dask_worker: len(dask_worker.state.tasks))
            return not any(tasks.values())

        hard = "domain p[1..30] in 1..29\nforall i in 1..30, j in i+1..30: 2 * p[i] != 2 * p[j]"
        model = csp_cli.load(csp_cli.Source("pigeons", hard))
        stopped = csp_cli.solve(model, cluster=address, budget=csp_cli.Budget(1.5))
        assert stopped.stopped_by == "time limit"
        assert eventually(is_idle)

        with running(tmp_path, "--all", "--cluster", address) as process:
            assert process.stdout.readline()
        assert eventually(is_idle)

        with monkeypatch.context() as patch:
            patch.setattr("csp_cli.parallel.cluster._our_version", lambda: "0.0.1")
            with pytest.raises(csp_cli.ModelError, match=r"this is csp 0\.0\.1"):
                csp_cli.solve(queens(8), cluster=address)

        counting = {"limit": None, "count_only": True, "cluster": address}
        budget = Saboteur(first.kill)
        result = csp_cli.solve(queens(13), budget=budget, **counting)
        assert (result.found, result.complete, budget.act) == (73_712, True, None)

        result = csp_cli.solve(queens(15), budget=Saboteur(second.kill), **counting)
        assert (result.stopped_by, result.exhausted) == ("lost work", False)
        with pytest.raises(csp_cli.ModelError, match="has no workers"):
            csp_cli.solve(queens(8), cluster=address)

    with pytest.raises(csp_cli.ModelError, match="cannot reach a Dask scheduler"):
        csp_cli.solve(queens(8), cluster=address)
