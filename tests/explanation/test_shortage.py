"""A conflict of totals: found where clauses could not, minimal, and told in the user's units."""

from random import Random

import pytest
from command_line import csp
from random_models import all_assignments, load

import csp_cli
from csp_cli import Budget
from csp_cli.explanation.shortage import shortage_in
from csp_cli.report.explanation import totals_lines

ROSTER = """domain w[1..11, 1..14] in 0..1
cover: forall d in 1..14: sum(w[.., d]) >= 4
load: forall p in 1..11: sum(w[p]) <= 5
other: forall d in 1..13: w[1, d] + w[1, d + 1] <= 1
"""


@pytest.mark.parametrize(
    ("text", "size", "line"),
    [
        (ROSTER, 25, "cover needs 56; load allows 55"),
        (
            "domain w[1..11, 1..14] in 0..1\nforall d in 1..14: 4 <= sum(w[.., d])\n"
            "forall p in 1..11: sum(w[p]) < 6",
            25,
            "m.csp:2 needs 56; m.csp:3 allows 55",
        ),
        (
            "domain w[1..11, 1..14] in 0..1\ncover: forall d in 1..14: 8 * sum(w[.., d]) >= 32\n"
            "hours: forall p in 1..11: 8 * sum(w[p]) <= 40",
            25,
            "cover needs 448; hours allows 440",
        ),
        (
            "enum shift = {early, late, free}\ndomain s[1..11, 1..14] in shift\n"
            "cover: forall d in 1..14, k in {early, late}: sum(s[p, d] = k for p in 1..11) = 2\n"
            "load: forall p in 1..11: sum(s[p, d] != free for d in 1..14) <= 5",
            39,
            "cover needs 56; load allows 55",
        ),
        ("domain x[1..3] in 0..4\nneed: sum(x) >= 13", 1, "need needs 13; the domains allow 12"),
        (
            "real x[1..3] in 0..9\nneed: sum(x) >= 4.5\ncap: forall i in 1..3: x[i] <= 1.25",
            4,
            "need needs 9/2; cap allows 15/4",
        ),
        ("domain x, y in 0..9\nx < y\ny < x", 2, None),
    ],
)
def test_the_totals(text, size, line):
    result = csp_cli.explain(load(text))
    assert (result.status, result.minimal, len(result.constraints)) == ("explained", True, size)
    assert totals_lines(result) == [line] * bool(line)


def test_they_are_in_each_format(tmp_path):
    (path := tmp_path / "m.csp").write_text(ROSTER)
    lines = csp("explain", path, "--format", "plain").out.splitlines()
    assert lines[-2] == "# cover needs 56; load allows 55"
    assert len(lines) == 27
    drawn = csp("explain", path, "--format", "rich").out
    assert "cover needs 56; load allows 55" in drawn
    assert "14 times: d in 1..14" in drawn
    assert csp("explain", path, "--format", "json").json["totals"] == [
        {"label": "cover", "file": str(path), "line": 2, "constraints": 14, "needs": 56},
        {"label": "load", "file": str(path), "line": 3, "constraints": 11, "allows": 55},
    ]


def test_a_shortage_that_only_the_whole_solver_sees_is_explained():
    text = "domain x[1..12, 1..11] in 0..1\nforall i in 1..12: sum(x[i]) >= 1\n"
    result = csp_cli.explain(load(text + "forall r in 1..11: 2 * sum(x[.., r]) <= 3"))
    assert (result.minimal, len(result.constraints)) == (True, 23)


def test_a_shortage_has_no_solution():
    rng, found = Random(0), 0
    for _ in range(300):
        terms = [*"abcd", "(a = 1)", "(b != 0)", "(c >= 2)", "(d in {0, 2})", "(not a < 2)"]
        rows = [
            " + ".join(f"{rng.choice([1, 1, 2, -1, 0.5])} * {t}" for t in rng.sample(terms, 3))
            + f" {rng.choice(['<=', '>=', '=', '<', '>'])} {rng.randint(0, 4)}"
            for _ in range(4)
        ]
        model = load("domain a, b in 0..2\ndomain c, d in {0, 1, 3}\n" + "\n".join(rows))
        if shortage := shortage_in(model.constraints, Budget()):
            found += 1
            amounts, used = shortage.amounts, [model.constraints[at] for at in shortage.amounts]
            assert not all_assignments(model._replace(constraints=tuple(used))), rows
            spare = sum(-n if at in shortage.needs else n for at, n in amounts.items())
            assert spare + shortage.from_domains < 0
    assert found > 50
