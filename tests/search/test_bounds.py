"""`best_bound`, `gap` and `--gap`."""

import itertools
import math
import subprocess
from fractions import Fraction
from random import Random

import pytest
from command_line import FZN_COMMAND, csp
from forcing import force, optimum_of
from random_models import load
from random_programs import any_operators, linear_program, penalties, with_globals

import csp_cli
from csp_cli import Budget, ModelError, Stopped
from csp_cli.search.spaces import part

RNG = Random(1)
WEIGHTS = [[RNG.randint(100, 999) for _ in range(40)] for _ in range(3)]
KNAPSACK = f"""
let w = {WEIGHTS}
domain x[1..40] in 0..1
forall r in 1..2: sum(w[r, i] * x[i] for i in 1..40) <= 9000
maximize sum((w[1, i] + w[2, i] + w[3, i] div 4) * x[i] for i in 1..40)
"""


class Countdown(Budget):
    """Stops at its nth check."""

    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def check(self):
        self.checks -= 1
        if self.checks < 0:
            raise Stopped("time limit")


def two_parts(rng):
    """Independent, with a ranked objective."""
    rows = [
        f"sum(({rng.randint(1, 3)} + i) * {x}[i] for i in 1..3) >= {rng.randint(4, 12)}"
        for x in "xy"
    ]
    goal = "sum(x) + 2 * sum(y) + 7, x[1] - x[3] + y[2] / 2"
    return "domain x[1..3], y[1..3] in 0..3\n" + "\n".join(rows) + f"\nminimize {goal}"


def mixed(rng):
    text = linear_program(rng, 7, 6, 20, reals=2)
    return text + rng.choice(["", ", x0 + x3"])


def as_costs(model, values):
    sign = 1 if model.objective.sense == "minimize" else -1
    terms = values if isinstance(values, tuple) else (values,)
    return tuple(sign * each for each in terms if each is not None)


def problems(rng):
    for make in [any_operators, penalties, with_globals, two_parts, mixed] * 8:
        model = load(text := make(rng))
        best = csp_cli.solve(model, search="dfs").objective if make is mixed else optimum_of(model)
        if best is not None:
            yield text, model, as_costs(model, best)


