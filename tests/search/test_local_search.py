"""Feasibility jump finds solutions by itself, and changes no verdict, count or optimum."""

from collections import Counter
from random import Random

import pytest
from forcing import check_optimum, force
from random_models import all_assignments, load
from random_programs import nearly_symmetric, penalties

import csp_cli
from csp_cli.search.engines import portfolio, specialists
from csp_cli.search.engines.interface import Outcome
from csp_cli.search.local.search import local_search
from csp_cli.search.request import Request
from csp_cli.search.spaces.integers import IntegerSpace

LOOSE = {
    "queens": "domain q[1..60] in 1..60; alldifferent(q)\n"
    "alldifferent(q[i] + i for i in 1..60); alldifferent(q[i] - i for i in 1..60)",
    "wide tasks": "domain s[1..20] in 0..10^9\n"
    "forall a in 1..20, b in a + 1..20: (s[a] + 3 * 10^7 <= s[b] or s[b] + 3 * 10^7 <= s[a])",
    "totals": "domain x[1..40] in {-7, -2, 0, 1, 5, 12}\n"
    "forall i in 1..37: x[i] + 2x[i + 1] - x[i + 3] != 0; sum(x) = 221; x[1] > x[2]",
    "an objective": "domain x[1..30] in 0..100\nforall i in 1..29: x[i] + x[i + 1] >= 150\n"
    "minimize sum(i * x[i] for i in 1..30)",
    "a makespan": "domain x[1..30] in 0..100\nforall i in 1..29: x[i] + x[i + 1] >= 150\n"
    "minimize max(x)",
}


def alone(text):
    space = IntegerSpace(load(text), Request(), csp_cli.Budget())
    assert space.open(may_split=False)
    return space.problem, local_search(space.problem.engine, space.problem.flat, 0)


@pytest.mark.parametrize("name", LOOSE)
def test_it_finds_a_solution_alone(name):
    problem, search = alone(LOOSE[name])
    assert search.solve(2**62, (), 50_000_000) is Outcome.FOUND
    solution = problem.model.solution(problem.assignment())
    text = "\n".join(f"{name} = {values}" for name, values in solution.items())
    assert csp_cli.check(problem.model, csp_cli.Source("found", text)).status == "valid"


def test_it_does_not_apply_to_other_constraints():
    assert alone("domain x, y, z in 1..999; x * y + z = 5000; x + y < z")[1] is None


@pytest.mark.parametrize("make", [penalties, nearly_symmetric])
def test_optima_and_counts_are_those_of_brute_force(monkeypatch, make):
    """It goes first, as plain search would find a solution of so small a model at once."""
    force(monkeypatch, "turns")
    monkeypatch.setattr(portfolio, "_FIRST_TURN", 0)
    monkeypatch.setattr(specialists, "_MOST_TO_RELAX", 0)
    rng, effort = Random(2), Counter()
    for _ in range(40):
        effort += check_optimum(text := make(rng))
        model = load(text)._replace(objective=None)
        assert csp_cli.solve(model, limit=None).found == len(list(all_assignments(model))), text
    assert effort["jumps"]
