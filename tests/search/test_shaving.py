"""The bound that propagation alone gives a goal."""

from random import Random

import pytest
from forcing import check_optimum
from random_programs import nearly_symmetric, penalties, with_globals

from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import TRUE
from csp_cli.kernel.state.store import Store
from csp_cli.posting.rows import post_sum
from csp_cli.propagators.scheduling.cumulative import Cumulative
from csp_cli.search.shaving import shave_from_below
from csp_cli.search.spaces import part


def test_a_makespan_is_at_least_the_work_over_the_capacity():
    store = Store()
    end, *starts = [store.new_variable(((0, 100),)) for _ in range(10)]
    length, one, three = [store.new_variable(((each, each),)) for each in (5, 1, 3)]
    Cumulative(store, starts, [length] * 9, [one] * 9, three)
    for start in starts:
        post_sum(store, {start: 1, end: -1}, "<=", -5, TRUE)
    engine = Engine(store)
    assert engine.propagate()
    shave_from_below(engine, end, 100, 10**9)
    assert store.bounds(end) == (15, 100)


@pytest.mark.parametrize("make", [with_globals, penalties, nearly_symmetric])
def test_optima_are_those_of_brute_force(monkeypatch, make):
    descend, rng = part.PartSearch._descend, Random(4)

    def after_shaving(search, goal):
        shave_from_below(search.engine, goal.variable, search.best[goal.variable], 10**9)
        return descend(search, goal)

    monkeypatch.setattr(part.PartSearch, "_descend", after_shaving)
    for _ in range(30):
        check_optimum(make(rng))
