"""Breaking symmetry keeps some optimum, and is never done in a count or a listing."""

import os
from collections import Counter
from random import Random

import pytest
from forcing import check_optimum, scores_of
from random_models import load
from random_programs import nearly_symmetric

import csp_cli

ROUNDS = int(os.environ.get("CSP_FUZZ_ROUNDS", "60"))
SEED = int(os.environ.get("CSP_FUZZ_SEED", "0"))


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_is_that_of_brute_force(seed):
    rng = Random(4 * SEED + seed)
    effort = sum((check_optimum(nearly_symmetric(rng)) for _ in range(ROUNDS)), Counter())
    assert effort["symmetries"] > ROUNDS // 2


def test_every_optimum_is_still_counted():
    rng = Random(SEED)
    for _ in range(ROUNDS // 2):
        model = load(text := nearly_symmetric(rng))
        scores = scores_of(model)
        best = (min if model.objective.sense == "minimize" else max)(scores, default=None)
        result = csp_cli.solve(model, limit=None, count_only=True)
        assert result.found == scores.count(best), text
        assert "symmetries" not in result.stats


@pytest.mark.parametrize(
    ("text", "swaps"),
    [
        (
            "domain x[1..4, 1..5], used[1..5] in 0..1\nforall i in 1..4: sum(x[i]) = 1\n"
            "forall b in 1..5: sum((i + 2) * x[i, b] for i in 1..4) <= 9 * used[b]\n"
            "minimize sum(used)",
            4,
        ),
        (
            "domain team[1..7] in 1..4\n"
            "minimize max(sum((i * i + 1) * (team[i] = t) for i in 1..7) for t in 1..4)",
            3,
        ),
        (
            "domain c[1..7] in 1..5\nforall i in 1..6: c[i] != c[i + 1]\nc[2] != c[4]\n"
            "minimize max(c)",
            4,
        ),
    ],
    ids=["bins", "teams", "colours"],
)
def test_each_neighbouring_pair_is_put_in_order(text, swaps):
    assert csp_cli.solve(load(text)).stats["symmetries"] == swaps


def test_identical_parts_are_still_solved_apart():
    text = "domain x[1..3, 1..4] in 0..5\nforall p in 1..3: sum(i * x[p, i] for i in 1..4) = 17\n"
    assert csp_cli.solve(load(text + "minimize sum(x)")).stats["parts"] == 3


def test_a_global_over_nothing():
    text = "var bool: b;\nconstraint csp_alldifferent_except_0([]);\nsolve maximize b;"
    assert csp_cli.solve(csp_cli.load(csp_cli.Source("m.fzn", text))).objective == 1
