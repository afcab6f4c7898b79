"""The global constraints in whole models, against brute force and against their decompositions."""

from random import Random

import pytest
from random_models import all_assignments, filtered, load, random_global

import csp_cli

NAMES = list("abcde")


@pytest.mark.parametrize("seed", range(10))
def test_against_brute_force(seed):
    rng = Random(seed)
    for _ in range(40):
        lines = [f"domain {', '.join(NAMES)} in {rng.choice(['0..3', '1..4', '-1..2'])}"]
        text = "\n".join(lines + [random_global(rng, NAMES) for _ in range(rng.randint(1, 2))])
        model = load(text)
        expected = all_assignments(model)
        found = csp_cli.solve(model, limit=None).solutions
        assert sorted(tuple(each.values()) for each in found) == expected, text
        assert csp_cli.solve(model, search="learn").found == bool(expected), text
        left = filtered(model, "gac")
        assert all(left and all(map(set.__contains__, left, each)) for each in expected), text


@pytest.mark.parametrize(
    ("constraint", "decomposition"),
    [
        ("circuit(x)", "all(x[1] != 1, x[x[1]] != 1, x[x[x[1]]] != 1, x[x[x[x[1]]]] = 1)"),
        (
            "subcircuit(x)",
            "alldifferent(x) and not all(x[i] != i and x[x[i]] = i for i in 1..4)",
        ),
        ("inverse(x, y)", "all((x[i] = j) <-> (y[j] = i) for i in 1..4, j in 1..4); x[1] > 0"),
        (
            "cumulative(x, [y[1] - 1, 2, 1, 0], [2, y[2] - 1, 1, 9], y[3])",
            "forall t in 0..9: 2 * (x[1] <= t < x[1] + y[1] - 1) + "
            "(y[2] - 1) * (x[2] <= t < x[2] + 2) + (x[3] = t) <= y[3]",
        ),
        ("lex_less(x, y)", "sum(9^(4 - i) * (y[i] - x[i]) for i in 1..4) > 0"),
        ("count(x, y[1], y[2])", "sum(x[i] = y[1] for i in 1..4) = y[2]"),
        ("regular(x, 2, 2, [[1, 2], [1, 0]], 1, {1})", "max(x) <= 2; x[4] = 1; "
         "forall i in 1..3: x[i] + x[i+1] < 4"),
    ],
)  # fmt: skip
def test_meanings(constraint, decomposition):
    counts = [
        csp_cli.solve(
            load(f"domain x[1..4], y[1..4] in 1..4; {each}"), limit=None, count_only=True
        ).found
        for each in (constraint, decomposition)
    ]
    assert counts[0] == counts[1] > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("count(x, 1) > 1", "sum"),
        ("cumulative(x, [1, 2], [1, 1, 1], 2)", "one length"),
        ("disjunctive(x)", "takes 2 arguments, not 1"),
        ("disjunctive(x, [1, 0.5, 1])", "must be whole"),
        ("regular(x, 1, 2, [[1, 5]], 1, {1})", "each move"),
        ("circuit(x[1])", "a list with one index"),
        ("cumulative(x, x, x, x)", "a number is needed"),
        ("disjunctive(x, [10^18, 10^18, 10^18])", "limit"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(csp_cli.ModelError) as caught:
        csp_cli.solve(load(f"domain x[1..3] in 1..3\n{text}"))
    assert message in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.location.line == 2
