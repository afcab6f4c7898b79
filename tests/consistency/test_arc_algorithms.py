"""AC-3, AC-4 and AC-5: one closure, by different work."""

import random
from itertools import product

import pytest
from random_models import (
    closure,
    declarations,
    declared_domains,
    exactly_filtered_condition,
    filtered,
    load,
    relations_at,
)

import csp_cli
from csp_cli.lowering.classes import CLASSES

ALGORITHMS = ["ac3", "ac4", "ac5"]
CHAIN = "let d = 9\ndomain x[1..6] in 0..d\nforall i in 1..5: x[i+1] = x[i] + 1\nx[1] mod 3 = 0"


@pytest.mark.parametrize("algorithm", ["ac3", "ac4"])
def test_the_closure_is_that_of_the_definition(algorithm):
    for seed in range(500):
        rng, names = random.Random(seed), list("abcd")
        conditions = [exactly_filtered_condition(rng, names) for _ in range(rng.randint(1, 3))]
        text = "\n".join(declarations(rng, names) + conditions)
        model = load(text)
        expected = closure(relations_at(model, "ac"), declared_domains(model))
        assert filtered(model, "ac", algorithm=algorithm) == expected, text


def table(predicate):
    return f"table([x, y], {[[x, y] for x, y in product(range(12), repeat=2) if predicate(x, y)]})"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("constraint", "name"),
    [
        ("2x = 3y + 1", "functional"),
        ("not x - y != 2", "functional"),
        ("x * x = y", "functional"),
        (table(lambda x, y: y == 5 * x % 12), "functional"),
        ("x != y + 1", "anti_functional"),
        ("alldifferent(x, y)", "anti_functional"),
        ("x < y or x > y", "anti_functional"),
        ("not " + table(lambda x, y: x + y == 7), "anti_functional"),
        ("3x >= 2y + 1", "monotonic"),
        ("x * y <= 20", "monotonic"),
        (table(lambda x, y: x > y), "monotonic"),
        ("x mod 3 = y", "piecewise_functional"),
        ("y = [4, 9, 4][x]", "piecewise_functional"),
        ("abs(x - 5) = y", "piecewise_functional"),
        (table(lambda x, y: x % 3 == y // 4), "piecewise_functional"),
        ("x mod 3 != y mod 4", "piecewise_anti_functional"),
        (table(lambda x, y: x % 3 != y % 4), "piecewise_anti_functional"),
        ("x mod 5 < y", "piecewise_monotonic"),
        ("abs(x - 5) >= y", "piecewise_monotonic"),
        ("abs(x - y) = 1", "general"),
    ],
)
def test_a_class_is_recognised_however_it_is_written(constraint, name, algorithm):
    model = load(f"domain x, y in 0..11\n{constraint}")
    stats = csp_cli.filter(model, "ac", algorithm=algorithm).stats
    assert {each: stats[each] for each in CLASSES if each in stats} == {name: 1}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "constraint",
    [
        "x * y != 7",
        "x * y > 130",
        "x * x = y",
        "x * x != y",
        "abs(y - 70) = x",
        "(x + 3) mod 7 < y - 120",
        "(x + 1) mod 5 != (y + 1) div 30",
        "abs(x - y) = 66",
    ],
)
def test_relations_wider_than_a_word(constraint, algorithm):
    for ys in ("1..140", "{1, 64, 65, 129, 131}", "{1, 2, 81, 100, 10^6}"):
        for xs, rest in product(("1..70", "{2, 9, 10}"), ("x != 9", "y >= 65")):
            model = load(f"domain x in {xs}\ndomain y in {ys}\n{constraint}\n{rest}")
            expected = closure(relations_at(model, "ac"), declared_domains(model))
            assert filtered(model, "ac", algorithm=algorithm) == expected, (xs, ys, rest)


def test_ac5_does_linear_work_where_the_others_do_quadratic():
    def growth(algorithm):
        small, large = (
            csp_cli.filter(load(CHAIN, d=d), "ac", algorithm=algorithm).stats["support_checks"]
            for d in (100, 1000)
        )
        return large / small

    assert growth("ac5") < 12
    assert min(growth("ac3"), growth("ac4")) > 60


def test_each_algorithm_does_its_own_work():
    model = load("domain x, y in 1..10\nx = y")
    checks = [csp_cli.filter(model, "ac", algorithm=a).stats["support_checks"] for a in ALGORITHMS]
    # On each arc AC-3 stops at the first support and AC-4 tests every pair. AC-5 maps the bounds.
    assert checks == [2 * sum(range(1, 11)), 2 * 10 * 10, 4]


@pytest.mark.parametrize(
    ("algorithm", "top", "message"), [("ac4", 30_000, "GiB"), ("ac3", 10**9, "limit")]
)
def test_domains_too_large_to_list_are_refused(algorithm, top, message):
    with pytest.raises(csp_cli.ModelError, match=message) as refusal:
        csp_cli.filter(load(f"domain x, y in 0..{top}\nx < y"), "ac", algorithm=algorithm)
    assert "ac5" in refusal.value.hint


def basic_text(rng, top):
    lines = [f"domain x[1..4] in 0..{top}"]
    for _ in range(rng.randint(2, 6)):
        x, y = (f"{rng.choice([0, 1, 1, 1, 2, 3])} * x[{i}]" for i in rng.sample(range(1, 5), 2))
        relation = rng.choice(["=", "<=", ">=", "<="])
        lines.append(f"{x} {relation} {y} + ({rng.randint(-4, 4)})")
    return "\n".join([*lines, f"x[1] != {rng.randint(0, 3)}"])


def test_basic_constraints_are_decided_without_search():
    verdicts = set()
    for seed in range(300):
        text = basic_text(random.Random(seed), 9)
        model = load(text)
        result = csp_cli.solve(model)
        left = closure(relations_at(model, "ac"), declared_domains(model))
        assert result.solutions == ([{"x": [min(each) for each in left]}] if left else []), text
        assert (result.stats["nodes"], result.stats["failures"]) == (0, 0)
        assert "arc consistency" in result.stats["method"]
        verdicts.add(result.status)
    assert verdicts == {"sat", "unsat"}


@pytest.mark.parametrize("constraint", ["x != y", "x + y = 3", "x * x = y"])
def test_other_constraints_are_not_called_basic(constraint):
    assert "method" not in csp_cli.solve(load(f"domain x, y in 0..3\n{constraint}")).stats


def test_basic_constraints_are_decided_at_any_width():
    """Among these are cycles that creep, with coefficients and by rounding alone."""
    for seed in range(400):
        text = basic_text(random.Random(seed), 10**14)
        narrow = csp_cli.solve(load(text.replace(str(10**14), "3000")))
        assert csp_cli.solve(load(text)).solutions == narrow.solutions, text
