"""Subproblems and races against brute force. The workers here run in this process, in any order."""

import pickle
from collections import Counter, deque
from functools import partial
from random import Random
from types import SimpleNamespace

import pytest
from random_models import Writer, all_assignments, load, random_text

import csp_cli
from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.choices import VALUE_ORDERS, VAR_ORDERS
from csp_cli.model.race import RaceReport
from csp_cli.parallel import solving, startup
from csp_cli.parallel.pool import Outcome
from csp_cli.parallel.worker import Worker
from csp_cli.search import racing, subproblems
from csp_cli.search.request import Request

QUEENS = """
domain q[1..9] in 1..9
alldifferent(q)
alldifferent(q[i] + i for i in 1..9)
alldifferent(q[i] - i for i in 1..9)
"""


class Handle:
    capacity, is_gone, race_report = 2, False, RaceReport(Counter())

    def __init__(self, pool, problem):
        self.pool, self.worker = pool, Worker(*pickle.loads(problem), pool)
        self.silence = SimpleNamespace(is_long=False)

    def send(self, task_id, task):
        self.pool.sent.append((self, task_id, task))

    def cancel(self, task_id):
        self.pool.cancelled.add(task_id)


class Unreliable:
    """A WorkerPool that shuffles its tasks, and loses the results of those that `loses` picks.

    With `silences`, workers fall silent at random, and still finish what they hold.
    """

    def __init__(self, size, problem, rng, loses, silences):
        self.size, self.handles = size, [Handle(self, problem) for _ in range(size)]
        self.rng, self.loses, self.silences = rng, loses, silences
        self.sent, self.cancelled, self.best = [], set(), None
        self.nogoods = deque()

    def workers(self):
        return self.handles

    def outcomes(self, _):
        handle, task_id, task = self.sent.pop(self.rng.randrange(len(self.sent)))
        if self.silences:
            self.rng.choice(self.handles).silence.is_long = self.rng.random() < 0.5
        elif task_id in self.cancelled:
            return [Outcome(handle, task_id, Stopped("interrupt"))]
        result = handle.worker.run(task, lambda: True)
        return [Outcome(handle, task_id, OSError() if self.loses(task_id, task) else result)]

    def post(self, assignment):
        pass

    def post_nogoods(self, nogoods):
        self.nogoods.append(nogoods)

    def exchange(self, _):
        return []

    def close(self):
        pass


@pytest.fixture
def use_pool(monkeypatch):
    """Subproblems are split at every chance."""
    monkeypatch.setattr(solving, "SLICE_SECONDS", 0)
    monkeypatch.setattr(solving, "PARTS_FOR_A_WORKER", 1)
    monkeypatch.setattr(subproblems, "_LEAVES_BETWEEN_LOOKS", 1)

    def use_pool(rng, loses=lambda *_: False, silences=False):
        pool = partial(Unreliable, rng=rng, loses=loses, silences=silences)
        monkeypatch.setattr(startup, "ProcessPool", pool)

    return use_pool


def listed(solutions):
    return sorted(str(list(each.values())) for each in solutions)


def any_model(rng):
    text = random_text(rng, 4, rng.randint(1, 3)) + rng.choice(["", "", "\nshow a", "\nshow c, b"])
    costs = ["a - b", "abs(c - a) * d", "b / 2 + c", "a div b", "max(a, c), d", "3"]
    if rng.random() < 0.4:
        text += f"\n{rng.choice(['minimize', 'maximize'])} {rng.choice(costs)}"
    return text


@pytest.mark.parametrize("seed", range(6))
def test_counts_solutions_and_optima_are_those_of_one_job(seed, use_pool):
    rng = Random(seed)
    use_pool(rng)
    for _ in range(40):
        model = load(text := any_model(rng))
        orders = {"var_order": rng.choice(VAR_ORDERS), "value_order": rng.choice(VALUE_ORDERS)}
        orders["maintain"] = rng.choice([None, None, "gac"])
        alone = csp_cli.solve(model, limit=None)
        shared = csp_cli.solve(model, limit=None, jobs=3, **orders)
        assert listed(shared.solutions) == listed(alone.solutions), text
        assert (shared.status, shared.objective, shared.exhausted) == (
            alone.status,
            alone.objective,
            True,
        ), text
        assert csp_cli.solve(model, limit=None, count_only=True, jobs=3).found == alone.found, text
        for count_only in (False, True):
            some = csp_cli.solve(model, limit=3, count_only=count_only, jobs=3)
            assert some.found == min(alone.found, 3), text
        if not model.objective:
            every = [model.solution(each) for each in all_assignments(model)]
            assert listed(shared.solutions) == sorted(set(listed(every))), text


