"""Models that must not take a step for each pair of variables, or for each value."""

import pytest
from random_models import load

import csp_cli


@pytest.mark.parametrize(
    "text",
    [
        "domain p[1..5000] in 1..5000\nalldifferent(p)",
        "domain p[1..2000] in {1..900, 1001..2100}\nalldifferent(p)\np[7] = 1; p[1] > p[2] + 5",
        "domain p[1..2000] in 1..2000\nalldifferent(p[i] + i mod 3 for i in 1..2000)",
        "domain s[1..800] in 0..1000000\ndisjunctive(s, [i mod 9 + 1 for i in 1..800])",
        "domain s[1..900] in 0..9000\ncumulative(s, [i mod 9 + 1 for i in 1..900], [2 for i in 1..900], 5)",  # noqa: E501
        "domain s[1..400] in 0..9000\ndomain d[1..400] in 2..5\ndisjunctive(s, d)\ns[1] > s[2]",
    ],
)
def test_a_long_constraint_with_room_needs_next_to_no_search(text):
    result = csp_cli.solve(load(text))
    assert result.status == "sat"
    assert result.stats["nodes"] < 100


def test_a_guess_that_fails_changes_no_verdict():
    text = "domain p[1..1600] in 1..1600\nalldifferent(p)\np[1] <= 2; p[2] <= 2\np[3] + p[4] <= 5"
    assert csp_cli.solve(load(text)).status == "unsat"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("count([x[1], x[2]], y[1], 2)\nx[1] < x[2]", "unsat"),
        ("count([x[1], x[2], y[2]], y[1], 2)\nx[1] < x[2] < y[2]", "unsat"),
        ("count([x[1], x[2], y[2]], y[1], 2)\nx[1] < x[2]", "sat"),
        ("lex_less(x, y)\nlex_less(y, x)", "unsat"),
        ("lex_lesseq(x, y)\nlex_lesseq(y, x)\nx[2] < y[2]", "unsat"),
        ("lex_less(x, y)\nx[1] >= y[1]", "sat"),
    ],
)
def test_wide_terms_are_compared_and_not_tried(text, status):
    result = csp_cli.solve(load(f"domain x[1..2], y[1..2] in 0..1000000000\n{text}"))
    assert result.status == status
    assert result.stats["nodes"] < 1000


def test_many_small_parts_can_be_stopped():
    class AfterAFewChecks(csp_cli.Budget):
        left = None

        def enter(self, phase, *figures):
            self.left = 20 if phase == "searching" else None

        def check(self):
            if self.left is not None:
                self.left -= 1
                if self.left < 0:
                    raise csp_cli.Stopped("interrupt")

    text = "domain x[1..400], y[1..400] in 2..99\nmaximize sum(y)"
    text += "\nforall i in 1..400: x[i] mod y[i] = 1"
    assert csp_cli.solve(load(text), budget=AfterAFewChecks()).stopped_by == "interrupt"
