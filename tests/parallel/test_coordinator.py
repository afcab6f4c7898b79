"""Which worker gets which task, with workers that the test plays by hand."""

from types import SimpleNamespace

import pytest

from csp_cli.base.budget import Budget, Stopped
from csp_cli.parallel import pool
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.pool import Outcome, Silence


class Handle:
    capacity, is_gone = 1, False

    def __init__(self):
        self.silence, self.tasks, self.cancelled = SimpleNamespace(is_long=False), {}, []

    def send(self, task_id, task):
        self.tasks[task] = task_id

    def cancel(self, task_id):
        self.cancelled.append(task_id)


class Pool:
    def __init__(self, size, *tasks):
        self.handles, self.ready = [Handle() for _ in range(size)], []
        self.coordinator = Coordinator(self, Budget())
        for task in tasks:
            self.coordinator.submit(task)
        self.step()

    def workers(self):
        return [each for each in self.handles if not each.is_gone]

    def outcomes(self, _):
        return self.ready

    def step(self, *answers):
        self.ready = [Outcome(each, each.tasks.pop(task), result) for each, task, result in answers]
        return list(self.coordinator.results())


@pytest.mark.parametrize("order", ["copy first", "original first", "together"])
def test_a_silent_workers_task_is_copied_and_counted_once(order):
    workers = Pool(2, "a")
    slow, other = workers.handles
    assert (list(slow.tasks), other.tasks) == (["a"], {})
    slow.silence.is_long = True
    workers.step()
    answers = [(other, "a", 7), (slow, "a", 7)][:: -1 if order == "original first" else 1]
    if order == "together":
        results = workers.step(*answers)
    else:
        results = workers.step(answers[0]) + workers.step(answers[1])
    assert results == [("a", 7)]
    assert (answers[0][0].cancelled, answers[1][0].cancelled) == ([], [0])
    assert (workers.coordinator.under_way, workers.coordinator.repeated) == (0, 1)


def test_a_silent_worker_is_passed_over_until_it_is_heard_again():
    workers = Pool(2)
    slow, other = workers.handles
    slow.silence.is_long = True
    for task in "ab":
        workers.coordinator.submit(task)
    workers.step()
    assert (list(slow.tasks), list(other.tasks)) == ([], ["a"])
    slow.silence.is_long = False
    workers.step()
    assert list(slow.tasks) == ["b"]


def test_silence_is_never_a_failure():
    workers = Pool(6, "a")
    for each in workers.handles:
        each.silence.is_long = True
        assert workers.step() == []
    assert workers.step((workers.handles[0], "a", 7)) == [("a", 7)]


def test_a_failed_fetch_from_a_dying_worker_is_one_failure_with_its_death():
    workers = Pool(3, "a")
    for each in workers.handles[:2]:
        workers.step((each, "a", OSError()))
        each.is_gone = True
        workers.step()
    workers.handles[2].is_gone = True
    with pytest.raises(Stopped, match="lost work"):
        workers.step()


def test_time_that_this_process_was_suspended_is_not_a_peers_silence(monkeypatch):
    clock = iter([0, 1000, *[1000 + n / 10 for n in range(1, 200)]])
    monkeypatch.setattr(pool, "monotonic", lambda: next(clock))
    silence = Silence()
    assert not silence.is_long
    assert any(silence.is_long for _ in range(100))
    silence.reset()
    assert not silence.is_long
