"""A start guides the search, and never changes a verdict, an optimum or a count."""

import json
import subprocess
from random import Random

import pytest
from command_line import FZN_COMMAND, csp
from random_models import all_assignments, load, random_text
from random_programs import any_operators, linear_program, nearly_symmetric, penalties

import csp_cli
from csp_cli import ModelError

QUEENS = """domain q[1..8] in 1..8
alldifferent(q); alldifferent(q[i] + i for i in 1..8); alldifferent(q[i] - i for i in 1..8)
"""
LATE = [8, 4, 1, 3, 6, 2, 7, 5]


def some_start(rng, model):
    """Whole or partial; a solution, an optimum, or neither."""
    known = csp_cli.solve(model._replace(objective=rng.choice([None, model.objective]))).solutions
    if known and rng.random() < 0.4:
        return known[0]
    chosen = rng.sample(model.variables, rng.randint(1, len(model.variables)))
    lines = [f"{x.name} = {rng.choice([*x.domain, 99])}" for x in chosen]
    return csp_cli.Source("start", "\n".join(lines))


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: random_text(rng, 4, 2),
        any_operators,
        penalties,
        nearly_symmetric,
        lambda rng: linear_program(rng, 6, 4, 9, reals=2),
    ],
    ids=["no objective", "operators", "penalties", "symmetric", "reals"],
)
def test_the_answers_are_those_without_it(make):
    rng = Random(0)
    for _ in range(30):
        model = load(text := make(rng))
        start = some_start(rng, model)
        options = (
            [{}] if model.has_reals else [{}, {"limit": None}, {"limit": None, "count_only": True}]
        )
        for each in options:
            plain, started = csp_cli.solve(model, **each), csp_cli.solve(model, start=start, **each)
            assert plain[:2] + plain[3:5] == started[:2] + started[3:5], text


def test_a_valid_start_is_the_solution():
    rng = Random(1)
    for _ in range(40):
        model = load(text := random_text(rng, 4, 2))
        for assignment in all_assignments(model)[-1:]:
            start = model.solution(assignment)
            assert csp_cli.solve(model, start=start).solutions == [start], text


def test_with_an_objective_the_first_solution_is_no_worse():
    model = load(QUEENS + "minimize sum(i * q[i] * q[i] for i in 1..8)")
    best = csp_cli.solve(model)
    assert csp_cli.solve(model, start=best.solutions[0], gap=1000).objective == best.objective


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_start_that_no_longer_holds_is_mended(tmp_path, jobs):
    (model := tmp_path / "m.csp").write_text("domain x[1..30] in 0..9\nx[1] + x[2] <= 9")
    (start := tmp_path / "s.json").write_text(json.dumps({"x": [7] * 29 + [12]}))
    [found] = csp("solve", model, "--start", start, "--jobs", jobs, "--format", "json").json[
        "solutions"
    ]
    assert found["x"][2:29] == [7] * 27
    assert 7 in found["x"][:2]


def test_the_last_of_several_is_taken_and_a_mistake_is_located():
    listing = csp_cli.Source("s.txt", f"q = [1, 5, 8, 6, 3, 7, 2, 4]\n\nq = {LATE}\n")
    assert csp_cli.solve(load(QUEENS), start=listing).solutions == [{"q": LATE}]
    with pytest.raises(ModelError) as caught:
        csp_cli.solve(load(QUEENS), start=csp_cli.Source("s.txt", "q[1] = 8\nr = 1"))
    assert caught.value.location.line == 2


def test_flatzinc_warm_starts(tmp_path):
    (path := tmp_path / "m.fzn").write_text(
        "var 1..9: x :: output_var;\nvar 1..9: y :: output_var;\nvar bool: b :: output_var;\n"
        "constraint int_lt(x, y);\nsolve :: warm_start_array([warm_start([x], [4]),"
        " warm_start([y, x], [7, 1]), warm_start([b], [true])]) satisfy;\n"
    )
    printed = subprocess.run([*FZN_COMMAND, path], capture_output=True, text=True).stdout
    assert printed.split("\n")[:3] == ["x = 4;", "y = 7;", "b = true;"]
