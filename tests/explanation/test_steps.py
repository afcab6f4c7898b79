"""`explain --steps`: each step's premises force its conclusions, and none can be spared."""

from itertools import product
from random import Random

import pytest
from command_line import EXAMPLES, csp

import csp_cli
from csp_cli import Source
from csp_cli.model.evaluator import holds


def random_model(seed):
    rng, lines = Random(seed), ["domain a, b, c, d in 1..4"]
    for _ in range(rng.randint(2, 6)):
        x, y, z = rng.sample("abcd", 3)
        forms = [f"{x} < {y}", f"{x} + {y} = {z} + 1", f"alldifferent({x}, {y}, {z})"]
        forms += [f"abs({x} - {y}) = 1", f"{x} != {rng.randint(1, 4)}", f"{x} <= {y} <= {z}"]
        lines.append(rng.choice(forms))
    return csp_cli.load(Source("m.csp", "\n".join(lines)))


@pytest.mark.parametrize("seed", range(80))
def test_steps_against_brute_force(seed):
    model = random_model(seed)
    points = set(product(range(1, 5), repeat=4))

    def of_fact(fact):
        return {p for p in points if (p[fact.variable.index] == fact.value) == (fact[1] == "=")}

    def of_clue(clue):
        parts = [each.condition for each in model.constraints if each.origin is clue.origin]
        return {p for p in points if all(holds(each, p) for each in parts)}

    solutions, known = points.intersection(*map(of_clue, model.constraints)), points
    result = csp_cli.explain_steps(model)
    assert result.status == ["unsat", "solved", "several"][min(len(solutions), 2)]
    for step in result.steps:
        assert all(known <= of_fact(each) for each in step.facts)
        premises = [*map(of_clue, step.clues), *map(of_fact, step.facts)]
        concluded = points.intersection(*map(of_fact, step.conclusions))
        assert points.intersection(*premises) <= concluded
        for at in range(len(premises)):
            assert not points.intersection(*premises[:at], *premises[at + 1 :]) <= concluded
        assert not known <= concluded
        known = known & concluded
        assert all(known <= of_fact(each) for each in step.settled)
    if solutions:
        assert known == set(product(*map(set, zip(*solutions, strict=True))))


def test_most_of_the_zebra_takes_one_clue_at_a_time():
    answer = csp("explain", EXAMPLES / "zebra.csp", "--steps", "--format", "json").json
    steps = answer["steps"]
    assert answer["status"] == "solved"
    assert sum(len(each["clues"]) == 1 for each in steps) > 0.9 * len(steps)
    assert any(["zebra", "=", 5] in each["conclusions"] + each["settled"] for each in steps)


def test_a_hint_is_one_step():
    answer = csp("explain", EXAMPLES / "zebra.csp", "--next", "--format", "json").json
    assert (answer["status"], len(answer["steps"])) == ("hint", 1)


@pytest.mark.parametrize("text", ["domain x in 1..2; x > 2", "domain x in {}"])
def test_with_no_solution_there_are_no_steps(text):
    assert csp_cli.explain_steps(csp_cli.load(Source("m.csp", text)))[:2] == ("unsat", [])
