"""What the public functions, results and sessions do."""

from fractions import Fraction
from pathlib import Path

import pytest

import csp_cli
from csp_cli import Budget, IntSet, ModelError, RealRange, Source, Stopped, load

from ..releases import recorded

CELLS = [[1, 2], [2, 3]]
PLANS = [{"x": x, "c": c, "g": CELLS} for x, c in ((2, "green"), (3, "green"), (7, "blue"))]
LEVELS = recorded("ec97b83", "levels")


def values(result):
    return {name: list(left) for name, left in result.domains.items()}


def test_load_takes_paths_sources_and_defines(capfd):
    sources = Path("plan.csp"), Source("text", "x != 2"), Source(name="bytes", data=b"x != 7")
    model = load(*sources, defines={"top": 4})
    assert isinstance(model, csp_cli.Model)
    assert sorted(each["x"] for each in csp_cli.solve(model, limit=None).solutions) == [3, 4]
    assert capfd.readouterr() == ("", "")


def test_solve():
    model = load("plan.csp")
    one = csp_cli.solve(model)
    assert isinstance(one, csp_cli.SolveResult)
    assert one[:5] == ("sat", 1, one.solutions, None, False)
    assert one.solutions[0] in PLANS
    assert (one.complete, one.stopped_by) == (True, None)
    assert (one.bound, one.may_be_unbounded) == (None, False)
    assert {"nodes", "failures", "seconds"} <= one.stats.keys()
    assert csp_cli.solve(model, limit=2).found == 2
    assert csp_cli.solve(model, limit=None, count_only=True)[:5] == ("sat", 3, [], None, True)
    streamed = []
    assert csp_cli.solve(model, limit=None, on_solution=streamed.append)[1:3] == (3, [])
    assert sorted(streamed, key=lambda each: each["x"]) == PLANS


@pytest.mark.parametrize(
    "options",
    [
        {"search": "learn", "seed": 7},
        {"search": "dfs", "var_order": "first-fail", "value_order": "split"},
        {"level": "sac", "maintain": "ac", "algorithm": "sac1"},
    ],
)
def test_options_of_solve(options):
    result = csp_cli.solve(load("plan.csp"), limit=None, **options)
    assert sorted(result.solutions, key=lambda each: each["x"]) == PLANS


def test_an_optimum_that_is_not_attained():
    result = csp_cli.solve(load("unattained.csp"))
    assert (result.status, result.bound) == ("sat", 3)
    assert 3 - Fraction(1, 1000) <= result.solutions[0]["u"] < 3


@pytest.mark.parametrize("level", LEVELS)
def test_filter(level):
    result = csp_cli.filter(load("levels.csp"), level)
    assert isinstance(result, csp_cli.FilterResult)
    assert (result.status, result.level, result.stopped_by) == ("consistent", level, None)
    assert {"removed": result.removed, "domains": values(result)} == LEVELS[level]


def test_filter_on_reals_and_on_no_solution():
    result = csp_cli.filter(load("region.csp"), "polysa", algorithm="simplex")
    assert result.ranges == dict.fromkeys("uw", RealRange(Fraction(0), Fraction(3, 2)))
    assert (result.ranges["u"].max, result.narrowed, result.domains) == (Fraction(3, 2), 2, {})
    assert csp_cli.filter(load("pigeons.csp"), "sac")[:3] == ("unsat", "sac", {})


def test_compare():
    runs = {each.level: each for each in csp_cli.compare(load("levels.csp"))}
    built_in = ["nc", "ac", "gac", "sac", "1ac", "spac", "pc", "polysa"]
    assert [level for level in runs if level in built_in] == built_in
    assert isinstance(runs["ac"], csp_cli.LevelRun)
    assert values(runs["ac"].result) == LEVELS["ac"]["domains"]
    assert isinstance(runs["ac"].seconds, float)
    assert runs["ac"].refusal is None


def test_check():
    result = csp_cli.check(load("plan.csp"), Path("solutions/plan-wrong.jsonl"))
    assert isinstance(result, csp_cli.CheckResult)
    assert (result.status, result.checked, result.stopped_by) == ("invalid", 2, None)
    [fault] = result.faults
    assert (fault.solution, fault.constraint.label) == (2, "cells")
    assert isinstance(fault.message, str)


def test_explain():
    result = csp_cli.explain(load("pigeons.csp"))
    assert isinstance(result, csp_cli.ExplainResult)
    assert (result.status, result.minimal, result.fact) == ("explained", True, None)
    pairs = sorted((each.bindings["i"], each.bindings["j"]) for each in result.constraints)
    assert pairs == [(1, 2), (1, 3), (2, 3)]

    result = csp_cli.explain(load("plan.csp"), "x != 1")
    assert (result.fact, result.vacuous, result.stopped_by) == ("x != 1", False, None)
    [cause] = result.constraints
    assert (cause.label, cause.text) == ("floor", "x >= 2")
    assert cause.location[:2] == ("plan.csp", 8)
    assert csp_cli.explain(load("plan.csp"))[:2] == ("nothing", [])


