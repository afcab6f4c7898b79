"""Restart annotations change how a search goes, and never what it finds."""

from itertools import combinations, islice

import pytest

import csp_cli
from csp_cli.search.engines.cutoffs import cutoffs_for
from csp_cli.search.plan import Plan

SCHEDULES = {
    "restart_constant(3)": [3, 3, 3, 3, 3, 3, 3],
    "restart_linear(3)": [3, 6, 9, 12, 15, 18, 21],
    "restart_luby(3)": [3, 3, 6, 3, 3, 6, 12],
    "restart_geometric(1.5, 4)": [4, 6, 9, 13, 20, 30, 45],
    "restart_constant(-2)": [1, 1, 1, 1, 1, 1, 1],
}


def queens(restarts, n=6):
    names = [f"q{at}" for at in range(n)]
    lines = [f"var 1..{n}: {name} :: output_var;" for name in names]
    lines += [
        f"constraint int_lin_ne([1, -1], [q{a}, q{b}], {gap});"
        for a, b in combinations(range(n), 2)
        for gap in (0, a - b, b - a)
    ]
    search = f"int_search([{', '.join(names)}], input_order, indomain_min, complete)"
    lines.append(f"solve :: {search} :: {restarts} satisfy;")
    return csp_cli.load(csp_cli.Source("queens.fzn", "\n".join(lines)))


@pytest.mark.parametrize("annotation", SCHEDULES)
def test_the_runs_are_as_long_as_asked(annotation):
    plan = Plan([], restarts=queens(annotation).restarts)
    assert list(islice(cutoffs_for(plan), 7)) == SCHEDULES[annotation]


@pytest.mark.parametrize("annotation", SCHEDULES)
def test_a_restarted_search_is_complete(annotation):
    result = csp_cli.solve(queens(annotation), limit=None, search="dfs")
    assert result.found == 4
    assert result.stats["restarts"] > 0


@pytest.mark.parametrize(
    "annotation",
    ["restart_none", 'restart_luby("x")', f"restart_geometric(1e999, {10**99})", "restart_linear"],
)
def test_what_asks_for_no_restart(annotation):
    result = csp_cli.solve(queens(annotation), limit=None, search="dfs")
    assert (result.found, result.stats["restarts"]) == (4, 0)
