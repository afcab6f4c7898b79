"""nc, ac and gac against closures worked out from their definitions."""

import random

import pytest
from random_models import (
    closure,
    declarations,
    declared_domains,
    exactly_filtered_condition,
    filtered,
    load,
    random_text,
    relations_at,
)

import csp_cli

LEVELS = ["nc", "ac", "gac"]


@pytest.mark.parametrize("level", LEVELS)
def test_the_closure_is_exact_where_promised(level):
    for seed in range(600):
        rng, names = random.Random(seed), list("abcd")
        conditions = [exactly_filtered_condition(rng, names) for _ in range(rng.randint(1, 3))]
        text = "\n".join(declarations(rng, names) + conditions)
        model = load(text)
        expected = closure(relations_at(model, level), declared_domains(model))
        assert filtered(model, level) == expected, text


@pytest.mark.parametrize("level", LEVELS)
def test_any_constraint_with_few_combinations_is_exact(level):
    for seed in range(600):
        text = random_text(random.Random(seed))
        model = load(text)
        expected = closure(relations_at(model, level), declared_domains(model))
        assert filtered(model, level) == expected, text
        assert not csp_cli.filter(model, level).inexact


@pytest.mark.parametrize(
    "constraint",
    [
        "circuit(x)",
        "subcircuit(x)",
        "disjunctive(x, [1, 2, 1, 1])",
        "cumulative(x, [2, 2, 1, 2], [1, 2, 1, 2], 3)",
        "inverse([x[1], x[2]], [x[3], x[4]])",
        "global_cardinality(x, [1, 2], [x[1], 1])",
        "alldifferent(x[1] * 2, x[2], x[3] + x[4])",
        "lex_less([x[1], x[2]], [x[2], x[3]])",
        "count([x[1], x[2], x[3]], x[4], 2)",
        "(x[1] = 1) + (x[2] > 2) + (x[3] in {1, 4}) = x[4]",
        "x[1] = 1 or (x[2] > 2 <-> x[3] != 3 and x[4] < 3)",
    ],
)
def test_globals_and_formulas_are_exact_over_small_domains(constraint):
    for seed in range(40):
        rng = random.Random(seed)
        holes = [f"x[{rng.randint(1, 4)}] != {rng.randint(1, 4)}" for _ in range(seed % 7)]
        model = load("\n".join(["domain x[1..4] in 1..4", constraint, *holes]))
        expected = closure(relations_at(model, "gac"), declared_domains(model))
        assert filtered(model, "gac") == expected, holes


@pytest.mark.parametrize(
    ("constraint", "is_exact"),
    [
        ("2x + 2y = z", False),
        ("x * y = z", False),
        ("x < y or y < z", False),
        ("x * x + y * y >= 10^6", False),
        ("x * x + y * y <= 100", True),
        ("x * y = z; x = 2; y = 3", True),
        ("2x + 2y <= z", True),
        ("2x + 2y != z", True),
        ("x mod 3 = y", True),
        ("x = 1 or y = 2 or z > 3", True),
        ("sum(b) = x", True),
        ("sum(b[i] * i for i in 1..30) = x", False),
        ("alldifferent(x, y + 1, z)", True),
        ("alldifferent(x, 2y, z)", False),
    ],
)
def test_the_constraints_that_may_be_inexact_are_named(constraint, is_exact):
    text = f"domain x, y, z in 0..2000; domain b[1..30] in 0..1\n{constraint}"
    assert [each.location.line for each in csp_cli.filter(load(text)).inexact] == [2] * (
        not is_exact
    )


def test_each_level_is_at_least_the_last():
    for seed in range(200):
        text = random_text(random.Random(seed))
        model = load(text)
        weaker = declared_domains(model)
        for level in LEVELS:
            left = filtered(model, level)
            assert not left or (weaker and all(map(set.issubset, left, weaker))), text
            weaker = left


@pytest.mark.parametrize(
    ("constraints", "intervals"),
    [
        ("y = x + 5; y not in 100..10^9", [(0, 94), (10**9 - 4, 10**12 - 5)]),
        ("y = x div 10^6; y in {3, 5}", [(3 * 10**6, 4 * 10**6 - 1), (5 * 10**6, 6 * 10**6 - 1)]),
        ("x mod (4 * 10^11) = y; y <= 1", [(k * 4 * 10**11, k * 4 * 10**11 + 1) for k in range(3)]),
        ("x = [7, 10^11, 7][y]", [(7, 7), (10**11, 10**11)]),
        ("2x = 3y + 1; y <= 5", [(2, 2), (5, 5), (8, 8)]),
        ("x = 2y; y in {0, 10^11}", [(0, 0), (2 * 10**11, 2 * 10**11)]),
        ("x = 1 or x >= 10^9 and x <= 10^10", [(1, 1), (10**9, 10**10)]),
        ("abs(x - 100) >= 5", [(0, 95), (105, 10**12)]),
        # Narrow enough to tabulate only once the other constraints have done their work.
        ("x * x + y * y = 25; x * y = 12", [(3, 4)]),
        ("abs(x - y) = 3; max(x, 1) <= 8; y div 2 = 2", [(1, 2), (7, 8)]),
    ],
)
def test_wide_domains(constraints, intervals):
    result = csp_cli.filter(load(f"domain x, y in 0..10^12\n{constraints}"))
    assert list(result.domains["x"].intervals) == intervals


@pytest.mark.parametrize("constraint", ["2x = 3y + 1", "x mod 3 = 1"])
def test_too_many_intervals_are_refused_by_filter_but_not_by_solve(constraint):
    model = load(f"domain x, y in 0..10^12\n{constraint}")
    with pytest.raises(csp_cli.ModelError, match="limit") as refusal:
        csp_cli.filter(model)
    assert refusal.value.location.line == 2
    assert csp_cli.solve(model).status == "sat"


def test_a_stopped_filter_gives_sound_domains():
    budget = csp_cli.Budget()
    budget.interrupt()
    result = csp_cli.filter(load("domain x, y in 1..3\nx < y"), budget=budget)
    assert (result.status, result.stopped_by) == ("unknown", "interrupt")
    assert set(result.domains["x"]) >= {1, 2}


@pytest.mark.parametrize("level", LEVELS)
def test_a_wide_unary_constraint_that_bisection_cannot_finish(level):
    text = "domain x in 0..10^9\nx != 5\n(x + 1) mod 7 != 2"
    left = csp_cli.filter(load(text), level).domains["x"]
    assert all(value in left for value in range(2000) if value != 5 and (value + 1) % 7 != 2)
    narrowed = csp_cli.filter(load(text + "\nx div 100 = 0"), level).domains["x"]
    assert list(narrowed) == [value for value in range(100) if value != 5 and (value + 1) % 7 != 2]