def test_trace():
    model, events = load("levels.csp"), []
    summary = csp_cli.trace(model, events.append, "ac", limit=None)
    assert summary[:5] == ("sat", len(events), 4, False, None)
    left = {name: {1, 2, 3} for name in "abcde"}
    for event in events[: [each.kind for each in events].index("filtered")]:
        assert (event.kind, event.depth) == ("remove", 0)
        assert event.variable.name in event.constraint.text
        assert isinstance(event.values, IntSet)
        assert isinstance(event.text, str)
        left[event.variable.name] -= set(event.values)
    assert {name: sorted(each) for name, each in left.items()} == LEVELS["ac"]["domains"]
    found = sorted(tuple(each.solution.values()) for each in events if each.kind == "solution")
    assert found == [(1, 2, 3, 3, 1), (1, 2, 3, 3, 2), (2, 1, 3, 3, 1), (2, 1, 3, 3, 2)]
    assert csp_cli.trace(model, events.append, max_events=1).is_cut
    assert events[-1].kind == "cut"


def test_session(tmp_path):
    session = csp_cli.open_session(level="ac")
    assert session.add("domain x, y in 1..3; up: x < y")[:3] == ("consistent", ["up"], [])
    change = session.add("x != 1")
    assert isinstance(change, csp_cli.Change)
    assert change.added == ["1"]
    shifts = {each.name: (list(each.before), list(each.after)) for each in change.shifts}
    assert shifts == {"x": ([1, 2], [2]), "y": ([2, 3], [3])}
    step = session.why("y = 3").chain[-1]
    assert (step.variable.name, [each.text for each in step.constraints]) == ("y", ["x < y"])
    assert 2 in step.values
    assert session.add("low: y < 3").status == "unsat"
    assert sorted(each.text for each in session.why().constraints) == ["x != 1", "x < y", "y < 3"]
    assert session.undo().retracted == ["low"]
    with pytest.raises(ModelError):
        session.add("x < nothing")
    assert session.constraints == {"up": "x < y", "1": "x != 1"}
    assert "up" in session
    session.save(tmp_path / "saved.csp")
    for model in (session.model, load(tmp_path / "saved.csp")):
        assert csp_cli.solve(model, limit=None).solutions == [{"x": 2, "y": 3}]
    assert session.retract("up", "1").retracted == ["up", "1"]
    assert values(session.domains()) == {"x": [1, 2, 3], "y": [1, 2, 3]}


def test_a_saved_shell_opens_with_its_labels():
    session = csp_cli.open_session("models/saved-shell.csp")
    assert list(session.constraints)[:4] == ["not red", "cells", "tie", "k is low"]
    assert session.retract("k is low").retracted == ["k is low"]
    assert list(session.domains().domains["x"]) == [1, 2, 3, 4, 7]


def test_an_interrupted_session_changes_nothing():
    session = csp_cli.open_session("plan.csp", defines={"top": "2 + 2"}, budget=Budget())
    session.budget.interrupt()
    with pytest.raises(Stopped):
        session.add("x = 7")
    session.budget.restart()
    assert list(session.domains().domains["x"]) == [2, 3, 4, 7]


def test_a_budget_stops_a_run():
    model, reports = load("endless.csp"), []

    def on_progress(progress):
        reports.append(progress)
        budget.interrupt()

    budget = Budget(None, on_progress)
    result = csp_cli.solve(model, limit=None, on_solution=lambda _: None, budget=budget)
    assert (result.stopped_by, result.complete, result.exhausted) == ("interrupt", False, False)
    assert isinstance(reports[0], csp_cli.Progress)
    assert isinstance(reports[0].phase, str)
    assert reports[0].seconds <= budget.seconds
    with pytest.raises(Stopped) as stop:
        load("plan.csp", budget=budget)
    assert stop.value.cause == "interrupt"
    result = csp_cli.solve(model, limit=None, budget=Budget(time_limit=1e-9))
    assert result.stopped_by == "time limit"


def test_errors():
    with pytest.raises(ModelError) as raised:
        load("misspelt.csp")
    error = raised.value
    assert isinstance(error.location, csp_cli.Location)
    assert error.location[:4] == ("misspelt.csp", 2, 5, "x < why")
    assert isinstance(error.message, str)
    assert isinstance(error.hint, str | None)
    with pytest.raises(ModelError):
        csp_cli.filter(load("plan.csp"), "no-such-level")
    assert issubclass(csp_cli.SolverFault, Exception)


def test_integer_sets():
    some, other = IntSet([(7, 7), (1, 2), (3, 3)]), IntSet.between(3, 8)
    assert (some.intervals, some.size, some.min, some.max) == (((1, 3), (7, 7)), 4, 1, 7)
    assert (list(some), 7 in some, 4 in some) == ([1, 2, 3, 7], True, False)
    assert some & other == IntSet.of([7, 3])
    assert some | other == IntSet.between(1, 8)
    assert some - other == IntSet.between(1, 2)
    assert some != other
    assert (bool(some), bool(IntSet()), str(some)) == (True, False, "{1..3, 7}")
    assert hash(some) == hash(IntSet.of(some))
