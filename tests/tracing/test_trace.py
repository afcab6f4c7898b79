"""A trace is the run itself: replayed, it gives the filter's domains and the solutions."""

import csv
import io
import json
import random
import re
from fractions import Fraction

import pytest
from command_line import EXAMPLES, csp
from random_models import (
    Writer,
    declarations,
    filtered,
    load,
)
from traces import NAMES, events_of, model_text, replay

import csp_cli

LEVELS = ["nc", "ac", "gac", "sac", "pc", "polysa"]
SEEDS = range(60)
ZEBRA = EXAMPLES / "zebra.csp"


def solutions_in(model, events):
    """Each solution, checked against the domains that the events leave."""
    found = []
    for event, _, domains in replay(model, events):
        if event.kind == "solution":
            for x in model.variables:
                assert len(domains[x.index]) == 1
                assert x.name not in event.solution or domains[x.index] == {event.solution[x.name]}
            found.append(event.solution)
    return found


def in_order(solutions):
    return sorted(sorted(each.items()) for each in solutions)


@pytest.mark.parametrize("level", LEVELS)
def test_replay_gives_the_domains_of_filter_and_the_solutions_of_solve(level):
    for seed in SEEDS:
        model = load(model_text(seed))
        events, result = events_of(model, level, limit=None)
        reached = [after for event, _, after in replay(model, events) if event.kind == "filtered"]
        assert (reached or [None]) == [filtered(model, level)], seed
        solved = csp_cli.solve(model, limit=None)
        assert in_order(solutions_in(model, events)) == in_order(solved.solutions), seed
        assert (result.status, result.found) == (solved.status, solved.found), seed
        assert result.events == len(events)
        assert result.found or events[-1].kind == "fail"


@pytest.mark.parametrize("level", LEVELS)
def test_the_printed_events_give_the_printed_domains(level):
    domains = {x.name: set(x.domain) for x in csp_cli.load(ZEBRA).variables}
    for line in csp("trace", ZEBRA, "--level", level, "--format", "jsonl").out.splitlines():
        event = json.loads(line)
        if event["event"] == "filtered":
            break
        domains[event["variable"]] -= expanded(event["values"])
    printed = csp("filter", ZEBRA, "--level", level, "--format", "json").json["domains"]
    assert domains == {name: expanded(intervals) for name, intervals in printed.items()}


def expanded(intervals):
    return {value for low, high in intervals for value in range(low, high + 1)}


@pytest.mark.parametrize(
    ("level", "text"),
    [
        ("gac", "real x, y in 0..1\ndomain n in 0..5\nn > 0\nx + y >= 3"),
        ("1ac", "domain a, b, c, d in 1..3\na != b; a != c; a != d; b != c; b != d; c != d"),
    ],
)
def test_a_level_that_fails_blames_no_bystander(level, text):
    last = events_of(load(text), level)[0][-1]
    assert last.text.startswith(f"{level} leaves no solution")
    assert last.constraint is None


def test_a_shifted_term_clashes_and_takes_nothing():
    events, _ = events_of(load("domain a, b in 1..3\na = 1\nd: alldifferent(a + 1, b)"))
    assert "b ≠ 2: it clashes with a = 1, as b and a + 1 would both be 2 (d)" in [
        each.text for each in events
    ]


def test_a_hall_set_in_words():
    line = "- yellow ≠ 3, 4, 5: red, green and ivory need those three (colours)"
    assert line in csp("trace", ZEBRA).out.splitlines()


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("terms", [1, 2, 3])
def test_the_last_solution_is_optimal(level, terms):
    for seed in range(25):
        rng = random.Random(seed)
        goals = [f"{rng.randint(-2, 2)} * {x} + {y}" for x, y in ("ab", "cd", "bc")][:terms]
        sense = rng.choice(["minimize", "maximize"])
        model = load(f"{model_text(seed)}\n{sense} {', '.join(goals)}")
        events, result = events_of(model, level)
        found, best = solutions_in(model, events), csp_cli.solve(model)
        assert result.status == best.status, seed
        for goal in goals if found else ():
            assert eval(goal, dict(found[-1])) == eval(goal, dict(best.solutions[-1])), seed


@pytest.mark.parametrize("level", ["nc", "gac", "sac"])
def test_solutions_differ_in_what_is_shown(level):
    for seed in range(20):
        rng = random.Random(seed)
        lines = [*declarations(rng, NAMES[:4]), Writer(rng, NAMES[:4]).condition(2), "show b, d"]
        model = load("\n".join(lines))
        found = solutions_in(model, events_of(model, level, limit=None)[0])
        assert in_order(found) == in_order(csp_cli.solve(model, limit=None).solutions), seed


