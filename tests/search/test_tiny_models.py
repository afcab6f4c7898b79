"""Models of two or three variables with one to three values, where the short cuts are taken."""

import random
from itertools import product

import pytest
from random_models import (
    RELATIONS,
    Writer,
    all_assignments,
    closure,
    declared_domains,
    filtered,
    load,
    random_global,
    relations_at,
)

import csp_cli


def hold_against_brute_force(text):
    model = load(text)
    names = [variable.name for variable in model.variables]
    expected = [dict(zip(names, values, strict=True)) for values in all_assignments(model)]
    for options in ({}, {"search": "learn"}, {"level": "nc"}, {"maintain": "ac"}):
        found = csp_cli.solve(model, **options).solutions
        assert bool(found) == bool(expected), (text, options)
        assert all(each in expected for each in found), (text, options)
    assert csp_cli.solve(model, limit=None, count_only=True).found == len(expected), text
    assert csp_cli.explain(model).status == ("nothing" if expected else "explained"), text
    best = max([each["a"] - 2 * each["b"] for each in expected], default=None)
    assert csp_cli.solve(load(f"{text}\nmaximize a - 2b")).objective == best, text
    return model


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("domains", ["a, b in 0..1", "a in {-1, 2}; domain b in {0, 1}"])
def test_every_row_over_two_pairs_of_values(domains, relation):
    for factor, constant in product([1, -1, 2], range(-3, 4)):
        text = f"domain {domains}\na {relation} ({factor}) * b + ({constant})"
        model = hold_against_brute_force(text)
        assert filtered(model, "ac") == closure(relations_at(model, "ac"), declared_domains(model))


def tiny_text(rng):
    names = list("abc"[: rng.randint(2, 3)])
    writer = Writer(rng, names)

    def row():
        left, right = (f"({rng.choice([1, 1, 1, 2, -1, 0])}) * {writer.variable()}" for _ in "lr")
        return f"{left} {rng.choice(RELATIONS)} {right} + ({rng.randint(-1, 1)})"

    def domain():
        values = rng.sample(range(-1, 4), rng.randint(1, 3)) if rng.random() < 0.5 else [0, 1]
        return ", ".join(map(str, values))

    kinds = [
        *[row] * 4,
        lambda: f"{row()} {rng.choice(['or', '->', '<->'])} {row()}",
        lambda: f"{writer.variable()} = 1 {rng.choice(['->', '<->'])} {row()}",
        lambda: f"{writer.variable()} = {writer.whole(1)}",
        lambda: writer.condition(1),
        lambda: random_global(rng, names),
    ]
    lines = [f"domain {name} in {{{domain()}}}" for name in names]
    return "\n".join(lines + [rng.choice(kinds)() for _ in range(rng.randint(1, 3))])


@pytest.mark.parametrize("seed", range(5))
def test_random_tiny_models(seed):
    rng = random.Random(seed)
    for _ in range(100):
        hold_against_brute_force(tiny_text(rng))


@pytest.mark.parametrize("search", ["auto", "dfs", "learn"])
def test_an_optimum_may_rest_on_variables_that_are_not_shown(search):
    for (p, q, r), shown in product(product([-2, -1, 1], repeat=3), ["a", "b", "a, c"]):
        for sense, pick in (("minimize", min), ("maximize", max)):
            text = (
                f"domain a, b, c in 0..1\n{sense} ({p}) * a + ({q}) * b + ({r}) * c\nshow {shown}"
            )
            result = csp_cli.solve(load(text), limit=None, search=search)
            best = sum(pick(0, factor) for factor in (p, q, r))
            assert (result.objective, result.found) == (best, 1), text
