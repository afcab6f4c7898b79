"""Every example gives the answer that it promises."""

import json
from itertools import pairwise, permutations

import pytest
from command_line import EXAMPLES, csp, spawn
from random_models import all_assignments
from with_z3 import Peer

import csp_cli


def answer(name, *arguments, command="solve"):
    outcome = csp(command, EXAMPLES / f"{name}.csp", "--format", "json", *arguments)
    assert (outcome.status, outcome.err) == (0, "")
    return outcome.json


def only_solution(name):
    (solution,) = answer(name, "--all")["solutions"]
    return solution


def test_every_example_has_a_test():
    for path in EXAMPLES.glob("*.csp"):
        assert f"test_{path.stem.replace('-', '_')}" in globals()


def test_zebra():
    houses = only_solution("zebra")
    assert houses["water"] == houses["norwegian"] == 1
    assert houses["zebra"] == houses["japanese"] == 5


@pytest.mark.parametrize(("level", "removed"), [("nc", 8), ("ac", 39), ("gac", 62)])
def test_zebra_tells_the_levels_apart(level, removed):
    assert answer("zebra", "--level", level, command="filter")["removed"] == removed


def test_send_more():
    digits = only_solution("send-more")
    words = ["".join(str(digits[letter]) for letter in word) for word in ("SEND", "MORE", "MONEY")]
    assert words == ["9567", "1085", "10652"]


def test_queens():
    assert answer("queens", "--count")["count"] == 92
    assert answer("queens", "--count", "-D", "n=6")["count"] == 4


def test_sudoku():
    assert ["".join(map(str, row)) for row in only_solution("sudoku")["cell"]] == [
        "491827563",
        "723569184",
        "586134279",
        "852941637",
        "367285941",
        "914376852",
        "275613498",
        "149758326",
        "638492715",
    ]


def test_map_colouring():
    result = answer("map-colouring", "--all")
    # Two ways for Germany and Luxembourg, two for the Netherlands and three for Denmark.
    assert result["count"] == 12
    for colours in result["solutions"]:
        assert {colours["germany"], colours["luxembourg"]} == {"green", "yellow"}


def test_australia():
    # Six ways for the mainland, and three for Tasmania.
    assert answer("australia", "--count")["count"] == 18


def test_harder_sudoku():
    model = csp_cli.load(EXAMPLES / "harder-sudoku.csp")
    sizes = [
        {x.size for x in csp_cli.filter(model, each).domains.values()} for each in ("ac", "gac")
    ]
    assert sizes[0] > sizes[1] == {1}


def test_two_two_four():
    sums = {
        tuple(int("".join(str(digits[letter]) for letter in word)) for word in ("TWO", "FOUR"))
        for digits in answer("two-two-four", "--all")["solutions"]
    }
    assert sums == {(n, 2 * n) for n in (734, 765, 836, 846, 867, 928, 938)}


def assert_separates(below, level):
    name = f"needs-{level}"
    removed = [answer(name, "--level", x, command="filter")["removed"] for x in (below, level)]
    assert removed[0] == 0 < removed[1]


def test_needs_sac():
    assert_separates("gac", "sac")


def test_needs_1ac():
    assert_separates("sac", "1ac")


def test_needs_spac():
    assert_separates("1ac", "spac")


def test_needs_pc():
    assert_separates("spac", "pc")


def test_knapsack():
    result = answer("knapsack", "--all")
    assert (result["status"], result["objective"]) == ("optimal", 60)
    assert result["solutions"] == [{"take": [1, 1, 1, 0, 0, 0, 0, 0]}]


def test_basic():
    domains = answer("basic", "--level", "ac", command="filter")["domains"]
    least = {name: intervals[0][0] for name, intervals in domains.items()}
    assert least == {"mix": 1, "shape": 4, "bake": 7, "deliver": 9}
    assert least in answer("basic", "--all")["solutions"]


def test_diet():
    result = answer("diet")
    peer = Peer(model := csp_cli.load(EXAMPLES / "diet.csp"))
    assert result["status"] == "optimal"
    assert peer.has_infimum(peer.term(model.objective.terms[0]), result["objective"], True)


def test_launch():
    domains = answer("launch", "--level", "polysa", command="filter")["domains"]
    assert domains["fuel"] == {"min": "0", "max": "15/4"}
    assert answer("launch", "-n", "3")["count"] == 3


def test_timetable():
    model = csp_cli.load(EXAMPLES / "timetable.csp")
    assert not all_assignments(model)
    assert len(answer("timetable", command="explain")["constraints"]) == 5


def test_bicycle():
    script = csp("example", "bicycle-order").out
    outcome = spawn("shell", EXAMPLES / "bicycle.csp", "--format", "jsonl", stdin=script)
    replies = list(map(json.loads, outcome.out.splitlines()))
    assert replies[4]["names"] == ["pricing", "motor", "budget"]
    assert replies[-1]["solutions"][0]["drive"] == "pedal"


def test_job_shop():
    plain, learned = (answer("job-shop", "--search", each) for each in ("dfs", "learn"))
    assert (plain["status"], plain["objective"]) == ("optimal", learned["objective"])
    assert plain["objective"] >= 24  # the work of the third machine


def test_salesman():
    places = list(zip([0, 2, 9, 6, 3, 8, 5, 1], [0, 7, 1, 9, 3, 6, 0, 4], strict=True))
    tours = ([places[0], *rest, places[0]] for rest in permutations(places[1:]))
    lengths = (sum(abs(a - c) + abs(b - d) for (a, b), (c, d) in pairwise(each)) for each in tours)
    assert answer("salesman")["objective"] == min(lengths)


def test_roster():
    [week] = [each["duty"] for each in answer("roster")["solutions"]]
    assert all(
        (each.count("day"), each.count("night")) == (2, 1) for each in zip(*week, strict=True)
    )
    assert not any(("night", "day") in pairwise(nurse) for nurse in week)


def test_subgraph():
    # The graph has twelve rings of five, and a ring has ten symmetries.
    assert answer("subgraph", "--count")["count"] == 120
