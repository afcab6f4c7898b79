"""What one racer learns is sound for another."""

from collections import Counter, deque
from random import Random

import pytest
import z3
from forcing import optimum_of
from random_models import load
from random_programs import nearly_symmetric, penalties, with_globals

from csp_cli import Budget
from csp_cli.model.evaluator import value
from csp_cli.model.race import Nogoods
from csp_cli.search import racing
from csp_cli.search.request import Request
from csp_cli.search.spaces import part


class Mailbox:
    """Hands out what an earlier racer posted: the nogoods at once, and its best when `told`."""

    def __init__(self, earlier=None, told=False):
        self.nogoods = deque(earlier.posted_nogoods if earlier else ())
        self.best = earlier.posted[-1] if told and earlier.posted else None
        self.posted, self.posted_nogoods = [], []

    def post(self, assignment):
        self.posted.append(assignment)

    def post_nogoods(self, nogoods):
        self.posted_nogoods.append(nogoods)


@pytest.fixture(autouse=True)
def frequent_pauses(monkeypatch):
    monkeypatch.setattr(racing, "SECONDS_BETWEEN_NOGOODS", 0)
    monkeypatch.setattr(part, "_WORK_BETWEEN_PAUSES", 30)
    monkeypatch.setattr(part, "_CHEAP_WORK", 30)
    monkeypatch.setattr(part, "_CHEAP_WORK_FOR_A_VARIABLE", 0)


def race(model, number, mailbox):
    return racing.Racer(model, Request(search="learn"), number, Budget(), mailbox).race()


@pytest.mark.parametrize("told", [False, True])
@pytest.mark.parametrize("make", [with_globals, penalties, nearly_symmetric])
def test_optima_are_those_of_brute_force(make, told):
    rng, effort = Random(2), Counter()
    for _ in range(40):
        model = load(text := make(rng))
        model = model._replace(objective=model.objective._replace(terms=model.objective.terms[:1]))
        race(model, 0, first := Mailbox())
        best, report = race(model, 1, Mailbox(first, told))
        assert (best and value(model.objective.terms[0], best)) == optimum_of(model), text
        effort += report.effort
    assert effort["shared nogoods"]


def test_verdicts_are_those_of_z3():
    rng, effort, verdicts = Random(3), Counter(), set()
    for _ in range(8):
        clauses = [
            [(at, rng.randint(0, 1)) for at in rng.sample(range(120), 3)] for _ in range(510)
        ]
        rows = [" or ".join(f"x[{at}] = {truth}" for at, truth in each) for each in clauses]
        model = load("\n".join(["domain x[0..119] in 0..1", *rows]))
        race(model, 0, first := Mailbox())
        best, report = race(model, 1, Mailbox(first))
        oracle = z3.Solver()
        oracle.add([z3.Or([z3.Bool(at) == bool(truth) for at, truth in each]) for each in clauses])
        assert (best is not None) == (oracle.check() == z3.sat)
        effort += report.effort
        verdicts.add(best is None)
    assert effort["shared nogoods"]
    assert len(verdicts) == 2


def test_nogoods_wait_for_a_solution_as_good_as_theirs():
    model = load("domain q[1..8] in 1..8\nalldifferent(q)\nminimize sum(i * q[i] for i in 1..8)")
    mailbox = Mailbox()
    mailbox.nogoods.append(Nogoods(0, -(10**6), [[]]))
    best, _ = race(model, 0, mailbox)
    assert value(model.objective.terms[0], best) == 120