@pytest.mark.parametrize("show", ["", "show a, b"])
def test_hidden_variables_that_need_search_repeat_no_solution(show, use_pool):
    use_pool(Random(0))
    text = "domain a, b in 1..5\ndomain p[1..5] in 1..6\n"
    text += "forall i in 1..5, j in i+1..5: 2 * p[i] != 2 * p[j]\nforall i in 1..5: p[i] < a + b\n"
    model = load(text + show)
    expected = csp_cli.solve(model, limit=None, count_only=True).found
    assert csp_cli.solve(model, limit=None, count_only=True, jobs=3).found == expected


def test_lost_results_are_counted_once(use_pool):
    lost = set()

    def loses_each_once(_, task):
        return task not in lost and not lost.add(task)

    use_pool(Random(0), loses_each_once)
    result = csp_cli.solve(load(QUEENS), limit=None, count_only=True, jobs=3)
    assert (result.found, result.complete) == (352, True)
    assert result.stats["repeated"] == len(lost) > 100


def test_late_results_of_silent_workers_are_counted_once(use_pool):
    use_pool(Random(0), silences=True)
    result, alone = (csp_cli.solve(load(QUEENS), limit=None, jobs=jobs) for jobs in (3, 1))
    assert (listed(result.solutions), result.complete) == (listed(alone.solutions), True)
    assert result.stats["repeated"] > 20


def test_a_subproblem_that_keeps_failing_makes_the_run_incomplete(use_pool):
    cursed = []

    def loses_one_always(task_id, task):
        if task_id == 40:
            cursed.append(task)
        return task in cursed

    use_pool(Random(0), loses_one_always)
    result = csp_cli.solve(load(QUEENS), limit=None, count_only=True, jobs=3)
    assert (result.stopped_by, result.complete, result.exhausted) == ("lost work", False, False)


@pytest.mark.parametrize("seed", range(3))
def test_shared_probes_leave_the_same_domains(seed, use_pool):
    rng, stronger = Random(seed), 0
    use_pool(rng)
    for _ in range(60):
        names = list("abcdef")
        lines = [f"domain {', '.join(names)} in 0..3", Writer(rng, names).condition(1)]
        for x, y in [rng.sample(names, 2) for _ in range(9)]:
            rows = [[u, v] for u in range(4) for v in range(4) if rng.random() < 0.65]
            lines.append(f"table([{x}, {y}], {[[0, 0], *rows]})")
        model, level = load("\n".join(lines)), rng.choice(["sac", "sac", "ac,sac", "pc,sac"])
        algorithm = rng.choice([None, "sac1", "sac2", "sac-opt"])
        alone = csp_cli.filter(model, level)
        shared = csp_cli.filter(model, level, algorithm=algorithm, jobs=3)
        assert (shared.status, shared.domains) == (alone.status, alone.domains), lines
        stronger += alone.domains != csp_cli.filter(model).domains
    assert stronger > 3


@pytest.mark.parametrize("number", range(4))
def test_a_racer_takes_up_a_rivals_solutions_and_still_proves_the_optimum(number):
    model = load(QUEENS + "minimize q[1] * q[2] - q[5], sum(i * q[i] for i in 1..9)")
    every = [each["q"] for each in csp_cli.solve(load(QUEENS), limit=None).solutions]

    def cost(q):
        return q[0] * q[1] - q[4], sum((i + 1) * x for i, x in enumerate(q))

    class Rival:
        """Has the next of these solutions each time it is asked."""

        def __init__(self, coming):
            self.coming, self.posted, self.nogoods = coming, [], deque()

        @property
        def best(self):
            return self.coming.pop(0) if len(self.coming) > 1 else self.coming[0]

        def post(self, assignment):
            self.posted.append(assignment)

        def post_nogoods(self, nogoods):
            raise AssertionError("those of one rank do not hold for the next")

    def race(number, rival):
        return racing.Racer(model, Request(), number, Budget(), rival).race()[0]

    race(number + 4, alone := Rival([None]))
    assert cost(race(number, Rival(alone.posted[:-1]))[:9]) == min(map(cost, every))
    # Given the optimum at once, it finds at most a first solution of its own.
    assert cost(race(number, told := Rival(alone.posted[-1:]))[:9]) == min(map(cost, every))
    assert len(told.posted) <= 1 < len(alone.posted)
