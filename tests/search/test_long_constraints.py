"""A constraint over thousands of variables is solved in work that grows with their number."""

import pytest
from random_models import load

import csp_cli
from csp_cli.base.budget import Budget
from csp_cli.search.driver import Driver
from csp_cli.search.request import Request
from csp_cli.search.spaces.integers import IntegerSpace

LONG = {
    "equation": "sum((1 + i mod 7) * x[i] for i in 1..n) = 10n",
    "at least": "sum(x) >= 4n",
    "extremes": "max(x) = 7; min(x) <= 3",
    "objective": "x[1] != x[2]; maximize sum(x)",
}


def model_of(constraints, size):
    return load(f"let n = {size}\ndomain x[1..n] in 0..9\n{constraints}")


@pytest.mark.parametrize("kind", LONG)
def test_the_work_is_about_linear(kind):
    def work(size):
        run = model_of(LONG[kind], size), Request(), Budget()
        space = IntegerSpace(*run)
        assert Driver(space, *run).run().complete
        return space.problem.engine.store.work()

    assert work(6000) < 20 * work(600)


@pytest.mark.parametrize("search", ["dfs", "learn"])
@pytest.mark.parametrize(
    ("constraints", "count"),
    [("sum(x) = 1", 600), ("sum(x) >= 9n - 1", 601), ("max(x) = 1; sum(x) <= 1", 600)],
)
def test_counts(constraints, count, search):
    model = model_of(constraints, 600)
    assert csp_cli.solve(model, limit=None, count_only=True, search=search).found == count


def test_parity_is_seen():
    assert csp_cli.solve(model_of("2 * sum(x) + x[1] = 2001; x[1] = 2", 600)).status == "unsat"
