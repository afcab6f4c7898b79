"""sac, 1ac, spac and pc against their definitions, and against each other."""

import random
from collections import Counter
from functools import partial
from itertools import combinations, pairwise, product
from pathlib import Path

import definitions
import pytest
from random_models import (
    all_assignments,
    closure,
    declared_domains,
    filtered,
    load,
    random_text,
    relations_at,
)

import csp_cli

SAC_ALGORITHMS = ["greedy", "sac1", "sac2", "sac-opt"]
DEFINITIONS = {
    "sac": definitions.sac,
    "1ac": definitions.one_ac,
    "spac": definitions.spac,
    "pc": definitions.pc,
}
LADDER = ["nc", "ac", "gac", *DEFINITIONS]


def network_text(rng, size=7):
    """Near the threshold where the levels differ, with some globals and some far-flung values."""
    values = rng.choice([[1, 2, 3, 4], [1, 2, 3, 4], [0, 1, 70, 200], [-5, 0, 1, 10**7]])
    lines = [f"domain x[1..{size}] in {{{', '.join(map(str, values))}}}"]
    for i, j in combinations(range(1, size + 1), 2):
        if rng.random() < 0.8:
            rows = [list(row) for row in product(values, repeat=2) if rng.random() < 0.27]
            lines.append(f"not table([x[{i}], x[{j}]], {rows})")
    for _ in range(rng.randint(0, 2)):
        a, b, c = (f"x[{i}]" for i in rng.sample(range(1, size + 1), 3))
        rows = [list(row) for row in product(values, repeat=3) if rng.random() < 0.75]
        wide = [
            f"alldifferent({a}, {b}, {c})",
            f"{a} + {b} >= {c}",
            f"table([{a}, {b}, {c}], {rows})",
        ]
        lines.append(rng.choice(wide))
    return "\n".join(lines)


def test_each_level_and_algorithm_matches_its_definition():
    differences = Counter()
    separating = sorted((Path(__file__).parents[1] / "cases").glob("level-*-beats-*.csp"))
    texts = [path.read_text(encoding="utf-8") for path in separating]
    for seed, text in enumerate(texts + [network_text(random.Random(n)) for n in range(40)]):
        model = load(text)
        gac = partial(closure, relations_at(model, "gac"))
        weaker = gac(declared_domains(model))
        for level, definition in DEFINITIONS.items():
            # Each level is at least the last, so starting from there loses nothing.
            expected = weaker and definition(gac, weaker)
            for algorithm in SAC_ALGORITHMS if level == "sac" else [None]:
                assert filtered(model, level, algorithm=algorithm) == expected, (
                    level,
                    algorithm,
                    seed,
                )
            differences[level] += expected != weaker
            weaker = expected
    assert all(differences[level] for level in DEFINITIONS), "the networks must tell them apart"


def test_over_any_constraints_the_algorithms_agree_and_the_ladder_climbs():
    for seed in range(250):
        text = random_text(random.Random(seed), 5, 3, 2)
        model = load(text)
        closures = [filtered(model, level) for level in LADDER]
        for weaker, stronger in pairwise(closures):
            assert not stronger or (weaker and all(map(set.issubset, stronger, weaker))), text
        for solution in all_assignments(model):
            assert closures[-1], text
            assert all(map(set.__contains__, closures[-1], solution)), text
        for algorithm in SAC_ALGORITHMS:
            assert filtered(model, "sac", algorithm=algorithm) == closures[3], text


@pytest.mark.parametrize("seed", range(6))
def test_the_algorithms_agree_on_larger_networks(seed):
    """Several rounds of removals, in rows of several words."""
    rng = random.Random(seed)
    lines = ["domain x[1..30] in 1..8", "alldifferent(x[i] for i in 1..5)"]
    for i, j in rng.sample(list(combinations(range(1, 31), 2)), 90):
        rows = rng.sample([[a, b] for a in range(1, 9) for b in range(1, 9)], 30)
        lines.append(f"not table([x[{i}], x[{j}]], {rows})")
    model = load("\n".join(lines))
    first, *others = (filtered(model, "sac", algorithm=each) for each in SAC_ALGORITHMS)
    assert others == [first] * 3
    assert first != filtered(model, "gac")


def test_helpers_are_never_probed():
    model = load("domain x, y, z in 1..2\nabs(x - y) + abs(y - z) + x * z <= 6")
    assert csp_cli.filter(model, "sac", algorithm="sac1").stats["probes"] == 6


@pytest.mark.parametrize(
    ("level", "algorithm", "alternative"),
    [
        ("sac", "sac-opt", "greedy"),
        ("sac", "sac2", "greedy"),
        ("spac", None, "1ac"),
        ("pc", None, "1ac"),
    ],
)
def test_what_would_not_fit_in_memory_is_refused(level, algorithm, alternative):
    model = load("domain x[1..2000] in 1..100\nforall i in 2..2000: x[i] != x[i - 1]")
    with pytest.raises(csp_cli.ModelError, match="GiB") as refusal:
        csp_cli.filter(model, level, algorithm=algorithm)
    assert alternative in refusal.value.hint


def test_too_many_values_to_probe_are_refused_at_the_declaration():
    with pytest.raises(csp_cli.ModelError, match="limit") as refusal:
        csp_cli.filter(load("domain a in 1..3\ndomain x in 0..10^12\nx != a"), "sac")
    assert refusal.value.location.line == 2


class StopsAfter(csp_cli.Budget):
    """Interrupts itself a number of checks into the singleton stage."""

    def __init__(self, checks):
        super().__init__()
        self.left, self.probing = checks, False

    def enter(self, phase, figures=dict):
        self.probing = phase != "propagating"

    def check(self):
        self.left -= self.probing
        if self.left < 0:
            raise csp_cli.Stopped("interrupt")


@pytest.mark.parametrize(
    ("level", "algorithm"),
    [*product(["sac"], SAC_ALGORITHMS), ("1ac", None), ("spac", None), ("pc", None)],
)
def test_a_stopped_level_keeps_every_supported_value(level, algorithm):
    # Only probing shows that a = 0 fails. Every other value is in a solution.
    text = "domain a, b, c in 0..1; b <= a; c <= a; b + c + a >= 1"
    text += "; domain p[1..40] in 1..41; alldifferent(p)"
    result = csp_cli.filter(load(text), level, algorithm=algorithm, budget=StopsAfter(1))
    assert result.status == "unknown"
    assert all(result.domains[f"p[{i}]"].size == 41 for i in range(1, 41))
    assert 1 in result.domains["a"]


@pytest.mark.parametrize("seed", range(12))
def test_the_matrix_of_a_dense_network_changes_no_closure(seed):
    """Two tables on one pair, and other constraints with helpers, stay with the kernel."""
    rng = random.Random(seed)
    lines = ["domain x[1..14] in {1..7, 9}", "abs(x[1] - x[2]) + x[3] <= 11", "x[4] + 2 != x[5]"]
    pairs = [[a, b] for a in range(1, 10) for b in range(1, 10)]
    for i, j in [*combinations(range(1, 15), 2), (2, 1), (3, 4)]:
        lines.append(f"not table([x[{i}], x[{j}]], {rng.sample(pairs, 24 + seed % 4)})")
    model = load("\n".join(lines))
    assert (
        filtered(model, "sac") == filtered(model, "sac", algorithm="sac1") != filtered(model, "gac")
    )
