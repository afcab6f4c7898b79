"""Long rows over the same sum are set against each other, so that no search has to."""

import random
from itertools import product

import pytest
from random_models import load

import csp_cli

ITEMS = "domain x[1..60] in 0..1; domain total in 0..1000\n"


@pytest.mark.parametrize(
    "constraints",
    [
        "sum(x) <= 30; sum(x) >= 31",
        "sum(x) = 30; 2 * sum(x) = 62",
        "sum(x) <= 30; x[7] = 1; sum(x) > 30",
    ],
)
def test_opposed_rows_are_refuted_without_search(constraints):
    model = load(ITEMS + constraints)
    result = csp_cli.solve(model)
    assert (result.status, result.stats["nodes"]) == ("unsat", 0)
    assert len(csp_cli.explain(model).constraints) == 2


@pytest.mark.parametrize(
    ("constraints", "best"),
    [
        ("sum(x) <= 30; maximize sum(x)", 30),
        ("sum(x) = 30; minimize 3 * sum(x) + 1", 91),
        ("2 * sum(x) >= 59; x[1] = 1; minimize sum(x)", 30),
        ("sum(x) in 10..30; maximize sum(x)", 30),
        ("sum(x) <= 30; total = 2 * sum(x); maximize total", 60),
    ],
)
def test_a_row_bounds_the_objective_that_it_sums(constraints, best):
    result = csp_cli.solve(load(ITEMS + constraints))
    assert (result.status, result.objective) == ("optimal", best)


@pytest.mark.parametrize("seed", range(60))
def test_no_solution_is_lost(seed):
    rng = random.Random(seed)
    weights = rng.choices([-2, -1, 1, 1, 2, 3], k=9)
    written = " + ".join(f"({w}) * x[{i}]" for i, w in enumerate(weights, 1))
    rows = [
        (rng.choice([-2, -1, 1, 3]), rng.choice([0, 0, -1, 2]), rng.choice(["<=", "=", ">="]))
        for _ in range(rng.randint(1, 3))
    ]
    middle = sum(weights) // 2
    rows = [(a, b, relation, a * middle + rng.randint(-2, 2)) for a, b, relation in rows]
    fixed = rng.choice([0, 1])
    text = "domain x[1..9] in 0..1; domain t in -6..6\n" + "".join(
        f"({a}) * ({written}) + ({b}) * t {relation} {c}\n" for a, b, relation, c in rows
    )
    text += f"x[4] = {fixed}\n"

    def holds(total, t):
        gaps = [(relation, a * total + b * t - c) for a, b, relation, c in rows]
        return all({"<=": gap <= 0, "=": gap == 0, ">=": gap >= 0}[each] for each, gap in gaps)

    choices = [x for x in product((0, 1), repeat=9) if x[3] == fixed]
    sums = [sum(w * value for w, value in zip(weights, x, strict=True)) for x in choices]
    totals = [total for total in sums for t in range(-6, 7) if holds(total, t)]
    assert csp_cli.solve(load(text), limit=None, count_only=True).found == len(totals)
    for sense, pick in (("minimize", min), ("maximize", max)):
        assert csp_cli.solve(load(f"{text}{sense} {written}")).objective == pick(
            totals, default=None
        )
