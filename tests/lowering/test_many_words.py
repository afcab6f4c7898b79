"""Random models whose domains span several words, against brute force."""

import random

from random_models import (
    Writer,
    all_assignments,
    closure,
    declared_domains,
    filtered,
    load,
    relations_at,
)

import csp_cli


def random_domain(rng):
    low = rng.choice([-70, -3, 0, 1])
    if rng.random() < 0.5:
        return f"{low}..{low + rng.choice([63, 64, 70, 130])}"
    values = [low, low + rng.choice([64, 66, 200]), *rng.sample(range(low, low + 66), 4)]
    return "{" + ", ".join(map(str, values)) + "}"


def test_every_route_agrees_with_brute_force():
    answered = 0
    for seed in range(70):
        rng = random.Random(seed)
        lines = [f"domain {name} in {random_domain(rng)}" for name in "ab"]
        lines += [Writer(rng, "ab").condition(rng.randint(1, 2)) for _ in range(rng.randint(1, 2))]
        text = "\n".join(lines)
        model = load(text)
        try:
            counts = [
                csp_cli.solve(model, limit=None, count_only=True, maintain=level).found
                for level in (None, "gac")
            ]
            arc = [filtered(model, "ac", algorithm=each) for each in ("ac3", "ac4", "ac5")]
            strong = [filtered(model, "sac", algorithm=a) for a in ("greedy", "sac2", "sac-opt")]
            strong += [filtered(model, level) for level in ("1ac", "spac", "pc")]
        except csp_cli.ModelError:
            continue  # a power past the limit
        solutions = all_assignments(model)
        assert counts == [len(solutions)] * 2, text
        assert arc == [closure(relations_at(model, "ac"), declared_domains(model))] * 3, text
        # With two variables, a value that can be assigned is in a solution.
        assert strong == [[set(each) for each in zip(*solutions, strict=True)] or None] * 6, text
        answered += 1
    assert answered > 50