@pytest.mark.parametrize("how", ["lp", "cores", "turns"])
def test_a_run_that_is_cut_short_never_reports_a_bound_beyond_the_optimum(monkeypatch, how):
    force(monkeypatch, how)
    # The store polls too seldom for a small search, so each step of the engines is a check too.
    descend = part.PartSearch._descend

    def checking(search, goal):
        for step in descend(search, goal):
            yield step
            search.engine.store.poll()

    monkeypatch.setattr(part.PartSearch, "_descend", checking)
    seen = 0
    for text, model, best in problems(Random(how)):
        for checks in itertools.count():
            budget = Countdown(checks * checks // 3 + checks)
            result = csp_cli.solve(model, budget=budget)
            bound = as_costs(model, result.best_bound)
            assert bound <= best, text
            seen += bool(bound and result.stopped_by)
            if not result.stopped_by:
                assert (bound, result.gap) == (best, 0), text
                break
    assert seen > 10


@pytest.mark.parametrize("how", ["lp", "cores", "turns"])
@pytest.mark.parametrize("gap", [Fraction(1, 10), Fraction(1, 2)])
def test_with_a_gap_the_solution_is_that_near(monkeypatch, how, gap):
    force(monkeypatch, how)
    statuses = set()
    for text, model, best in problems(Random(how)):
        result = csp_cli.solve(model, gap=gap)
        costs, bound = as_costs(model, result.objective), as_costs(model, result.best_bound)
        assert result.complete
        assert bound <= best <= costs, text
        assert (result.status == "optimal") == (bound == costs), text
        rank = len(bound) - 1
        assert result.gap == float((costs[rank] - bound[rank]) / max(1, abs(costs[rank]))), text
        assert result.gap <= float(gap), text
        statuses.add(result.status)
    assert statuses == {"sat", "optimal"}


@pytest.fixture
def knapsack(tmp_path):
    (path := tmp_path / "knapsack.csp").write_text(KNAPSACK)
    return path


@pytest.mark.parametrize("options", [["--gap", "5%"], ["--gap", "0.05", "--jobs", "2"]])
def test_the_flag_stops_early_and_is_complete(knapsack, options):
    outcome = csp("solve", knapsack, "--format", "json", *options)
    answer = outcome.json
    assert (outcome.status, answer["status"], answer["complete"]) == (0, "sat", True)
    assert answer["gap"] == (answer["best_bound"] - answer["objective"]) / answer["objective"]
    assert 0 < answer["gap"] <= 0.05


@pytest.mark.parametrize("name", ["plain", "rich", "csv", "jsonl"])
def test_every_format_gives_the_objective_the_bound_and_the_gap(knapsack, name):
    answer = csp("solve", knapsack, "--gap", "5%", "--format", "json").json
    outcome = csp("solve", knapsack, "--gap", "5%", "--format", name)
    said = outcome.out if name in ("plain", "rich") else outcome.err
    assert f"objective = {answer['objective']}, bound = {answer['best_bound']}, gap = " in said


def test_an_optimum_needs_no_further_line(tmp_path):
    (path := tmp_path / "m.csp").write_text("domain x in 0..9\nmaximize x / 2")
    assert csp("solve", path, "--format", "plain").out == "x = 9\n# optimal: objective = 9/2\n"
    answer = csp("solve", path, "--format", "json").json
    assert (answer["best_bound"], answer["gap"]) == ("9/2", 0)


@pytest.mark.parametrize("text", ["domain x in 0..9", "domain x in 0..9\nx > 9\nminimize x"])
def test_there_is_no_bound_with_no_objective_or_no_solution(text):
    result = csp_cli.solve(load(text), gap=0.5)
    assert (result.best_bound, result.gap) == (None, None)


@pytest.mark.parametrize("options", [["--gap", "-1"], ["--gap", "x"], ["--gap", "1%", "--all"]])
def test_a_gap_that_means_nothing_is_refused(knapsack, options):
    outcome = csp("solve", knapsack, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert "gap" in outcome.err


def test_a_bare_number_that_may_mean_percent_gets_a_warning(knapsack):
    assert "write 5%" in csp("solve", knapsack, "--gap", "5").err


@pytest.mark.parametrize("gap", [-0.1, math.nan, math.inf])
def test_the_api_refuses_such_gaps_too(gap):
    with pytest.raises(ModelError, match="gap"):
        csp_cli.solve(load(KNAPSACK), gap=gap)


def test_progress_has_the_bound_and_the_gap(monkeypatch):
    monkeypatch.setattr(csp_cli.base.budget, "_SECONDS_BETWEEN_REPORTS", 0)
    reports = []
    best = csp_cli.solve(load(KNAPSACK), budget=Budget(None, reports.append)).objective
    figures = [each.figures for each in reports if "gap" in each.figures]
    assert figures
    assert all(each["best"] <= best <= each["bound"] for each in figures)


def test_flatzinc_statistics_have_the_bound(tmp_path):
    (path := tmp_path / "m.fzn").write_text("var 1..7: x :: output_var;\nsolve maximize x;\n")
    printed = subprocess.run([*FZN_COMMAND, "-s", path], capture_output=True, text=True).stdout
    assert "%%%mzn-stat: objectiveBound=7\n" in printed


@pytest.mark.parametrize("ending", ["", ", x0 + x3"])
def test_reals_are_shared_among_jobs(ending):
    rng = Random(3)
    for _ in range(3):
        model = load(linear_program(rng, 7, 6, 20, reals=2) + ending)
        alone, shared = csp_cli.solve(model), csp_cli.solve(model, jobs=2)
        assert (shared.status, shared.objective) == (alone.status, alone.objective)
        assert shared.best_bound == alone.best_bound
        assert alone.status == "unsat" or shared.stats["workers"] == 2
