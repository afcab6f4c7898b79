"""The trace of a textbook search is that search."""

import json
from collections import Counter

import pytest
from command_line import EXAMPLES, csp
from random_models import filtered, load
from traces import can_hold, events_of, model_text, replay

import csp_cli

SEARCHES = [
    {"maintain": "none", "backjump": True},
    {"maintain": "fc", "var_order": "mrv-degree", "value_order": "lcv"},
    {"maintain": "fc", "backjump": True, "level": "ac", "algorithm": "ac3"},
    {"maintain": "ac", "algorithm": "ac3"},
    {"maintain": "ac", "algorithm": "ac5", "var_order": "mrv"},
    {"maintain": "gac", "level": "nc"},
    {"maintain": "sac"},
    {"search": "tree"},
]


@pytest.mark.parametrize("own", SEARCHES, ids=str)
def test_the_events_are_the_steps_that_solve_counts(own):
    options, kinds = {"search": "textbook", "level": None} | own, Counter()
    for seed in range(45):
        model = load(model_text(seed))
        events, result = events_of(model, limit=None, **options)
        solved = csp_cli.solve(model, limit=None, **options)
        assert [each.solution for each in events if each.kind == "solution"] == solved.solutions
        assert (result.status, result.found) == (
            solved.status,
            csp_cli.solve(model, limit=None).found,
        )
        assert sum(x.kind in ("decide", "retry") for x in events) == solved.stats["assignments"]
        for event, before, after in replay(model, events):
            kinds[event.kind] += 1
            if event.kind == "solution":
                assert all(after[x.index] == {event.solution[x.name]} for x in model.variables)
            if event.constraint and not event.clues and "assuming" not in event.text:
                domains = list(before)
                if event.kind == "remove":
                    domains[event.variable.index] = set(event.values)
                assert event.kind == "arc" or not can_hold(event.constraint, domains), event.text
    assert {"decide", "retry", "dead-end", "fail"} <= set(kinds)


@pytest.mark.parametrize("algorithm", ["ac3", "ac5"])
def test_the_queue_reaches_the_domains_of_filter_first_in_first_out(algorithm):
    taken = 0
    for seed in range(150):
        model, queue = load(model_text(seed)), []
        reached = None
        for event, _, after in replay(model, events_of(model, None, algorithm=algorithm)[0]):
            if event.kind == "queue":
                queue += event.arcs
            elif event.kind == "arc":
                assert event.arcs == [queue.pop(0)]
                taken += 1
            elif event.kind == "filtered":
                assert not queue
                reached = after
                break
        assert reached == filtered(model, "ac"), seed
    assert taken > 1000


def test_min_conflicts_counts_what_is_broken():
    model = load(
        "domain q[1..6] in 1..6\nforall i, j in 1..6 where i < j: abs(q[i] - q[j]) != j - i"
    )
    events, result = events_of(model, None, search="min-conflicts", seed=2)
    assert (result.status, events[-2].text[-23:]) == ("sat", "no constraint is broken")
    for event, _, after in replay(model, events):
        if event.kind == "assign" and all(len(each) == 1 for each in after):
            broken = sum(not can_hold(each, after) for each in model.constraints)
            assert f": {broken or 'no'} constraint" in event.text


def test_a_jump_passes_over_what_is_not_to_blame(tmp_path):
    (path := tmp_path / "m.csp").write_text("domain a, b, c in 1..2\nbelow: c < a")
    out = csp("trace", path, "--search", "textbook", "--backjump", "--format", "jsonl").out
    events = list(map(json.loads, out.splitlines()))
    assert [each["conflict_set"] for each in events if each["event"] == "conflict"] == [["a"]]
    texts = [each.get("text") for each in events]
    jump = texts.index("c has no value left to try: jump back to a, the last of its conflict set")
    assert texts[jump - 1 : jump + 2 : 2] == [
        "below: it cannot hold with c = 2 and a = 1",
        "try a = 2",
    ]


def test_an_objective_gives_each_better_solution():
    model = load("domain x, y in 0..3\nx + y <= 4\nmaximize 2x + y")
    events, result = events_of(model, None, search="textbook", maintain="fc")
    assert result.status == "optimal"
    assert [each.solution for each in events if each.solution][-1] == {"x": 3, "y": 1}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--maintain", "fc"], "add --search textbook"),
        (["--algorithm", "sac1"], "it belongs to --level sac"),
        (["--search", "min-conflicts", "--all"], "one solution"),
    ],
)
def test_options_that_do_not_go_together(options, words):
    outcome = csp("trace", EXAMPLES / "australia.csp", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
