"""The LP, its cuts and core-guided search, each given the whole search, against brute force and Z3.

The checked build also audits every sum, reason and cut on the way.
"""

import json
import math
import os
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from command_line import csp
from forcing import check_optimum, force, optimum_of
from random_models import all_assignments, load, random_text
from random_programs import any_operators, linear_program, penalties, with_globals
from with_z3 import Peer, random_real_text, random_sum

import csp_cli
from csp_cli.model.expressions import Sum

ROUNDS = int(os.environ.get("CSP_FUZZ_ROUNDS", "60"))
SEED = int(os.environ.get("CSP_FUZZ_SEED", "0"))
SIZES = [1, 9, 1000, 10**6, 10**9, 10**12, 10**15]
GUARDS = sorted((Path(__file__).parents[1] / "cases").glob("guard-*.csp"))


def small_program(rng):
    return linear_program(rng, 6, 4, rng.choice(SIZES))


def check_by_z3(text):
    model = load(text)
    result, peer = csp_cli.solve(model), Peer(model)
    if result.status == "unsat":
        assert not peer.allows(), text
        return Counter()
    sign = 1 if model.objective.sense == "minimize" else -1
    attained = result.bound is None
    cost = peer.term(Sum((sign,), model.objective.terms))
    assert result.status == ("optimal" if attained else "sat"), text
    assert result.best_bound == (result.objective if attained else result.bound), text
    assert peer.has_infimum(cost, sign * result.best_bound, attained), text
    return Counter({name: n for name, n in result.stats.items() if type(n) is int})


@pytest.mark.parametrize("make", [small_program, any_operators, with_globals, penalties])
@pytest.mark.parametrize("how", ["lp", "cores", "turns"])
def test_optima_are_those_of_brute_force(monkeypatch, how, make):
    force(monkeypatch, how)
    rng = Random(SEED)
    effort = sum((check_optimum(make(rng)) for _ in range(ROUNDS)), Counter())
    assert effort["cores" if how == "cores" else "pivots"]


@pytest.mark.parametrize("reals", [0, 3])
@pytest.mark.parametrize("size", SIZES)
def test_larger_programs_agree_with_z3(monkeypatch, size, reals):
    force(monkeypatch, "lp")
    rng = Random(SEED + size)
    top = 12 if size <= 1000 else 3  # Z3 is slow on wide integers with large factors.
    texts = [linear_program(rng, 8, top, size, reals) for _ in range(ROUNDS // 3)]
    effort = sum(map(check_by_z3, texts), Counter())
    assert effort["cuts"] or not 9 <= size <= 1000


@pytest.mark.parametrize("how", ["lp", "turns"])
def test_strict_rows_and_disequations_over_reals_agree_with_z3(monkeypatch, how):
    force(monkeypatch, how)
    rng, effort = Random(SEED), Counter()
    for _ in range(2 * ROUNDS):
        text, names = random_real_text(rng, 2, 3, rng.randint(2, 5), rng.randint(0, 1))
        model = load(text)
        assert bool(csp_cli.solve(model).found) == Peer(model).allows(), text
        effort += check_by_z3(
            f"{text}\nminimize {random_sum(rng, names)} + {random_sum(rng, names)}"
        )
    assert effort["restarts"] or effort["nogoods"]


GARBAGE = {
    "noise": lambda rng, dual: dual * rng.uniform(0.5, 1.5) + rng.gauss(0, 0.1),
    "signs": lambda rng, dual: -dual,
    "random": lambda rng, dual: rng.gauss(0, 1) * 10 ** rng.randint(-30, 30),
    "not numbers": lambda rng, dual: rng.choice([dual] * 9 + [math.nan, math.inf, -1e308, 5e-324]),
}


@pytest.mark.parametrize("kind", GARBAGE)
def test_garbage_duals_only_make_it_weaker(monkeypatch, kind):
    rng = Random(SEED)
    texts = [rng.choice([small_program, with_globals])(rng) for _ in range(ROUNDS // 2)]
    texts += [linear_program(rng, 7, 3, 30) for _ in range(10)]
    optima = {text: optimum_of(load(text)) for text in texts}

    def failures():
        return sum(check_optimum(t, lambda _, t=t: optima[t])["failures"] for t in texts)

    force(monkeypatch, "lp")
    with_true_duals = failures()
    force(monkeypatch, "lp", lambda dual: GARBAGE[kind](rng, dual))
    assert failures() > with_true_duals or kind in ("noise", "not numbers")


@pytest.mark.parametrize("how", ["lp", "turns"])
def test_with_no_objective_it_finds_a_solution_just_if_there_is_one(monkeypatch, how):
    force(monkeypatch, how)
    rng = Random(SEED)
    for _ in range(ROUNDS):
        text = rng.choice([random_text(rng, 4, 3), small_program(rng).rpartition("\n")[0]])
        model = load(text)
        assert csp_cli.solve(model).found == bool(all_assignments(model)), text


@pytest.mark.parametrize("how", ["lp", "cores", "turns"])
def test_all_the_optima_are_still_listed(monkeypatch, how):
    rng = Random(SEED)
    models = [load(rng.choice([any_operators, penalties])(rng)) for _ in range(ROUNDS // 2)]
    counts = [csp_cli.solve(each, limit=None, search="dfs").found for each in models]
    force(monkeypatch, how)
    assert [csp_cli.solve(each, limit=None).found for each in models] == counts


@pytest.mark.parametrize("how", ["lp", "cores", "turns"])
@pytest.mark.parametrize("path", GUARDS, ids=lambda path: path.stem)
def test_the_guard_cases(monkeypatch, path, how):
    force(monkeypatch, how)
    runs = [line[3:].split(" => ") for line in path.read_text().splitlines() if line[:3] == "#! "]
    for arguments, written in runs:
        answer, expected = (
            csp(*arguments.split(), "--format", "json", path).json,
            json.loads(written),
        )
        for key in expected.keys() & {"status", "objective", "count"}:
            assert answer[key] == expected[key], arguments