def test_rows_cut_the_polygon():
    model = load("real x, y in 0..10\nx + 2y <= 4\n3x + y <= 6\nx <= 9\nmaximize x + y")
    events, result = events_of(model, "polysa")
    corner = Fraction(8, 5), Fraction(6, 5)
    quadrilateral = {(0, 0), (2, 0), corner, (0, 2)}
    polygons = [set(each.polygon) for each in events if each.kind == "row"]
    assert polygons == [{(0, 0), (4, 0), (0, 2)}, quadrilateral, quadrilateral]
    assert events[-1].solution == dict(zip("xy", corner, strict=True))
    assert result.status == "optimal"


@pytest.mark.parametrize("level", LEVELS)
def test_real_variables(level):
    for seed in range(25):
        rng = random.Random(seed)
        rows = [
            f"{rng.randint(-3, 3)} * {a} + {rng.randint(1, 3)} * {b} {sign} {rng.randint(0, 9)}"
            for a, b in ("xy", "yx", "nx")
            for sign in [rng.choice(["<=", ">=", "<=", ">=", "=", "<"])]
        ]
        model = load("\n".join(["real x, y in 0..5", "domain n in 0..4", *rows]))
        events, result = events_of(model, level)
        assert result.status == csp_cli.solve(model).status, seed
        expected = csp_cli.filter(model, level)
        left = {x.name: x.real or x.domain for x in model.variables}
        for event in events:
            if event.kind in ("narrow", "remove"):
                name = event.variable.name
                left[name] = event.values if event.variable.real else left[name] - event.values
                assert "objective" not in event.text, seed
        assert expected.status == "unsat" or left == {**expected.domains, **expected.ranges}, seed


@pytest.mark.parametrize(
    "text", ["domain x in 1..0", "domain x in 1..3\nfalse", "real x, y in 0..1\nx + y >= 3"]
)
def test_a_model_that_fails_at_once(text):
    events, result = events_of(load(text))
    assert (events[-1].kind, result.status) == ("fail", "unsat")


def test_wide_domains_and_named_values():
    text = "domain x, y in 0..10^12\nx + 5 < y\nenum c = {red, blue}\ndomain p in c\np != red"
    texts = [each.text for each in events_of(load(text))[0]]
    assert any(each.startswith("y ≠ 0..5: ") for each in texts)
    assert any(each.startswith("p ≠ red: ") for each in texts)


def test_the_cap_keeps_a_prefix_and_says_so():
    model = csp_cli.load(ZEBRA)
    whole, _ = events_of(model)
    for most in (1, 46, 47, len(whole) - 1):
        events, result = events_of(model, max_events=most)
        assert events[:-1] == whole[:most]
        assert (events[-1].kind, result.is_cut, result.status) == ("cut", True, "unknown")
    assert not events_of(model, max_events=len(whole))[1].is_cut
    outcome = csp("trace", ZEBRA, "--max-events", 5)
    assert outcome.status == 3
    assert "cut at 5 events" in outcome.out


def test_the_time_limit(tmp_path):
    path = tmp_path / "pigeons.csp"
    path.write_text("domain p[1..14] in 1..13\nalldifferent(p)")
    limits = "--time-limit", 0.3, "--max-events", 10**9
    outcome = csp("trace", path, "--level", "ac", "--format", "jsonl", *limits)
    end = json.loads(outcome.out.splitlines()[-1])
    assert (outcome.status, end["status"], end["complete"]) == (3, "unknown", False)


def test_every_format_tells_the_same_events():
    texts = [each.text for each in events_of(csp_cli.load(ZEBRA))[0]]
    names = "plain", "rich", "json", "jsonl", "csv"
    out = {name: csp("trace", ZEBRA, "--format", name).out for name in names}
    *lines, end = map(json.loads, out["jsonl"].splitlines())
    assert [each["text"] for each in lines] == texts
    assert end == {"event": "end", "status": "sat", "complete": True, "count": 1}
    assert json.loads(out["json"])["events"] == lines
    assert [row["text"] for row in csv.DictReader(io.StringIO(out["csv"]))] == texts
    for name in ("plain", "rich"):
        uncoloured = re.sub(r"\x1b\[[\d;]*m", "", out[name])
        assert all(text in uncoloured for text in texts)
