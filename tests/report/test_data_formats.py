import csv
import json
from fractions import Fraction

import pytest
from hand_built import (
    COLOUR,
    STATS,
    constraint,
    declare,
    model_of,
    reported,
    searched,
    solve_result,
)

from csp_cli.base.intset import IntSet
from csp_cli.model.results import CheckResult, Fault, FilterResult
from csp_cli.report import FORMATS

MODEL = model_of(declare("x"), declare("g", 1, 2), declare("c", 2, domain=COLOUR), declare("e", 0))
FIRST = {"x": -3, "g": [[1, 2]], "c": ["red", "blue"], "e": []}
SECOND = {**FIRST, "x": 4}
NARROWED = model_of(declare("x"), declare("wa", domain=COLOUR))
FILTERED = FilterResult(
    "consistent", "gac", {"x": IntSet([(1, 3), (7, 7)]), "wa": IntSet.of([1, 2])}, 6, STATS
)


def test_plain_solution_is_only_its_lines():
    assert searched("plain", MODEL, FIRST) == (
        "x = -3\ng = [[1, 2]]\nc = [red, blue]\ne = []\n",
        "",
    )


def test_plain_solutions_are_set_apart_and_counted():
    out, _ = searched("plain", model_of(declare("x")), {"x": 1}, {"x": 2})
    assert out == "x = 1\n\nx = 2\n# satisfiable: 2 solutions in all\n"


@pytest.mark.parametrize(
    ("result", "comment"),
    [
        (solve_result(0), "unsatisfiable: no solution"),
        (
            solve_result(0, status="unknown", stopped_by="time limit"),
            "unknown: no solution found, stopped by the time limit",
        ),
        (
            solve_result(status="optimal", objective=(Fraction(3, 2), 4), exhausted=False),
            "optimal: objective = [3/2, 4]",
        ),
        (
            solve_result(objective=0, stopped_by="interrupt"),
            "satisfiable: objective = 0, not proved optimal, interrupted",
        ),
    ],
)
def test_plain_verdict(result, comment):
    assert reported("plain", "solved", result) == (f"# {comment}\n", "")


@pytest.mark.parametrize("format_name", ["plain", "jsonl", "csv"])
def test_count_stays_bare(format_name):
    result = solve_result(10**30, exhausted=False, stopped_by="time limit")
    out, err = reported(format_name, "counted", result, stats=True)
    assert out == f"{10**30}\n"
    assert "time limit" in err
    assert "nodes: 7" in err


def test_json_solve():
    out, _ = searched("json", MODEL, FIRST, SECOND)
    assert json.loads(out) == {
        "status": "sat",
        "complete": True,
        "count": 2,
        "objective": None,
        "best_bound": None,
        "gap": None,
        "solutions": [FIRST, SECOND],
        "stats": STATS,
    }


@pytest.mark.parametrize(
    ("objective", "written"),
    [(0, 0), (Fraction(6, 4), "3/2"), (Fraction(2), "2"), ((1, Fraction(-1, 3)), [1, "-1/3"])],
)
def test_json_objective(objective, written):
    out, _ = searched("json", MODEL, FIRST, status="optimal", objective=objective)
    assert json.loads(out)["objective"] == written


def test_jsonl_has_only_solutions():
    out, err = searched("jsonl", MODEL, FIRST, SECOND)
    assert ([json.loads(line) for line in out.splitlines()], err) == ([FIRST, SECOND], "")
    assert searched("jsonl", MODEL) == ("", "unsatisfiable: no solution\n")


def test_csv_has_a_column_for_each_variable():
    assert searched("csv", MODEL, FIRST) == ('x,"g[1,1]","g[1,2]",c[1],c[2]\n-3,1,2,red,blue\n', "")


def test_filter_in_each_format():
    def out(format_name):
        return reported(format_name, "filtered", NARROWED, FILTERED)[0]

    assert (
        out("plain") == "x in {1..3, 7}\nwa in {red, green}\n# consistent: gac removed 6 values\n"
    )
    assert json.loads(out("json"))["domains"] == {"x": [[1, 3], [7, 7]], "wa": ["red", "green"]}
    assert out("jsonl") == out("json")
    assert out("csv") == "variable,min,max\nx,1,3\nx,7,7\nwa,red,red\nwa,green,green\n"


@pytest.mark.parametrize("format_name", FORMATS)
def test_filter_prints_only_what_is_shown(format_name):
    out, _ = reported(
        format_name, "filtered", NARROWED._replace(shown=NARROWED.shown[:1]), FILTERED
    )
    assert "green" not in out


@pytest.mark.parametrize("format_name", FORMATS)
def test_timings_appear_only_when_asked_for(format_name):
    assert "seconds" not in "".join(reported(format_name, "filtered", NARROWED, FILTERED))
    assert "seconds" in "".join(reported(format_name, "filtered", NARROWED, FILTERED, stats=True))


def test_json_check_lists_each_constraint_once():
    broken = constraint("q[i] < 3", "small", i=2)
    faults = [Fault(1, "breaks", broken), Fault(2, "breaks", broken), Fault(3, "stuck", None)]
    document = json.loads(reported("json", "checked", CheckResult("invalid", 3, faults))[0])
    assert document["violated"] == [
        {"label": "small", "file": "m.csp", "line": 8, "text": "q[i] < 3", "bindings": {"i": 2}}
    ]
    assert [fault["constraint"] for fault in document["faults"]] == [0, 0, None]


@pytest.mark.parametrize("format_name", FORMATS)
def test_escapes_and_markup_in_a_label_do_nothing(format_name):
    text = "[bold]a[/red] :smile: \x1b[2J\x9b\u202e"
    fault = Fault(1, text, constraint(text, text, file=text))
    out, _ = reported(format_name, "checked", CheckResult("invalid", 1, [fault]))
    assert "[bold]a[/red] :smile:" in out
    assert out.replace("\n", "").isprintable()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x < 2", "@sum", "\t=1", " =1"])
def test_no_csv_cell_is_a_formula(text):
    fault = Fault(1, text, constraint(text, text, file=text))
    out, _ = reported("csv", "checked", CheckResult("invalid", 1, [fault]))
    for cell in list(csv.reader(out.splitlines()))[1]:
        assert not cell.lstrip().startswith(("=", "+", "-", "@"))
