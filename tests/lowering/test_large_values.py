"""Arithmetic never wraps round: the answer is right, or the model is refused with its line."""

import random

import pytest
from random_models import Writer, all_assignments, load

import csp_cli

EDGES = [2**31, 2**32, 10**9, 10**15, 2**53, 2**60, 2**61 - 1]


def test_values_at_the_edges_of_machine_words():
    answered = 0
    for seed in range(1200):
        rng = random.Random(seed)
        lines = []
        for name in "abc":
            edge = rng.choice(EDGES) * rng.choice([1, -1])
            values = rng.sample([-1, 0, 1, 2, edge, edge - 1, edge + 1, -edge, edge // 2], 3)
            lines.append(f"domain {name} in {{{', '.join(map(str, values))}}}")
        text = "\n".join([*lines, Writer(rng, "abc").condition(rng.randint(1, 2))])
        model = load(text)
        try:
            expected = all_assignments(model)
        except OverflowError:
            continue
        try:
            found = csp_cli.solve(model, limit=None).solutions
            left = csp_cli.filter(model).domains
        except csp_cli.ModelError as refusal:
            location = refusal.location
        else:
            assert sorted(tuple(each.values()) for each in found) == expected, text
            assert all(each[name] in left[name] for each in found for name in each), text
            answered += 1
            continue
        assert location.line == 4, text
    assert answered > 800


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("domain x, y in 0..100\nx ^ y = 1024", 3),
        ("domain x, y, z in 1..10^12\nx * y = z\nz = 12", 6),
        ("domain x, y in -10^12..10^12\nx^2 + y^2 = 25", 12),
        ("domain x, y in 10^15 - 3..10^15\nx >= 1.000000000000001y", 6),
        ("domain x, y, z in 10^15 - 1..10^15\n10^9 * x - (10^9 + 1) * y + z = 0", 2),
        ("domain x in 0..10^15\nx <= 10\nx * x >= 50", 3),
        ("domain x, y in 0..10^9\nx <= 4", 5 * (10**9 + 1)),
    ],
)
def test_what_would_overflow_if_taken_naively(text, count):
    assert csp_cli.solve(load(text), limit=None, count_only=True).found == count


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("domain x in 0..10^30", 1),
        ("domain x, y, z in 0..10^15\n\nx * y >= z", 3),
        ("domain x, y in 0..10^15\nmaximize x * y", 2),
    ],
)
def test_what_does_not_fit_is_refused(text, line):
    with pytest.raises(csp_cli.ModelError, match="limit") as refusal:
        csp_cli.solve(load(text))
    assert refusal.value.location.line == line


@pytest.mark.parametrize(
    "constraint",
    [
        "not alldifferent(x)",
        "maximize alldifferent(x)",
        "regular(x, 20000, 1, [[i] for i in 1..20000], 1, {1})",
    ],
)
def test_a_constraint_too_large_to_post_is_refused_with_its_line(constraint):
    with pytest.raises(csp_cli.ModelError, match="limit") as caught:
        csp_cli.solve(load(f"domain x[1..3000] in 1..5000\n{constraint}"))
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    ("constraint", "count"),
    [("max(b / 2, a) = c", 0), ("alldifferent(c, b, max(a / 2, -3), -3a - 2)", 258)],
)
def test_a_multiple_of_a_sparse_variable_follows_it_over_a_hole(constraint, count):
    declarations = "domain a in {2, 2^31 - 1}; domain b in 0..64; domain c in {65, 10^12}"
    model = load(f"{declarations}\n{constraint}")
    assert csp_cli.solve(model, limit=None, count_only=True).found == count
    assert csp_cli.filter(model).status == ("consistent" if count else "unsat")
