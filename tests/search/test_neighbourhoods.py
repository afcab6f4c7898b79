"""Large-neighbourhood search finds only solutions, and each kind of neighbourhood finds some."""

from collections import Counter
from random import Random

import pytest
from forcing import check_optimum, force
from random_models import load
from random_programs import nearly_symmetric, penalties, with_globals

import csp_cli
from csp_cli import Budget
from csp_cli.search.neighbourhoods import bandit, search
from csp_cli.search.racing import varied
from csp_cli.search.request import Request

RNG = Random(0)
KM = [[RNG.randint(1, 99) for _ in range(40)] for _ in range(40)]
TOUR = f"""let km = {KM}
domain next[1..40] in 1..40
circuit(next)
minimize sum(km[i, next[i]] * km[next[i], i] for i in 1..40)"""
SHOP = f"""let d = {[row[:8] for row in KM[:8]]}
domain s[1..8, 1..8] in 0..5000
forall j in 1..8, k in 1..7: s[j, (j * 3 + k) mod 8 + 1] + d[j, (j * 3 + k) mod 8 + 1] <= s[j, (j * 3 + k + 1) mod 8 + 1]
forall m in 1..8: disjunctive(s[.., m], d[.., m])
minimize sum(s)"""  # noqa: E501


def ranked(rng):
    text = penalties(rng, 8)
    return text.replace("imize ", "imize x0 + x1 + x2, ")


@pytest.mark.parametrize("make", [ranked, with_globals, penalties, nearly_symmetric])
def test_optima_are_those_of_brute_force(monkeypatch, make):
    force(monkeypatch, "turns")
    monkeypatch.setattr(search, "_WORK", 300)
    monkeypatch.setattr(search, "_PATIENCE", 1)
    rng = Random(1)
    assert sum((check_optimum(make(rng)) for _ in range(40)), Counter())["neighbourhoods"]


@pytest.mark.parametrize(
    ("text", "order", "keeps_order"),
    [
        (TOUR, "at_random", False),
        (TOUR, "by_position", False),
        (TOUR, "by_constraints", False),
        (TOUR, "by_equal_value", False),
        (TOUR, "along_a_tour", False),
        (TOUR, "round_the_lp", False),
        (SHOP, "by_nearness_of_value", True),
    ],
    ids=lambda each: each if type(each) is str and len(each) < 30 else "",
)
def test_each_kind_improves_a_first_solution(monkeypatch, text, order, keeps_order):
    force(monkeypatch, "turns")
    budget, tries = Budget(), []
    note = bandit.Kind.note

    def only(kinds, _):
        assert order != "round_the_lp" or kinds[-1].order.__name__ == order, "the LP has no point"
        return next(k for k in kinds if (k.order.__name__, k.keeps_order) == (order, keeps_order))

    def noting(kind, has_improved, is_exhausted):
        note(kind, has_improved, is_exhausted)
        tries.append(has_improved)
        if has_improved or len(tries) > 30:
            budget.interrupt()

    monkeypatch.setattr(search, "chosen", only)
    monkeypatch.setattr(search, "_WORK", 20_000)
    monkeypatch.setattr(search.NeighbourhoodSearch, "share", lambda _: 10**4)
    monkeypatch.setattr(bandit.Kind, "note", noting)
    assert csp_cli.solve(load(text), budget=budget).status == "sat"
    assert any(tries)


def test_a_neighbourhood_grows_while_it_is_searched_to_the_end():
    kind = bandit.Kind(sorted, False)
    sizes = [kind.freed]
    for is_exhausted in (True, True, False):
        kind.note(False, is_exhausted)
        sizes.append(kind.freed)
    assert sizes[0] < sizes[1] < sizes[2] > sizes[3]


def test_workers_differ():
    kinds = [varied(Request(), number, optimises=True) for number in range(6)]
    assert len({(each.search, each.favoured) for each in kinds}) == 6
    assert varied(Request(search="dfs"), 1, optimises=True).favoured == ""
