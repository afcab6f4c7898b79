"""Real variables in each command and format."""

from fractions import Fraction

import pytest
from command_line import csp

MODEL = "domain n in 0..3; real u, w[1..2] in -1..2.5; 3u = n; w[1] = -u; w[2] = 0.7; n = 1"


@pytest.fixture
def write(tmp_path):
    def written(text, name="m.csp"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.mark.parametrize(
    ("format_name", "expected"),
    [
        ("plain", "n = 1\nu = 1/3\nw = [-1/3, 7/10]\n"),
        ("jsonl", '{"n": 1, "u": "1/3", "w": ["-1/3", "7/10"]}\n'),
        ("csv", "1,1/3,-1/3,7/10\n"),
        ("rich", "1/3 (≈0.333333)"),
        ("rich", "7/10 (0.7)"),
    ],
)
def test_solutions(write, format_name, expected):
    assert expected in csp("solve", write(MODEL), "--format", format_name).out


@pytest.mark.parametrize(
    ("solution", "status"),
    [
        ("n = 1\nu = 1/3\nw = [-1/3, 7/10]", 0),
        ('{"u": "1/3", "w[2]": 0.7}', 0),
        ("w[2] = 7e-1", 0),
        ("u = 0.333333", 1),
        ("u = 3", 1),
        ("u = 1/0", 2),
        ('{"u": NaN}', 2),
        ('{"u": 1e999999999}', 2),
        ("n = 0.5", 2),
    ],
)
def test_check(write, solution, status):
    assert csp("check", write(MODEL), "--solution", write(solution, "s")).status == status


def test_the_narrowed_model_loads_to_the_same_ranges(write):
    arguments = "--level", "polysa", "--format"
    narrowed = write(csp("filter", write(MODEL), *arguments, "csp").out, "n.csp")
    assert "real u in 1/3..1/3" in narrowed.read_text()
    results = [csp("filter", path, *arguments, "json").json for path in (write(MODEL), narrowed)]
    assert results[0]["domains"] == results[1]["domains"]


def test_a_finite_set_of_solutions_is_counted(write):
    assert csp("solve", write("domain n in 0..3; real u in 0..1; 2u = n"), "--count").out == "3\n"
    hidden = "domain n in -2..2; real u in 0..9; domain a in 0..9; a = n^2; 2u = a; show u"
    assert csp("solve", write(hidden), "--count").out == "3\n"


def test_a_limit_that_is_not_attained_is_named(write):
    out = csp("solve", write("real x in 0..10; x < 3; maximize x")).out
    assert "no solution attains the limit 3" in out
    assert 3 - Fraction(out.split()[2]) <= Fraction(1, 1000)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("u * u <= 1", "not linear"),
        ("u * n = 1", "not linear"),
        ("u + abs(n) <= 1", "a variable of its own"),
        ("abs(u) != 1", "not a polynomial"),
        ("u <= 1 or n = 2", "cannot stand here"),
        ("alldifferent(u, n)", "cannot stand here"),
        ("u in {1, 2}", "cannot stand here"),
        ("u mod 2 = 1", "is a real variable"),
        ("[1, 2][u] = 1", "is a real variable"),
        ("minimize u^2", "objective is not linear"),
        ("u^5000 != 1", "degree"),
        ("domain u in 1..2", "already a real variable"),
        ("real v in {1, 3}", "one range"),
        ("real v in 0..n", "must be constant"),
    ],
)
def test_refusals(write, statement, message):
    outcome = csp("solve", write(f"real u in 0..2; domain n in 0..2\n{statement}"))
    assert outcome.status == 2
    assert "m.csp:2:" in outcome.err
    assert message in outcome.err
