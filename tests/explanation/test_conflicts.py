"""Every conflict is held against brute force: it has no solution, and each part of it has one."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest
from random_models import (
    Writer,
    all_assignments,
    closure,
    declarations,
    declared_domains,
    exactly_filtered_condition,
    load,
    random_text,
    relations_at,
)
from with_z3 import Peer, random_real_text

import csp_cli
from csp_cli.base.budget import Budget
from csp_cli.explanation import conflicts
from csp_cli.report import explanation


def only(model, reported):
    keys = {(each.origin, each.bound_values) for each in reported}
    kept = [each for each in model.constraints if (each.origin, each.bound_values) in keys]
    return model._replace(constraints=tuple(kept))


def assert_minimal(model, reported, has_solution):
    assert not has_solution(only(model, reported))
    for spared in combinations(reported, len(reported) - 1) if reported else ():
        assert has_solution(only(model, spared))


def test_conflicts_of_random_models():
    statuses = Counter()
    for seed in range(250):
        text = random_text(Random(seed), constraints=2 + seed % 6, depth=seed % 3)
        model = load(text)
        result = csp_cli.explain(model)
        statuses[result.status] += 1
        assert (result.status == "nothing") == bool(all_assignments(model)), text
        if result.status == "explained":
            assert result.minimal
            assert_minimal(model, result.constraints, all_assignments)
    assert min(statuses["nothing"], statuses["explained"]) > 30


def test_facts_of_random_models():
    forced = 0
    for seed in range(200):
        rng = Random(seed)
        text, fact = (
            random_text(rng, constraints=3, depth=0),
            Writer(rng, list("abcd")).condition(1),
        )
        model = load(text)
        denial = load(f"{text}\nnot ({fact})").constraints[len(model.constraints) :]

        def can_fail(part, denial=denial):
            return all_assignments(part._replace(constraints=(*part.constraints, *denial)))

        result = csp_cli.explain(model, fact)
        assert (result.status == "nothing") == bool(can_fail(model)), (text, fact)
        if result.status == "explained":
            forced += 1
            assert_minimal(model, result.constraints, can_fail)
            assert result.vacuous == (not all_assignments(only(model, result.constraints)))
    assert forced > 30


def test_conflicts_over_reals():
    for seed in range(60):
        model = load(random_real_text(Random(seed), integers=seed % 3, rows=7)[0])
        result = csp_cli.explain(model)
        assert (result.status == "nothing") == Peer(model).allows()
        if result.status == "explained":
            assert_minimal(model, result.constraints, lambda part: Peer(part).allows())


def test_a_fact_over_reals():
    model = load("real x, y in 0..9; a: x + y <= 4; b: y >= 1; c: y <= 8; d: x > y")
    assert [each.label for each in csp_cli.explain(model, "1 < x <= 3").constraints] == list("abd")
    assert csp_cli.explain(model, "x < 3").status == "nothing"


PIGEONS = (
    "domain p[1..5] in 1..4; domain x in 1..3; x > 1\nforall i in 1..5, j in i+1..5: p[i] != p[j]"
)


def test_a_conflict_that_only_search_finds_is_given_by_its_bindings():
    result = csp_cli.explain(load(PIGEONS))
    pairs = [(each.bindings["i"], each.bindings["j"]) for each in result.constraints]
    assert pairs == list(combinations(range(1, 6), 2))


def test_a_stop_leaves_the_smallest_conflict_so_far(monkeypatch):
    budget, ask = Budget(), conflicts.Explainer._core_of

    def ask_then_stop(self, *arguments):
        verdict = ask(self, *arguments)
        budget.interrupt()
        return verdict

    monkeypatch.setattr(conflicts.Explainer, "_core_of", ask_then_stop)
    result = csp_cli.explain(load(PIGEONS), budget=budget)
    assert (result.status, result.minimal, len(result.constraints)) == ("explained", False, 10)
    assert "may not be minimal" in explanation.verdict(result)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("domain y in 1..2\ndomain x in 2..1\nx = y", [2]),
        ("domain x in 1..3\ndomain x in 0..9\ndomain x in 5..6", [1, 3]),
        ("real x in 1..3\nreal x in 5..6", [1, 2]),
        ("domain x in 0..1\nx = 0\nx < 5\nminimize 6 div x", [2, 4]),
        ("domain x in 1..9\n5 < x < 3\nx != 1", [2]),
        ("domain x, y in 0..10^12\nx < y\nx != 7\ny < x", [2, 4]),
    ],
)
def test_other_culprits(text, lines):
    assert [each.location.line for each in csp_cli.explain(load(text)).constraints] == lines


def test_each_step_of_a_chain_follows_from_those_before():
    steps = 0
    for seed in range(120):
        rng = Random(seed)
        lines = declarations(rng, list("abcd"))
        lines += [exactly_filtered_condition(rng, list("abcd")) for _ in range(3)]
        session = csp_cli.open_session(csp_cli.Source("m.csp", "\n".join(lines)))
        model, x = session.model, session.model.variables[0]
        result = session.why(f"a != {x.domain.min}")
        left = declared_domains(model)
        for variable, values, constraints in result.chain:
            steps += 1
            if all(left):
                part = model._replace(constraints=constraints)
                after = closure(relations_at(part, "gac"), left)
                assert after is None or after[variable.index].isdisjoint(values)
            left[variable.index] -= set(values)
        if result.chain:
            assert x.domain.min not in left[0] or not all(left)
    assert steps > 60
