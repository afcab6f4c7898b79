"""Real worker processes, and a real Dask scheduler on loopback."""

import json
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from command_line import FZN_COMMAND
from real_workers import QUEENS, dask_cluster, eventually, jobs_of, queens

import csp_cli
from csp_cli.parallel.processes import ProcessPool

EXAMPLES = Path(__file__).parents[2] / "examples"
CSP = [sys.executable, "-m", "csp_cli"]
PIGEONS = "domain p[1..30] in 1..29\nforall i in 1..30, j in i+1..30: p[i] < p[j] or p[j] < p[i]"
ENDLESS = "domain x[1..40] in 1..40\nalldifferent(x)"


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
        jobs_of()[0].kill()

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


@pytest.mark.parametrize("flags", [[], ["-a"]])
def test_flatzinc_statistics_are_those_of_one_job(flags):
    text = "var 1..3: x :: output_var;\nvar 1..3: y;\nconstraint int_lin_ne([2, 3], [x, y], 8);\n"

    def statistics(jobs):
        command = [*FZN_COMMAND, "-s", "-p", jobs, *flags]
        printed = subprocess.check_output(command, input=text + "solve satisfy;", text=True)
        return dict(re.findall(r"mzn-stat: (\w+)=(.*)", printed))

    alone, shared = statistics("1"), statistics("2")
    assert alone.keys() <= shared.keys()
    assert int(shared["propagators"]) == int(alone["propagators"]) > 0
    assert int(shared["propagations"]) > 0


def test_a_race_that_is_stopped_has_statistics(monkeypatch):
    exchange, budget = ProcessPool.exchange, csp_cli.Budget()

    def interrupt_once_reported(pool, best):
        if any(each.race_report.effort["nodes"] for each in pool.workers()):
            budget.interrupt()
        return exchange(pool, best)

    monkeypatch.setattr(ProcessPool, "exchange", interrupt_once_reported)
    model = csp_cli.load(csp_cli.Source("pigeons", PIGEONS + "\nminimize p[1]"))
    stats = csp_cli.solve(model, jobs=2, budget=budget).stats
    assert min(stats["nodes"], stats["propagators"], stats["propagations"]) > 0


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


def test_a_cluster(tmp_path, monkeypatch):
    """One story, as a cluster is slow to start: it works, is left clean, and loses its workers."""
    with dask_cluster(tmp_path, 2) as (client, (_, first, second)):
        address = client.scheduler.address
        same_as_alone(cluster=address)

        def is_idle():
            tasks = client.run(lambda dask_worker: len(dask_worker.state.tasks))
            return not any(tasks.values())

        model = csp_cli.load(csp_cli.Source("pigeons", PIGEONS))
        stopped = csp_cli.solve(model, cluster=address, budget=csp_cli.Budget(1.5))
        assert stopped.stopped_by == "time limit"
        assert eventually(is_idle)

        with running(tmp_path, "--all", "--cluster", address) as process:
            assert process.stdout.readline()
        assert eventually(is_idle)

        with monkeypatch.context() as patch:
            patch.setattr("csp_cli.parallel.connection._our_version", lambda: "0.0.1")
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
