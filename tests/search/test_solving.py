"""Search on models too large for brute force, whose answers are known."""

import pytest
from random_models import load

import csp_cli
from csp_cli.search.spaces.integers import IntegerSpace

QUEENS = """
let n = 8
domain q[1..n] in 1..n
alldifferent(q)
forall i in 1..n, j in i+1..n: abs(q[i] - q[j]) != j - i
"""
GOLOMB = """
let n = 8
domain m[1..n] in 0..n^2
m[1] = 0
forall i in 2..n: m[i - 1] < m[i]
alldifferent(m[j] - m[i] for i in 1..n, j in i+1..n)
minimize m[n]
"""


@pytest.mark.parametrize("order", ["auto", "input", "first-fail", "wdeg", "smallest", "random"])
def test_golomb_rulers_under_every_order(order):
    result = csp_cli.solve(load(GOLOMB, n=7), limit=None, count_only=True, var_order=order)
    assert (result.objective, result.found) == (25, 10)


def test_restarts_repeat_no_solution():
    # Deep inside, all but one value of `a` hide a pigeonhole that takes many failures to refute.
    text = """
    domain a in 1..3
    domain p[1..7] in 1..14
    forall i in 1..7: p[i] - i in 1..7
    forall i in 1..7, j in i+1..7: p[i] - i != p[j] - j  # Without offsets it would be a clique.
    forall i in 1..7: a < 3 -> p[i] - i < 7
    """
    result = csp_cli.solve(load(text), limit=None, search="dfs")
    assert result.stats["restarts"] > 0
    assert len({tuple(each["p"]) for each in result.solutions}) == result.found == 5040


def test_more_variables_than_one_block_of_the_chooser():
    text = "domain x[1..100] in 0..1\nsum(x) = 2\nshow x"
    assert csp_cli.solve(load(text), limit=None, count_only=True).found == 4950
    hidden = (
        "domain x[1..100] in 0..1\ndomain y[1..40] in 0..1\nsum(y) = 1\nsum(x) = sum(y)\nshow y"
    )
    assert csp_cli.solve(load(hidden), limit=None, count_only=True).found == 40


@pytest.mark.parametrize("value_order", ["auto", "min"])
def test_a_wide_objective_is_not_crawled(value_order):
    model = load("domain x, y in 0..10^12\nx + y <= 10^12 + 7\nmaximize 2x + y")
    result = csp_cli.solve(model, value_order=value_order)
    assert result.objective == 2 * 10**12 + 7
    assert result.stats["nodes"] < 100_000


def test_orders_decide_the_first_solution():
    model = load(QUEENS)
    first = csp_cli.solve(model, var_order="input", value_order="min").solutions
    last = csp_cli.solve(model, var_order="input", value_order="max").solutions
    assert (first, last) == ([{"q": [1, 5, 8, 6, 3, 7, 2, 4]}], [{"q": [8, 4, 1, 3, 6, 2, 7, 5]}])


def test_a_seed_repeats_and_another_differs():
    model = load(QUEENS, n=20)
    runs = [csp_cli.solve(model, value_order="random", seed=seed).solutions for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_a_stopped_enumeration_keeps_what_it_found():
    budget, seen = csp_cli.Budget(), []

    def stop_at_three(solution):
        seen.append(solution)
        if len(seen) == 3:
            budget.interrupt()

    result = csp_cli.solve(load(QUEENS), limit=None, on_solution=stop_at_three, budget=budget)
    assert (result.status, result.found, result.complete) == ("sat", 3, False)


def test_a_wrong_solution_is_never_reported(monkeypatch):
    monkeypatch.setattr(IntegerSpace, "best", lambda *_: [1] * 8)
    with pytest.raises(csp_cli.SolverFault, match="alldifferent"):
        csp_cli.solve(load(QUEENS))
