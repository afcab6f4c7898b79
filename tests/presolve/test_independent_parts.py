"""Models that fall apart, against brute force over each part."""

from math import prod
from random import Random

import pytest
from random_models import all_assignments, load

import csp_cli
from csp_cli.model.evaluator import value

SHAPES = [
    "x{0} + 2y{0} - z{0} {1} {2}",
    "x{0} * y{0} {1} z{0} + {2}",
    "alldifferent(x{0}, y{0}, z{0}, {2})",
    "x{0} = {2} or y{0} {1} z{0}",
    "[x{0}, 2, y{0}, x{0}][z{0} + 1] {1} {2}",
    "x{0} div 2 + x{0} mod (y{0} + 1) {1} z{0}",
]


def random_part(rng, number):
    """Its text, and its share of each of two ranked costs."""
    relations = ["<=", ">=", "!=", "="]
    rules = [
        rng.choice(SHAPES).format(number, rng.choice(relations), rng.randint(0, 3))
        for _ in range(rng.randint(0, 2))
    ]
    costs = [
        " + ".join(f"{rng.randint(-2, 2)} * {name}{number}" for name in "xyz") for _ in range(2)
    ]
    return "\n".join([f"domain x{number}, y{number}, z{number} in 0..3", *rules]), costs


@pytest.mark.parametrize("search", ["auto", "dfs", "learn"])
def test_counts_multiply_and_optima_add(search):
    rng, split = Random(search), 0
    for _ in range(40):
        parts = [random_part(rng, number) for number in range(rng.randint(2, 6))]
        alone = [load(f"{text}\nminimize {', '.join(costs)}") for text, costs in parts]
        solutions = list(map(all_assignments, alone))
        text = "\n".join(text for text, _ in parts)
        counted = csp_cli.solve(load(text), limit=None, count_only=True, search=search)
        assert (counted.found, counted.exhausted) == (prod(map(len, solutions)), True), text
        some = csp_cli.solve(load(text), limit=100, count_only=True, search=search)
        assert some.found == min(counted.found, 100), text

        shown = ", ".join(f"x{number}" for number in range(1, len(parts)))
        projected = csp_cli.solve(load(f"{text}\nshow {shown}"), limit=None, count_only=True)
        sizes = [len({each[0] for each in own}) for own in solutions[1:]]
        assert projected.found == prod(sizes) * bool(solutions[0]), text

        ranks = [" + ".join(costs[rank] for _, costs in parts) for rank in range(2)]
        best = csp_cli.solve(load(text := f"{text}\nminimize {', '.join(ranks)}"), search=search)
        least = [
            min([[value(t, each) for t in model.objective.terms] for each in own], default=None)
            for model, own in zip(alone, solutions, strict=True)
        ]
        expected = None if None in least else tuple(map(sum, zip(*least, strict=True)))
        assert best.objective == expected, text
        split += "parts" in best.stats and "parts" in counted.stats
    assert split >= 10


@pytest.mark.parametrize("jobs", [1, 2])
def test_many_parts_under_one_objective(jobs):
    text = """domain x[1..300], y[1..300] in 0..20
    forall i in 1..300: x[i] * y[i] <= 30 + i mod 7 and x[i] != y[i] and x[i] * y[i] > 0
    maximize sum(x) + 2 * sum(y)"""
    result = csp_cli.solve(load(text), jobs=jobs)
    assert (result.status, result.objective) == ("optimal", 300 * 41)


def test_a_limit_on_the_objective_joins_the_parts():
    text = "domain x[1..3], y[1..3] in 0..3; domain t in 0..4; forall i in 1..3: x[i] != y[i]\n"
    result = csp_cli.solve(load(text + "t = sum(x) + sum(y); maximize t"))
    assert (result.objective, "parts" in result.stats) == (4, False)
