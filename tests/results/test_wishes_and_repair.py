"""Wishes and repairs, against brute force."""

from itertools import combinations, product
from random import Random

import pytest
from command_line import csp

import csp_cli
from csp_cli import ModelError, Source

NAMES = "abcd"
DOMAINS = "domain a, b, c, d in 0..3\n"
POINTS = [dict(zip(NAMES, each, strict=True)) for each in product(range(4), repeat=4)]


def loaded(text):
    return csp_cli.load(Source("m.csp", text))


def condition(rng):
    """Its text, and the points that meet it, by a Python text of the same meaning."""
    x, y, z = rng.sample(NAMES, 3)
    k, relation = rng.randint(0, 3), rng.choice(["<", "<=", ">", ">=", "!=", "=="])
    same = [
        f"{x} {relation} {k}",
        f"{x} + 2 * {y} {relation} {z} + {k}",
        f"{x} * {y} {relation} {2 * k}",
        f"{x} < {y} < {z}",
        f"{x} == {k} and {y} {relation} {z}",
        f"{x} == {k} or {y} > {z} + 1",
    ]
    text, python = rng.choice(
        [
            *[(each.replace("==", "="), each) for each in same],
            (f"alldifferent({x}, {y}, {z})", f"len({{{x}, {y}, {z}}}) == 3"),
            (f"{x} mod {y} = 1", f"{y} != 0 and {x} % {y} == 1"),
            (f"lex_less([{x}, {y}], [{z}, {k}])", f"[{x}, {y}] < [{z}, {k}]"),
        ]
    )
    code = compile(python, "condition", "eval")
    return text, {at for at, point in enumerate(POINTS) if eval(code, {}, point)}


def meeting(sets):
    return set(range(len(POINTS))).intersection(*sets)


@pytest.mark.parametrize("seed", range(120))
def test_wishes_have_the_optimum_of_brute_force(seed):
    rng = Random(seed)
    rules = [condition(rng) for _ in range(rng.randint(0, 2))]
    wishes = [(*condition(rng), "uv"[at % 2], rng.randint(0, 5)) for at in range(rng.randint(2, 8))]

    def penalty(at, labels="uv"):
        return sum(w for _, met, label, w in wishes if at not in met and label in labels)

    u, v = (
        " + ".join(f"penalty(w{at})" for at in range(first, len(wishes), 2)) for first in (0, 1)
    )
    objective, cost = rng.choice(
        [
            ("", penalty),
            (f"minimize {v}, {u}", lambda at: (penalty(at, "v"), penalty(at, "u"))),
            ("minimize 2 * penalty() - a", lambda at: 2 * penalty(at) - POINTS[at]["a"]),
        ]
    )
    lines = [text for text, _ in rules]
    lines += [f"w{at}: prefer({text}, {w})" for at, (text, _, _, w) in enumerate(wishes)]
    result = csp_cli.solve(loaded(DOMAINS + "\n".join([*lines, objective])))
    allowed = meeting(met for _, met in rules)
    assert result.objective == min(map(cost, allowed), default=None)
    if allowed:
        at = POINTS.index(result.solutions[0])
        assert at in allowed
        assert sum(each.weight for each in result.broken) == penalty(at)


@pytest.mark.parametrize("seed", range(120))
def test_repairs_are_the_least_sets_of_brute_force(seed):
    rng = Random(seed)
    rules = {f"r{at}": condition(rng) for at in range(rng.randint(3, 8))}
    keep = rng.sample(sorted(rules), rng.choice([0, 0, 1, 3]))
    only = rng.sample(sorted(rules), rng.choice([0, 0, 3]))
    free = [each for each in only or rules if each not in keep]
    least = []
    for size in range(len(free) + 1):
        for given_up in map(set, combinations(free, size)):
            rest = meeting(met for name, (_, met) in rules.items() if name not in given_up)
            if rest and not any(each <= given_up for each in least):
                least.append(given_up)
    model = loaded(DOMAINS + "\n".join(f"{name}: {text}" for name, (text, _) in rules.items()))
    result = csp_cli.repair(model, keep=keep, only=only, limit=100)
    if least in ([], [set()]):
        assert (result.status, result.repairs) == ("nothing" if least else "unsat", [])
        return
    found = [{each.label for each in repair.constraints} for repair in result.repairs]
    assert (result.status, result.minimum) == ("repaired", True)
    assert list(map(len, found)) == list(map(len, least))
    assert sorted(map(sorted, found)) == sorted(map(sorted, least))
    for repair, given_up in zip(result.repairs, found, strict=True):
        at = POINTS.index(repair.solution)
        assert {name for name, (_, met) in rules.items() if at not in met} == given_up


@pytest.mark.parametrize(
    ("rules", "size"),
    [
        ("x + y >= 7.5; x <= 3; y <= 4", 1),
        ("x < 1; x > 1; x = 1", 2),
        ("x = 2; x != 2; y = 9; y = 8.5; y = 9", 2),
        ("x >= 11; x + y = 0.5", 1),
    ],
)
def test_rows_with_real_variables_are_repaired(rules, size):
    result = csp_cli.repair(loaded("real x, y in 0..10\n" + rules))
    assert (result.size, result.minimum) == (size, True)


def test_each_binding_counts_as_one_and_says_how_far_it_is_missed():
    model = loaded("domain x[1..3] in 0..2\nneed: forall i in 1..3: x[i] >= i + 1\nx[2] + x[3] = 4")
    [repair] = csp_cli.repair(model).repairs
    assert repair.misses == ["needs 3, has 2", "needs 4, has 2"]


def test_a_repair_ignores_the_objective_and_the_wishes():
    model = loaded(DOMAINS + "prefer(a = 1); prefer(a = 2)\nminimize penalty(), b")
    assert csp_cli.repair(model).status == "nothing"


def test_wishes_do_not_filter():
    assert csp_cli.filter(loaded(DOMAINS + "prefer(a = 1)")).removed == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("prefer(a = 1, -1)", "negative"),
        ("prefer(a = 1, b)", "constant"),
        ("prefer(a = 1)\nminimize b", "leaves out"),
        ("prefer(a = 1)\nmaximize penalty()", "rewards"),
        ("early: prefer(a = 1)\nminimize penalty(erly)", "no wish has the label"),
        ("b = 1 -> prefer(a = 1)", "not inside one"),
    ],
)
def test_a_mistake_with_a_wish_is_located(text, words):
    with pytest.raises(ModelError, match=words) as raised:
        loaded(DOMAINS + text)
    assert raised.value.location.line > 1


def test_the_new_words_are_not_reserved():
    model = loaded("domain prefer, penalty in 1..2\nprefer < penalty")
    assert csp_cli.solve(model).solutions == [{"prefer": 1, "penalty": 2}]


def test_repair_refuses_a_label_that_is_not_there(tmp_path):
    (path := tmp_path / "m.csp").write_text(DOMAINS + "budget: a > 5")
    outcome = csp("repair", path, "--keep", "budgte")
    assert outcome.status == 2
    assert "'budget'" in outcome.err
