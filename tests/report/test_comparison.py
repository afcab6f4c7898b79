import csv
import io
import json

import pytest
from random_models import load

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.model.results import FilterResult, LevelRun
from csp_cli.report import FORMATS, open_report, wording

REFUSED = LevelRun("pc", None, 0.0, ModelError("[red]too large", hint="try sac"))
UNSAT = LevelRun("sac", FilterResult("unsat", "sac", {}, 9, {}), 2.0, None)


def leaving(level, low, high, removed):
    domains = {"x": IntSet.between(low, high)}
    return LevelRun(level, FilterResult("consistent", level, domains, removed, {}), 0.002, None)


def compared(format_name, declared, runs):
    out, err = io.StringIO(), io.StringIO()
    open_report(format_name, out, err).compared(load(f"domain x in {declared}"), runs)
    return out.getvalue(), err.getvalue()


def rich_rows(declared, runs):
    lines = compared("rich", declared, runs)[0].splitlines()
    return [[cell.strip() for cell in line.split("│")[1:-1]] for line in lines]


def test_digits_are_marked_against_the_last_column_with_domains():
    rows = rich_rows("1..5", [leaving("nc", 2, 5, 1), REFUSED, leaving("ac", 2, 3, 3), UNSAT])
    assert ["x", "x2345", "", ".23xx", ""] in rows
    assert ["", "", "refused", "", "unsat"] in rows
    assert ["new", "+1", "", "+2", ""] in rows


def test_wider_domains_bracket_what_is_newly_removed():
    runs = [leaving("ac", 1, 20, 30), leaving("gac", 1, 20, 30), leaving("nc", 1, 50, 0)]
    assert ["x", "1..20 (21..50)", "1..20", "1..50"] in rich_rows("1..50", runs)


@pytest.mark.parametrize("width", [40, 80, 160])
def test_every_level_fits_the_width(monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    runs = [leaving(f"level{step}", 1, 900 - 10 * step, 10 * step) for step in range(1, 8)]
    out, _ = compared("rich", "1..900", runs)
    assert max(map(len, out.splitlines())) <= width
    assert all(run.level in out for run in runs)
    assert "1..830 (831..840)" in out


@pytest.mark.parametrize("format_name", FORMATS)
def test_refusal_says_why(format_name):
    text = "".join(compared(format_name, "1..5", [leaving("nc", 2, 5, 1), REFUSED]))
    assert "[red]too large" in text
    assert "try sac" in text


def test_plain_columns():
    assert compared("plain", "1..5", [leaving("nc", 2, 5, 1), UNSAT])[0] == (
        "variable  nc    sac\n"
        "x         2..5  -\n"
        "# consistent: nc removed 1 value (2 ms)\n"
        "# unsatisfiable: sac shows that there is no solution (2.0 s)\n"
    )


def test_csv_holds_no_formula():
    out, _ = compared("csv", "-5..5", [leaving("=odd", -3, 4, 3), REFUSED])
    assert list(csv.reader(io.StringIO(out))) == [
        ["variable", "'=odd", "pc"],
        ["x", "{-3..4}", ""],
        ["(status)", "consistent", "refused"],
        ["(removed)", "3", ""],
        ["(seconds)", "0.002000", "0.000000"],
    ]


def test_json_holds_a_filter_object_for_each_level():
    document = json.loads(compared("json", "1..5", [leaving("nc", 2, 5, 1), REFUSED, UNSAT])[0])
    assert (document["status"], document["complete"]) == ("unsat", True)
    assert [each["status"] for each in document["levels"]] == ["consistent", "refused", "unsat"]
    assert document["levels"][0]["domains"] == {"x": [[2, 5]]}


def test_statistics_are_named_in_words():
    assert wording.statistics({"support_checks": 3, "method": "a_b"}) == [
        "support checks: 3",
        "method: a_b",
    ]
