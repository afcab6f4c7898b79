"""A slow network, and workers or a scheduler that are stopped by SIGSTOP or kept busy."""

import os
import signal
import time
from contextlib import ExitStack

import pytest
from command_line import EXAMPLES, finish, start
from real_workers import dask_cluster, delaying_proxy, eventually, frozen, jobs_of, queens

import csp_cli
from csp_cli.parallel import connection, pool

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses SIGSTOP")

COUNTING = {"limit": None, "count_only": True}
# It has a solution at once. A better one would put 30 pigeons in 29 holes.
# The sum tells the pigeons apart, as symmetry would settle it.
ENDLESS_PROOF = """
domain p[1..30] in 1..30
forall i in 1..30, j in i+1..30: p[i] < p[j] or p[j] < p[i]
sum(i * p[i] for i in 1..30) >= 1000
minimize max(p)
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("dask"), 2) as (client, processes):
        yield client, [each.pid for each in processes]


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    """On a loaded machine healthy workers then seem silent too, which must change no answer."""
    monkeypatch.setattr(pool, "SECONDS_UNTIL_SILENT", 1.2)


def acting(figure, act, once=lambda: True):
    """A budget that acts the first time that the progress shows this figure and `once` holds."""

    def watch(progress):
        if progress.figures.get(figure) and not budget.has_acted and once():
            budget.has_acted = True
            act()

    budget = csp_cli.Budget(None, watch)
    budget.has_acted = False
    return budget


def test_results_arrive_over_a_slow_link(cluster):
    port = int(cluster[0].scheduler.address.rpartition(":")[2])
    with delaying_proxy(port, round_trip=0.15) as address:
        result = csp_cli.solve(queens(8), cluster=address, **COUNTING)
        assert (result.found, result.complete) == (92, True)
        model = csp_cli.load(EXAMPLES / "job-shop.csp")
        result = csp_cli.solve(model, cluster=address)
        assert (result.status, result.objective) == ("optimal", csp_cli.solve(model).objective)


@pytest.mark.parametrize("how_many", [1, 2])
def test_frozen_jobs_lose_their_share_to_others(how_many, stack):
    def freeze():
        stack.enter_context(frozen(*[each.pid for each in jobs_of()[:how_many]]))

    budget = acting("workers", freeze, once=lambda: len(jobs_of()) >= 2)
    result = csp_cli.solve(queens(12), jobs=2, budget=budget, **COUNTING)
    assert (result.found, result.complete, budget.has_acted) == (14_200, True, True)
    assert result.stats["repeated"] > 0
    assert not jobs_of()


def test_a_frozen_dask_worker_loses_its_share_and_works_again_once_woken(cluster, stack):
    client, (_, first, second) = cluster
    address = client.scheduler.address
    budget = acting("solutions", lambda: stack.enter_context(frozen(first)))
    result = csp_cli.solve(queens(13), cluster=address, budget=budget, **COUNTING)
    assert (result.found, result.complete, budget.has_acted) == (73_712, True, True)

    # This run starts with one worker frozen, and can only be finished by that one.
    budget = acting("workers", lambda: (stack.close(), stack.enter_context(frozen(second))))
    result = csp_cli.solve(queens(12), cluster=address, budget=budget, **COUNTING)
    assert (result.found, result.complete, budget.has_acted) == (14_200, True, True)


def test_a_worker_that_another_client_keeps_busy_holds_up_nothing(cluster, tmp_path):
    client, _ = cluster
    started, done = tmp_path / "started", tmp_path / "done"

    def occupy():
        started.touch()
        while not done.exists():
            time.sleep(0.05)

    busy = client.submit(occupy, workers=[min(client.nthreads())])
    try:
        eventually(started.exists)
        result = csp_cli.solve(queens(8), cluster=client.scheduler.address, **COUNTING)
    finally:
        done.touch()
    assert (result.found, result.complete, busy.result()) == (92, True, None)


@pytest.mark.parametrize("who", [slice(0, 1), slice(1, 3)], ids=["scheduler", "workers"])
def test_a_cluster_that_stays_frozen_is_given_up_with_the_best_solution_kept(
    who, cluster, stack, monkeypatch
):
    client, pids = cluster

    def freeze():
        stack.enter_context(frozen(*pids[who]))
        monkeypatch.setattr(connection, "DEADLINE_SECONDS", 0.5)

    model, budget = csp_cli.load(csp_cli.Source("m", ENDLESS_PROOF)), acting("best", freeze)
    result = csp_cli.solve(model, cluster=client.scheduler.address, budget=budget)
    assert (result.status, result.objective, result.stopped_by) == ("sat", 30, "lost work")


def test_connecting_to_a_frozen_scheduler_has_a_deadline_and_heeds_the_time_limit(
    cluster, monkeypatch
):
    client, pids = cluster
    address = client.scheduler.address
    with frozen(pids[0]):
        result = csp_cli.solve(queens(8), cluster=address, budget=csp_cli.Budget(0.3))
        assert (result.status, result.stopped_by) == ("unknown", "time limit")
        monkeypatch.setattr(connection, "DEADLINE_SECONDS", 0.5)
        with pytest.raises(csp_cli.ModelError, match="does not answer"):
            csp_cli.solve(queens(8), cluster=address)


@pytest.mark.parametrize(
    ("who", "signals"),
    [
        ("scheduler", [signal.SIGINT] * 3),
        ("workers", [signal.SIGTERM]),
        ("jobs", [signal.SIGINT] * 3),
    ],
)
def test_signals_print_the_best_solution_though_the_others_are_frozen(
    who, signals, cluster, stack, tmp_path
):
    client, pids = cluster
    (tmp_path / "m.csp").write_text(ENDLESS_PROOF)
    where = ["--jobs", 2] if who == "jobs" else ["--cluster", client.scheduler.address]
    screen, device = os.openpty()  # The progress line says when there is a best solution.
    stack.callback(os.close, screen)
    arguments = "solve", tmp_path / "m.csp", "--format=json", *where
    process = start(*arguments, stderr=device, env={"TERM": "xterm", "COLUMNS": "200"})
    stack.callback(process.kill)
    os.close(device)
    shown = b""
    while b"best" not in shown:
        shown += os.read(screen, 4096)
    jobs = [each.pid for each in jobs_of(process.pid)]
    with frozen(*{"scheduler": pids[:1], "workers": pids[1:], "jobs": jobs}[who]):
        for number in signals:
            process.send_signal(number)
            time.sleep(0.06)
        outcome = finish(process)
    assert (outcome.status, outcome.json["status"], outcome.json["objective"]) == (130, "sat", 30)
