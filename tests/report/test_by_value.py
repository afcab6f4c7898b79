"""Puzzle answers as a row for each value."""

import re

import pytest
from command_line import EXAMPLES, csp
from random_models import load

from csp_cli.report.terminal.by_value import groups_of

PEOPLE = "domain a, b, c, d in 1..2\n"


def rows_of(path):
    out = re.sub(r"\x1b\[[\d;]*m", "", csp("solve", path, "--format", "rich").out)
    return [line.replace("│", " ").split() for line in out.splitlines() if "│" in line]


def test_zebra_is_five_houses():
    rows = rows_of(EXAMPLES / "zebra.csp")
    assert len(rows) == 6
    assert rows[0] == ["colours", "drinks", "nations", "brands", "pets"]
    assert rows[5] == ["5", "green", "coffee", "japanese", "parliament", "zebra"]


def test_a_value_may_go_unused_and_other_variables_are_still_shown(tmp_path):
    path = tmp_path / "m.csp"
    path.write_text(
        'domain a, b, c, d in 1..3\ndomain other in 7..7\n"[red]": alldifferent(a, b)\n'
        "two: alldifferent(c, d)\na = 1; b = 2; c = 2; d = 3"
    )
    rows = rows_of(path)
    assert rows[:4] == [["[red]", "two"], ["1", "a"], ["2", "b", "c"], ["3", "d"]]
    assert any("other" in row for row in rows)


@pytest.mark.parametrize(
    "text",
    [
        PEOPLE + "alldifferent(a, b)\nalldifferent(c, d)",
        PEOPLE + "one: alldifferent(a, b + 1)",
        PEOPLE + "one: alldifferent(a, b)\nshow a",
        PEOPLE + "domain e, f in 2..3\none: alldifferent(a, b)\ntwo: alldifferent(e, f)",
        "domain a, b in 0..9\nletters: alldifferent(a, b)",
        "domain q[1..3] in 1..3\nrows: alldifferent(q)",
    ],
)
def test_what_is_not_such_a_puzzle(text):
    assert not groups_of(load(text))
